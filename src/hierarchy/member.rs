//! A field or method of a header.

use std::fmt;
use std::sync::Arc;

use super::Header;
use super::texts::NameAndType;
use crate::Mutf8;
use crate::format::{FieldFlags, MethodFlags};

/// A field or method, with the class that declares it. Members are equal if their class, name and
/// descriptor are. `Display` gives `java/util/List.size()I`, or `java/lang/System.out:Ljava/io/PrintStream;`.
///
/// ```
/// # use classnom::{ClassFile, hierarchy::Hierarchy};
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// # let hierarchy = Hierarchy::new(ClassFile::parse(&bytes)?);
/// let x = hierarchy.resolve_field("sample/Point", "x", "I")?.unwrap();
/// assert!(x.is_private());
/// assert_eq!(x.to_string(), "sample/Point.x:I");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Member {
    class: Arc<Header>,
    position: u32,
}

macro_rules! shared_flags {
    ($($method:ident $flag:ident $word:literal,)*) => {$(
        #[doc = concat!("Whether it is `", $word, "`.")]
        pub fn $method(&self) -> bool {
            self.access_flags() & FieldFlags::$flag.0 != 0
        }
    )*};
}

impl Member {
    pub(super) fn new(class: &Arc<Header>, position: u32) -> Self {
        Self { class: Arc::clone(class), position }
    }

    /// The class that declares it.
    pub fn class(&self) -> &Arc<Header> {
        &self.class
    }

    /// Its name.
    pub fn name(&self) -> Mutf8<'_> {
        self.class.packed.name(self.position)
    }

    /// Its descriptor.
    pub fn descriptor(&self) -> Mutf8<'_> {
        self.class.packed.descriptor(self.position)
    }

    /// Its flags, if it is a field.
    pub fn field_flags(&self) -> Option<FieldFlags> {
        (self.position < self.class.field_count()).then(|| FieldFlags(self.access_flags()))
    }

    /// Its flags, if it is a method.
    pub fn method_flags(&self) -> Option<MethodFlags> {
        (self.position >= self.class.field_count()).then(|| MethodFlags(self.access_flags()))
    }

    shared_flags! {
        is_public PUBLIC "public",
        is_protected PROTECTED "protected",
        is_private PRIVATE "private",
        is_static STATIC "static",
        is_final FINAL "final",
    }

    /// Whether it is an `abstract` method.
    pub fn is_abstract(&self) -> bool {
        self.method_flags().is_some_and(|flags| flags.contains(MethodFlags::ABSTRACT))
    }

    pub(super) fn has_synthetic_flag(&self) -> bool {
        self.access_flags() & FieldFlags::SYNTHETIC.0 != 0
    }

    pub(crate) fn name_and_type(&self) -> NameAndType<'_> {
        let (name, descriptor) = (self.name().as_bytes(), self.descriptor().as_bytes());
        NameAndType { name, descriptor, key: self.class.packed.key(self.position) }
    }

    #[inline]
    fn access_flags(&self) -> u16 {
        self.class.packed.access_flags(self.position)
    }

    fn identity(&self) -> [Mutf8<'_>; 3] {
        [self.class.name(), self.name(), self.descriptor()]
    }
}

impl PartialEq for Member {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Member {}

impl std::hash::Hash for Member {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.field_flags().is_some() { ":" } else { "" };
        write!(f, "{}.{}{colon}{}", self.class.name(), self.name(), self.descriptor())
    }
}

impl fmt::Debug for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Member({self})")
    }
}
