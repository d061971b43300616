//! References and a hierarchy, to findings on what is missing or has changed.
