//! From the grammars' trees to types that are ready for their annotations.

use super::context::Context;
use crate::grammar::{
    self, BaseType, ClassTypeSignature, FieldType, JavaTypeSignature, ReferenceTypeSignature, TypeArgument,
};
use crate::resolve::{ClassSegment, Type, TypeParameter, WildcardBound};
use crate::{ClassFile, Mutf8};

impl ClassFile<'_> {
    /// The type that `signature` stands for in this class, whose `InnerClasses` tell the nesting.
    /// It has no annotations until [`Type::annotate`] adds them.
    pub fn resolve_type(&self, signature: &JavaTypeSignature<'_>) -> Type {
        Context::new(self).java_type(signature)
    }
}

pub(super) fn primitive(base: BaseType) -> Type {
    Type::Primitive { base, annotations: Vec::new() }
}

pub(super) fn array_of(component: Type) -> Type {
    Type::Array { component: Box::new(component), annotations: Vec::new() }
}

pub(super) fn variable(name: &str) -> Type {
    Type::Variable { name: name.to_owned(), annotations: Vec::new() }
}

impl<'c> Context<'c> {
    pub(super) fn descriptor_type(&self, descriptor: &FieldType<'_>) -> Type {
        self.spend(size_of::<Type>());
        match descriptor {
            FieldType::Base(base) => primitive(*base),
            FieldType::Class(name) => Type::Class(self.class_type(name)),
            FieldType::Array(component) => array_of(self.descriptor_type(component)),
        }
    }

    /// The type that a `Class` constant names.
    pub(super) fn named_type(&self, name: Mutf8<'c>) -> Type {
        let source = (name, self.text(name));
        if !source.1.starts_with('[') {
            return Type::Class(self.class_type(&source.1));
        }
        self.parse(&source, "descriptor", FieldType::parse)
            .map_or(Type::Unknown, |it| self.descriptor_type(&it))
    }

    pub(super) fn java_type(&self, signature: &JavaTypeSignature<'_>) -> Type {
        match signature {
            JavaTypeSignature::Base(base) => primitive(*base),
            JavaTypeSignature::Reference(reference) => self.reference_type(reference),
        }
    }

    pub(super) fn reference_type(&self, signature: &ReferenceTypeSignature<'_>) -> Type {
        self.spend(size_of::<Type>());
        match signature {
            ReferenceTypeSignature::Class(class) => self.generic_class_type(class),
            ReferenceTypeSignature::TypeVariable(name) => variable(name),
            ReferenceTypeSignature::Array(component) => array_of(self.java_type(component)),
        }
    }

    pub(super) fn generic_class_type(&self, signature: &ClassTypeSignature<'_>) -> Type {
        let separator = if signature.package.is_empty() { "" } else { "/" };
        let mut name = [&signature.package, separator, &signature.class.identifier].concat();
        let mut class = self.class_type(&name);
        for (index, simple) in signature.classes().enumerate() {
            // A dot in a signature shows nesting even where `InnerClasses` has no row.
            if index > 0 {
                name.extend(["$", &simple.identifier]);
                if !self.spend(size_of::<ClassSegment>() + name.len()) {
                    return Type::Unknown;
                }
                let is_static = self.nesting().row(&name).is_some_and(|row| row.is_static());
                class.nest(ClassSegment::new(name.replace('/', "."), &*simple.identifier), is_static);
            }
            let mut arguments = Vec::with_capacity(simple.type_arguments.len());
            for argument in &simple.type_arguments {
                arguments.push(self.type_argument(argument));
            }
            if let Some(segment) = class.segments.last_mut() {
                segment.arguments = arguments;
            }
        }
        Type::Class(class)
    }

    fn type_argument(&self, argument: &TypeArgument<'_>) -> Type {
        let bound = match argument {
            TypeArgument::Exact(reference) => return self.reference_type(reference),
            TypeArgument::Any => WildcardBound::None,
            TypeArgument::Extends(bound) => WildcardBound::Extends(Box::new(self.reference_type(bound))),
            TypeArgument::Super(bound) => WildcardBound::Super(Box::new(self.reference_type(bound))),
        };
        self.spend(size_of::<Type>());
        Type::Wildcard { bound, annotations: Vec::new() }
    }

    pub(super) fn type_parameters(&self, parameters: &[grammar::TypeParameter<'_>]) -> Vec<TypeParameter> {
        self.each(parameters, |parameter| TypeParameter {
            name: parameter.identifier.to_string(),
            annotations: Vec::new(),
            class_bound: parameter.class_bound.as_ref().map(|bound| self.reference_type(bound)),
            interface_bounds: self.each(&parameter.interface_bounds, |bound| self.reference_type(bound)),
        })
    }
}
