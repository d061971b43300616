//! Why a reference fails, apart from where it stands.

use std::sync::Arc;

use super::words::{self, MemberName, dotted};
use crate::validate::{Rule, Severity};

/// Why a reference fails. Many references can share one.
#[derive(Clone, Debug)]
pub(super) struct Cause {
    pub severity: Severity,
    pub rule: Rule,
    pub throws: Option<&'static str>,
    pub target: String,
    /// The internal name of the class whose source is worth naming.
    pub owner: Box<[u8]>,
    pub message: String,
    /// Whether it lies in loading a class, so that each use of that class would repeat it.
    pub is_inherited: bool,
}

/// Why resolving gave no class or member.
#[derive(Clone, Debug)]
pub(super) enum Stop {
    Fails(Arc<Cause>),
    /// Nothing is known to be wrong, but there is nothing to go on with either.
    NotJudged,
}

pub(super) type Resolved<T = ()> = Result<T, Stop>;

impl Cause {
    pub fn of_class(rule: Rule, class: &[u8], message: String) -> Self {
        Self::new(rule, dotted(class), class, message)
    }

    /// The message is the member in Java's words, and then `problem`.
    pub fn of_member(rule: Rule, member: MemberName<'_>, problem: &str) -> Self {
        Self::new(rule, member.target(), member.class.as_bytes(), format!("{} {problem}", member.words()))
    }

    pub fn of_missing_class(class: &[u8]) -> Self {
        Self::of_class(Rule::MissingClass, class, format!("class {} is missing", words::class_name(class)))
    }

    pub fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub fn raise<T>(self) -> Resolved<T> {
        Err(Stop::Fails(Arc::new(self)))
    }

    fn new(rule: Rule, target: String, owner: &[u8], message: String) -> Self {
        crate::work::charge(1000 + owner.len() + message.len());
        let throws = match rule {
            Rule::MissingClass => Some("NoClassDefFoundError"),
            Rule::MissingMethod => Some("NoSuchMethodError"),
            Rule::MissingField => Some("NoSuchFieldError"),
            Rule::Access => Some("IllegalAccessError"),
            Rule::Instantiation => Some("InstantiationError"),
            Rule::Circularity => Some("ClassCircularityError"),
            Rule::IncompatibleChange => Some("IncompatibleClassChangeError"),
            Rule::AbstractMethod => Some("AbstractMethodError"),
            _ => None,
        };
        Self {
            severity: Severity::Error,
            rule,
            throws,
            target,
            owner: owner.into(),
            message,
            is_inherited: false,
        }
    }
}
