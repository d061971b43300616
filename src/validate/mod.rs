//! Structures to findings: what HotSpot would refuse, and what else breaks the JVMS.
//!
//! [`validate()`] does format checking (JVMS 4.8) and the static constraints on code (4.9.1), and
//! reads the attributes that the JVM leaves to reflection. It does not type-check code (4.10), and
//! it looks at no other class. [`Rule`] lists the rules.
//!
//! ```
//! use classnom::format::{ClassFlags, Version};
//! use classnom::validate::{Rule, Severity};
//! use classnom::{ClassFile, validate};
//!
//! let flags = ClassFlags::FINAL | ClassFlags::ABSTRACT;
//! let class = ClassFile::new(Version::new(61, 0), flags, "Shape", Some("java/lang/Object"))?;
//!
//! let findings = validate(&class);
//! assert_eq!(findings.len(), 1);
//! assert_eq!((findings[0].severity, findings[0].rule), (Severity::Error, Rule::ClassFlags));
//! # Ok::<(), classnom::EncodeError>(())
//! ```

mod annotation;
mod attribute;
mod checker;
mod class;
mod class_attribute;
mod code;
mod finding;
mod flags;
mod form;
mod inner_classes;
mod instruction;
mod local_variable;
mod member;
mod module;
mod module_jdk;
mod names;
mod parameters;
mod pool;
mod quick;
mod record;
mod release;
mod repeats;
pub(crate) mod report;
mod rule;
mod signature;
mod stack_map;
mod text;
mod type_annotation;

use checker::Checker;
pub use finding::{Finding, Severity};
pub use release::check_release;
pub use rule::Rule;

use crate::ClassFile;

/// Everything that is wrong with `class`, in the order of the file.
///
/// Offsets are into [`ClassFile::to_bytes`], which are the parsed bytes unless the class was edited.
/// One rule gives at most 100 errors and 100 warnings; the last of them counts the rest.
pub fn validate(class: &ClassFile<'_>) -> Vec<Finding> {
    if class.is_unedited() {
        return Checker::new(class).run();
    }
    match class.to_bytes() {
        Ok(bytes) => validate_bytes(&bytes),
        Err(error) => unreadable(0, format!("the class cannot be written: {error}")),
    }
}

/// As [`validate()`], for bytes. If they do not parse, that is the one finding.
pub fn validate_bytes(bytes: &[u8]) -> Vec<Finding> {
    match ClassFile::parse(bytes) {
        Ok(class) => Checker::new(&class).run(),
        Err(error) => unreadable(error.offset(), format!("{} (in {})", error.kind(), error.structure())),
    }
}

fn unreadable(offset: usize, message: String) -> Vec<Finding> {
    vec![Finding::new(Severity::Error, Rule::ClassStructure, offset, message)]
}
