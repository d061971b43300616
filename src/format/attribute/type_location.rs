//! A target and a path as one recursive value, after John Rose's proposal to JSR 308 in 2012.

use super::{PathStep, Target, TypeAnnotation, TypePath};

/// Where a type annotation stands: a step within a location, down to a target.
///
/// ```
/// use classnom::format::{PathStep, Target, TargetInfo, TargetType, TypeLocation, TypePath};
///
/// // The field `List<@A String> names`.
/// let field = Target { target_type: TargetType::Field, target_info: TargetInfo::Empty };
/// let path = TypePath::from_iter([PathStep::type_argument(0)]);
///
/// let location = TypeLocation::new(field.clone(), &path).unwrap();
/// let outer = Box::new(TypeLocation::Target(field.clone()));
/// assert_eq!(location, TypeLocation::TypeArgument { index: 0, outer });
/// assert_eq!(location.to_target_and_path(), (field, path));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeLocation<'a> {
    /// The whole type of a target.
    Target(Target<'a>),
    /// The component type of the array type there.
    ArrayComponent(Box<TypeLocation<'a>>),
    /// The inner class that follows the class there.
    NestedType {
        /// The step's `type_argument_index`, which is zero in a valid class.
        qualifier_index: u8,
        /// The location of the class before the dot.
        outer: Box<TypeLocation<'a>>,
    },
    /// The bound of the wildcard there.
    WildcardBound(Box<TypeLocation<'a>>),
    /// A type argument of the class there.
    TypeArgument {
        /// Which one.
        index: u8,
        /// The location of the class.
        outer: Box<TypeLocation<'a>>,
    },
}

impl<'a> TypeLocation<'a> {
    /// The location that `path` leads to. There is none if the path is longer than a class file
    /// allows, or has a step of unknown kind or an array or wildcard step with an index.
    pub fn new(target: Target<'a>, path: &TypePath<'_>) -> Option<Self> {
        u8::try_from(path.steps.len()).ok()?;
        path.steps.iter().try_fold(Self::Target(target), Self::step)
    }

    pub(crate) fn step(self, step: PathStep) -> Option<Self> {
        let outer = Box::new(self);
        match (step.type_path_kind, step.type_argument_index) {
            (0, 0) => Some(Self::ArrayComponent(outer)),
            (1, qualifier_index) => Some(Self::NestedType { qualifier_index, outer }),
            (2, 0) => Some(Self::WildcardBound(outer)),
            (3, index) => Some(Self::TypeArgument { index, outer }),
            _ => None,
        }
    }

    /// The form that class files use.
    pub fn to_target_and_path(&self) -> (Target<'a>, TypePath<'static>) {
        let mut steps = Vec::new();
        let mut location = self;
        loop {
            let step;
            (step, location) = match location {
                Self::Target(target) => return (target.clone(), steps.into_iter().rev().collect()),
                Self::ArrayComponent(outer) => (PathStep::ARRAY, &**outer),
                Self::NestedType { qualifier_index, outer } => {
                    (PathStep { type_argument_index: *qualifier_index, ..PathStep::NESTED }, &**outer)
                }
                Self::WildcardBound(outer) => (PathStep::WILDCARD_BOUND, &**outer),
                Self::TypeArgument { index, outer } => (PathStep::type_argument(*index), &**outer),
            };
            steps.push(step);
        }
    }
}

impl<'a> TypeAnnotation<'a> {
    /// Its target and path as one value; see [`TypeLocation::new`].
    pub fn location(&self) -> Option<TypeLocation<'a>> {
        TypeLocation::new(self.target.clone(), &self.target_path)
    }
}
