//! Finds an annotation on declarations, resolving nothing else.

use super::uses::{AnnotationSearch, AnnotationUse, Member, MemberKind, Place, matches, new_use};
use crate::format::{self, AttributeKind, ElementValue, ParameterAnnotations, Table, Utf8Index};
use crate::grammar::MethodDescriptor;
use crate::resolve::build::context::Context;
use crate::resolve::{AttributeRef, Attributes, is_named};
use crate::{Mutf8, Result};

pub(super) struct Quick<'s, 'c> {
    pub search: &'s AnnotationSearch,
    pub context: Context<'c>,
    pub uses: Vec<AnnotationUse>,
}

/// The kind, name and descriptor of a member.
type Owner<'c> = (MemberKind, Result<Mutf8<'c>>, Result<Mutf8<'c>>);

impl<'c> Quick<'_, 'c> {
    /// None if a table of parameter annotations leaves parameters out.
    pub fn class(&mut self) -> Option<()> {
        let class = self.context.class;
        self.attributes(class.attributes(), || None)?;
        for it in self.context.keep(class.record_components()).flatten().into_iter().flatten() {
            self.attributes(it.attributes(), || {
                Some((MemberKind::RecordComponent, it.name(), it.descriptor()))
            })?;
        }
        for it in class.fields() {
            self.attributes(it.attributes(), || Some((MemberKind::Field, it.name(), it.descriptor())))?;
        }
        for it in class.methods() {
            self.attributes(it.attributes(), || Some((MemberKind::Method, it.name(), it.descriptor())))?;
        }
        Some(())
    }

    fn attributes(
        &mut self,
        attributes: Attributes<'c>,
        owner: impl Fn() -> Option<Owner<'c>>,
    ) -> Option<()> {
        use AttributeKind::*;
        for attribute in attributes {
            match attribute.kind() {
                Some(kind @ (RuntimeVisibleAnnotations | RuntimeInvisibleAnnotations)) => {
                    let table = self.context.keep(attribute.body(kind)).flatten().unwrap_or_default();
                    self.table(&table, (attribute, kind), None, &owner);
                }
                Some(kind @ (RuntimeVisibleParameterAnnotations | RuntimeInvisibleParameterAnnotations)) => {
                    let Some((MemberKind::Method, _, descriptor)) = owner() else { continue };
                    let body: ParameterAnnotations<'c> =
                        self.context.keep(attribute.body(kind)).flatten().unwrap_or_default();
                    let before = self.uses.len();
                    for (index, table) in body.parameters.iter().enumerate() {
                        self.table(&table, (attribute, kind), Some(index), &owner);
                    }
                    if self.uses.len() > before {
                        let count = MethodDescriptor::parse(&self.context.text(descriptor.ok()?))
                            .ok()?
                            .parameters
                            .len();
                        (count == body.parameters.len()).then_some(())?;
                    }
                }
                _ => {}
            }
        }
        Some(())
    }

    fn table(
        &mut self,
        table: &Table<'c, format::Annotation<'c>>,
        (attribute, kind): (AttributeRef<'c>, AttributeKind),
        parameter: Option<usize>,
        owner: &impl Fn() -> Option<Owner<'c>>,
    ) {
        let context = &self.context;
        let visible = matches!(
            kind,
            AttributeKind::RuntimeVisibleAnnotations | AttributeKind::RuntimeVisibleParameterAnnotations
        );
        for raw in table {
            if !self.may_match(&raw) {
                continue;
            }
            let annotation = context.annotation(&raw, visible).map_err(|error| attribute.blame(kind, error));
            for (annotation, container) in
                context.keep(annotation).iter().flat_map(|it| matches(it, &self.search.name))
            {
                let member = owner().map(|(kind, name, descriptor)| Member {
                    kind,
                    name: context.name_or_unknown(name).into(),
                    descriptor: context.name_or_unknown(descriptor).into(),
                });
                let place = parameter
                    .map_or(member.as_ref().map_or(Place::Class, |it| it.kind.into()), |_| Place::Parameter);
                if context.spend(size_of::<AnnotationUse>() + container.map_or(0, str::len)) {
                    self.uses.push(AnnotationUse {
                        parameter,
                        ..new_use(place, member, annotation.clone(), container)
                    });
                }
            }
        }
    }

    fn may_match(&self, annotation: &format::Annotation<'_>) -> bool {
        let is_sought = |index: Utf8Index| {
            let descriptor = self.context.class.constant_pool.text(index).unwrap_or_default();
            let [b'L', name @ .., b';'] = descriptor.as_bytes() else { return false };
            descriptor.as_bytes().ends_with(self.search.ending.needle())
                && is_named(&*self.context.text(Mutf8::new(name)), &self.search.name)
        };
        let holds_it = |pair: format::ElementValuePair<'_>| {
            let ElementValue::Array(values) = pair.value else { return false };
            let inner = values
                .iter()
                .map_while(|it| if let ElementValue::Annotation(it) = it { Some(it) } else { None });
            inner.map(|it| it.type_index).any(is_sought)
        };
        is_sought(annotation.type_index) || annotation.element_value_pairs.iter().any(holds_it)
    }
}
