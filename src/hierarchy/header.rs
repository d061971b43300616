//! What is kept of each class: its names, flags and members, with each text stored once.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::packed::Packed;
use super::texts::{NameAndType, Text, Texts};
use super::{Member, jvm_text};
use crate::format::{Attribute, AttributeKind, ClassFlags, InnerClassFlags, Location, MethodFlags, Version};
use crate::{ClassFile, Mutf8, Result};

/// What other classes can depend on in a class, from [`Hierarchy::header`](super::Hierarchy::header).
///
/// ```
/// # use classnom::{ClassFile, hierarchy::Hierarchy};
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// # let hierarchy = Hierarchy::new(ClassFile::parse(&bytes)?);
/// let point = hierarchy.header("sample/Point")?;
/// assert_eq!(point.super_name().unwrap(), "java/lang/Record");
/// assert!(point.method("hashCode", "()I").unwrap().is_final());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Header {
    version: Version,
    access_flags: ClassFlags,
    /// Its rows are the fields, and then the methods.
    pub(super) packed: Packed,
    field_count: u16,
    /// The name is the first text.
    name_length: u16,
    package_length: u16,
    super_name: Option<Text>,
    nest_host: Option<Text>,
    nesting: Option<(Option<Text>, Option<Text>, InnerClassFlags)>,
    lists: Option<Box<Lists>>,
}

/// What few classes have.
#[derive(Default)]
struct Lists {
    /// The positions of the rows, by key. Empty where there are so few that a scan is quicker.
    by_key: Box<[u32]>,
    /// Sorted, as are the permitted subclasses.
    nest_members: Box<[Text]>,
    permitted_subclasses: Option<Box<[Text]>>,
}

/// A class's own row of `InnerClasses`.
#[derive(Clone, Copy)]
pub(crate) struct OwnRow<'h> {
    pub outer_name: Option<Mutf8<'h>>,
    pub simple_name: Option<Mutf8<'h>>,
    pub access_flags: InnerClassFlags,
}

/// The most members that are scanned rather than searched.
const FEW_ROWS: usize = 64;

impl Header {
    /// The header of `class`. An attribute that does not decode counts as absent.
    pub(crate) fn of(class: &ClassFile<'_>) -> Result<Self> {
        let row_count = class.fields.len() + class.methods.len();
        let mut texts = Texts::new(&class.constant_pool, row_count);
        let name =
            texts.class(class.this_class).and_then(|_| class.constant_pool.class_name(class.this_class));
        let fields = class.fields.iter().map(|it| (it.access_flags.0, it.name_index, it.descriptor_index));
        let methods = class.methods.iter().map(|it| (it.access_flags.0, it.name_index, it.descriptor_index));
        let mut rows = Vec::with_capacity(row_count);
        for (access_flags, name, descriptor) in fields.chain(methods) {
            rows.push(texts.row(access_flags, name, descriptor)?);
        }
        let interfaces = texts.interfaces(&class.interfaces)?;
        let name = name?.as_bytes();
        let mut header = Self {
            version: class.version,
            access_flags: class.access_flags,
            packed: Packed::default(),
            field_count: class.fields.len() as u16,
            name_length: name.len() as u16,
            package_length: super::package_of(name).len() as u16,
            super_name: class.super_class.map(|index| texts.class(index)).transpose()?,
            nest_host: None,
            nesting: None,
            lists: None,
        };
        header.read_attributes(class, &mut texts);
        header.packed = Packed::new(&rows, &interfaces, &texts);
        if rows.len() > FEW_ROWS {
            let mut by_key: Box<[u32]> = (0..rows.len() as u32).collect();
            by_key.sort_by_key(|&row| rows[row as usize].key);
            header.lists.get_or_insert_default().by_key = by_key;
        }
        crate::work::charge(40 * rows.len() + texts.bytes.len());
        Ok(header)
    }

    fn read_attributes(&mut self, class: &ClassFile<'_>, texts: &mut Texts<'_>) {
        use AttributeKind::{InnerClasses, NestHost, NestMembers, PermittedSubclasses};
        let pool = &class.constant_pool;
        for kind in [NestHost, NestMembers, PermittedSubclasses, InnerClasses] {
            let info =
                class.attributes.of_kind(pool, kind).filter(|_| class.version.major >= kind.since().major);
            match info.as_ref().and_then(|info| info.decode(class, Location::Class).ok()) {
                Some(Attribute::NestHost(host)) => self.nest_host = texts.class(host).ok(),
                Some(Attribute::NestMembers(classes)) => {
                    self.lists.get_or_insert_default().nest_members = texts.sorted(&classes);
                }
                Some(Attribute::PermittedSubclasses(classes)) => {
                    self.lists.get_or_insert_default().permitted_subclasses = Some(texts.sorted(&classes));
                }
                Some(Attribute::InnerClasses(rows)) => {
                    let own_name = texts.name_index(class.this_class).ok();
                    let own =
                        rows.iter().find(|row| texts.name_index(row.inner_class_info_index).ok() == own_name);
                    self.nesting = own.map(|row| {
                        let outer = row.outer_class_info_index.and_then(|index| texts.class(index).ok());
                        let simple = row.inner_name_index.and_then(|index| texts.utf8(index).ok());
                        (outer, simple, row.inner_class_access_flags)
                    });
                }
                _ => {}
            }
        }
    }

    /// The internal name of the class.
    #[inline]
    pub fn name(&self) -> Mutf8<'_> {
        self.packed.first_text(self.name_length)
    }

    /// The internal name of its package, which is empty for the unnamed one.
    #[inline]
    pub fn package(&self) -> Mutf8<'_> {
        self.packed.first_text(self.package_length)
    }

    /// The version of its class file.
    pub fn version(&self) -> Version {
        self.version
    }

    /// Its flags, as the JVM sees them: those of a nested class's `InnerClasses` row do not count.
    pub fn access_flags(&self) -> ClassFlags {
        self.access_flags
    }

    /// Whether it is an interface.
    pub fn is_interface(&self) -> bool {
        self.access_flags.contains(ClassFlags::INTERFACE)
    }

    /// The name of its superclass, which `java/lang/Object` lacks.
    pub fn super_name(&self) -> Option<Mutf8<'_>> {
        self.super_name.map(|text| self.text(text))
    }

    /// The names of its direct superinterfaces. Repeats, which the JVM refuses, may be left out.
    pub fn interface_names(&self) -> impl ExactSizeIterator<Item = Mutf8<'_>> + Clone {
        (0..self.packed.interface_count()).map(|position| self.packed.interface(position))
    }

    pub(crate) fn direct_supertype_names(&self) -> impl Iterator<Item = Mutf8<'_>> {
        self.super_name().into_iter().chain(self.interface_names())
    }

    pub(crate) fn interface_name(&self, position: usize) -> Option<Mutf8<'_>> {
        (position < self.packed.interface_count()).then(|| self.packed.interface(position))
    }

    /// The fields that it declares.
    pub fn fields(self: &Arc<Self>) -> impl Iterator<Item = Member> + Clone {
        (0..self.field_count()).map(|row| Member::new(self, row))
    }

    /// The methods that it declares, with constructors and the class initializer.
    pub fn methods(self: &Arc<Self>) -> impl Iterator<Item = Member> + Clone {
        (self.field_count()..self.packed.row_count()).map(|row| Member::new(self, row))
    }

    /// Its methods that have all of `flags`, and are neither private nor static.
    pub(crate) fn instance_methods_with(
        self: &Arc<Self>,
        flags: MethodFlags,
    ) -> impl Iterator<Item = Member> {
        let tested = (flags | MethodFlags::PRIVATE | MethodFlags::STATIC).0;
        (self.field_count()..self.packed.row_count())
            .filter(move |&row| self.packed.access_flags(row) & tested == flags.0)
            .map(|row| Member::new(self, row))
    }

    /// The field that it declares with this name and descriptor.
    pub fn field(self: &Arc<Self>, name: impl AsRef<[u8]>, descriptor: impl AsRef<[u8]>) -> Option<Member> {
        self.declared_field(NameAndType::new(&jvm_text(name.as_ref()), &jvm_text(descriptor.as_ref())))
    }

    /// The method that it declares with this name and descriptor.
    pub fn method(self: &Arc<Self>, name: impl AsRef<[u8]>, descriptor: impl AsRef<[u8]>) -> Option<Member> {
        self.declared_method(NameAndType::new(&jvm_text(name.as_ref()), &jvm_text(descriptor.as_ref())))
    }

    pub(crate) fn declared_field(self: &Arc<Self>, wanted: NameAndType<'_>) -> Option<Member> {
        self.declared(wanted, 0..self.field_count())
    }

    pub(crate) fn declared_method(self: &Arc<Self>, wanted: NameAndType<'_>) -> Option<Member> {
        self.declared(wanted, self.field_count()..self.packed.row_count())
    }

    pub(super) fn field_count(&self) -> u32 {
        self.field_count.into()
    }

    fn declared(self: &Arc<Self>, wanted: NameAndType<'_>, rows: Range<u32>) -> Option<Member> {
        let key = |&position: &u32| self.packed.key(position);
        let is_wanted = |&position: &u32| {
            self.packed.name(position).as_bytes() == wanted.name
                && self.packed.descriptor(position).as_bytes() == wanted.descriptor
        };
        let position = match self.lists.as_ref().map(|lists| &*lists.by_key) {
            None | Some([]) => rows.filter(|it| key(it) == wanted.key).find(is_wanted),
            Some(by_key) => {
                let start = by_key.partition_point(|it| key(it) < wanted.key);
                let alike = by_key[start..].iter().copied().take_while(|it| key(it) == wanted.key);
                alike.filter(|it| rows.contains(it)).find(is_wanted)
            }
        };
        position.map(|row| Member::new(self, row))
    }

    /// The class that its `NestHost` names.
    pub(crate) fn claimed_nest_host(&self) -> Option<Mutf8<'_>> {
        self.nest_host.map(|text| self.text(text))
    }

    pub(crate) fn lists_nest_member(&self, name: Mutf8<'_>) -> bool {
        self.lists.as_ref().is_some_and(|lists| self.is_among(&lists.nest_members, name))
    }

    pub(crate) fn is_sealed(&self) -> bool {
        self.lists.as_ref().is_some_and(|lists| lists.permitted_subclasses.is_some())
    }

    /// Whether it lists `name` as a subclass; none unless it is sealed.
    pub(crate) fn permits(&self, name: Mutf8<'_>) -> Option<bool> {
        Some(self.is_among(self.lists.as_ref()?.permitted_subclasses.as_ref()?, name))
    }

    pub(crate) fn own_row(&self) -> Option<OwnRow<'_>> {
        let (outer, simple, access_flags) = self.nesting?;
        let text = |text| self.text(text);
        Some(OwnRow { outer_name: outer.map(text), simple_name: simple.map(text), access_flags })
    }

    fn is_among(&self, sorted: &[Text], name: Mutf8<'_>) -> bool {
        sorted.binary_search_by_key(&name, |&text| self.text(text)).is_ok()
    }

    pub(super) fn text(&self, text: Text) -> Mutf8<'_> {
        self.packed.text(text)
    }
}

impl fmt::Debug for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Header").field("name", &self.name()).finish_non_exhaustive()
    }
}
