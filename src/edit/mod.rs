//! Edits and builds classes: code with labels, computed frames, renaming, and whole jars.

mod body;
mod code;
mod error;
mod frames;
mod methods;
mod op;
mod text;
mod value;

pub use body::{Body, Handler, Variable};
use error::Result;
pub use error::{Error, ErrorKind};
pub use methods::Method;
pub use op::{Label, Op};
pub use text::Text;
pub use value::{Dynamic, Member, Value};
