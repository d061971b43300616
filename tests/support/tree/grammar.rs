//! The trees of descriptors and signatures.

use std::fmt::Display;

use classnom::format::Utf8Index;
use classnom::grammar::*;

use super::{Text, Tree, records, to_text, trees};

/// A production that a whole text can be parsed as. `Trees.java` has them in the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal {
    FieldDescriptor,
    MethodDescriptor,
    ClassSignature,
    MethodSignature,
    FieldSignature,
    JavaTypeSignature,
}

pub struct Parsed {
    pub tree: String,
    /// What `Display` makes of the tree.
    pub printed: String,
}

impl Goal {
    pub const ALL: [Goal; 6] = [
        Goal::FieldDescriptor,
        Goal::MethodDescriptor,
        Goal::ClassSignature,
        Goal::MethodSignature,
        Goal::FieldSignature,
        Goal::JavaTypeSignature,
    ];

    pub fn parse(self, text: &str) -> Result<Parsed, GrammarError> {
        fn parsed(tree: impl Tree + Display) -> Parsed {
            Parsed { printed: tree.to_string(), tree: to_text(tree) }
        }
        match self {
            Goal::FieldDescriptor => FieldType::parse(text).map(parsed),
            Goal::MethodDescriptor => MethodDescriptor::parse(text).map(parsed),
            Goal::ClassSignature => ClassSignature::parse(text).map(parsed),
            Goal::MethodSignature => MethodSignature::parse(text).map(parsed),
            Goal::FieldSignature => FieldSignature::parse(text).map(parsed),
            Goal::JavaTypeSignature => JavaTypeSignature::parse(text).map(parsed),
        }
    }

    /// Prints as the index, and notes that its text should parse as this goal.
    pub(super) fn at(self, index: Utf8Index) -> Use {
        Use(index, self)
    }
}

pub(super) struct Use(Utf8Index, Goal);

struct OrVoid<'a, T>(&'a Option<T>);

impl<T: Tree> Tree for OrVoid<'_, T> {
    fn print(&self, out: &mut super::Printer) {
        match self.0 {
            Some(result) => out.print(result),
            None => out.word("void"),
        }
    }
}

records!(ClassSignature<'_> { type_parameters, superclass, superinterfaces });

trees! {
    Use: |it, out| {
        out.uses.insert((it.0, it.1));
        out.print(it.0)
    };
    BaseType: |it, out| out.word(it.keyword());
    FieldType<'_>: |it, out| match it {
        FieldType::Base(base) => out.print(base),
        FieldType::Class(name) => out.print(("class", Text(name))),
        FieldType::Array(component) => out.print(("array", &**component)),
    };
    MethodDescriptor<'_>: |it, out| out.print((&it.parameters, OrVoid(&it.return_type)));
    MethodSignature<'_>: |it, out| out.print((&it.type_parameters, &it.parameters, OrVoid(&it.result), &it.throws));
    FieldSignature<'_>: |it, out| out.print(&it.0);
    JavaTypeSignature<'_>: |it, out| match it {
        JavaTypeSignature::Base(base) => out.print(base),
        JavaTypeSignature::Reference(reference) => out.print(reference),
    };
    ReferenceTypeSignature<'_>: |it, out| match it {
        ReferenceTypeSignature::Class(class) => out.print(class),
        ReferenceTypeSignature::TypeVariable(name) => out.print(("variable", Text(name))),
        ReferenceTypeSignature::Array(component) => out.print(("array", &**component)),
    };
    ClassTypeSignature<'_>: |it, out| {
        out.word("(class");
        out.print(Text(&it.package));
        for class in it.classes() {
            out.print(Text(&class.identifier));
            if !class.type_arguments.is_empty() {
                out.print(&class.type_arguments);
            }
        }
        out.text.push(')')
    };
    TypeArgument<'_>: |it, out| match it {
        TypeArgument::Any => out.word("any"),
        TypeArgument::Exact(reference) => out.print(reference),
        TypeArgument::Extends(bound) => out.print(("extends", bound)),
        TypeArgument::Super(bound) => out.print(("super", bound)),
    };
    TypeParameter<'_>: |it, out| out.print((Text(&it.identifier), &it.class_bound, &it.interface_bounds));
    ThrowsSignature<'_>: |it, out| out.print(ReferenceTypeSignature::from(it.clone()));
}
