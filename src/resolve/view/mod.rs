//! Handles that borrow a class and decode on demand.

mod annotation;
mod attribute;
mod class;
mod code;
mod constant;
mod member;

pub use annotation::{AnnotationRef, Annotations};
pub use attribute::{AttributeRef, Attributes};
pub use class::{EnclosingRef, InnerClassRef};
pub use code::MethodCode;
pub use constant::{Bootstrap, ConstantRef, DynamicRef, MemberRef, MethodHandleRef};
pub use member::{Field, Method, RecordComponent};
