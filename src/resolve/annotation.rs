//! Annotations with their values, and the raw entries of type annotations.

use std::collections::HashSet;

use super::context::Context;
use super::{Attributes, Value};
use crate::Result;
use crate::format::{self, AttributeKind, PathStep, Table, TargetInfo, TargetType, Utf8Index};
use crate::grammar::FieldType;

/// An annotation. `Display` gives its Java text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Annotation {
    /// The binary name of its interface, such as `kotlin.jvm.Throws$Container`.
    pub name: String,
    /// Its interface as the source spells it, fully qualified.
    pub source_name: String,
    /// Whether reflection sees it.
    pub visible: bool,
    /// The elements that the source gives. Defaults are in the interface's own class file.
    pub values: Vec<(String, Value)>,
}

impl Annotation {
    /// A marker annotation of a top-level interface.
    pub fn new(name: impl Into<String>, visible: bool) -> Self {
        let name = name.into();
        Self { source_name: name.clone(), name, visible, values: Vec::new() }
    }

    /// The value of the element called `name`.
    pub fn value(&self, name: &str) -> Option<&Value> {
        self.values.iter().rfind(|(element, _)| element == name).map(|(_, value)| value)
    }

    /// Whether `name` names its interface, as [`is_named`](super::is_named) decides.
    pub fn is(&self, name: &str) -> bool {
        super::is_named(&self.name, name)
    }
}

/// One entry of a type annotations attribute, and what became of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TypeAnnotation {
    /// The annotation.
    pub annotation: Annotation,
    /// The kind of place that it claims.
    pub target_type: TargetType,
    /// Which place of that kind.
    pub target_info: TargetInfo<'static>,
    /// The way to the annotated part of the type there.
    pub path: Vec<PathStep>,
    /// Where the entry starts in the class file; 0 if it was added after parsing.
    pub offset: usize,
    /// Why it stands on no [`Type`](super::Type); none if it does.
    pub unplaced: Option<Unplaced>,
}

/// Why a type annotation is on no type. It is never moved to one that fits better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Unplaced {
    /// The same entry stands earlier in the table, and only that one counts.
    #[error("it repeats an earlier entry")]
    Duplicate,
    /// Its target type belongs to another structure (table 4.7.20-C).
    #[error("its target type does not belong here")]
    WrongLocation,
    /// There is no such parameter, bound, supertype, handler, instruction or range of code.
    #[error("its target does not exist")]
    NoSuchTarget,
    /// A step is of unknown kind, or has an index that its kind does not take.
    #[error("its path has a step without meaning")]
    InvalidStep,
    /// An array step meets another type.
    #[error("its path enters an array where there is none")]
    NotAnArray,
    /// A nested-type step goes past the innermost class, as far as `InnerClasses` tells.
    #[error("its path enters an inner class where there is none")]
    NoSuchInnerClass,
    /// A wildcard step meets another type, or a bare `?`.
    #[error("its path enters a wildcard's bound where there is none")]
    NoWildcardBound,
    /// A type argument step meets a type that lacks that argument.
    #[error("its path enters a type argument that is not there")]
    NoSuchTypeArgument,
    /// It is on a type argument, and the file has only the erased type.
    #[error("the file has only the erased type")]
    ErasedType,
    /// The file has no type for the place, as for a method reference or a cast without `checkcast`.
    #[error("the file records no type there")]
    TypeNotRecorded,
    /// The file does not settle which parameters are hidden.
    #[error("it is uncertain which parameter is meant")]
    UncertainParameters,
    /// It is on a local class or one of its inner classes, and the file does not settle which.
    #[error("it is uncertain which of the nested classes is meant")]
    UncertainNesting,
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
