//! Renaming classes, packages and members.

mod attributes;
mod class;
mod members;
mod types;

use std::borrow::Cow;
use std::collections::HashMap;

use crate::Mutf8;
use crate::grammar::{is_internal_name, is_method_name, is_unqualified_name};

type Bytes = Vec<u8>;

/// New names for packages, classes and members, for [`ClassFile::rename`](crate::ClassFile::rename).
///
/// Every rule is given in old names, and a name is changed by one rule alone, so two can be swapped.
/// Packages and classes can be written with `.` or with `/`.
///
/// ```
/// use classnom::edit::Renaming;
///
/// let renaming = Renaming::new().package("com.google", "shaded.google").class("p/Old", "p/New");
/// assert_eq!(renaming.class_name("com/google/gson/Gson"), "shaded/google/gson/Gson");
/// assert_eq!(renaming.class_name("com/googleapis/Api"), "com/googleapis/Api");
/// assert_eq!(renaming.class_name("p/Old$Inner"), "p/New$Inner");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Renaming {
    packages: Prefixes,
    classes: Prefixes,
    /// By the old name of the member.
    fields: HashMap<Bytes, Vec<MemberRule>>,
    methods: HashMap<Bytes, Vec<MemberRule>>,
    /// The first new name that the JVM would refuse.
    invalid: Option<String>,
}

#[derive(Clone, Debug)]
struct MemberRule {
    class: Bytes,
    /// Empty for a field.
    descriptor: Bytes,
    new_name: Bytes,
}

impl Renaming {
    /// A renaming that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Moves a package with its subpackages. The longest package that has a rule decides. The unnamed
    /// package is `""`, and has no subpackages.
    pub fn package(mut self, from: &str, to: &str) -> Self {
        self.require(to.is_empty() || is_internal_name(internal(to)), to);
        self.packages.insert(from, to);
        self
    }

    /// Renames a class, and with it those whose names go on with `$`. This goes before a package's rule.
    pub fn class(mut self, from: &str, to: &str) -> Self {
        self.require(is_internal_name(internal(to)), to);
        self.classes.insert(from, to);
        self
    }

    /// Renames the field that `class` declares, and the record component that it is. An enum
    /// constant keeps its `name()`, by which annotations and pattern switches refer to it.
    pub fn field(mut self, class: &str, name: &str, new_name: &str) -> Self {
        self.require(is_unqualified_name(new_name), new_name);
        self.fields.entry(encoded(name)).or_default().push(MemberRule::new(class, "", new_name));
        self
    }

    /// Renames the method that `class` declares, with those that override it and the lambdas that
    /// implement it. Name the topmost class or interface that declares it, or each if there are several.
    pub fn method(mut self, class: &str, name: &str, descriptor: &str, new_name: &str) -> Self {
        self.require(!name.starts_with('<'), name);
        self.require(is_method_name(new_name) && !new_name.starts_with('<'), new_name);
        self.methods.entry(encoded(name)).or_default().push(MemberRule::new(class, descriptor, new_name));
        self
    }

    /// What becomes of the class with this internal name.
    pub fn class_name(&self, name: &str) -> String {
        Mutf8::new(&self.new_class(&Mutf8::encode(name))).to_string()
    }

    fn require(&mut self, is_valid: bool, name: &str) {
        if !is_valid {
            self.invalid.get_or_insert_with(|| name.to_owned());
        }
    }

    fn new_class<'n>(&self, name: &'n [u8]) -> Cow<'n, [u8]> {
        match self.classes.longest(name, b'$') {
            Some((new, rest)) => [new, rest].concat().into(),
            None if name == b"module-info" => name.into(),
            None => self.new_path(name),
        }
    }

    /// What the packages' rules make of a class or a resource.
    pub(super) fn new_path<'n>(&self, path: &'n [u8]) -> Cow<'n, [u8]> {
        let slash = path.iter().rposition(|&byte| byte == b'/');
        let (package, file) = slash.map_or((&[][..], path), |slash| (&path[..slash], &path[slash + 1..]));
        match self.new_package(package) {
            Cow::Borrowed(_) => path.into(),
            Cow::Owned(package) if package.is_empty() => file.into(),
            Cow::Owned(package) => [&package, &b"/"[..], file].concat().into(),
        }
    }

    fn new_package<'n>(&self, name: &'n [u8]) -> Cow<'n, [u8]> {
        match self.packages.longest(name, b'/') {
            Some(([], [_slash, rest @ ..])) => rest.to_vec().into(),
            Some((new, rest)) => [new, rest].concat().into(),
            None => name.into(),
        }
    }

    pub(super) fn check(&self) -> super::Result<()> {
        self.invalid.clone().map_or(Ok(()), |name| Err(super::ErrorKind::InvalidName(name).into()))
    }
}

impl MemberRule {
    fn new(class: &str, descriptor: &str, new_name: &str) -> Self {
        Self { class: internal(class), descriptor: encoded(descriptor), new_name: encoded(new_name) }
    }
}

/// Rules that apply to a name, and to those that go on after a separator.
#[derive(Clone, Debug, Default)]
struct Prefixes {
    rules: HashMap<Bytes, Bytes>,
    /// The lengths of the old names, longest first. Few prefixes of a name are worth looking up.
    lengths: Vec<usize>,
}

impl Prefixes {
    fn insert(&mut self, from: &str, to: &str) {
        let from = internal(from);
        if let Err(row) = self.lengths.binary_search_by(|length| from.len().cmp(length)) {
            self.lengths.insert(row, from.len());
        }
        self.rules.insert(from, internal(to));
    }

    /// What the longest prefix with a rule becomes, and the rest of `name`.
    fn longest<'r, 'n>(&'r self, name: &'n [u8], separator: u8) -> Option<(&'r [u8], &'n [u8])> {
        self.lengths.iter().find_map(|&length| {
            let (prefix, rest) = name.split_at_checked(length)?;
            rest.first()
                .is_none_or(|&next| next == separator)
                .then(|| Some((&self.rules.get(prefix)?[..], rest)))?
        })
    }
}

fn encoded(text: &str) -> Bytes {
    Mutf8::encode(text).into_owned()
}

fn internal(name: &str) -> Bytes {
    encoded(&name.replace('.', "/"))
}
