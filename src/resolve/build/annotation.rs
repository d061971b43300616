//! Looks up annotations, and reads the entries of type annotations.

use std::collections::HashSet;

use super::context::Context;
use crate::Result;
use crate::format::{self, AttributeKind, Table, Utf8Index};
use crate::grammar::FieldType;
use crate::resolve::{Annotation, AnnotationRef, Attributes, TypeAnnotation, Unplaced};

impl<'c> AnnotationRef<'c> {
    /// Looks up its name and all its values. For many annotations of one class,
    /// [`ClassFile::declaration`](crate::ClassFile::declaration) is quicker, as it reads `InnerClasses` once.
    ///
    /// # Errors
    /// If an index or descriptor within it is wrong.
    pub fn resolve(&self) -> Result<Annotation> {
        self.resolve_in(&Context::new(self.class))
    }

    pub(crate) fn resolve_in(&self, context: &Context<'c>) -> Result<Annotation> {
        context
            .annotation(&self.annotation, self.is_visible())
            .map_err(|it| it.at(self.offset(), "annotation"))
    }
}

impl<'c> Context<'c> {
    pub(crate) fn annotation(&self, raw: &format::Annotation<'_>, visible: bool) -> Result<Annotation> {
        self.try_spend(size_of::<Annotation>())?;
        let (name, source_name) = self.names_of(raw.type_index)?;
        let mut values = Vec::new();
        self.spend_on_walk(raw.element_value_pairs.as_bytes());
        for pair in &raw.element_value_pairs {
            values.push((self.utf8(pair.element_name_index)?.into(), self.value(&pair.value, visible)?));
        }
        // Once the budget is spent, names come back empty.
        self.try_spend(0)?;
        Ok(Annotation { name, source_name, visible, values })
    }

    /// The binary name and the source name of the class that a descriptor names.
    pub(super) fn names_of(&self, descriptor: Utf8Index) -> Result<(String, String)> {
        let raw = self.class.constant_pool.utf8(descriptor)?;
        match FieldType::parse(&self.text(raw))
            .map_err(|error| self.syntax_error(raw, "descriptor", error))?
        {
            FieldType::Class(name) => Ok((name.replace('/', "."), self.class_type(&name).source_name())),
            other => Ok((other.to_java(), other.to_java())),
        }
    }

    pub(super) fn annotations(&self, attributes: &Attributes<'c>) -> Vec<Annotation> {
        let annotations = attributes.clone().annotations();
        let mut annotations: Vec<_> =
            annotations.filter_map(|it| self.keep(it.and_then(|it| it.resolve_in(self)))).collect();
        annotations.sort_by_key(|annotation| !annotation.visible);
        annotations
    }

    /// Every entry of both type annotation attributes, after `place` has had its go at each.
    pub(super) fn type_annotations(
        &self,
        attributes: &Attributes<'c>,
        mut place: impl FnMut(&TypeAnnotation) -> Result<(), Unplaced>,
    ) -> Vec<TypeAnnotation> {
        use AttributeKind::{
            RuntimeInvisibleTypeAnnotations as Invisible, RuntimeVisibleTypeAnnotations as Visible,
        };
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        for attribute in attributes.clone() {
            let Some(kind @ (Visible | Invisible)) = attribute.kind() else { continue };
            let table: Table<'c, format::TypeAnnotation<'c>> =
                self.keep(attribute.body(kind)).flatten().unwrap_or_default();
            let mut rows = table.parsed();
            while let (from, Some(row)) = (rows.as_bytes(), rows.next()) {
                let bytes = &from[..from.len() - rows.as_bytes().len()];
                let offset = self.class.offset_of(bytes).unwrap_or(0);
                let annotation = self.annotation(&row.annotation, kind == Visible);
                let Some(annotation) = self.keep(annotation.map_err(|it| it.at(offset, "type_annotation")))
                else {
                    continue;
                };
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
}
