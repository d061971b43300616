//! Where a hierarchy gets its classes.

use std::borrow::{Borrow, Cow};
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};
use std::io;
use std::sync::Arc;

use crate::ClassFile;

/// Class files by name. Maps from names to bytes are sources, as is `classpath::Index`.
///
/// A pair of sources asks the second for what the first lacks, and `()` has no classes.
///
/// ```
/// use std::borrow::Cow;
/// use std::{fs, io};
/// use classnom::hierarchy::{ClassSource, Hierarchy};
///
/// struct Fixtures;
///
/// impl ClassSource for Fixtures {
///     fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
///         match fs::read(format!("tests/fixtures/classes/{name}.class")) {
///             Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
///             read => Ok(Some(read?.into())),
///         }
///     }
/// }
///
/// assert!(Hierarchy::new(Fixtures).header("sample/Shape")?.is_interface());
/// # Ok::<(), classnom::hierarchy::Error>(())
/// ```
pub trait ClassSource: Send + Sync {
    /// The class file with this internal name, such as `java/util/Map$Entry`, if there is one.
    ///
    /// A [`Hierarchy`](super::Hierarchy) asks only for valid internal names, so no part of one is `..`.
    ///
    /// # Errors
    /// If the class is there, but cannot be read.
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>>;
}

impl ClassSource for () {
    fn read_class(&self, _: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        Ok(None)
    }
}

/// The class alone, under its own name.
impl ClassSource for ClassFile<'_> {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        let is_own = self.constant_pool.class_name(self.this_class).is_ok_and(|own| own == name);
        is_own.then(|| self.to_bytes().map(Cow::Owned).map_err(io::Error::other)).transpose()
    }
}

impl<K, V, S> ClassSource for HashMap<K, V, S>
where
    K: Borrow<str> + Eq + Hash + Send + Sync,
    V: AsRef<[u8]> + Send + Sync,
    S: BuildHasher + Send + Sync,
{
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        Ok(self.get(name).map(|bytes| bytes.as_ref().into()))
    }
}

impl<K: Borrow<str> + Ord + Send + Sync, V: AsRef<[u8]> + Send + Sync> ClassSource for BTreeMap<K, V> {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        Ok(self.get(name).map(|bytes| bytes.as_ref().into()))
    }
}

impl<A: ClassSource, B: ClassSource> ClassSource for (A, B) {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        self.0.read_class(name)?.map_or_else(|| self.1.read_class(name), |bytes| Ok(Some(bytes)))
    }
}

impl<T: ClassSource> ClassSource for Option<T> {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        self.as_ref().map_or(Ok(None), |source| source.read_class(name))
    }
}

macro_rules! through_pointers {
    ($($pointer:ty),*) => {$(
        impl<T: ClassSource + ?Sized> ClassSource for $pointer {
            fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
                T::read_class(self, name)
            }
        }
    )*};
}

through_pointers!(&T, Box<T>, Arc<T>);
