//! The tree of a type, whose nodes carry their annotations.

use super::Annotation;
use crate::grammar::BaseType;

/// A type as the source wrote it. `Display` gives its Java text, fully qualified:
/// `java.util.@A Map<@B ? extends java.lang.@C String, int @D []>`.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Pair.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// let classnom::resolve::Type::Class(list) = &class.fields[1].ty else { panic!() };
/// assert_eq!(list.name(), "java.util.List");
/// assert!(list.arguments()[0].annotations()[0].is("Typed"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// `void`.
    Void,
    /// A primitive type.
    Primitive {
        /// Which one.
        base: BaseType,
        /// The annotations before the keyword.
        annotations: Vec<Annotation>,
    },
    /// A class or interface.
    Class(ClassType),
    /// A type variable.
    Variable {
        /// Its name.
        name: String,
        /// The annotations before the name.
        annotations: Vec<Annotation>,
    },
    /// An array.
    Array {
        /// The type of its components.
        component: Box<Type>,
        /// The annotations before its own brackets, which are the leftmost.
        annotations: Vec<Annotation>,
    },
    /// A wildcard among type arguments.
    Wildcard {
        /// Its bound.
        bound: WildcardBound,
        /// The annotations before the `?`.
        annotations: Vec<Annotation>,
    },
    /// A type whose descriptor cannot be read. The declaration's errors say why.
    Unknown,
}

/// The bound of a wildcard.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum WildcardBound {
    /// `?`
    None,
    /// `? extends` this.
    Extends(Box<Type>),
    /// `? super` this.
    Super(Box<Type>),
}

/// A class or interface type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ClassType {
    /// What stands before the first place for an annotation: the package, and any classes around
    /// a static one. It is `java.util.Map` for `Map.Entry`, and empty for a local class.
    pub qualifier: String,
    /// The outermost class that can be annotated, then each inner class within it. Never empty.
    pub segments: Vec<ClassSegment>,
    /// Whether the first segment is a local or anonymous class, which may have an enclosing
    /// instance that the source cannot name.
    pub is_local: bool,
}

/// One class in a [`ClassType`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ClassSegment {
    /// Its binary name, such as `java.util.Map$Entry`.
    pub name: String,
    /// Its name in the source, such as `Entry`. An anonymous class has its binary name's last part.
    pub simple_name: String,
    /// The annotations before that name.
    pub annotations: Vec<Annotation>,
    /// Its type arguments.
    pub arguments: Vec<Type>,
}

/// The declaration of a type variable. `Display` gives its Java text, which leaves out a lone
/// bound of `Object` unless that is annotated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TypeParameter {
    /// Its name.
    pub name: String,
    /// The annotations before the name.
    pub annotations: Vec<Annotation>,
    /// Its first bound, unless that is an interface.
    pub class_bound: Option<Type>,
    /// Its other bounds.
    pub interface_bounds: Vec<Type>,
}

impl Type {
    /// The annotations on the type itself, not on its parts: on the innermost class of a nested
    /// type, and on the array rather than its elements. This is where `@Nullable` says that the
    /// value may be null.
    pub fn annotations(&self) -> &[Annotation] {
        match self {
            Self::Class(class) => class.segments.last().map_or(&[], |segment| &segment.annotations),
            Self::Primitive { annotations, .. }
            | Self::Variable { annotations, .. }
            | Self::Array { annotations, .. }
            | Self::Wildcard { annotations, .. } => annotations,
            Self::Void | Self::Unknown => &[],
        }
    }

    /// The binary name of the class, if it is a class type.
    pub fn class_name(&self) -> Option<&str> {
        if let Self::Class(class) = self { Some(class.name()) } else { None }
    }
}

impl ClassType {
    /// The binary name of the class that is meant.
    pub fn name(&self) -> &str {
        self.segments.last().map_or("", |segment| &segment.name)
    }

    /// The type arguments of the class that is meant.
    pub fn arguments(&self) -> &[Type] {
        self.segments.last().map_or(&[], |segment| &segment.arguments)
    }
}

impl ClassSegment {
    /// A class with no annotations or type arguments.
    pub fn new(name: impl Into<String>, simple_name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            simple_name: simple_name.into(),
            annotations: Vec::new(),
            arguments: Vec::new(),
        }
    }
}

impl TypeParameter {
    /// All its bounds, in order.
    pub fn bounds(&self) -> impl Iterator<Item = &Type> {
        self.class_bound.iter().chain(&self.interface_bounds)
    }
}
