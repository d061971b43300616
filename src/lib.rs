//! Reads JVM class files.

mod error;
pub mod format;
pub mod grammar;
pub mod limits;
mod mutf8;
pub mod resolve;
pub mod validate;

#[cfg(feature = "classpath")]
pub mod classpath;
#[cfg(feature = "classpath")]
pub mod find;
#[cfg(feature = "arbitrary")]
pub mod generate;

pub use error::{EncodeError, Error, ErrorKind, Result};
pub use format::ClassFile;
pub use mutf8::{Mutf8, Mutf8Error};
/// The nom that the parsers are made with, for composing your own.
pub use nom;
pub use validate::validate;
