//! Attributes (JVMS 4.7).

mod annotation;
mod body;
mod bootstrap_methods;
mod code;
mod debug;
mod element_value;
mod info;
mod kind;
mod method_parameters;
mod module;
mod nesting;
mod record;
mod stack_map;
mod target_info;
mod type_annotation;
mod type_location;
mod type_path;

pub use annotation::*;
pub use body::*;
pub use bootstrap_methods::*;
pub use code::*;
pub use debug::*;
pub use element_value::*;
pub use info::*;
pub use kind::*;
pub use method_parameters::*;
pub use module::*;
pub use nesting::*;
pub use record::*;
pub use stack_map::*;
pub use target_info::*;
pub use type_annotation::*;
pub use type_location::*;
pub use type_path::*;
