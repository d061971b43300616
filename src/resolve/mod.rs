//! Structures to declarations: names looked up, type annotations placed, Java text.
//!
//! There are two ways in, and neither needs a pool index.
//!
//! - **Views** borrow the class and decode only what is asked for: [`ClassFile::methods`] and its
//!   neighbours give [`Method`], [`Field`], [`AttributeRef`] and [`AnnotationRef`]. They allocate
//!   nothing, and give names as the file has them (`java/util/Map$Entry`).
//! - **Declarations** own their data and are complete: [`ClassFile::declaration`] gives a
//!   [`ClassDeclaration`], whose [`Type`]s carry their annotations and print as Java. Names are
//!   binary names (`java.util.Map$Entry`).
//!
//! [`ClassFile::methods`]: crate::ClassFile::methods
//! [`ClassFile::declaration`]: crate::ClassFile::declaration

mod alignment;
mod annotation;
mod array_creation;
mod class_resolver;
mod code_resolver;
pub(crate) mod context;
mod declaration;
mod java;
mod method_resolver;
mod modifier;
mod module;
mod name;
mod nesting;
mod placement;
#[cfg(feature = "serde")]
mod serialize;
mod type_builder;
mod type_parts;
mod types;
mod value;
mod view;

pub use annotation::{Annotation, TypeAnnotation, Unplaced};
pub use declaration::*;
pub use java::escape;
pub use modifier::Modifier;
pub use module::*;
pub use name::is_named;
pub use types::*;
pub use value::{EnumConstant, JavaString, Value};
pub use view::*;
