//! The everyday API: views, declarations, their text, and what bad input does to them.

#[path = "../support/mod.rs"]
mod support;

mod damage;
mod declarations;
mod editing;
mod limits;
mod views;
