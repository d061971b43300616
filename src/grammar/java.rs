//! The trees as Java. A `$` stays a `$`, since only a class file can tell whether it means nesting.

use super::{
    ClassSignature, ClassTypeSignature, FieldSignature, FieldType, JavaTypeSignature, MethodDescriptor,
    MethodSignature, ReferenceTypeSignature, ThrowsSignature, TypeArgument, TypeParameter,
};

trait Java {
    fn write(&self, out: &mut String);
}

/// Writes nothing at all for no items.
fn list<'t, T: Java + 't>(
    out: &mut String,
    [open, separator, close]: [&str; 3],
    items: impl IntoIterator<Item = &'t T>,
) {
    let mut any = false;
    for item in items {
        out.push_str(if any { separator } else { open });
        item.write(out);
        any = true;
    }
    if any {
        out.push_str(close);
    }
}

fn method<T: Java>(out: &mut String, result: Option<&T>, name: &str, parameters: &[T]) {
    match result {
        Some(result) => result.write(out),
        None => out.push_str("void"),
    }
    out.extend([" ", name, "("]);
    list(out, ["", ", ", ""], parameters);
    out.push(')');
}

impl Java for FieldType<'_> {
    fn write(&self, out: &mut String) {
        match self {
            Self::Base(base) => out.push_str(base.keyword()),
            Self::Class(name) => out.push_str(&name.replace('/', ".")),
            Self::Array(component) => list(out, ["", "", "[]"], [&**component]),
        }
    }
}

impl Java for JavaTypeSignature<'_> {
    fn write(&self, out: &mut String) {
        match self {
            Self::Base(base) => out.push_str(base.keyword()),
            Self::Reference(reference) => reference.write(out),
        }
    }
}

impl Java for ReferenceTypeSignature<'_> {
    fn write(&self, out: &mut String) {
        match self {
            Self::Class(class) => class.write(out),
            Self::TypeVariable(name) => out.push_str(name),
            Self::Array(component) => list(out, ["", "", "[]"], [&**component]),
        }
    }
}

impl Java for ClassTypeSignature<'_> {
    fn write(&self, out: &mut String) {
        out.push_str(&self.package.replace('/', "."));
        for (index, class) in self.classes().enumerate() {
            if index > 0 || !self.package.is_empty() {
                out.push('.');
            }
            out.push_str(&class.identifier);
            list(out, ["<", ", ", ">"], &class.type_arguments);
        }
    }
}

impl Java for TypeArgument<'_> {
    fn write(&self, out: &mut String) {
        match self {
            Self::Any => out.push('?'),
            Self::Exact(reference) => reference.write(out),
            Self::Extends(bound) => list(out, ["? extends ", "", ""], [bound]),
            Self::Super(bound) => list(out, ["? super ", "", ""], [bound]),
        }
    }
}

impl Java for TypeParameter<'_> {
    fn write(&self, out: &mut String) {
        out.push_str(&self.identifier);
        let is_implied = matches!(&self.class_bound, Some(ReferenceTypeSignature::Class(class))
            if class.internal_name() == "java/lang/Object" && self.interface_bounds.is_empty());
        if !is_implied {
            list(out, [" extends ", " & ", ""], self.bounds());
        }
    }
}

impl Java for ThrowsSignature<'_> {
    fn write(&self, out: &mut String) {
        match self {
            Self::Class(class) => class.write(out),
            Self::TypeVariable(name) => out.push_str(name),
        }
    }
}

impl Java for FieldSignature<'_> {
    fn write(&self, out: &mut String) {
        self.0.write(out);
    }
}

macro_rules! to_java {
    ($($type:ident),*) => {$(
        impl $type<'_> {
            /// As Java, fully qualified.
            pub fn to_java(&self) -> String {
                let mut out = String::new();
                self.write(&mut out);
                out
            }
        }
    )*};
}

to_java!(
    FieldType,
    FieldSignature,
    JavaTypeSignature,
    ReferenceTypeSignature,
    ClassTypeSignature,
    TypeArgument,
    TypeParameter
);

impl MethodDescriptor<'_> {
    /// As the head of a Java method called `name`.
    pub fn to_java(&self, name: &str) -> String {
        let mut out = String::new();
        method(&mut out, self.return_type.as_ref(), name, &self.parameters);
        out
    }
}

impl MethodSignature<'_> {
    /// As the head of a Java method called `name`.
    pub fn to_java(&self, name: &str) -> String {
        let mut out = String::new();
        list(&mut out, ["<", ", ", "> "], &self.type_parameters);
        method(&mut out, self.result.as_ref(), name, &self.parameters);
        list(&mut out, [" throws ", ", ", ""], &self.throws);
        out
    }
}

impl ClassSignature<'_> {
    /// As the head of a Java class called `name`, from the name on.
    pub fn to_java(&self, name: &str) -> String {
        let mut out = name.to_owned();
        list(&mut out, ["<", ", ", ">"], &self.type_parameters);
        list(&mut out, [" extends ", "", ""], [&self.superclass]);
        list(&mut out, [" implements ", ", ", ""], &self.superinterfaces);
        out
    }
}
