//! Class bytes by name, to supertypes and resolved members (JVMS 5.4). It opens no file.
//!
//! A [`Hierarchy`] reads classes from a [`ClassSource`] as it needs them, and keeps a compact [`Header`]
//! of each. It never guesses: where an answer depends on a class that the source lacks, the [`Error`]
//! names that class. Names are internal names, given as `&str` or as [`Mutf8`].
//!
//! ```
//! use std::collections::HashMap;
//! use classnom::ClassFile;
//! use classnom::format::{ClassFlags, Version};
//! use classnom::hierarchy::{Error, Hierarchy};
//!
//! let mut classes = HashMap::new();
//! for (name, parent) in [("Cat", "Animal"), ("Dog", "Animal"), ("Animal", "Being")] {
//!     let class = ClassFile::new(Version::new(61, 0), ClassFlags::SUPER, name, Some(parent))?;
//!     classes.insert(name, class.to_bytes()?);
//! }
//!
//! let hierarchy = Hierarchy::new(classes);
//! assert_eq!(hierarchy.common_superclass("Cat", "Dog")?, "Animal");
//! assert_eq!(hierarchy.is_subtype("Cat", "Being"), Ok(true));
//! assert_eq!(hierarchy.is_subtype("Cat", "Dog"), Err(Error::Missing("Being".into())));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod access;
mod ancestry;
mod cache;
mod error;
mod generic_class;
mod header;
mod inherited;
mod lineage;
mod member;
mod once_map;
mod overriding;
mod packed;
mod resolution;
mod selection;
mod source;
mod substitution;
mod subtyping;
mod supertypes;
mod texts;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

pub use error::Error;
pub use header::Header;
pub use inherited::Inherited;
pub use member::Member;
pub use selection::Selection;
pub use source::ClassSource;

pub(crate) use access::element_class;
pub(crate) use once_map::OnceMap;
pub(crate) use supertypes::{Order, Walk};
pub(crate) use texts::NameAndType;

use crate::grammar::is_internal_name;
use crate::{ClassFile, Mutf8};

/// The longest chain of supertypes that is followed.
pub const MAX_DEPTH: usize = 1024;

pub(crate) const OBJECT: &[u8] = b"java/lang/Object";

/// The classes of a [`ClassSource`], and how they relate. It can be shared between threads.
///
/// All classes count as defined by one class loader, in one module. See the [module](self) for an example.
pub struct Hierarchy<'s> {
    source: Box<dyn ClassSource + 's>,
    fallback: Option<&'s Hierarchy<'s>>,
    headers: cache::Cache,
    lineages: OnceMap<lineage::Lineage>,
}

impl<'s> Hierarchy<'s> {
    /// The hierarchy of the classes in `source`. Nothing is read yet.
    pub fn new(source: impl ClassSource + 's) -> Self {
        Self {
            source: Box::new(source),
            fallback: None,
            headers: Default::default(),
            lineages: Default::default(),
        }
    }

    /// A hierarchy that knows no class.
    pub fn empty() -> Self {
        Self::new(())
    }

    /// A hierarchy in which the classes of `first` stand before those of this one, whose cache it shares.
    pub fn with_first<'n>(&'n self, first: impl ClassSource + 'n) -> Hierarchy<'n> {
        Hierarchy { fallback: Some(self), ..Hierarchy::new(first) }
    }

    /// The header of a class, which is read once.
    ///
    /// # Errors
    /// If the class is missing or cannot be read.
    pub fn header(&self, name: impl AsRef<[u8]>) -> Result<Arc<Header>, Error> {
        self.header_of(&jvm_text(name.as_ref()))
    }

    /// The whole class file, which is read from the source each time.
    ///
    /// # Errors
    /// If the class is missing, or the source fails.
    pub fn class_bytes(&self, name: impl AsRef<[u8]>) -> Result<Cow<'_, [u8]>, Error> {
        let name = Mutf8::new(name.as_ref()).to_str_lossy();
        let mut layers = std::iter::successors(Some(self), |layer| layer.fallback);
        layers
            .find_map(|layer| layer.read(&name).transpose())
            .unwrap_or_else(|| Err(Error::Missing(name.into())))
    }

    /// As [`Self::header`], for a name in modified UTF-8.
    pub(crate) fn header_of(&self, name: &[u8]) -> Result<Arc<Header>, Error> {
        crate::work::charge(60 + name.len());
        self.headers.get(name).unwrap_or_else(|| self.headers.keep(name, self.load(name)))
    }

    /// The header of `class`, which must be what the source has under its name, and need not be read again.
    pub(crate) fn header_from(&self, class: &ClassFile<'_>) -> crate::Result<Arc<Header>> {
        let kept = class.name().ok().and_then(|name| self.headers.get(name.as_bytes())?.ok());
        if let Some(kept) = kept {
            return Ok(kept);
        }
        // As in `load`, nobody pays for coming first.
        let header = Arc::new(crate::work::measure(u64::MAX, || Header::of(class)).0?);
        if !is_internal_name(header.name().as_bytes()) {
            return Ok(header);
        }
        Ok(self.headers.keep(header.name().as_bytes(), Ok(Arc::clone(&header))).unwrap_or(header))
    }

    fn load(&self, name: &[u8]) -> Result<Arc<Header>, Error> {
        let text = Mutf8::new(name).to_str_lossy();
        let Some(bytes) = self.read(&text)? else {
            return self
                .fallback
                .map_or_else(|| Err(Error::Missing(text.into())), |next| next.header_of(name));
        };
        // Which caller comes first is chance, so it pays only for what the source finds unusually costly.
        let parse = || ClassFile::parse(&bytes).and_then(|class| Header::of(&class));
        let header = crate::work::measure(u64::MAX, parse).0.map_err(|error| unreadable(&text, error))?;
        if header.name().as_bytes() != name {
            let other = error::dotted(&header.name().to_str_lossy());
            return Err(unreadable(&text, format_args!("its file holds the class {other}")));
        }
        Ok(Arc::new(header))
    }

    fn read(&self, name: &str) -> Result<Option<Cow<'_, [u8]>>, Error> {
        if !is_internal_name(name) {
            return Ok(None);
        }
        self.source.read_class(name).map_err(|error| unreadable(name, error))
    }
}

impl fmt::Debug for Hierarchy<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hierarchy").finish_non_exhaustive()
    }
}

fn unreadable(class: &str, reason: impl fmt::Display) -> Error {
    Error::Unreadable { class: class.to_owned(), reason: reason.to_string() }
}

/// The modified UTF-8 for a caller's text, which is in that encoding or in UTF-8.
fn jvm_text(text: &[u8]) -> Cow<'_, [u8]> {
    str::from_utf8(text).map_or(Cow::Borrowed(text), Mutf8::encode)
}

/// The package of an internal name.
pub(crate) fn package_of(name: &[u8]) -> &[u8] {
    &name[..name.iter().rposition(|&byte| byte == b'/').unwrap_or(0)]
}
