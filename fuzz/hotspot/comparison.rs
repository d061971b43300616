//! The two verdicts on one class.

use std::fmt;

use classnom::ClassFile;
use classnom::format::ClassFlags;
use classnom::hierarchy::Hierarchy;
use classnom::validate::{Finding, Rule, Severity, validate_bytes};
use classnom::verify::check;

use crate::jvm::{Jvm, LINKED};

pub struct Comparison {
    hotspot: String,
    error: Option<Finding>,
    /// Whether we say that the class is fine, with no reservation.
    passes: bool,
}

impl Comparison {
    pub fn of(bytes: &[u8], jvm: &mut Jvm, jdk: &Hierarchy<'_>) -> Self {
        let (findings, is_decided) = match ClassFile::parse(bytes) {
            // The module system judges those, and a class loader refuses them all.
            Ok(class) if class.access_flags.contains(ClassFlags::MODULE) && class.version.major >= 53 => {
                return Self { hotspot: "module".to_owned(), error: None, passes: false };
            }
            Ok(class) => {
                let verification = check(&class, jdk);
                (verification.findings, verification.assumptions.is_empty())
            }
            Err(_) => (validate_bytes(bytes), true),
        };
        let is_decided = is_decided && findings.iter().all(|it| it.rule != Rule::NotVerified);
        let error = findings.into_iter().find(|it| it.severity == Severity::Error);
        let mut hotspot = jvm.judge(bytes);
        if error.is_none() && is_about_old_wide_name(bytes, &hotspot) {
            "wide-name".clone_into(&mut hotspot);
        } else if (hotspot == LINKED) == error.is_some()
            && error.as_ref().map_or(&hotspot, |it| &it.message).contains("StackMapTable")
            && depends_on_method_order(bytes, error.is_some(), jdk)
        {
            "method-order".clone_into(&mut hotspot);
        } else if hotspot == LINKED && error.as_ref().is_some_and(|it| may_use_added_constant(bytes, it)) {
            "added-constant".clone_into(&mut hotspot);
        }
        Self { hotspot, passes: is_decided && error.is_none(), error }
    }

    /// The name of HotSpot's error, or that the class linked.
    pub fn thrown(&self) -> &str {
        self.hotspot.split(' ').next().unwrap_or_default()
    }

    /// A name for the kind of disagreement, if there is one. Other errors than these two come from the
    /// JVM's release or from the supertypes, and stop it before it has judged the class itself.
    pub fn disagreement(&self) -> Option<String> {
        match (self.thrown(), &self.error) {
            (LINKED, Some(error)) => Some(format!("links-{}-{}", error.rule, gist(&error.message))),
            ("ClassFormatError" | "VerifyError", None) if self.passes => {
                // The verifier that infers puts the place first, in parentheses.
                let reason = self.hotspot.rsplit_once(") ").filter(|_| self.hotspot.contains("(class: "));
                Some(format!("refused-{}", gist(reason.map_or(&self.hotspot, |it| it.1))))
            }
            _ => None,
        }
    }
}

/// Before version 49, names are Java's identifiers. The manual says that `validate` knows those only up to U+00FF.
fn is_about_old_wide_name(class: &[u8], answer: &str) -> bool {
    let is_about_name =
        answer.starts_with("ClassFormatError Illegal") || answer.contains("illegal signature");
    let mut quoted = answer.split('"').skip(1).step_by(2);
    matches!(class.get(6..8), Some([0, ..49])) && is_about_name && quoted.any(|it| it.contains("<wide>"))
}

/// At version 50, HotSpot reads no more frames once a method has failed, and it has its own order of methods.
fn depends_on_method_order(class: &[u8], is_refused: bool, jdk: &Hierarchy<'_>) -> bool {
    let Some(mut class) = ClassFile::parse(class).ok().filter(|it| it.version.major == 50) else {
        return false;
    };
    (1..class.methods.len()).any(|_| {
        class.methods.to_mut().rotate_left(1);
        check(&class, jdk).findings.iter().any(|it| it.severity == Severity::Error) != is_refused
    })
}

/// For a method that a class owes to an interface, HotSpot adds a few constants before it verifies.
fn may_use_added_constant(class: &[u8], error: &Finding) -> bool {
    let index =
        error.message.split_once("leads to #").and_then(|it| it.1.split_once(", which is no constant"));
    let index = index.and_then(|it| it.0.parse::<usize>().ok());
    ClassFile::parse(class).is_ok_and(|class| {
        let count = usize::from(class.constant_pool.count());
        let inherits = !class.interfaces.is_empty()
            || class.super_class.is_some_and(|it| {
                class.constant_pool.class_name(it).is_ok_and(|name| name != "java/lang/Object")
            });
        inherits && error.rule == Rule::Operand && index.is_some_and(|index| index >= count)
    })
}

/// The first words of a message, without its names and numbers.
fn gist(message: &str) -> String {
    let words =
        message.split(' ').filter(|word| word.len() > 2 && word.bytes().all(|it| it.is_ascii_alphabetic()));
    Vec::from_iter(words.take(4)).join("-").to_lowercase()
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ours = self.error.as_ref().map_or("no error".to_owned(), Finding::to_string);
        writeln!(f, "  HotSpot: {}\n  classnom: {ours}", self.hotspot)
    }
}
