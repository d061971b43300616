//! Looks up annotations, and reads the entries of type annotations.

use std::collections::HashSet;

use super::attributes::AttributeSet;
use super::context::Context;
use crate::Result;
use crate::format::{self, AttributeKind, Table, Utf8Index};
use crate::grammar::FieldType;
use crate::resolve::{Annotation, AnnotationRef, Attributes, TypeAnnotation, Unplaced};

impl<'c> Context<'c> {
    pub(crate) fn declaration_annotation(&self, view: &AnnotationRef<'_>) -> Result<Annotation> {
        self.annotation(&view.annotation, view.is_visible()).map_err(|it| it.at(view.offset(), "annotation"))
    }

    pub(crate) fn annotation(&self, raw: &format::Annotation<'_>, visible: bool) -> Result<Annotation> {
        self.budget.try_spend(size_of::<Annotation>())?;
        let (name, source_name) = self.names_of(raw.type_index)?;
        let mut values = Vec::new();
        self.spend_on_walk(raw.element_value_pairs.as_bytes());
        for pair in &raw.element_value_pairs {
            values.push((self.utf8(pair.element_name_index)?.into(), self.value(&pair.value, visible)?));
        }
        // Once the budget is spent, names come back empty.
        self.budget.try_spend(0)?;
        Ok(Annotation { name, source_name, visible, values })
    }

    /// The binary name and the source name of the class that a descriptor names.
    pub(super) fn names_of(&self, descriptor: Utf8Index) -> Result<(String, String)> {
        let raw = self.class.constant_pool.utf8(descriptor)?;
        match FieldType::parse(&self.budget.text(raw))
            .map_err(|error| self.syntax_error(raw, "descriptor", error))?
        {
            FieldType::Class(name) => Ok((name.replace('/', "."), self.source_name(&name))),
            other => Ok((other.to_java(), other.to_java())),
        }
    }

    #[inline]
    pub(super) fn annotations(&self, attributes: &AttributeSet<'c>) -> Vec<Annotation> {
        if attributes.has_annotations() {
            self.annotations_where(&attributes.all, |_| true)
        } else {
            Vec::new()
        }
    }

    /// The declaration annotations that `is_wanted`, with the visible ones first.
    #[inline]
    pub(crate) fn annotations_where(
        &self,
        attributes: &Attributes<'c>,
        is_wanted: impl Fn(&format::Annotation<'_>) -> bool,
    ) -> Vec<Annotation> {
        let views = attributes.clone().annotations().take_while(|_| self.budget.left() > 0);
        let wanted = views.filter_map(|it| self.ok_or_report(it)).filter(|it| is_wanted(&it.annotation));
        let mut annotations: Vec<_> =
            wanted.filter_map(|it| self.ok_or_report(self.declaration_annotation(&it))).collect();
        annotations.sort_by_key(|annotation| !annotation.visible);
        annotations
    }

    /// Every entry of both type annotation attributes, after `place` has had its go at each.
    #[inline]
    pub(super) fn type_annotations(
        &self,
        attributes: &AttributeSet<'c>,
        mut place: impl FnMut(&TypeAnnotation) -> Result<(), Unplaced>,
    ) -> Vec<TypeAnnotation> {
        if !attributes.has_type_annotations() {
            return Vec::new();
        }
        let mut entries = self.type_annotation_entries(&attributes.all);
        // Compilers differ in which attribute they write first, and the text of a type should not.
        for visible in [true, false] {
            for entry in
                entries.iter_mut().filter(|it| it.annotation.visible == visible && it.unplaced.is_none())
            {
                entry.unplaced = place(entry).err();
            }
        }
        entries
    }

    fn type_annotation_entries(&self, attributes: &Attributes<'c>) -> Vec<TypeAnnotation> {
        use AttributeKind::{
            RuntimeInvisibleTypeAnnotations as Invisible, RuntimeVisibleTypeAnnotations as Visible,
        };
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        for attribute in attributes.clone() {
            let Some(kind @ (Visible | Invisible)) = attribute.kind() else { continue };
            let table: Table<'c, format::TypeAnnotation<'c>> =
                self.ok_or_report(attribute.body(kind)).flatten().unwrap_or_default();
            let mut rows = table.parsed();
            while let (from, Some(row), 1..) = (rows.as_bytes(), rows.next(), self.budget.left()) {
                let bytes = &from[..from.len() - rows.as_bytes().len()];
                let offset = self.class.offset_of(bytes).unwrap_or(0);
                let annotation = self.annotation(&row.annotation, kind == Visible);
                let Some(annotation) =
                    self.ok_or_report(annotation.map_err(|it| it.at(offset, "type_annotation")))
                else {
                    continue;
                };
                self.budget.spend(size_of::<TypeAnnotation>() + 2 * bytes.len());
                entries.push(TypeAnnotation {
                    annotation,
                    target_type: row.target.target_type,
                    target_info: row.target.target_info.to_static(),
                    path: row.target_path.steps.iter().collect(),
                    offset,
                    unplaced: (!seen.insert((kind, bytes))).then_some(Unplaced::Duplicate),
                });
            }
        }
        entries
    }
}
