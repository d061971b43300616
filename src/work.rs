//! Counts the steps of work that a thread has done.
