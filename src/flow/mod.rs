//! Verification types, frames, and the effect of each instruction.
