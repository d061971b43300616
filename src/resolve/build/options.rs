//! What a declaration is made with.

use super::nesting::Row;
use crate::Mutf8;
use crate::hierarchy::Hierarchy;

/// How [`ClassFile::declaration_with`](crate::ClassFile::declaration_with) resolves a class.
///
/// ```
/// use classnom::resolve::ResolveOptions;
///
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Pair.class")?;
/// let options = ResolveOptions::new().attribute_errors(true).max_errors(100);
/// let class = classnom::ClassFile::parse(&bytes)?.declaration_with(&options);
/// assert_eq!((class.errors.len(), class.omitted_errors), (0, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ResolveOptions<'h> {
    pub(super) max_errors: usize,
    pub(super) attribute_errors: bool,
    pub(super) code_errors: bool,
    hierarchy: Option<&'h Hierarchy<'h>>,
}

impl<'h> ResolveOptions<'h> {
    /// The options of [`ClassFile::declaration`](crate::ClassFile::declaration).
    pub const fn new() -> Self {
        Self { max_errors: usize::MAX, attribute_errors: false, code_errors: false, hierarchy: None }
    }

    /// Keeps this many errors, and only counts the others. That the class is too large is said in any case.
    pub const fn max_errors(self, max_errors: usize) -> Self {
        Self { max_errors, ..self }
    }

    /// Also reports the broken attributes that a declaration has no need of, such as a `StackMapTable`.
    pub const fn attribute_errors(self, attribute_errors: bool) -> Self {
        Self { attribute_errors, ..self }
    }

    /// Also reports broken instructions, and the broken constants that code and bootstrap methods use.
    pub const fn code_errors(self, code_errors: bool) -> Self {
        Self { code_errors, ..self }
    }

    /// Takes the nesting of a class that has no row in `InnerClasses` from that class's own file. ecj
    /// writes no row for a class that only a signature mentions, and shrinkers drop rows too.
    pub const fn hierarchy(self, hierarchy: &'h Hierarchy<'h>) -> Self {
        Self { hierarchy: Some(hierarchy), ..self }
    }

    #[inline]
    pub(super) fn row_in_own_file(&self, name: &str) -> Option<Row<'static>> {
        // The binary name of every nested class has a `$` (JLS 13.1), so no other file is opened.
        let header = self.hierarchy.filter(|_| name.contains('$'))?.header(name).ok()?;
        let row = header.own_row()?;
        let text = |name: Mutf8<'_>| name.to_str_lossy().into_owned().into();
        let simple_name = row.simple_name.filter(|name| !name.is_empty()).map(text);
        Some(Row { outer: row.outer_name.map(text), simple_name, flags: row.access_flags })
    }
}

impl Default for ResolveOptions<'_> {
    fn default() -> Self {
        Self::new()
    }
}
