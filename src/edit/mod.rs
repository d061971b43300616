//! Code with labels, computed frames and renaming.
