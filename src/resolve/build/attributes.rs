//! Questions that resolving asks of an attribute table.

use crate::format::{AttributeKind, Structure, Table};
use crate::resolve::Attributes;

impl<'c> Attributes<'c> {
    #[inline]
    pub(super) fn has(&self, kind: AttributeKind) -> bool {
        self.of_kind(kind).is_some()
    }

    #[inline]
    pub(super) fn has_type_annotations(&self) -> bool {
        self.has(AttributeKind::RuntimeVisibleTypeAnnotations)
            || self.has(AttributeKind::RuntimeInvisibleTypeAnnotations)
    }

    /// The tables of an attribute that may stand several times.
    #[inline]
    pub(super) fn tables<T: Structure<'c>>(self, kind: AttributeKind) -> impl Iterator<Item = Table<'c, T>> {
        let found = self.filter(move |attribute| attribute.kind() == Some(kind));
        // Only names and types are at stake, and whoever decodes the attribute hears of its error.
        found.filter_map(move |attribute| attribute.body(kind).ok()?)
    }
}
