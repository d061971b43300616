//! From a field or a record component to its declaration.

use super::attributes::AttributeSet;
use super::context::{Context, GrammarText};
use super::modifier;
use super::placement::PathReading;
use super::resolver::Resolver;
use crate::format::{AttributeKind, FieldFlags, TargetType};
use crate::grammar::{FieldSignature, FieldType};
use crate::resolve::{ComponentDeclaration, Field, FieldDeclaration, RecordComponent, Type, Unplaced};
use crate::{Mutf8, Result};

/// The type of a field, record component or local variable.
pub(super) struct VariableType {
    pub ty: Type,
    /// Whether it has a signature that could not be used.
    pub erased: bool,
}

impl<'c> Resolver<'c> {
    pub fn component(&self, component: &RecordComponent<'c>) -> ComponentDeclaration {
        self.variable(
            "component",
            component.name(),
            component.descriptor(),
            &AttributeSet::new(component.attributes()),
        )
    }

    pub fn field(&self, field: &Field<'c>) -> FieldDeclaration {
        let (context, access_flags, attributes) =
            (&self.context, field.access_flags(), AttributeSet::new(field.attributes()));
        let ComponentDeclaration { name, descriptor, ty, signature, annotations, type_annotations } =
            self.variable("field", field.name(), field.descriptor(), &attributes);
        let base = if let Type::Primitive { base, .. } = ty { Some(base) } else { None };
        let constant_value =
            attributes.resolve(AttributeKind::ConstantValue, |index| context.constant_value(base, index));
        // The JVM does not look at the attribute of an instance field.
        let is_static = access_flags.contains(FieldFlags::STATIC);
        let constant_value = constant_value.or_else(|error| if is_static { Err(error) } else { Ok(None) });
        FieldDeclaration {
            constant_value: context
                .naming_errors("field", &name, || context.ok_or_report(constant_value).flatten()),
            name,
            descriptor,
            access_flags,
            modifiers: modifier::of_field(access_flags),
            strict_init: context.class.version.has_value_classes()
                && access_flags.contains(FieldFlags::STRICT_INIT),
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
        attributes: &AttributeSet<'c>,
    ) -> ComponentDeclaration {
        let context = &self.context;
        let name = context.name_or_unknown(name);
        context.naming_errors(kind, &name, || {
            let descriptor = context.grammar_text(descriptor.map(Some));
            let signature = context.grammar_text(
                attributes.resolve(AttributeKind::Signature, |it| context.class.constant_pool.utf8(it)),
            );
            let VariableType { mut ty, erased } =
                context.variable_type(descriptor.as_ref(), signature.as_ref());
            let type_annotations = context.type_annotations(attributes, |entry| match entry.target_type {
                TargetType::Field => entry.place_on(
                    Some(&mut ty),
                    PathReading { erased, local_depth: self.local_depth_outside_code() },
                ),
                _ => Err(Unplaced::WrongLocation),
            });
            ComponentDeclaration {
                name: name.as_ref().to_owned(),
                descriptor: descriptor.map_or_else(|| "?".into(), |it| it.text.into()),
                ty,
                signature: signature.map(|it| it.text.into()),
                annotations: context.annotations(attributes),
                type_annotations,
            }
        })
    }
}

impl<'c> Context<'c> {
    /// The type from the signature, else from the descriptor.
    pub(super) fn variable_type(
        &self,
        descriptor: Option<&GrammarText<'c>>,
        signature: Option<&GrammarText<'c>>,
    ) -> VariableType {
        let erasure = self.parse(descriptor, "descriptor", FieldType::parse);
        match self.parse(signature, "Signature", FieldSignature::parse) {
            Some(generic) if !matches!(erasure, Some(FieldType::Base(_))) => {
                VariableType { ty: self.reference_type(&generic.0), erased: false }
            }
            _ => VariableType {
                ty: erasure.map_or(Type::Unknown, |it| self.descriptor_type(&it)),
                erased: signature.is_some(),
            },
        }
    }
}
