//! The class itself, as its members see it.

use super::context::Context;
use super::types::variable;
use crate::format::AttributeKind;
use crate::format::ClassFlags;
use crate::grammar::ClassSignature;
use crate::resolve::{ClassKind, ClassType, Enclosing, NestingKind, is_named};
use crate::{ClassFile, Mutf8};

pub(super) struct ThisClass {
    /// In internal form.
    pub name: String,
    /// Its type, with its own type variables as arguments.
    pub ty: ClassType,
    /// The memory that a copy of `ty` takes.
    pub type_size: usize,
    pub enclosing: Option<Enclosing>,
    /// The internal name of the class around it.
    pub outer_name: Option<String>,
    /// ecj starts the pool with the class itself, and javac with the first constant that code uses. Unlike
    /// javac, ecj counts the classes around a local class in a type path even in static code.
    pub is_from_ecj: bool,
}

impl ThisClass {
    pub fn new(context: &Context<'_>) -> Self {
        let name = context.name_or_unknown(context.class.name()).into_owned();
        let enclosing = enclosing(context, &name);
        let signature = context.grammar_text(context.class.signature()).filter(|it| it.text.starts_with('<'));
        let before = context.budget.left();
        let mut ty = context.class_type(&name);
        if let Some(parsed) = context.parse(signature.as_ref(), "Signature", ClassSignature::parse)
            && let Some(segment) = ty.segments.last_mut()
        {
            let names = parsed.type_parameters.iter().map(|it| &it.identifier);
            let names = names.take_while(|name| context.budget.spend(name.len()));
            segment.arguments = context.map_in_budget(names, |name| variable(name));
        }
        let outer_name = enclosing.as_ref().and_then(|it| Some(it.class.as_ref()?.replace('.', "/")));
        let is_from_ecj = context.class.this_class.0 == 1;
        Self { name, ty, type_size: before - context.budget.left(), enclosing, outer_name, is_from_ecj }
    }

    /// Whether a constructor, or a lambda in one, declares it.
    pub fn is_in_constructor(&self) -> bool {
        let method = self.enclosing.as_ref().and_then(|it| it.method_name.as_deref());
        method.is_some_and(|name| name == "<init>" || name.starts_with("lambda$new$"))
    }
}

fn enclosing(context: &Context<'_>, name: &str) -> Option<Enclosing> {
    let row = context.row(name);
    let site = context.class.enclosing_method().ok().flatten();
    let kind = match &row {
        Some(row) if row.member_of().is_some() => NestingKind::Member,
        Some(row) if row.simple_name.is_none() => NestingKind::Anonymous,
        None if site.is_none() => return None,
        _ => NestingKind::Local,
    };
    let outer = row.and_then(|row| row.outer).map(|outer| outer.replace('/', "."));
    let method = site.and_then(|site| site.method);
    Some(Enclosing {
        kind,
        class: outer.or_else(|| Some(context.binary_name(site?.class_name))),
        method_name: method.map(|(name, _)| context.budget.text(name).into()),
        method_descriptor: method.map(|(_, descriptor)| context.budget.text(descriptor).into()),
    })
}

impl ClassFile<'_> {
    /// What it declares.
    pub fn kind(&self) -> ClassKind {
        let has = |flag| self.access_flags.contains(flag);
        let extends = |name| self.super_name().is_ok_and(|it| it.is_some_and(|it| it == name));
        if has(ClassFlags::MODULE) && self.attributes().of_kind(AttributeKind::Module).is_some() {
            ClassKind::Module
        } else if has(ClassFlags::INTERFACE) {
            if has(ClassFlags::ANNOTATION) { ClassKind::Annotation } else { ClassKind::Interface }
        } else if has(ClassFlags::ENUM) && extends("java/lang/Enum") {
            ClassKind::Enum
        } else if self.is_record() {
            ClassKind::Record
        } else {
            ClassKind::Class
        }
    }

    /// Whether `name` means this class: as [`is_named`] decides, or because it is a local class that its
    /// source calls so, whatever the compiler made of that.
    pub fn is_named(&self, name: &str) -> bool {
        self.name().is_ok_and(|own| {
            is_named(&*own.to_str_lossy(), name) || self.local_classes_named(name).any(|it| it == own)
        })
    }

    /// The internal names of the local classes in its `InnerClasses` that have this simple name.
    pub(crate) fn local_classes_named(&self, name: &str) -> impl Iterator<Item = Mutf8<'_>> {
        let name = Mutf8::encode(name);
        let rows = self.inner_class_rows().into_iter().flatten().flatten();
        rows.filter_map(move |row| {
            let rest =
                row.simple_name.filter(|_| row.outer_name.is_none())?.as_bytes().strip_prefix(&*name)?;
            // scalac numbers the simple name too.
            let is_number = |it: &[u8]| (1..10).contains(&it.len()) && it.iter().all(u8::is_ascii_digit);
            (rest.is_empty() || rest.strip_prefix(b"$").is_some_and(is_number)).then_some(row.name)
        })
    }
}
