//! An attribute table that is asked many questions, most of them about attributes that it lacks.

use crate::Result;
use crate::format::{AttributeKind, Structure, Table};
use crate::resolve::{AttributeRef, Attributes, MethodCode};

/// What a class's bytes are charged pays for a table up to this length.
const USUAL_LENGTH: usize = 16;

/// The steps of work for each row of a longer one, which the lookups around this set walk again.
const ROW_COST: usize = 100;

/// A table with the set of the kinds in it, so that it is walked only for what it has.
pub(super) struct AttributeSet<'c> {
    pub all: Attributes<'c>,
    /// One bit for each kind.
    kinds: u64,
}

impl<'c> AttributeSet<'c> {
    #[inline]
    pub fn new(all: Attributes<'c>) -> Self {
        if all.len() > USUAL_LENGTH {
            crate::work::charge(ROW_COST * all.len());
        }
        let kinds = all.clone().filter_map(|it| it.kind()).fold(0, |kinds, kind| kinds | 1 << kind as u32);
        Self { all, kinds }
    }

    #[inline]
    pub fn has(&self, kind: AttributeKind) -> bool {
        self.kinds & 1 << kind as u32 != 0
    }

    #[inline]
    pub fn has_annotations(&self) -> bool {
        self.has(AttributeKind::RuntimeVisibleAnnotations)
            || self.has(AttributeKind::RuntimeInvisibleAnnotations)
    }

    #[inline]
    pub fn has_type_annotations(&self) -> bool {
        self.has(AttributeKind::RuntimeVisibleTypeAnnotations)
            || self.has(AttributeKind::RuntimeInvisibleTypeAnnotations)
    }

    #[inline(always)]
    pub fn of_kind(&self, kind: AttributeKind) -> Option<AttributeRef<'c>> {
        if self.has(kind) { self.all.of_kind(kind) } else { None }
    }

    /// What `read` makes of the attribute of this kind, or the default if there is none.
    #[inline(always)]
    pub fn read_if_has<T: Default>(
        &self,
        kind: AttributeKind,
        read: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        if self.has(kind) { read() } else { Ok(T::default()) }
    }

    /// As [`Attributes::resolve`].
    #[inline(always)]
    pub fn resolve<T: Structure<'c>, R>(
        &self,
        kind: AttributeKind,
        look_up: impl FnOnce(T) -> Result<R>,
    ) -> Result<Option<R>> {
        self.read_if_has(kind, || self.all.resolve(kind, look_up))
    }

    /// The tables of an attribute that may stand several times.
    #[inline]
    pub fn tables<T: Structure<'c>>(
        &self,
        kind: AttributeKind,
    ) -> impl Iterator<Item = Table<'c, T>> + use<'c, T> {
        let found = self.all.clone().filter(move |attribute| attribute.kind() == Some(kind));
        // Only names and types are at stake, and whoever decodes the attribute hears of its error.
        found.filter_map(move |attribute| attribute.body(kind).ok()?)
    }
}

/// A method's body with its attributes.
pub(super) struct CodeParts<'c> {
    pub code: MethodCode<'c>,
    pub attributes: AttributeSet<'c>,
}
