//! Classes and members as text.

use std::fmt::{self, Display, Formatter};

use super::{Text, escape, list, spaced};
use crate::format::{FieldFlags, MethodFlags};
use crate::resolve::{
    Annotation, ClassDeclaration, ClassKind, ComponentDeclaration, FieldDeclaration, MethodDeclaration, Type,
    TypeAnnotation, Unplaced,
};

const INDENT: &str = "    ";

impl ClassDeclaration {
    /// Displays the class as `Display` does, but lets `body` end each method, in place of the `;`.
    /// It is given the method's index in [`ClassDeclaration::methods`].
    pub fn display_with(&self, body: impl Fn(&mut Formatter<'_>, usize) -> fmt::Result) -> impl Display {
        Text(move |f| {
            let components = self.record_components.iter().flatten();
            preamble(f, "", &[], components.flat_map(|it| &it.type_annotations))?;
            preamble(f, "", &self.annotations, &self.type_annotations)?;
            self.write_head(f)?;
            f.write_str(" {\n")?;
            self.module.iter().try_for_each(|module| module.write_directives(f))?;
            self.write_fields(f)?;
            for (index, method) in self.methods.iter().enumerate() {
                preamble(f, INDENT, &method.annotations, &method.type_annotations)?;
                write!(f, "{INDENT}{method}")?;
                body(f, index)?;
                f.write_str("\n")?;
            }
            f.write_str("}")
        })
    }

    fn write_head(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (keyword, implied) = match (self.kind, &self.module) {
            (ClassKind::Module, Some(module)) => return module.write_head(f),
            (ClassKind::Interface, _) => ("interface", "java.lang.Object"),
            (ClassKind::Annotation, _) => ("@interface", "java.lang.Object"),
            (ClassKind::Enum, _) => ("enum", "java.lang.Enum"),
            (ClassKind::Record, _) => ("record", "java.lang.Record"),
            (ClassKind::Class | ClassKind::Module, _) => ("class", "java.lang.Object"),
        };
        origin(f, self.synthetic, false)?;
        spaced(f, &self.modifiers)?;
        // The binary name tells apart the local classes of one simple name, and is what `--class` takes.
        write!(f, "{keyword} {}", escape(&self.name))?;
        list(f, ["<", ", ", ">"], &self.type_parameters)?;
        if self.kind == ClassKind::Record {
            self.write_components(f)?;
        }
        list(f, [" extends ", "", ""], self.extends.iter().filter(|it| !it.is_plain(implied)))?;
        let is_implied =
            |it: &Type| self.kind == ClassKind::Annotation && it.is_plain("java.lang.annotation.Annotation");
        let link = if keyword.ends_with("interface") { " extends " } else { " implements " };
        list(f, [link, ", ", ""], self.implements.iter().filter(|it| !is_implied(it)))?;
        list(
            f,
            [" permits ", ", ", ""],
            self.permits.iter().flatten().filter(|_| self.kind != ClassKind::Enum),
        )
    }

    fn write_components(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let components = self.record_components.as_deref().unwrap_or_default();
        // Only the canonical constructor shows that the last component has variable arity.
        let descriptors = components.iter().map(|it| &*it.descriptor);
        let canonical: String = ["("].into_iter().chain(descriptors).chain([")V"]).collect();
        let is_varargs = self
            .methods
            .iter()
            .any(|it| it.is_constructor() && it.is_varargs() && it.descriptor == canonical);
        let components = components.iter().enumerate().map(|(index, it)| {
            variable(&it.annotations, &it.ty, Some(&it.name), is_varargs && index + 1 == components.len())
        });
        write!(f, "({})", Text(|f| list(f, ["", ", ", ""], components.clone())))
    }

    fn write_fields(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_constant = |it: &&FieldDeclaration| {
            self.kind == ClassKind::Enum && it.access_flags.contains(FieldFlags::ENUM)
        };
        let mut constants = self.fields.iter().filter(is_constant).peekable();
        while let Some(constant) = constants.next() {
            preamble(f, INDENT, &constant.annotations, &constant.type_annotations)?;
            let end = if constants.peek().is_some() { ',' } else { ';' };
            let type_annotations = Text(|f| spaced(f, constant.ty.annotations()));
            writeln!(f, "{INDENT}{type_annotations}{}{end}", escape(&constant.name))?;
        }
        self.fields.iter().filter(|it| !is_constant(it)).try_for_each(|field| {
            preamble(f, INDENT, &field.annotations, &field.type_annotations)?;
            writeln!(f, "{INDENT}{field};")
        })
    }
}

impl Display for ClassDeclaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.display_with(|f, index| {
            f.write_str(if self.methods[index].name == "<clinit>" { " {}" } else { ";" })
        })
        .fmt(f)
    }
}

/// The lines above a declaration: its annotations, and a comment for each type annotation that is on no type.
fn preamble<'a>(
    f: &mut Formatter<'_>,
    indent: &str,
    annotations: &[Annotation],
    type_annotations: impl IntoIterator<Item = &'a TypeAnnotation>,
) -> fmt::Result {
    for entry in type_annotations {
        if let Some(reason) = entry.unplaced.filter(|&reason| reason != Unplaced::Duplicate) {
            writeln!(f, "{indent}// unplaced {}: {reason}", entry.annotation)?;
        }
    }
    annotations.iter().try_for_each(|annotation| writeln!(f, "{indent}{annotation}"))
}

fn origin(f: &mut Formatter<'_>, synthetic: bool, bridge: bool) -> fmt::Result {
    f.write_str(if bridge {
        "/* bridge */ "
    } else if synthetic {
        "/* synthetic */ "
    } else {
        ""
    })
}

fn variable(annotations: &[Annotation], ty: &Type, name: Option<&str>, is_varargs: bool) -> impl Display {
    Text(move |f| {
        spaced(f, annotations)?;
        ty.write_array(f, if is_varargs { "..." } else { "[]" })?;
        list(f, [" ", "", ""], name.map(escape))
    })
}

impl Display for ComponentDeclaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        variable(&self.annotations, &self.ty, Some(&self.name), false).fmt(f)
    }
}

impl Display for FieldDeclaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        origin(f, self.synthetic, false)?;
        spaced(f, &self.modifiers)?;
        variable(&[], &self.ty, Some(&self.name), false).fmt(f)?;
        list(f, [" = ", "", ""], &self.constant_value)
    }
}

impl MethodDeclaration {
    fn is_varargs(&self) -> bool {
        self.access_flags.contains(MethodFlags::VARARGS)
    }

    fn write_parameters(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let count = self.declared_parameters().count();
        f.write_str(if self.parameters_uncertain { "/* alignment uncertain */ " } else { "" })?;
        // The source spells the receiver out only to annotate it.
        if let Some(Type::Class(receiver)) =
            self.receiver_type.as_ref().filter(|it| !it.annotation_paths().is_empty())
        {
            let outer = receiver.segments.last().filter(|_| self.is_constructor());
            write!(f, "{receiver} ")?;
            list(f, ["", "", "."], outer.map(|it| escape(&it.simple_name)))?;
            f.write_str(if count > 0 { "this, " } else { "this" })?;
        }
        list(
            f,
            ["", ", ", ""],
            self.declared_parameters().enumerate().map(|(index, it)| {
                variable(&it.annotations, &it.ty, it.name.as_deref(), self.is_varargs() && index + 1 == count)
            }),
        )
    }
}

impl Display for MethodDeclaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.name == "<clinit>" {
            return f.write_str("static");
        }
        origin(f, self.synthetic, self.access_flags.contains(MethodFlags::BRIDGE))?;
        spaced(f, &self.modifiers)?;
        let type_parameters = Text(|f| list(f, ["<", ", ", "> "], &self.type_parameters));
        match &self.return_type {
            Type::Class(class) if self.is_constructor() => {
                spaced(f, class.segments.iter().flat_map(|it| &it.annotations))?;
                let name = class.segments.last().map_or("", |it| &it.simple_name);
                write!(f, "{type_parameters}{}", escape(name))?;
            }
            return_type => write!(f, "{type_parameters}{return_type} {}", escape(&self.name))?,
        }
        write!(f, "({})", Text(|f| self.write_parameters(f)))?;
        list(f, [" throws ", ", ", ""], &self.throws)?;
        list(f, [" default ", "", ""], &self.default_value)
    }
}
