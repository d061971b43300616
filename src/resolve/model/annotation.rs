//! Annotations with their values, and the raw entries of type annotations.

use super::Value;
use crate::format::{PathStep, TargetInfo, TargetType};

/// An annotation. `Display` gives its Java text.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Annotated.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// let hidden = class.annotations.iter().find(|annotation| annotation.is("Hidden")).unwrap();
/// assert_eq!(hidden.value("value"), Some(&classnom::resolve::Value::Int(1)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Annotation {
    /// The binary name of its interface, such as `kotlin.jvm.Throws$Container`.
    pub name: String,
    /// Its interface as the source spells it, fully qualified.
    pub source_name: String,
    /// Whether reflection sees it.
    pub visible: bool,
    /// The elements that the source gives. Defaults are in the interface's own class file.
    pub values: Vec<(String, Value)>,
}

impl Annotation {
    /// A marker annotation of a top-level interface.
    pub fn new(name: impl Into<String>, visible: bool) -> Self {
        let name = name.into();
        Self { source_name: name.clone(), name, visible, values: Vec::new() }
    }

    /// The value of the element called `name`.
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.values.iter().rfind(|(element, _)| element == name).map(|(_, value)| value)
    }

    /// Whether `name` names its interface, as [`is_named`](super::is_named) decides.
    pub fn is(&self, name: &str) -> bool {
        super::is_named(&self.name, name)
    }
}

/// One entry of a type annotations attribute, and what became of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TypeAnnotation {
    /// The annotation.
    pub annotation: Annotation,
    /// The kind of place that it claims.
    pub target_type: TargetType,
    /// Which place of that kind.
    pub target_info: TargetInfo<'static>,
    /// The way to the annotated part of the type there.
    pub path: Vec<PathStep>,
    /// Where the entry starts in the class file; 0 if it was added after parsing.
    pub offset: usize,
    /// Why it stands on no [`Type`](super::Type); none if it does.
    pub unplaced: Option<Unplaced>,
}

/// Why a type annotation is on no type. It is never moved to one that fits better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Unplaced {
    /// The same entry stands earlier in the table, and only that one counts.
    #[error("it repeats an earlier entry")]
    Duplicate,
    /// Its target type belongs to another structure (table 4.7.20-C).
    #[error("its target type does not belong here")]
    WrongLocation,
    /// There is no such parameter, bound, supertype, handler, instruction or range of code.
    #[error("its target does not exist")]
    NoSuchTarget,
    /// A step is of unknown kind, or has an index that its kind does not take.
    #[error("its path has a step without meaning")]
    InvalidStep,
    /// An array step meets another type.
    #[error("its path enters an array where there is none")]
    NotAnArray,
    /// A nested-type step goes past the innermost class, as far as `InnerClasses` tells.
    #[error("its path enters an inner class where there is none")]
    NoSuchInnerClass,
    /// A wildcard step meets another type, or a bare `?`.
    #[error("its path enters a wildcard's bound where there is none")]
    NoWildcardBound,
    /// A type argument step meets a type that lacks that argument.
    #[error("its path enters a type argument that is not there")]
    NoSuchTypeArgument,
    /// It is on a type argument, and the file has only the erased type.
    #[error("the file has only the erased type")]
    ErasedType,
    /// The file has no type for the place, as for a method reference or a cast without `checkcast`.
    #[error("the file records no type there")]
    TypeNotRecorded,
    /// The file does not settle which parameters are hidden.
    #[error("it is uncertain which parameter is meant")]
    UncertainParameters,
    /// It is on a local class or one of its inner classes, and the file does not settle which.
    #[error("it is uncertain which of the nested classes is meant")]
    UncertainNesting,
}
