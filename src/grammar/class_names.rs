//! The classes that a descriptor or signature names.

use super::{
    ClassSignature, ClassTypeSignature, FieldSignature, FieldType, JavaTypeSignature, MethodDescriptor,
    MethodSignature, ReferenceTypeSignature, ThrowsSignature, TypeArgument, TypeParameter,
};

impl FieldType<'_> {
    /// The internal name of its class, or of its element class if it is an array.
    pub fn class_name(&self) -> Option<&str> {
        match self {
            Self::Base(_) => None,
            Self::Class(name) => Some(name),
            Self::Array(component) => component.class_name(),
        }
    }
}

impl MethodDescriptor<'_> {
    /// The internal name of each class in it, in the order of the text and with repeats.
    pub fn class_names(&self) -> impl Iterator<Item = &str> {
        self.parameters.iter().chain(&self.return_type).filter_map(FieldType::class_name)
    }
}

/// The class types met so far, each before those in its type arguments.
#[derive(Default)]
struct Classes<'t>(Vec<&'t ClassTypeSignature<'t>>);

impl<'t> Classes<'t> {
    fn add_class(&mut self, class: &'t ClassTypeSignature<'t>) {
        self.0.push(class);
        for argument in class.classes().flat_map(|class| &class.type_arguments) {
            if let TypeArgument::Exact(it) | TypeArgument::Extends(it) | TypeArgument::Super(it) = argument {
                self.add_reference(it);
            }
        }
    }

    fn add_reference(&mut self, reference: &'t ReferenceTypeSignature<'t>) {
        match reference {
            ReferenceTypeSignature::Class(class) => self.add_class(class),
            ReferenceTypeSignature::Array(component) => self.add_type(component),
            ReferenceTypeSignature::TypeVariable(_) => {}
        }
    }

    fn add_type(&mut self, any: &'t JavaTypeSignature<'t>) {
        if let JavaTypeSignature::Reference(reference) = any {
            self.add_reference(reference);
        }
    }

    fn add_bounds(&mut self, parameters: &'t [TypeParameter<'t>]) {
        parameters.iter().flat_map(TypeParameter::bounds).for_each(|bound| self.add_reference(bound));
    }

    fn add_class_signature(&mut self, signature: &'t ClassSignature<'t>) {
        self.add_bounds(&signature.type_parameters);
        self.add_class(&signature.superclass);
        signature.superinterfaces.iter().for_each(|interface| self.add_class(interface));
    }

    fn add_method_signature(&mut self, signature: &'t MethodSignature<'t>) {
        self.add_bounds(&signature.type_parameters);
        signature.parameters.iter().chain(&signature.result).for_each(|any| self.add_type(any));
        for thrown in &signature.throws {
            if let ThrowsSignature::Class(class) = thrown {
                self.add_class(class);
            }
        }
    }

    fn add_field_signature(&mut self, signature: &'t FieldSignature<'t>) {
        self.add_reference(&signature.0);
    }
}

macro_rules! class_names {
    ($($type:ident $add:ident,)*) => {$(
        impl $type<'_> {
            /// The internal name of each class in it, in the order of the text and with repeats.
            /// `Outer<T>.Inner` gives `Outer$Inner` alone.
            pub fn class_names(&self) -> impl Iterator<Item = String> {
                let mut classes = Classes::default();
                classes.$add(self);
                classes.0.into_iter().map(ClassTypeSignature::internal_name)
            }
        }
    )*};
}

class_names! {
    ClassSignature add_class_signature,
    MethodSignature add_method_signature,
    FieldSignature add_field_signature,
    JavaTypeSignature add_type,
    ReferenceTypeSignature add_reference,
    ClassTypeSignature add_class,
}
