//! The owned declarations and types. They are data only, and know of no class file.

mod annotation;
mod declaration;
mod modifier;
mod module;
mod name;
#[cfg(feature = "serde")]
mod serialize;
mod size;
mod type_parts;
mod types;
mod value;

pub use annotation::{Annotation, TypeAnnotation, Unplaced};
pub use declaration::*;
pub use modifier::Modifier;
pub use module::*;
pub use name::is_named;
pub use types::*;
pub use value::{EnumConstant, JavaString, Value};
