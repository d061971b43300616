//! The everyday API: views, declarations, their text, and what bad input does to them.

#[path = "../support/mod.rs"]
mod support;

mod alone;
mod damage;
mod declarations;
mod editing;
mod limits;
mod text;
mod views;
