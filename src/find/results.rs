//! What a search finds within a class.

use crate::format::TargetType;
use crate::resolve::{Annotation, Usage};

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
    /// Whether it is on a parameter, or its type, in a method whose
    /// [parameters are uncertain](crate::resolve::MethodDeclaration::parameters_uncertain).
    pub parameters_uncertain: bool,
    /// For a type annotation, its `target_type`.
    pub target_type: Option<TargetType>,
    /// For a type annotation that could be placed, the Java text of the whole type that it is in.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub type_text: Option<String>,
    /// The annotation, with its values.
    pub annotation: Annotation,
    /// The binary name of the annotation that has it among its values, as the container of a repeated one does.
    pub container: Option<String>,
}

/// One use of a class or of one of its members.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Use {
    /// The field or method that has the use. There is none for a use by the class itself.
    pub member: Option<Member>,
    /// The kind of place.
    #[cfg_attr(feature = "serde", serde(serialize_with = "in_snake_case"))]
    pub usage: Usage,
    /// For a use in code, its offset there.
    pub code_offset: Option<u32>,
    /// For a use in code, its line in the source, if the file has that.
    pub line: Option<u16>,
    /// The binary name of the class that the use names. It is a subclass if the member is inherited.
    pub target: String,
    /// The field or method that is used, unless only the class is.
    pub target_member: Option<Member>,
}

#[cfg(feature = "serde")]
fn in_snake_case<S: serde::Serializer>(usage: &Usage, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&usage.to_string().replace(' ', "_"))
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
