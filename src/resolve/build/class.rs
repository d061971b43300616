//! From a class file to its declaration.

use std::collections::HashMap;

use super::attributes::AttributeSet;
use super::context::Context;
use super::modifier;
use super::placement::PathReading;
use super::resolver::Resolver;
use crate::format::{AttributeKind, ClassFlags, InnerClassFlags, TargetInfo, TargetType};
use crate::grammar::{ClassSignature, ClassTypeSignature};
use crate::resolve::{ClassDeclaration, Type, TypeAnnotation, TypeParameter, Unplaced};
use crate::{Mutf8, Result};

/// The types between a class's name and its body, with their annotations.
pub(crate) struct ClassHead {
    pub type_parameters: Vec<TypeParameter>,
    pub extends: Option<Type>,
    pub implements: Vec<Type>,
    pub signature: Option<String>,
    pub type_annotations: Vec<TypeAnnotation>,
}

impl Resolver<'_> {
    pub(super) fn class_without_methods(&self) -> ClassDeclaration {
        let (context, this) = (&self.context, self.this());
        let (class, attributes, kind) =
            (context.class, AttributeSet::new(context.class.attributes()), context.class.kind());
        crate::work::charge(4 * class.source().len());
        context.ok_or_report(class.name());
        let member_classes = context.member_classes();
        let head = self.class_head();
        context.ok_or_report(class.enclosing_method());
        let permits = context.ok_or_report(class.permitted_subclasses()).flatten();
        let top_level = class.access_flags & (ClassFlags::PUBLIC | ClassFlags::FINAL | ClassFlags::ABSTRACT);
        let flags = context.row(&this.name).map_or(InnerClassFlags(top_level.0), |row| row.flags);
        let listed = |names: Result<Vec<_>>| context.ok_or_report(names).unwrap_or_default();
        ClassDeclaration {
            name: this.name.replace('/', "."),
            source_name: this.ty.source_name(),
            kind,
            major_version: class.version.major,
            minor_version: class.version.minor,
            access_flags: class.access_flags,
            modifiers: modifier::of_class(flags, kind, permits.is_some(), class.is_value_class()),
            type_parameters: head.type_parameters,
            extends: head.extends,
            implements: head.implements,
            permits: permits.map(|names| context.map_in_budget(names, |name| context.named_type(name))),
            signature: head.signature,
            annotations: context.annotations(&attributes),
            type_annotations: head.type_annotations,
            deprecated: attributes.has(AttributeKind::Deprecated),
            synthetic: class.access_flags.contains(ClassFlags::SYNTHETIC)
                || attributes.has(AttributeKind::Synthetic),
            source_file: context.grammar_text(class.source_file()).map(|it| it.text.into()),
            enclosing: this.enclosing.clone(),
            member_classes,
            nest_host: context.ok_or_report(class.nest_host()).flatten().map(|it| context.binary_name(it)),
            nest_members: context.map_in_budget(listed(class.nest_members()), |it| context.binary_name(it)),
            loadable_descriptors: match class.version.has_value_classes() {
                true => context
                    .map_in_budget(listed(class.loadable_descriptors()), |it| context.budget.text(it).into()),
                false => Vec::new(),
            },
            module: context.module(),
            record_components: (context.ok_or_report(class.record_components()).flatten())
                .map(|components| context.map_in_budget(components, |it| self.component(&it))),
            fields: context.map_in_budget(counted(class.fields.len(), class.fields()), |it| self.field(&it)),
            methods: Vec::new(),
            errors: Vec::new(),
            omitted_errors: 0,
        }
    }

    pub fn class_head(&self) -> ClassHead {
        let (context, class) = (&self.context, self.context.class);
        let text = context.grammar_text(class.signature());
        let signature = context.parse(text.as_ref(), "Signature", ClassSignature::parse);
        let signature = signature.as_ref();
        let mut extends = class
            .super_name()
            .transpose()
            .map(|name| context.supertype(name, signature.map(|it| &it.superclass)));
        let mut implements = context.interfaces(signature.map_or(&[], |it| &it.superinterfaces));
        let mut type_parameters =
            signature.map_or(Vec::new(), |it| context.type_parameters(&it.type_parameters));
        let type_annotations = context.type_annotations(&AttributeSet::new(class.attributes()), |entry| {
            let reading = PathReading { erased: false, local_depth: self.local_depth_outside_code() };
            match (entry.target_type, &entry.target_info) {
                (TargetType::ClassTypeParameter | TargetType::ClassTypeParameterBound, _) => {
                    entry.place_on_parameter(&mut type_parameters, reading)
                }
                (_, &TargetInfo::Supertype(TargetInfo::SUPERCLASS)) => {
                    entry.place_on(extends.as_mut(), reading)
                }
                (_, &TargetInfo::Supertype(index)) => {
                    entry.place_on(implements.get_mut(usize::from(index)), reading)
                }
                _ => Err(Unplaced::WrongLocation),
            }
        });
        let signature = text.as_ref().map(|it| it.text.as_ref().to_owned());
        ClassHead { type_parameters, extends, implements, signature, type_annotations }
    }
}

/// `items`, known to be `count` in number, so that their vector is allocated once.
fn counted<T>(count: usize, items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    struct Counted<I>(usize, I);
    impl<I: Iterator> Iterator for Counted<I> {
        type Item = I::Item;

        fn next(&mut self) -> Option<I::Item> {
            self.0 = self.0.saturating_sub(1);
            self.1.next()
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.0, Some(self.0))
        }
    }
    Counted(count, items)
}

impl<'c> Context<'c> {
    fn supertype(&self, name: Result<Mutf8<'c>>, generic: Option<&ClassTypeSignature<'_>>) -> Type {
        match (self.ok_or_report(name), generic) {
            (_, Some(generic)) => self.generic_class_type(generic),
            (Some(name), None) => self.named_type(name),
            (None, None) => Type::Unknown,
        }
    }

    /// Type annotations count the `interfaces` table, and scalac's signatures do not always follow it.
    fn interfaces(&self, generic: &[ClassTypeSignature<'_>]) -> Vec<Type> {
        let (mut by_name, in_step) = (None, generic.len() == self.class.interfaces.len());
        self.map_in_budget(self.class.interface_names().enumerate(), |(index, name)| {
            let readable = name.as_ref().ok().filter(|_| !generic.is_empty());
            let named = readable.map(|&name| self.budget.text(name)).and_then(|name| {
                // The last of a name counts. A few are compared sooner than hashed.
                if generic.len() <= 8 {
                    return generic.iter().rfind(|it| it.has_internal_name(&name));
                }
                let all = || generic.iter().map(|it| (it.internal_name(), it)).collect::<HashMap<_, _>>();
                by_name.get_or_insert_with(all).get(&*name).copied()
            });
            self.supertype(name, named.or(generic.get(index).filter(|_| in_step)))
        })
    }

    /// This is also where the faults of `InnerClasses` are reported.
    fn member_classes(&self) -> Vec<String> {
        if self.nesting().is_too_large {
            self.budget.spend(usize::MAX);
        }
        let this = self.class.name().ok();
        let rows = self.ok_or_report(self.class.inner_class_rows()).into_iter().flatten();
        let members = rows
            .filter_map(|row| self.ok_or_report(row))
            .take_while(|_| self.budget.left() > 0)
            .filter(|row| row.outer_name.is_some() && row.outer_name == this && row.simple_name.is_some());
        self.map_in_budget(members, |row| self.binary_name(row.name))
    }
}
