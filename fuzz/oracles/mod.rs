//! The properties that the fuzz targets assert: one public function for each target.
//!
//! `tests/fuzz_replay.rs` compiles these same files, so they use nothing of libFuzzer.

#[allow(dead_code)]
#[path = "../../tests/classpath/build.rs"]
mod archives;
mod class;
mod code;
mod common;
mod container;
mod declaration;
mod generated;
mod grammar;
mod pool;
mod structures;
mod text;
mod types;

pub use class::class;
pub use code::instructions;
pub use container::{jimage, jmod, zip};
pub use generated::{damaged, generated, values};
pub use grammar::{descriptor, signature};
pub use structures::{attribute, element_value, proposed, record_component_info, type_annotation, type_path};
pub use text::mutf8;
pub use types::annotated_type;
