//! Edits and builds classes: code with labels, computed frames, renaming, and whole jars.
//!
//! | To | Use |
//! |---|---|
//! | change the code of methods | [`ClassFile::edit_code`], [`ClassFile::edit_method`] |
//! | add a method | [`ClassFile::add_method`] |
//! | compute frames and maxima afresh | [`ClassFile::compute_frames`] |
//! | rename classes, packages and members | [`ClassFile::rename`] |
//! | make a class smaller | [`ClassFile::strip_debug`], [`ClassFile::drop_unused_constants`] |
//! | do so to each class of a jar | `rewrite_jar` and `rename_jar`, with the feature `classpath` |
//!
//! This inserts a call at the start of each method:
//!
//! ```
//! use classnom::edit::Op;
//! use classnom::format::Opcode::Invokestatic;
//! use classnom::hierarchy::Hierarchy;
//!
//! # let bytes = std::fs::read("tests/fixtures/classes/sample/Instructions.class")?;
//! let mut class = classnom::ClassFile::parse(&bytes)?;
//! class.edit_code(&Hierarchy::empty(), |method, body| {
//!     body.prepend([Op::push(&method.name), Op::member(Invokestatic, "p/Log", "enter", "(Ljava/lang/String;)V")]);
//! })?;
//! let traced = class.to_bytes()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An edit that fails leaves the class as it was. `docs/edit.md` says what happens to dead code,
//! subroutines and unknown attributes, and when the hierarchy is asked.

mod body;
mod code;
mod error;
mod frames;
#[cfg(feature = "classpath")]
mod jar;
mod methods;
mod op;
mod rename;
mod rows;
mod shrink;
mod text;
mod value;

pub use body::{Body, Handler, Variable};
use error::Result;
pub use error::{Error, ErrorKind};
#[cfg(feature = "classpath")]
pub(crate) use jar::write_whole_file;
#[cfg(feature = "classpath")]
pub use jar::{JarError, JarWarning, rename_jar, rewrite_jar};
pub use methods::Method;
pub use op::{Label, Op};
pub use rename::Renaming;
pub use text::Text;
pub use value::{Dynamic, Member, Value};

#[cfg(doc)]
use crate::ClassFile;
