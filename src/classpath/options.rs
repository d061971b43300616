//! How the inputs of a class path are read.

use std::fmt;
use std::sync::Arc;

use super::limits::Limits;

/// What to do with an archive's entries that hold a class and are not named `*.class`. Agents hide their
/// classes from the JVM that way, as `.classdata` for one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OtherExtensions {
    /// Pass over them.
    #[default]
    Skip,
    /// Pass over them, and give one [`ErrorKind::OtherExtensions`](super::ErrorKind::OtherExtensions) for
    /// each archive that has any.
    Mention,
    /// Read them like any other class.
    Read,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub release: Option<u32>,
    pub limits: Limits,
    pub jobs: usize,
    pub filter: Option<Predicate<str>>,
    pub needs_members: Option<Predicate<[u8]>>,
    pub other_extensions: OtherExtensions,
    pub judges_archives: bool,
    pub trusts_names: bool,
    pub follows_all_manifests: bool,
}

pub(super) struct Predicate<T: ?Sized>(pub Arc<dyn Fn(&T) -> bool + Send + Sync>);

impl<T: ?Sized> Clone for Predicate<T> {
    fn clone(&self) -> Self {
        Predicate(Arc::clone(&self.0))
    }
}

impl<T: ?Sized> fmt::Debug for Predicate<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Predicate")
    }
}

impl Options {
    pub fn passes_filter(&self, name: &[u8]) -> bool {
        self.filter.as_ref().is_none_or(|filter| match str::from_utf8(name) {
            Ok(name) => filter.0(name),
            Err(_) => filter.0(&String::from_utf8_lossy(name)),
        })
    }
}
