//! A few related classes, for the edits whose results depend on a hierarchy.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use classnom::ClassFile;
use classnom::format::{ClassFlags, FieldFlags, FieldInfo, MethodFlags, MethodInfo, Version};
use classnom::hierarchy::Hierarchy;

use crate::oracles::jdk::{self, OBJECT};

/// The class that is edited.
pub const OWN: &str = "q/Own";

/// It has the protected field `count` and the protected method `touch`.
pub const BASE: &str = "p/Base";

/// An interface of `BASE`, with the method `run`.
pub const TASK: &str = "p/Task";

/// Each class with its superclass.
pub const CLASSES: [(&str, &str); 9] = [
    (BASE, OBJECT),
    (OWN, BASE),
    ("q/Left", OWN),
    ("q/Right", OWN),
    ("q/Lower", "q/Right"),
    ("p/Cousin", BASE),
    ("java/lang/Number", OBJECT),
    ("java/lang/Integer", "java/lang/Number"),
    ("java/lang/Long", "java/lang/Number"),
];

pub fn is_subtype(class: &str, of: &str) -> bool {
    let parent = CLASSES.iter().find(|it| it.0 == class);
    class == of
        || of == OBJECT
        || (class, of) == (BASE, TASK)
        || parent.is_some_and(|it| is_subtype(it.1, of))
}

pub fn class(name: &str, parent: &str, major: u16) -> ClassFile<'static> {
    let kind = if name == TASK { ClassFlags::INTERFACE | ClassFlags::ABSTRACT } else { ClassFlags::SUPER };
    let mut class =
        ClassFile::new(Version::new(major, 0), kind | ClassFlags::PUBLIC, name, Some(parent)).unwrap();
    let pool = &mut class.constant_pool;
    if name == BASE {
        class.interfaces.push(pool.add_class(TASK).unwrap());
        class.fields.push(FieldInfo::new(pool, FieldFlags::PROTECTED, "count", "I").unwrap());
        let flags = MethodFlags::PROTECTED | MethodFlags::NATIVE;
        class.methods.push(MethodInfo::new(pool, flags, "touch", "()V").unwrap());
    } else if name == TASK {
        let flags = MethodFlags::PUBLIC | MethodFlags::ABSTRACT;
        class.methods.push(MethodInfo::new(pool, flags, "run", "()V").unwrap());
    } else if name == "p/Cousin" {
        class.fields.push(FieldInfo::new(pool, FieldFlags::PUBLIC, "count", "I").unwrap());
    }
    class
}

/// The classes whose bit is set in `known`, and `Object`.
pub fn hierarchy(known: u16) -> Hierarchy<'static> {
    static FILES: LazyLock<Vec<(&str, Vec<u8>)>> = LazyLock::new(|| {
        let all = CLASSES.into_iter().chain([(TASK, OBJECT)]);
        all.map(|(name, parent)| (name, class(name, parent, 52).to_bytes().unwrap())).collect()
    });
    let files = FILES.iter().enumerate().filter(|(bit, _)| known >> bit & 1 == 1);
    let files = files.map(|(_, (name, bytes))| (*name, bytes)).chain([(OBJECT, &jdk::FILES[OBJECT])]);
    Hierarchy::new(BTreeMap::from_iter(files))
}
