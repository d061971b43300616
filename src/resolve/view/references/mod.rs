//! Every class, field and method that a class refers to.

mod attribute;
mod collector;

use std::borrow::Cow;
use std::fmt;

use super::MemberRef;
use crate::{ClassFile, Mutf8, Result};

/// One use of a class, field or method, from [`ClassFile::references`].
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// use classnom::resolve::Usage;
///
/// let class = classnom::ClassFile::parse(&bytes)?;
/// let first = class.references().next().unwrap()?;
/// assert_eq!((first.usage, first.class_name()), (Usage::Superclass, Some("java/lang/Record")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Reference<'c> {
    /// What is used.
    pub target: Referent<'c>,
    /// In which way.
    pub usage: Usage,
    /// The name and descriptor of the field, method or record component that has the use. There
    /// is none for a use by the class itself.
    pub member: Option<(Mutf8<'c>, Mutf8<'c>)>,
    /// For a use in code: the offset of the instruction, of the handler, or of the variable's start.
    pub code_offset: Option<u32>,
}

/// What a [`Reference`] refers to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Referent<'c> {
    /// A class, by its internal name. An array type counts as its element class.
    Class(Cow<'c, str>),
    /// A field or method. Its class and the classes in its descriptor follow, as references of their own.
    Member(MemberRef<'c>),
}

/// The kind of place in which a [`Reference`] stands. `Display` names it in a word or two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Usage {
    /// The superclass.
    Superclass,
    /// A direct superinterface.
    Interface,
    /// The descriptor of a member, or an entry of `LoadableDescriptors`.
    Descriptor,
    /// The `Signature` of the class or of a member.
    Signature,
    /// A `throws` clause.
    Throws,
    /// An annotation of any kind, one of its values, or an element's default value.
    Annotation,
    /// The operand of an instruction, or the bootstrap method and arguments behind it.
    Instruction,
    /// What a handler catches.
    Catch,
    /// The type of a local variable, in the tables for debuggers.
    LocalVariable,
    /// A stack map frame.
    Frame,
    /// `InnerClasses`, `EnclosingMethod`, `NestHost` or `NestMembers`.
    Nesting,
    /// `PermittedSubclasses`.
    Permits,
    /// A service, a provider or the main class of a module.
    Module,
    /// A constant that nothing else uses. javac leaves one for the class of an inlined constant.
    Pool,
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Superclass => "superclass",
            Self::Interface => "interface",
            Self::Descriptor => "descriptor",
            Self::Signature => "signature",
            Self::Throws => "throws",
            Self::Annotation => "annotation",
            Self::Instruction => "instruction",
            Self::Catch => "catch",
            Self::LocalVariable => "local variable",
            Self::Frame => "frame",
            Self::Nesting => "nesting",
            Self::Permits => "permits",
            Self::Module => "module",
            Self::Pool => "pool",
        })
    }
}

impl Reference<'_> {
    /// The internal name of the class, if the target is one.
    pub fn class_name(&self) -> Option<&str> {
        if let Referent::Class(name) = &self.target { Some(name) } else { None }
    }
}

impl ClassFile<'_> {
    /// Each use of a class, field or method, in the order of the file, and then the constants that
    /// nothing uses. A target comes once for each use, and may be the class itself.
    ///
    /// A broken part gives an error and costs only itself; errors after the first 100 are left out.
    /// A class whose references would pass [`max_resolved_size`](crate::limits::max_resolved_size)
    /// ends with [`ErrorKind::TooLarge`](crate::ErrorKind::TooLarge).
    ///
    /// ```
    /// # let bytes = std::fs::read("tests/fixtures/classes/sample/Pair.class")?;
    /// let class = classnom::ClassFile::parse(&bytes)?;
    /// let mut needed = std::collections::BTreeSet::new();
    /// for reference in class.references() {
    ///     needed.extend(reference?.class_name().map(str::to_owned));
    /// }
    /// assert!(needed.contains("java/util/List") && needed.contains("sample/Typed"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn references(&self) -> impl Iterator<Item = Result<Reference<'_>>> {
        collector::Collector::new(self).collect().into_iter()
    }
}
