//! Bytes to JVMS structures and back: each structure's type, nom parser and encoder.
//!
//! Types and items have the names of JVMS chapter 4, and each parser is named after its structure.
//! A parser fails only where it cannot tell where the structure ends; it follows no index and
//! judges no value. [`parse_all`] runs one and gives a plain `Result`:
//!
//! ```
//! use classnom::format::{Encode, PathStep, parse_all, type_path};
//!
//! let bytes = [2, 3, 1, 0, 0];
//! let path = parse_all(type_path, &bytes)?;
//! assert!(path.steps.iter().eq([PathStep::type_argument(1), PathStep::ARRAY]));
//! assert_eq!(path.to_bytes()?, bytes);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attribute;
mod class_file;
mod constant;
mod constant_pool;
mod encode;
mod flags;
pub(crate) mod hash;
mod index;
mod instruction;
mod listed;
mod lister;
mod member;
mod opcode;
mod outline;
mod owned;
mod parse;
mod partial;
mod pool_builder;
pub mod proposed;
mod switch;
mod table;
mod version;

pub use attribute::*;
pub use class_file::{ClassFile, class_file};
pub use constant::*;
pub use constant_pool::{ConstantPool, constant_pool};
pub(crate) use encode::fit;
pub use encode::{Encode, Encoder};
pub use flags::*;
pub use index::*;
pub use instruction::{Instruction, Instructions, Operands, assemble, instruction};
pub use member::*;
pub(crate) use opcode::Form;
pub use opcode::Opcode;
pub use outline::{Outline, OutlineItem, outline};
pub use owned::OwnedClass;
pub use parse::{ParseError, ParseResult, Structure, parse_all};
pub(crate) use parse::{parse_within, unwrap_error};
pub use switch::{LookupSwitch, MatchOffset, TableSwitch, match_offset};
pub use table::{Table, TableIter, table, table_u1};
pub use version::Version;
