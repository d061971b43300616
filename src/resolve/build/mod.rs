//! Makes declarations from a class file: nesting, the alignment of parameters, and the placement
//! of type annotations.

mod alignment;
mod annotation;
mod array_creation;
mod class;
mod code;
pub(crate) mod context;
mod method;
mod modifier;
mod module;
mod nesting;
mod placement;
mod types;
mod value;
