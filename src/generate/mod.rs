//! Valid classes, signatures and annotations from a fuzzer's bytes, through [`Arbitrary`].
//!
//! | `Arbitrary` for | Gives |
//! |---|---|
//! | [`ClassFile`] | A class or module of any version from 45 to 69: see [`class_file`] |
//! | The trees of [`grammar`](crate::grammar) | A tree whose text parses to the same tree |
//! | [`ElementValue`], [`Annotation`], [`TypePath`], [`Target`], [`TypeAnnotation`] | A value that encodes, with indices into no particular pool |
//! | [`resolve::Type`](crate::resolve::Type) | The type of a field, with marker annotations on any of its parts |
//!
//! Any bytes give a value, and no bytes give the smallest. Sizes are bounded whatever the input: most
//! classes have a few kilobytes, and a rare one has a pool or a method at the format's limit.
//! Which value given bytes lead to may change in any release.
//!
//! ```
//! use arbitrary::{Arbitrary, Unstructured};
//! use classnom::{ClassFile, validate};
//!
//! let mut bytes = Unstructured::new(b"whatever the fuzzer came up with");
//! let class = ClassFile::arbitrary(&mut bytes)?;
//! assert!(validate(&class).is_empty());
//! assert_eq!(ClassFile::parse(&class.to_bytes()?)?, class);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`ElementValue`]: crate::format::ElementValue
//! [`Annotation`]: crate::format::Annotation
//! [`TypePath`]: crate::format::TypePath
//! [`Target`]: crate::format::Target
//! [`TypeAnnotation`]: crate::format::TypeAnnotation

mod annotated_type;
mod annotation;
mod builder;
mod choice;
mod class;
mod code;
mod constant;
mod extreme;
mod field;
mod method;
mod module;
mod trees;
mod type_annotation;
mod types;

use std::ops::RangeInclusive;

use arbitrary::{Arbitrary, Error, Result, Unstructured};

use crate::format::{AttributeKind, Version};
use crate::{ClassFile, EncodeError};

const MAJOR_VERSIONS: RangeInclusive<u16> = 45..=69;

/// A class, or now and then a `module-info`, that uses only what `version` has.
///
/// [`validate`](crate::validate()) finds nothing in it, and HotSpot loads, verifies and initializes
/// a class with only the JDK on its class path. Its methods are not meant to be called: they use
/// members that do not exist, and may never end.
///
/// # Errors
/// [`Error::IncorrectFormat`] if `version` is not one of Java 1.1 to 25, or is a preview.
pub fn class_file(u: &mut Unstructured<'_>, version: Version) -> Result<ClassFile<'static>> {
    if !MAJOR_VERSIONS.contains(&version.major) || (version.major >= 56 && version.minor != 0) {
        return Err(Error::IncorrectFormat);
    }
    if AttributeKind::Module.is_defined_in(version) && choice::one_in(u, 16)? {
        module::module(u, version)
    } else {
        class::class(u, version)
    }
}

impl<'a> Arbitrary<'a> for ClassFile<'_> {
    fn arbitrary(u: &mut Unstructured<'a>) -> Result<Self> {
        // Half are of the newest version, which has the most to reach.
        let major = if u.arbitrary()? { u.int_in_range(MAJOR_VERSIONS)? } else { *MAJOR_VERSIONS.end() };
        class_file(u, Version::new(major, if major == 45 { 3 } else { 0 }))
    }
}

/// Lets a generator use `?` on the writer: a value that does not fit rejects the input.
impl From<EncodeError> for Error {
    fn from(_: EncodeError) -> Self {
        Self::IncorrectFormat
    }
}
