//! Verification types, frames, and the effect of each instruction on a frame (JVMS 4.10.1.9).
//!
//! A [`Machine`] runs one instruction at a time. Type checking, type inference and the computing of
//! frames each walk the code in their own order, and answer its questions through a [`Policy`].

mod declared;
mod effects;
mod fault;
mod frame;
mod machine;
mod members;
mod names;
mod op;
mod reused;
mod symbols;
mod types;

pub(crate) use declared::DeclaredFrames;
pub(crate) use fault::{Fault, Role, Wanted};
pub(crate) use frame::{Frame, FrameRef, LocalMap};
pub(crate) use machine::{Machine, Policy};
pub(crate) use names::{Name, Names};
pub(crate) use op::{Op, falls_through};
pub(crate) use reused::{Reused, reused};
pub(crate) use symbols::{Member, Symbols, semicolon};
pub(crate) use types::{Kind, Type};
