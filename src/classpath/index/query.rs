//! What an index is asked for.

#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    /// A class's internal name, or a resource's whole name.
    pub stem: &'a str,
    pub is_class: bool,
    pub release: Option<u32>,
    /// Whether versioned entries count even if the manifest does not say so.
    pub is_from_version: bool,
}

impl<'a> Query<'a> {
    pub fn class(name: &'a str, release: Option<u32>) -> Self {
        Query { stem: name, is_class: true, release, is_from_version: false }
    }

    pub fn resource(name: &'a str, release: Option<u32>) -> Self {
        let class = name.strip_suffix(".class");
        Query { is_class: class.is_some(), ..Query::class(class.unwrap_or(name), release) }
    }

    pub fn file_name(&self) -> String {
        [self.stem, if self.is_class { ".class" } else { "" }].concat()
    }
}
