//! What the verifier took for granted because a class was not at hand.

use std::fmt;
use std::sync::Arc;

use super::types::JavaName;
use crate::Mutf8;

/// Something that must hold for a class to pass, and that depends on a class that is not at hand.
///
/// `Display` says what, such as `Cat must be a subclass of Animal`. If the class is missing when
/// the program runs too, the JVM throws `NoClassDefFoundError` on linking, before any code runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub(super) claim: Claim,
    pub(super) subject: Arc<str>,
    pub(super) object: Arc<str>,
    pub(super) missing: Arc<str>,
    pub(super) method_index: usize,
    pub(super) member: Arc<str>,
    pub(super) code_start: Option<usize>,
    pub(super) code_offset: u32,
}

/// How the two classes of an assumption must relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    Subclass,
    /// The second may be an interface.
    Subtype,
    /// Their values meet, and are used as their common superclass.
    Merge,
    /// The first is loaded, and the second is among its supertypes.
    Loadable,
    /// The first is being verified, and the second is among its superclasses.
    Unprotected,
}

impl Assumption {
    /// The internal name of the class that would settle it. The hierarchy lacks it, or cannot read it.
    pub fn missing_class(&self) -> &str {
        &self.missing
    }

    /// The method that needs it, as in [`Finding::member`](crate::validate::Finding::member).
    pub fn member(&self) -> &str {
        &self.member
    }

    /// The position of that method among the methods of the class.
    pub fn method_index(&self) -> usize {
        self.method_index
    }

    /// The offset in the method's code of the instruction or handler that needs it.
    pub fn code_offset(&self) -> u32 {
        self.code_offset
    }

    /// The same place, in bytes from the start of the class file.
    pub fn offset(&self) -> usize {
        self.code_start.map_or(0, |start| start + self.code_offset as usize)
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (subject, object) = (Mutf8::encode(&self.subject), Mutf8::encode(&self.object));
        let (subject, object) = (JavaName(Mutf8::new(&subject)), JavaName(Mutf8::new(&object)));
        match self.claim {
            Claim::Subclass => write!(f, "{subject} must be a subclass of {object}"),
            Claim::Subtype => write!(f, "{subject} must be a subtype of {object}"),
            Claim::Merge => write!(f, "the common superclass of {subject} and {object} must suit its uses"),
            Claim::Loadable => write!(f, "{subject} must be loadable, and with it {object}"),
            Claim::Unprotected => {
                write!(f, "{subject} must use the protected members of {object} only on its own objects")
            }
        }
    }
}
