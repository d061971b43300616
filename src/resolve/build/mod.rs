//! Makes declarations from a class file: nesting, the alignment of parameters, and the placement
//! of type annotations.
//!
//! A `Context` turns single structures into names, types and values. A `Resolver` adds what is known of the
//! whole class, and makes the declarations of the class and its members.

mod annotation;
mod array_creation;
mod attributes;
mod budget;
mod class;
mod code;
mod context;
mod defaults;
mod lambda;
mod method;
mod modifier;
mod module;
mod nesting;
mod options;
mod origin;
mod parameters;
mod placement;
mod resolver;
mod stream;
mod this_class;
mod types;
mod undecodable;
mod value;
mod variable;

pub use options::ResolveOptions;
pub use stream::DeclarationStream;
#[cfg(feature = "classpath")]
pub(crate) use {budget::Budget, resolver::Resolver};
