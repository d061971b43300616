//! The `ClassFile` structure (JVMS 4.1, 4.8).

use super::*;

fn edited(class: Class, edit: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = class.into();
    edit(&mut bytes);
    bytes
}

pub(super) fn add(suite: &mut Suite) {
    suite
        .rule(Rule::ClassStructure)
        .pass("a class with no members", class())
        .error("an empty file", Vec::new())
        .error("a wrong magic number", edited(class(), |bytes| bytes[3] = 0xBF))
        .error("the last byte is missing", edited(class(), |bytes| _ = bytes.pop()))
        .error("constant tag 2", class().constant("#{ 02 0000 }"));
    suite
        .rule(Rule::TrailingBytes)
        .pass("the file ends with an attribute", class().attribute("Custom{ 00 }"))
        .error("one byte more", edited(class(), |bytes| bytes.push(0)));
    suite.rule(Rule::PoolCount).pass("a Long is last", class().constant("long:1")).error(
        "the count stops at a Long's first slot",
        edited(class().constant("long:1"), |bytes| bytes[9] -= 1),
    );
    suite
        .rule(Rule::Version)
        .pass("45.0", class().version(45))
        .pass("55.7, before the minor version had a meaning", class().version(55).minor(7))
        .pass("69.65535, a preview of Java 25", class().version(69).minor(65535))
        .pass("61.65535, a preview of Java 17", class().minor(65535))
        .error("44.0", class().version(44))
        .error("56.1", class().version(56).minor(1))
        .error("100.0", class().version(100));
    suite.rule(Rule::NewerVersion).pass("69.0", class().version(69)).warning("70.0", class().version(70));
    suite
        .rule(Rule::ClassFlags)
        .pass("an annotation interface", class().flags(0x2601))
        .pass("bits without a name", class().flags(0x09CF))
        .pass("MODULE in version 52", class().version(52).flags(0x8021))
        .pass("ANNOTATION on a class of version 48", class().version(48).flags(0x2021))
        .warning("SUPER on an interface of version 48", class().version(48).flags(0x0621))
        .error("SUPER on an interface of version 49", class().version(49).flags(0x0621))
        .error("FINAL and ABSTRACT", class().flags(0x0431))
        .error("a FINAL interface of version 48", class().version(48).flags(0x0211))
        .error("an ENUM interface", class().flags(0x4601))
        .error("ANNOTATION on a class", class().flags(0x2021));
    suite
        .rule(Rule::ThisClass)
        .pass("a class in a package", class().this("class:p/T"))
        .error("an array", class().this("class:[I"));
    suite
        .rule(Rule::SuperClass)
        .pass("Number", class().extends("class:java/lang/Number"))
        .error("none", class().extends("0000"))
        .error("an array", class().extends("class:[I"))
        .error("the class itself", class().extends("class:T"))
        .error("Number for an interface", interface().extends("class:java/lang/Number"));
    let runnable = || class().implements("class:java/lang/Runnable");
    suite
        .rule(Rule::Interfaces)
        .pass("two interfaces", runnable().implements("class:java/lang/Cloneable"))
        .error("one interface through two constants", runnable().implements("#{ 07 'java/lang/Runnable }"))
        .error("an array", class().implements("class:[I"))
        .error("an interface of Object", runnable().this("class:java/lang/Object").extends("0000"))
        .error("the interface itself", interface().implements("class:T"));
}
