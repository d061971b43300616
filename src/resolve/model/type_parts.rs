//! A type taken apart into what a class file stores: a signature, and annotations with paths.

use super::{Annotation, ClassType, Type, WildcardBound};
use crate::format::PathStep;
use crate::grammar::{
    ClassTypeSignature, JavaTypeSignature, ReferenceTypeSignature, SimpleClassTypeSignature, TypeArgument,
};

impl Type {
    /// Its signature, as javac writes it. `void`, a wildcard and an unknown type have none.
    pub fn to_signature(&self) -> Option<JavaTypeSignature<'static>> {
        match self {
            Self::Primitive { base, .. } => Some(JavaTypeSignature::Base(*base)),
            _ => self.to_reference().map(JavaTypeSignature::Reference),
        }
    }

    /// Every annotation anywhere in the type, with the path that [`Type::annotate`] takes to put it there.
    pub fn annotation_paths(&self) -> Vec<(Vec<PathStep>, &Annotation)> {
        let mut found = Vec::new();
        self.collect(&mut Vec::new(), &mut found);
        found
    }

    fn to_reference(&self) -> Option<ReferenceTypeSignature<'static>> {
        match self {
            Self::Class(class) => class.to_signature().map(ReferenceTypeSignature::Class),
            Self::Variable { name, .. } => Some(ReferenceTypeSignature::TypeVariable(name.clone().into())),
            Self::Array { component, .. } => {
                Some(ReferenceTypeSignature::Array(Box::new(component.to_signature()?)))
            }
            _ => None,
        }
    }

    fn to_argument(&self) -> Option<TypeArgument<'static>> {
        match self {
            Self::Wildcard { bound: WildcardBound::None, .. } => Some(TypeArgument::Any),
            Self::Wildcard { bound: WildcardBound::Extends(bound), .. } => {
                bound.to_reference().map(TypeArgument::Extends)
            }
            Self::Wildcard { bound: WildcardBound::Super(bound), .. } => {
                bound.to_reference().map(TypeArgument::Super)
            }
            _ => self.to_reference().map(TypeArgument::Exact),
        }
    }

    fn collect<'t>(&'t self, path: &mut Vec<PathStep>, found: &mut Vec<(Vec<PathStep>, &'t Annotation)>) {
        let depth = path.len();
        if let Self::Class(class) = self {
            for segment in &class.segments {
                found.extend(segment.annotations.iter().map(|annotation| (path.clone(), annotation)));
                for (index, argument) in (0..=u8::MAX).zip(&segment.arguments) {
                    path.push(PathStep::type_argument(index));
                    argument.collect(path, found);
                    path.pop();
                }
                path.push(PathStep::NESTED);
            }
        } else {
            found.extend(self.annotations().iter().map(|annotation| (path.clone(), annotation)));
            let (step, part) = match self {
                Self::Array { component, .. } => (PathStep::ARRAY, component),
                Self::Wildcard {
                    bound: WildcardBound::Extends(bound) | WildcardBound::Super(bound), ..
                } => (PathStep::WILDCARD_BOUND, bound),
                _ => return,
            };
            path.push(step);
            part.collect(path, found);
        }
        path.truncate(depth);
    }
}

impl ClassType {
    fn to_signature(&self) -> Option<ClassTypeSignature<'static>> {
        // Classes are written apart only from the first that has type arguments.
        let generic = self.segments.iter().position(|segment| !segment.arguments.is_empty());
        let segments = &self.segments[generic.or(self.segments.len().checked_sub(1))?..];
        let (package, first_name) = segments[0].name.rsplit_once('.').unwrap_or(("", &segments[0].name));
        let mut classes = Vec::new();
        for segment in segments {
            let identifier =
                if classes.is_empty() { first_name } else { &segment.simple_name }.to_owned().into();
            let mut type_arguments = Vec::new();
            for argument in &segment.arguments {
                type_arguments.push(argument.to_argument()?);
            }
            classes.push(SimpleClassTypeSignature { identifier, type_arguments });
        }
        Some(ClassTypeSignature {
            package: package.replace('.', "/").into(),
            class: classes.remove(0),
            suffixes: classes,
        })
    }
}
