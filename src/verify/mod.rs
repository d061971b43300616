//! Code and a hierarchy, to findings on types.
