//! Declaration annotations whose values are not yet looked up.

use std::fmt;

use super::Attributes;
use crate::format::{self, AttributeKind, Table, TableIter};
use crate::{ClassFile, Mutf8, Result};

/// An iterator over visible and invisible annotations. A broken attribute gives one error, and
/// the others go on.
#[derive(Clone, Debug)]
pub struct Annotations<'c> {
    attributes: Attributes<'c>,
    rows: TableIter<'c, 'c, format::Annotation<'c>>,
    visible: bool,
}

/// One annotation on a declaration.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Annotated.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// for annotation in class.annotations() {
///     let annotation = annotation?;
///     println!("{} is {}", annotation.descriptor()?, annotation.resolve()?);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct AnnotationRef<'c> {
    pub(crate) class: &'c ClassFile<'c>,
    /// From its first byte on.
    bytes: &'c [u8],
    pub(crate) annotation: format::Annotation<'c>,
    visible: bool,
}

impl<'c> Annotations<'c> {
    #[inline]
    pub(super) fn new(attributes: Attributes<'c>) -> Self {
        Self { attributes, rows: Table::new().parsed(), visible: true }
    }
}

impl<'c> Iterator for Annotations<'c> {
    type Item = Result<AnnotationRef<'c>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        use AttributeKind::{RuntimeInvisibleAnnotations as Invisible, RuntimeVisibleAnnotations as Visible};
        loop {
            let bytes = self.rows.as_bytes();
            if let Some(annotation) = self.rows.next_parsed() {
                return Some(Ok(AnnotationRef {
                    class: self.attributes.class(),
                    bytes,
                    annotation,
                    visible: self.visible,
                }));
            }
            let attribute = self.attributes.next()?;
            if let Some(kind @ (Visible | Invisible)) = attribute.kind() {
                self.visible = kind == Visible;
                match attribute.body::<Table<'c, _>>(kind) {
                    Ok(table) => self.rows = table.unwrap_or_default().parsed(),
                    Err(error) => return Some(Err(error)),
                }
            }
        }
    }
}

impl<'c> AnnotationRef<'c> {
    /// The descriptor of its interface, such as `Ljava/lang/Deprecated;`.
    ///
    /// # Errors
    /// If that is no `Utf8` constant.
    #[inline]
    pub fn descriptor(&self) -> Result<Mutf8<'c>> {
        self.class
            .constant_pool
            .utf8(self.annotation.type_index)
            .map_err(|it| it.at(self.offset(), "annotation"))
    }

    /// Whether reflection sees it.
    #[inline]
    pub fn is_visible(&self) -> bool {
        self.visible
    }

    pub(crate) fn offset(&self) -> usize {
        self.class.offset_of(self.bytes).unwrap_or(0)
    }
}

impl fmt::Debug for AnnotationRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnnotationRef")
            .field("descriptor", &self.descriptor())
            .field("visible", &self.visible)
            .finish()
    }
}
