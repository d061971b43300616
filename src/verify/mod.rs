//! Code and a hierarchy to findings on types: the verdict of the JVM's verifier (JVMS 4.10, 4.9.2).
//!
//! A class passes, fails, or depends on a class that the [`Hierarchy`] lacks. [`verify()`] gives the
//! failures as findings and the rest as [`Assumption`]s, and [`check`] adds those of
//! [`validate()`](crate::validate()). A [`Verifier`] gives the types before each instruction.
//!
//! ```
//! use classnom::format::{Attribute, ClassFlags, Code, MethodFlags, MethodInfo, Opcode, Version};
//! use classnom::{ClassFile, hierarchy::Hierarchy, verify::verify};
//!
//! let mut class = ClassFile::new(Version::new(61, 0), ClassFlags::SUPER, "T", Some("java/lang/Object"))?;
//! let code = vec![Opcode::Aload0 as u8, Opcode::Areturn as u8].into();
//! let code = Attribute::Code(Code { max_stack: 1, max_locals: 1, code, ..Code::default() });
//! for descriptor in ["([I)[J", "(LCat;)LAnimal;"] {
//!     let mut method = MethodInfo::new(&mut class.constant_pool, MethodFlags::STATIC, "m", descriptor)?;
//!     method.attributes.set(&mut class.constant_pool, &code)?;
//!     class.methods.push(method);
//! }
//!
//! let verification = verify(&class, &Hierarchy::empty());
//! assert!(verification.findings[0].message.contains("the result must be long[], but is int[]"));
//! assert_eq!(verification.assumptions[0].to_string(), "Cat must be a subtype of Animal");
//! # Ok::<(), classnom::EncodeError>(())
//! ```

mod assumption;
mod blocks;
mod checking;
mod classes;
mod failure;
mod frames;
mod handlers;
mod inference;
mod judge;
mod message;
mod run;
mod subroutines;
mod types;
mod undecodable;
mod verifier;

use std::collections::HashSet;

pub use assumption::Assumption;
pub use frames::{Frame, Frames};
pub(crate) use message::explain;
pub use types::Type;
pub use verifier::Verifier;

use crate::ClassFile;
use crate::hierarchy::Hierarchy;
use crate::validate::{Finding, Rule, Severity, validate};

/// What [`verify()`] or [`check`] found. The class passes if both lists are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// What is wrong, in the order of the file.
    pub findings: Vec<Finding>,
    /// What could not be decided, each at the first place where it matters. None is an error.
    pub assumptions: Vec<Assumption>,
}

/// Verifies the code of `class` as HotSpot does, and gives the first failure in each method.
///
/// Any class that parses is safe to pass. Its format is not judged, except where a fault stops the
/// verifier: [`check`] judges that too. `class` answers for its own name, whatever
/// `hierarchy` has. Offsets are into [`ClassFile::to_bytes`], as those of [`validate()`] are.
pub fn verify(class: &ClassFile<'_>, hierarchy: &Hierarchy<'_>) -> Verification {
    let written = (!class.is_unedited()).then(|| class.to_bytes().ok()).flatten();
    let reread = written.as_deref().and_then(|bytes| ClassFile::parse(bytes).ok());
    Verifier::new(reread.as_ref().unwrap_or(class), hierarchy).verify()
}

/// The findings of [`validate()`] and of [`verify()`] together, with no fault shown twice.
pub fn check(class: &ClassFile<'_>, hierarchy: &Hierarchy<'_>) -> Verification {
    let mut findings = validate(class);
    let mut verification = verify(class, hierarchy);
    if !verification.findings.is_empty() {
        // Where nothing is an error, as in a later release's preview, warnings stand in for them.
        let refusal = verifier::severity_of_failures(class);
        let refusals = || findings.iter().filter(|finding| finding.severity >= refusal);
        let refused_members: HashSet<_> = refusals().filter_map(|it| it.member.as_deref()).collect();
        let is_refused = refusals().next().is_some();
        verification.findings.retain(|finding| {
            !(is_refused && failure::is_about_format(finding.rule)
                || finding.member.as_deref().is_some_and(|member| refused_members.contains(member)))
        });
        // In version 50, only the verifier can tell whether the JVM minds broken frames.
        let frame_errors = verification.findings.iter().filter(|it| it.rule == Rule::StackMapFrame);
        let settled: HashSet<_> = frame_errors.map(|it| &it.member).collect();
        findings.retain(|it| {
            !(matches!(it.rule, Rule::StackMapFrame | Rule::AttributeBody) && settled.contains(&it.member))
        });
        findings.append(&mut verification.findings);
        findings.sort_by_key(|finding| (finding.offset, finding.severity != Severity::Error));
    }
    Verification { findings, ..verification }
}
