//! The fuzz targets, and the properties that they assert.
//!
//! `tests/fuzz_replay.rs` compiles these same files, so they use nothing of libFuzzer. Whoever includes
//! them provides `crate::archives` and `crate::host`.

mod class;
mod code;
mod command;
mod common;
mod container;
mod cost;
mod declaration;
mod edit;
mod find;
mod generated;
mod grammar;
mod jdk;
mod link;
mod output;
mod pool;
mod structures;
mod text;
mod types;
mod verify;

pub use command::{COMMANDS, Printed};
pub use common::class_from;
pub use cost::Cost;
pub use jdk::small_jdk;

/// A fuzz target.
pub struct Target {
    pub name: &'static str,
    pub oracle: fn(&[u8]),
    pub input: Input,
    /// A file in `fuzz/dictionaries/`, without its extension.
    pub dictionary: Option<&'static str>,
}

/// What a target's bytes are, which decides how they are mutated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// Anything that byte mutations suit.
    Bytes,
    /// So many bytes of options, and then what [`class_from`] takes.
    Class(usize),
    /// One byte that selects a command, and then a jar or what [`class_from`] takes.
    ClassOrJar,
    /// The same, with mutations that go to the limits.
    Costly,
}

macro_rules! targets {
    ($($module:ident::$name:ident, $input:expr, $dictionary:expr;)*) => {
        /// The one list of the targets.
        pub const TARGETS: &[Target] = {
            use Input::*;
            &[$(Target {
                name: stringify!($name),
                oracle: $module::$name,
                input: $input,
                dictionary: $dictionary,
            }),*]
        };
    };
}

targets! {
    class::class, Class(0), Some("class");
    generated::generated, Bytes, None;
    generated::damaged, Bytes, None;
    generated::values, Bytes, None;
    types::annotated_type, Bytes, None;
    structures::attribute, Bytes, Some("annotation");
    structures::record_component_info, Bytes, Some("annotation");
    structures::type_annotation, Bytes, Some("annotation");
    structures::type_path, Bytes, Some("annotation");
    structures::element_value, Bytes, Some("annotation");
    structures::proposed, Bytes, Some("annotation");
    code::instructions, Bytes, Some("instructions");
    grammar::descriptor, Bytes, Some("grammar");
    grammar::signature, Bytes, Some("grammar");
    text::mutf8, Bytes, Some("mutf8");
    container::zip, Bytes, Some("container");
    container::jmod, Bytes, Some("container");
    container::jimage, Bytes, Some("container");
    verify::verify, Class(0), Some("class");
    link::link, Class(0), None;
    edit::edit, Class(edit::OPTIONS), Some("class");
    find::find, Class(0), Some("class");
    output::output, ClassOrJar, Some("class");
    cost::cost, Costly, Some("class");
}
