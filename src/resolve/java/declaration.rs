//! A class as text.

use std::borrow::Borrow;
use std::fmt::{self, Display, Formatter, Write};

use super::buffered::Buffered;
use super::escape::write_name;
use super::{Java, Text, TextOptions, escape, java_list, list, write_annotations, write_modifiers};
use crate::format::FieldFlags;
use crate::grammar::{FieldType, MethodDescriptor};
use crate::resolve::{
    Annotation, ClassDeclaration, ClassKind, DeclarationStream, FieldDeclaration, MethodDeclaration,
    NestingKind, Type, TypeAnnotation, Unplaced,
};

const INDENT: &str = "    ";

impl ClassDeclaration {
    /// Displays the class as `Display` does, but with these options.
    pub fn display_as(&self, options: TextOptions<'_>) -> impl Display {
        Text(move |f| self.write(f, &options, &self.methods, |f, _, method| end_without_body(f, method)))
    }

    /// Displays the class as `Display` does, but lets `body` end each method, in place of the `;`.
    /// It is given the method's index in [`ClassDeclaration::methods`].
    pub fn display_with(&self, body: impl Fn(&mut Formatter<'_>, usize) -> fmt::Result) -> impl Display {
        self.display_as_with(TextOptions::default(), body)
    }

    /// As [`ClassDeclaration::display_with`], with these options. For the command; it may change in any release.
    #[doc(hidden)]
    pub fn display_as_with(
        &self,
        options: TextOptions<'_>,
        body: impl Fn(&mut Formatter<'_>, usize) -> fmt::Result,
    ) -> impl Display {
        Text(move |f| self.write(f, &options, &self.methods, |f, index, _| body(f.flush()?, index)))
    }

    fn write(
        &self,
        f: &mut Formatter<'_>,
        options: &TextOptions<'_>,
        methods: impl IntoIterator<Item: Borrow<MethodDeclaration>>,
        body: impl Fn(&mut Buffered<'_, '_>, usize, &MethodDeclaration) -> fmt::Result,
    ) -> fmt::Result {
        let f = &mut Buffered::new(f);
        self.write_up_to_methods(f, options)?;
        for (index, method) in methods.into_iter().enumerate() {
            let method = method.borrow();
            if options.selects_method(method) {
                write_method(f, method, options)?;
                body(f, index, method)?;
                f.write_str("\n")?;
            }
        }
        f.flush()?.write_str("}")
    }

    fn write_up_to_methods(&self, f: &mut Buffered<'_, '_>, options: &TextOptions<'_>) -> fmt::Result {
        if options.origin {
            self.write_origin(f, options)?;
        }
        for component in self.record_components.iter().flatten() {
            preamble(f, "", &[], &component.type_annotations, options)?;
        }
        preamble(f, "", &self.annotations, &self.type_annotations, options)?;
        self.write_head(f, options)?;
        f.write_str(" {\n")?;
        self.module.iter().try_for_each(|module| module.write_directives(f))?;
        self.write_fields(f, options)
    }

    fn write_origin(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        list(f, ["// compiled from ", "", "\n"], self.source_file.as_deref(), write_name)?;
        let Some(enclosing) = self.enclosing.as_ref().filter(|it| it.kind != NestingKind::Member) else {
            return Ok(());
        };
        let Some(class) = &enclosing.class else { return Ok(()) };
        write!(f, "// declared in {}", escape(options.shortened(class, class)))?;
        let Some((name, descriptor)) =
            enclosing.method_name.as_ref().zip(enclosing.method_descriptor.as_ref())
        else {
            return writeln!(f);
        };
        let Some(parsed) = MethodDescriptor::parse(descriptor).ok().filter(|_| options.short_names) else {
            return writeln!(f, ".{}{}", escape(name), escape(descriptor));
        };
        let types = Vec::from_iter(parsed.parameters.iter().map(FieldType::to_java));
        write!(f, ".{}(", escape(name))?;
        list(f, ["", ", ", ""], &types, |f, it| write_name(f, options.shortened(it, it)))?;
        writeln!(f, ")")
    }

    fn write_head(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        let (keyword, implied) = match (self.kind, &self.module) {
            (ClassKind::Module, Some(module)) => return module.write_head(f),
            (ClassKind::Interface, _) => ("interface", "java.lang.Object"),
            (ClassKind::Annotation, _) => ("@interface", "java.lang.Object"),
            (ClassKind::Enum, _) => ("enum", "java.lang.Enum"),
            (ClassKind::Record, _) => ("record", "java.lang.Record"),
            (ClassKind::Class | ClassKind::Module, _) => ("class", "java.lang.Object"),
        };
        f.write_str(if self.synthetic { "/* synthetic */ " } else { "" })?;
        write_modifiers(f, &self.modifiers)?;
        // The binary name tells apart the local classes of one simple name.
        write!(f, "{keyword} {}", escape(options.shortened(&self.name, &self.name)))?;
        java_list(f, ["<", ", ", ">"], &self.type_parameters, options)?;
        if self.kind == ClassKind::Record {
            self.write_components(f, options)?;
        }
        java_list(f, [" extends ", "", ""], self.extends.iter().filter(|it| !it.is_plain(implied)), options)?;
        let is_implied =
            |it: &Type| self.kind == ClassKind::Annotation && it.is_plain("java.lang.annotation.Annotation");
        let link = if keyword.ends_with("interface") { " extends " } else { " implements " };
        java_list(f, [link, ", ", ""], self.implements.iter().filter(|it| !is_implied(it)), options)?;
        let permits = self.permits.iter().flatten().filter(|_| self.kind != ClassKind::Enum);
        java_list(f, [" permits ", ", ", ""], permits, options)
    }

    fn write_components(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        let components = self.record_components.as_deref().unwrap_or_default();
        // Only the canonical constructor shows that the last component has variable arity.
        let descriptors = components.iter().map(|it| &*it.descriptor);
        let canonical: String = ["("].into_iter().chain(descriptors).chain([")V"]).collect();
        let is_varargs = self
            .methods
            .iter()
            .any(|it| it.is_constructor() && it.is_varargs() && it.descriptor == canonical);
        f.write_str("(")?;
        for (index, component) in components.iter().enumerate() {
            f.write_str(if index > 0 { ", " } else { "" })?;
            component.variable(is_varargs && index + 1 == components.len()).write(f, options)?;
        }
        f.write_str(")")
    }

    fn write_fields(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        let fields = self.fields.iter().filter(|it| options.selects_field(it));
        let is_constant = |it: &&FieldDeclaration| {
            self.kind == ClassKind::Enum && it.access_flags.contains(FieldFlags::ENUM)
        };
        let mut constants = fields.clone().filter(is_constant).peekable();
        while let Some(constant) = constants.next() {
            preamble(f, INDENT, &constant.annotations, &constant.type_annotations, options)?;
            f.write_str(INDENT)?;
            write_annotations(f, constant.ty.annotations(), options)?;
            writeln!(f, "{}{}", escape(&constant.name), if constants.peek().is_some() { ',' } else { ';' })?;
        }
        fields.filter(|it| !is_constant(it)).try_for_each(|field| {
            preamble(f, INDENT, &field.annotations, &field.type_annotations, options)?;
            java_list(f, [INDENT, "", ";\n"], [field], options)
        })
    }
}

impl DeclarationStream<'_> {
    /// As [`ClassDeclaration::display_as`], in place of [`Self::methods`]. Display it once.
    pub fn display_as(&self, options: TextOptions<'_>) -> impl Display {
        Text(move |f| {
            if self.head.kind != ClassKind::Record {
                return self
                    .head
                    .write(f, &options, self.methods_for_text(), |f, _, it| end_without_body(f, it));
            }
            // A record's head depends on its constructors.
            ClassDeclaration { methods: self.methods().collect(), ..self.head.clone() }
                .display_as(options)
                .fmt(f)
        })
    }
}

fn write_method(
    f: &mut Buffered<'_, '_>,
    method: &MethodDeclaration,
    options: &TextOptions<'_>,
) -> fmt::Result {
    preamble(f, INDENT, &method.annotations, &method.type_annotations, options)?;
    f.write_str(INDENT)?;
    method.write(f, options)
}

fn end_without_body(f: &mut Buffered<'_, '_>, method: &MethodDeclaration) -> fmt::Result {
    if method.name == "<clinit>" { f.write_str(" {}") } else { f.write_str(";") }
}

impl Display for ClassDeclaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.display_as(TextOptions::default()).fmt(f)
    }
}

/// The lines above a declaration: its annotations, and a comment for each type annotation that is on no type.
fn preamble(
    f: &mut impl Write,
    indent: &str,
    annotations: &[Annotation],
    type_annotations: &[TypeAnnotation],
    options: &TextOptions<'_>,
) -> fmt::Result {
    for entry in type_annotations {
        if let Some(reason) = entry.unplaced.filter(|&reason| reason != Unplaced::Duplicate) {
            writeln!(f, "{indent}// unplaced {}: {reason}", entry.annotation.display_as(*options))?;
        }
    }
    annotations.iter().try_for_each(|annotation| java_list(f, [indent, "", "\n"], [annotation], options))
}
