//! From a class file to its declaration, with its fields and record components.

use std::borrow::Cow;

use super::context::Context;
use super::method::MethodResolver;
use super::modifier;
use super::placement::{LocalDepth, Site};
use crate::format::{AttributeKind, ClassFlags, FieldFlags, InnerClassFlags, TargetInfo, TargetType};
use crate::grammar::{ClassSignature, FieldSignature, FieldType};
use crate::resolve::{
    Attributes, ClassDeclaration, ClassKind, ComponentDeclaration, Enclosing, Field, FieldDeclaration,
    NestingKind, Type, TypeParameter, Unplaced,
};
use crate::{ClassFile, Mutf8, Result};

impl ClassFile<'_> {
    /// Resolves the whole class: names, generic types with their annotations, aligned parameters
    /// and constant values. It cannot fail: what is broken goes to [`ClassDeclaration::errors`].
    pub fn declaration(&self) -> ClassDeclaration {
        let context = Context::new(self);
        let declaration = context.class_declaration();
        ClassDeclaration { errors: context.into_errors(), ..declaration }
    }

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
}

impl Attributes<'_> {
    pub(super) fn has(&self, kind: AttributeKind) -> bool {
        self.of_kind(kind).is_some()
    }
}

impl<'c> Context<'c> {
    fn class_declaration(&self) -> ClassDeclaration {
        let (class, attributes) = (self.class, self.class.attributes());
        let (name, kind) = (self.name_or_unknown(class.name()), class.kind());
        let signature = self.source(class.signature());
        let parsed = signature.as_ref().and_then(|it| self.parse(it, "Signature", ClassSignature::parse));
        let (mut type_parameters, mut extends, mut implements) = self.supertypes(parsed);
        let enclosing = self.enclosing(&name);

        let methods = MethodResolver::new(self, &name, enclosing.as_ref(), &type_parameters);
        let site = Site { erased: false, local_depth: methods.local_depth_outside_code() };
        let type_annotations =
            self.type_annotations(&attributes, |entry| match (entry.target_type, &entry.target_info) {
                (TargetType::ClassTypeParameter | TargetType::ClassTypeParameterBound, _) => {
                    entry.place_on_parameter(&mut type_parameters, site)
                }
                (_, &TargetInfo::Supertype(TargetInfo::SUPERCLASS)) => entry.place_on(extends.as_mut(), site),
                (_, &TargetInfo::Supertype(index)) => {
                    entry.place_on(implements.get_mut(usize::from(index)), site)
                }
                _ => Err(Unplaced::WrongLocation),
            });

        let permits = self.keep(class.permitted_subclasses()).flatten();
        let top_level = class.access_flags & (ClassFlags::PUBLIC | ClassFlags::FINAL | ClassFlags::ABSTRACT);
        let flags = self.nesting().row(&name).map_or(InnerClassFlags(top_level.0), |row| row.flags);
        ClassDeclaration {
            name: name.replace('/', "."),
            source_name: self.class_type(&name).source_name(),
            kind,
            major_version: class.version.major,
            minor_version: class.version.minor,
            access_flags: class.access_flags,
            modifiers: modifier::of_class(flags, kind, permits.is_some()),
            type_parameters,
            extends,
            implements,
            permits: permits.map(|names| self.each(names, |name| self.named_type(name))),
            signature: signature.as_ref().map(|(_, text)| text.to_string()),
            annotations: self.annotations(&attributes),
            type_annotations,
            deprecated: attributes.has(AttributeKind::Deprecated),
            synthetic: class.access_flags.contains(ClassFlags::SYNTHETIC)
                || attributes.has(AttributeKind::Synthetic),
            source_file: self.source(class.source_file()).map(|(_, text)| text.into()),
            member_classes: self.member_classes(),
            nest_host: self.keep(class.nest_host()).flatten().map(|name| self.binary_name(name)),
            nest_members: self
                .each(self.keep(class.nest_members()).unwrap_or_default(), |it| self.binary_name(it)),
            module: self.module(),
            record_components: self.keep(class.record_components()).flatten().map(|components| {
                self.each(components, |it| {
                    self.variable("component", it.name(), it.descriptor(), &it.attributes(), site.local_depth)
                })
            }),
            fields: self.each(class.fields(), |field| self.field(&field, site.local_depth)),
            methods: self.each(class.methods(), |method| methods.resolve(&method)),
            enclosing,
            errors: Vec::new(),
        }
    }

    fn supertypes(
        &self,
        signature: Option<ClassSignature<'_>>,
    ) -> (Vec<TypeParameter>, Option<Type>, Vec<Type>) {
        let named = |name| self.keep(name).map_or(Type::Unknown, |name| self.named_type(name));
        let extends = self.class.super_name().transpose().map(named);
        let Some(signature) = signature else {
            return (Vec::new(), extends, self.each(self.class.interface_names(), named));
        };
        // Type annotations count the `interfaces` table, and scalac's signatures do not always follow it.
        let generic: std::collections::HashMap<String, _> =
            signature.superinterfaces.iter().map(|it| (it.internal_name(), it)).collect();
        let in_step = signature.superinterfaces.len() == self.class.interfaces.len();
        let implements = self.each(self.class.interface_names().enumerate(), |(index, name)| {
            let by_name = name.as_ref().ok().and_then(|&name| generic.get(&*self.text(name)).copied());
            match by_name.or(signature.superinterfaces.get(index).filter(|_| in_step)) {
                Some(interface) => self.generic_class_type(interface),
                None => named(name),
            }
        });
        let extends = extends.map(|_| self.generic_class_type(&signature.superclass));
        (self.type_parameters(&signature.type_parameters), extends, implements)
    }

    fn enclosing(&self, name: &str) -> Option<Enclosing> {
        let row = self.nesting().row(name);
        let site = self.keep(self.class.enclosing_method()).flatten();
        let kind = match row {
            Some(row) if row.member_of().is_some() => NestingKind::Member,
            Some(row) if row.simple_name.is_none() => NestingKind::Anonymous,
            None if site.is_none() => return None,
            _ => NestingKind::Local,
        };
        let outer = row.and_then(|row| row.outer.as_ref()).map(|outer| outer.replace('/', "."));
        let method = site.and_then(|site| site.method);
        Some(Enclosing {
            kind,
            class: outer.or_else(|| Some(self.binary_name(site?.class_name))),
            method_name: method.map(|(name, _)| self.text(name).into()),
            method_descriptor: method.map(|(_, descriptor)| self.text(descriptor).into()),
        })
    }

    /// The nesting has reported whatever is broken here.
    fn member_classes(&self) -> Vec<String> {
        let this = self.class.name().ok();
        let rows = self.class.inner_class_rows().into_iter().flatten().flatten();
        let members = rows
            .filter(|row| row.outer_name.is_some() && row.outer_name == this && row.simple_name.is_some());
        self.each(members, |row| self.binary_name(row.name))
    }

    fn field(&self, field: &Field<'c>, local_depth: LocalDepth<'_>) -> FieldDeclaration {
        let (access_flags, attributes) = (field.access_flags(), field.attributes());
        let ComponentDeclaration { name, descriptor, ty, signature, annotations, type_annotations } =
            self.variable("field", field.name(), field.descriptor(), &attributes, local_depth);
        let base = if let Type::Primitive { base, .. } = ty { Some(base) } else { None };
        let constant_value =
            attributes.resolve(AttributeKind::ConstantValue, |index| self.constant_value(base, index));
        // The JVM does not look at the attribute of an instance field.
        let is_static = access_flags.contains(FieldFlags::STATIC);
        let constant_value = constant_value.or_else(|error| if is_static { Err(error) } else { Ok(None) });
        FieldDeclaration {
            constant_value: self.within("field", &name, || self.keep(constant_value).flatten()),
            name,
            descriptor,
            access_flags,
            modifiers: modifier::of_field(access_flags),
            ty,
            signature,
            annotations,
            type_annotations,
            deprecated: attributes.has(AttributeKind::Deprecated),
            synthetic: access_flags.contains(FieldFlags::SYNTHETIC)
                || attributes.has(AttributeKind::Synthetic),
        }
    }

    /// All of a record component, and what a field has in common with one.
    fn variable(
        &self,
        kind: &str,
        name: Result<Mutf8<'c>>,
        descriptor: Result<Mutf8<'c>>,
        attributes: &Attributes<'c>,
        local_depth: LocalDepth<'_>,
    ) -> ComponentDeclaration {
        let name = self.name_or_unknown(name);
        self.within(kind, &name, || {
            let descriptor = self.source(descriptor.map(Some));
            let signature = self.source(attributes.text(AttributeKind::Signature));
            let (mut ty, erased) = self.variable_type(descriptor.as_ref(), signature.as_ref());
            let type_annotations = self.type_annotations(attributes, |entry| match entry.target_type {
                TargetType::Field => entry.place_on(Some(&mut ty), Site { erased, local_depth }),
                _ => Err(Unplaced::WrongLocation),
            });
            ComponentDeclaration {
                name: name.to_string(),
                descriptor: descriptor.map_or("?".into(), |(_, text)| text.into()),
                ty,
                signature: signature.map(|(_, text)| text.into()),
                annotations: self.annotations(attributes),
                type_annotations,
            }
        })
    }

    /// The type from the signature, else from the descriptor; and whether a signature was lost.
    pub(super) fn variable_type(
        &self,
        descriptor: Option<&(Mutf8<'c>, Cow<'c, str>)>,
        signature: Option<&(Mutf8<'c>, Cow<'c, str>)>,
    ) -> (Type, bool) {
        let erasure = descriptor.and_then(|it| self.parse(it, "descriptor", FieldType::parse));
        match signature.and_then(|it| self.parse(it, "Signature", FieldSignature::parse)) {
            Some(generic) if !matches!(erasure, Some(FieldType::Base(_))) => {
                (self.reference_type(&generic.0), false)
            }
            _ => (erasure.map_or(Type::Unknown, |it| self.descriptor_type(&it)), signature.is_some()),
        }
    }
}
