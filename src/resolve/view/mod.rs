//! Handles that borrow a class and decode on demand.

mod annotation;
mod attribute;
mod bootstrap;
mod class;
mod code;
mod constant;
mod member;
mod references;
mod tree;

pub use annotation::{AnnotationRef, Annotations};
pub use attribute::{AttributeRef, Attributes};
pub use bootstrap::{Bootstrap, BootstrapRef};
pub use class::{EnclosingRef, InnerClassRef};
pub use code::MethodCode;
pub use constant::{ConstantRef, DynamicRef, MemberRef, MethodHandleRef};
pub use member::{Field, Method, RecordComponent};
pub use references::{Reference, Referent, Usage};
