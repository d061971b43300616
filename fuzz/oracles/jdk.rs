//! As much of a JDK as generated classes and the mutator's names need.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use classnom::ClassFile;
use classnom::format::{ClassFlags, FieldFlags, FieldInfo, MethodFlags, MethodInfo, Version};
use classnom::hierarchy::Hierarchy;

/// Each class with its superclass, or with none if it is an interface.
const CLASSES: [(&str, Option<&str>); 19] = [
    ("java/lang/String", Some(OBJECT)),
    ("java/lang/StringBuffer", Some(OBJECT)),
    ("java/lang/Class", Some(OBJECT)),
    ("java/lang/Enum", Some(OBJECT)),
    ("java/lang/Record", Some(OBJECT)),
    ("java/lang/Number", Some(OBJECT)),
    ("java/lang/Integer", Some("java/lang/Number")),
    ("java/lang/Long", Some("java/lang/Number")),
    ("java/lang/Throwable", Some(OBJECT)),
    ("java/lang/Error", Some("java/lang/Throwable")),
    ("java/lang/Exception", Some("java/lang/Throwable")),
    ("java/util/AbstractList", Some(OBJECT)),
    ("java/util/ArrayList", Some("java/util/AbstractList")),
    ("p/Other", Some(OBJECT)),
    ("java/lang/Runnable", None),
    ("java/lang/Cloneable", None),
    ("java/lang/Comparable", None),
    ("java/lang/annotation/Annotation", None),
    ("java/io/Serializable", None),
];

pub const OBJECT: &str = "java/lang/Object";

pub static FILES: LazyLock<BTreeMap<&str, Vec<u8>>> = LazyLock::new(|| {
    let classes =
        CLASSES.map(|(name, parent)| (name, class(name, parent.or(Some(OBJECT)), parent.is_none())));
    BTreeMap::from_iter(classes.into_iter().chain([(OBJECT, class(OBJECT, None, false))]))
});

pub fn small_jdk() -> Hierarchy<'static> {
    Hierarchy::new(&*FILES)
}

/// The classes whose bit is set in `known`.
pub fn part_of_jdk(known: u32) -> Hierarchy<'static> {
    let files = FILES.iter().enumerate().filter(|(bit, _)| known >> bit & 1 == 1);
    Hierarchy::new(BTreeMap::from_iter(files.map(|(_, (&name, bytes))| (name, bytes))))
}

fn class(name: &str, parent: Option<&str>, is_interface: bool) -> Vec<u8> {
    let flags = if is_interface { ClassFlags::INTERFACE | ClassFlags::ABSTRACT } else { ClassFlags::SUPER };
    let mut class = ClassFile::new(Version::new(52, 0), flags | ClassFlags::PUBLIC, name, parent).unwrap();
    let (open, protected) = (MethodFlags::PUBLIC, MethodFlags::PROTECTED);
    let methods: &[_] = match name {
        OBJECT => &[
            (protected, "clone", "()Ljava/lang/Object;"),
            (protected, "finalize", "()V"),
            (open, "hashCode", "()I"),
            (open | MethodFlags::FINAL, "notify", "()V"),
        ],
        "java/util/ArrayList" => &[(open, "clone", "()Ljava/lang/Object;")],
        "java/util/AbstractList" => &[(protected, "<init>", "()V"), (protected, "<init>", "(I)V")],
        _ => &[],
    };
    let pool = &mut class.constant_pool;
    for &(flags, name, descriptor) in methods {
        class.methods.push(MethodInfo::new(pool, flags | MethodFlags::NATIVE, name, descriptor).unwrap());
    }
    if name == "java/util/AbstractList" {
        class.fields.push(FieldInfo::new(pool, FieldFlags::PROTECTED, "modCount", "I").unwrap());
    }
    class.to_bytes().unwrap()
}
