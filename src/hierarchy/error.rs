//! Why a question about classes has no answer.

use crate::error::Printable;

/// Why a question about classes has no answer. Each variant holds the internal name of a class.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The answer depends on this class, and the source does not have it.
    #[error("{}", absence(.0))]
    Missing(String),
    /// The source has this class, but it cannot be read, or the file holds another class.
    #[error("class {} cannot be read: {reason}", dotted(.class))]
    #[non_exhaustive]
    Unreadable {
        /// The class.
        class: String,
        /// What is wrong with it.
        reason: String,
    },
    /// This class is among its own supertypes.
    #[error("class {} is its own supertype", dotted(.0))]
    Circular(String),
    /// This class stands more than [`MAX_DEPTH`](super::MAX_DEPTH) supertypes above the one asked about.
    #[error("class {} is more than {} supertypes away", dotted(.0), super::MAX_DEPTH)]
    TooDeep(String),
    /// The types of this class's members grow past all use when type arguments are put into them.
    #[error("the generic types of class {} are too large", dotted(.0))]
    TooLarge(String),
}

impl Error {
    /// The internal name of the class concerned.
    pub fn class(&self) -> &str {
        match self {
            Self::Missing(class)
            | Self::Unreadable { class, .. }
            | Self::Circular(class)
            | Self::TooDeep(class)
            | Self::TooLarge(class) => class,
        }
    }
}

/// A name with dots would otherwise read as the class that was meant.
fn absence(name: &str) -> String {
    if name.contains('.') {
        format!("\"{}\" is no internal name; those have slashes", Printable(name))
    } else {
        format!("class {} is missing", dotted(name))
    }
}

pub(super) fn dotted(name: &str) -> String {
    Printable(&name.replace('/', ".")).to_string()
}
