//! Text to trees: descriptors (JVMS 4.3) and signatures (JVMS 4.7.9.1). No class file is needed.
//!
//! Each tree parses with `parse`, prints back to the same text with `Display`, and prints as Java
//! with `to_java`. Signatures erase to descriptors in a [`TypeScope`].
//!
//! ```
//! use classnom::grammar::{MethodSignature, TypeScope};
//!
//! let text = "<T:Ljava/lang/Number;>(Ljava/util/List<+TT;>;)[TT;";
//! let signature = MethodSignature::parse(text)?;
//! assert_eq!(signature.to_string(), text);
//! assert_eq!(signature.to_java("all"), "<T extends java.lang.Number> T[] all(java.util.List<? extends T>)");
//!
//! let descriptor = signature.erase(&TypeScope::default()).unwrap();
//! assert_eq!(descriptor.to_string(), "(Ljava/util/List;)[Ljava/lang/Number;");
//! # Ok::<(), classnom::grammar::GrammarError>(())
//! ```

mod class_names;
mod descriptor;
mod erasure;
mod java;
mod names;
mod signature;
mod signature_parser;
mod token;

pub use descriptor::*;
pub use erasure::TypeScope;
pub use names::*;
pub use signature::*;
pub use signature_parser::{class_signature, field_signature, java_type_signature, method_signature};
pub use token::{Expected, GrammarError, GrammarResult, SyntaxError};
