//! The uses of one annotation within one class.

use memchr::memmem::Finder;

use super::quick::Quick;
use super::thorough::Thorough;
use crate::format::TargetType;
use crate::resolve::build::context::Context;
use crate::resolve::{Annotation, Value};
use crate::{ClassFile, Error, Mutf8};

/// One use of an annotation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct AnnotationUse {
    /// What it annotates.
    pub place: Place,
    /// The field, method or record component that it is on or in.
    pub member: Option<Member>,
    /// The parameter that it, or whose type it, annotates: an index into the descriptor's parameters.
    pub parameter: Option<usize>,
    /// For a type annotation, its `target_type`.
    pub target_type: Option<TargetType>,
    /// For a type annotation that could be placed, the Java text of the whole type that it is in.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub type_text: Option<String>,
    /// The annotation, with its values.
    pub annotation: Annotation,
    /// The binary name of the annotation that holds it, if it is one of several repeated ones.
    pub container: Option<String>,
}

/// What an annotation annotates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Place {
    /// The class, or the package or module that it stands for.
    Class,
    /// A field.
    Field,
    /// A method or constructor.
    Method,
    /// A parameter.
    Parameter,
    /// A record component.
    RecordComponent,
    /// A type or type parameter, in a declaration or in code.
    Type,
}

/// A field, method or record component.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Member {
    /// Which of the three.
    pub kind: MemberKind,
    /// Its name.
    pub name: String,
    /// Its descriptor.
    pub descriptor: String,
}

/// The kind of a [`Member`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
pub enum MemberKind {
    /// A field.
    Field,
    /// A method or constructor.
    Method,
    /// A record component.
    RecordComponent,
}

impl From<MemberKind> for Place {
    fn from(kind: MemberKind) -> Self {
        match kind {
            MemberKind::Field => Self::Field,
            MemberKind::Method => Self::Method,
            MemberKind::RecordComponent => Self::RecordComponent,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct AnnotationSearch {
    pub name: String,
    /// The end of any descriptor that can match. Most classes lack it, and are done with at once.
    pub ending: Finder<'static>,
    type_annotations: Finder<'static>,
}

impl AnnotationSearch {
    pub fn new(name: &str) -> Self {
        let name = name.strip_prefix('@').unwrap_or(name);
        let ending = [&*Mutf8::encode(name.rsplit(['.', '/']).next().unwrap_or(name)), b";"].concat();
        Self {
            name: name.to_owned(),
            ending: Finder::new(&ending).into_owned(),
            type_annotations: Finder::new("TypeAnnotations"),
        }
    }

    pub fn uses_in(&self, class: &ClassFile<'_>, errors: &mut Vec<Error>) -> Vec<AnnotationUse> {
        let pool = class.constant_pool.parsed_bytes();
        if self.ending.find(pool).is_none() {
            return Vec::new();
        }
        // Only types and hidden parameters need the whole declaration, which takes several times as long.
        if self.type_annotations.find(pool).is_none() {
            let mut quick = Quick { search: self, context: Context::new(class), uses: Vec::new() };
            if quick.class().is_some() {
                errors.extend(quick.context.into_errors());
                return quick.uses;
            }
        }
        let mut declaration = class.declaration();
        let mut thorough = Thorough { name: &self.name, context: Context::new(class), uses: Vec::new() };
        thorough.class(&declaration);
        // A broken signature hides no annotation.
        errors.extend(declaration.errors.drain(..).filter(|error| error.structure() != "Signature"));
        errors.extend(thorough.context.into_errors());
        thorough.uses
    }
}

/// `annotation` if it is called `name`, and those of that name among the repeated ones that it holds.
pub(super) fn matches<'a>(
    annotation: &'a Annotation,
    name: &'a str,
) -> impl Iterator<Item = (&'a Annotation, Option<&'a str>)> {
    let repeated = if let Some(Value::Array(values)) = annotation.value("value") { &values[..] } else { &[] };
    let repeated = repeated.iter().filter_map(|value| match value {
        Value::Annotation(inner) => Some((inner, Some(&*annotation.name))),
        _ => None,
    });
    std::iter::once((annotation, None)).chain(repeated).filter(move |(annotation, _)| annotation.is(name))
}

pub(super) fn new_use(
    place: Place,
    member: Option<Member>,
    annotation: Annotation,
    container: Option<&str>,
) -> AnnotationUse {
    let container = container.map(str::to_owned);
    AnnotationUse {
        place,
        member,
        parameter: None,
        target_type: None,
        type_text: None,
        annotation,
        container,
    }
}
