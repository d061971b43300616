//! What the test programs share. Each uses a part of it.
#![allow(dead_code)]

pub mod corpus;
pub mod fixtures;
pub mod hex;
pub mod hotspot;
pub mod jdk;
pub mod shapes;
