//! Structures to declarations: names looked up, type annotations placed, Java text.
//!
//! There are two ways in, and neither needs a pool index.
//!
//! - **Views** borrow the class and decode only what is asked for: [`ClassFile::methods`] and its
//!   neighbours give [`Method`], [`Field`], [`AttributeRef`] and [`AnnotationRef`]. They allocate
//!   nothing, and give names as the file has them (`java/util/Map$Entry`).
//! - **Declarations** own their data and are complete: [`ClassFile::declaration`] gives a
//!   [`ClassDeclaration`], whose [`Type`]s carry their annotations and print as Java. Names are
//!   binary names (`java.util.Map$Entry`). [`Method::declaration`] and its kin resolve one member.
//!
//! [`ClassFile::methods`]: crate::ClassFile::methods
//! [`ClassFile::declaration`]: crate::ClassFile::declaration

pub(crate) mod build;
mod java;
mod model;
mod view;

#[doc(hidden)]
pub use build::DeclarationStream;
pub use build::ResolveOptions;
pub use java::*;
pub use model::*;
pub use view::*;
