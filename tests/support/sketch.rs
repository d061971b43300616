//! Classes from one line of text each, with code that verifies.
//!
//! A line is the class, and then each member behind a `|`:
//!
//! `public class a/A extends B implements I J | static count:I | public get()Ljava/lang/Object; ()TT;`
//!
//! A class can also have `permits`, `host`, `members`, `inside` (for an inner class), `signature` and
//! `version`. A word after a member is its signature. After `=`, a method has [steps](steps).
//! A method that returns a `String` and has no steps returns the name of its class.
#![allow(dead_code)]

use std::collections::BTreeMap;

use classnom::ClassFile;
use classnom::format::*;

#[path = "sketch_steps.rs"]
mod steps;

pub type Classes = BTreeMap<String, Vec<u8>>;

/// Stands in for the JDK's `Object`.
pub const OBJECT: &str = "public class java/lang/Object | public <init>()V | public native hashCode()I \
    | public native toString()Ljava/lang/String; | protected native clone()Ljava/lang/Object; \
    | public final native notify()V";

pub fn classes(lines: &str) -> Classes {
    lines.lines().filter(|line| !line.trim().is_empty()).map(class).collect()
}

/// Takes the flags off the front of `words`.
fn flags(words: &mut &[&str]) -> u16 {
    const FLAGS: [(&str, u16); 12] = [
        ("public", 0x1),
        ("private", 0x2),
        ("protected", 0x4),
        ("static", 0x8),
        ("final", 0x10),
        ("class", 0x20),
        ("bridge", 0x40),
        ("varargs", 0x80),
        ("native", 0x100),
        ("abstract", 0x400),
        ("interface", 0x600),
        ("synthetic", 0x1000),
    ];
    let mut flags = 0;
    while let Some((_, flag)) = FLAGS.iter().find(|(word, _)| *word == words[0]) {
        flags |= flag;
        *words = &words[1..];
    }
    flags
}

/// The name and the descriptor in `count:I` or `size()I`.
pub fn name_and_type(member: &str) -> (&str, &str) {
    member.split_once(':').unwrap_or_else(|| member.split_at(member.find('(').expect(member)))
}

pub fn class(line: &str) -> (String, Vec<u8>) {
    const KEYS: [&str; 8] =
        ["extends", "implements", "permits", "host", "members", "inside", "signature", "version"];
    let mut parts = line.split('|');
    let head: Vec<_> = parts.next().unwrap().split_whitespace().collect();
    let mut head = &head[..];
    let (flags, name) = (ClassFlags(flags(&mut head)), head[0]);
    let clause =
        |key| head.iter().skip_while(move |it| **it != key).skip(1).take_while(|it| !KEYS.contains(it));
    let parent = clause("extends").next().copied().or(Some("java/lang/Object").filter(|it| *it != name));
    let major = clause("version").next().map_or(61, |it| it.parse().unwrap());
    let mut class = ClassFile::new(Version::new(major, 0), flags, name, parent).unwrap();

    let pool = &mut class.constant_pool;
    let [interfaces, permitted, host, members, outer] =
        ["implements", "permits", "host", "members", "inside"]
            .map(|key| clause(key).map(|name| pool.add_class(name).unwrap()).collect::<Table<_>>());
    let mut attributes = Vec::from_iter(host.iter().map(Attribute::NestHost));
    attributes.extend((!permitted.is_empty()).then_some(Attribute::PermittedSubclasses(permitted)));
    attributes.extend((!members.is_empty()).then_some(Attribute::NestMembers(members)));
    attributes.extend(clause("signature").map(|text| Attribute::Signature(pool.add_utf8(text).unwrap())));
    attributes.extend(outer.iter().map(|outer| {
        Attribute::InnerClasses(Table::from_iter([InnerClass {
            inner_class_info_index: class.this_class,
            outer_class_info_index: Some(outer),
            inner_name_index: pool.add_utf8(name.rsplit('$').next().unwrap()).ok(),
            inner_class_access_flags: InnerClassFlags(flags.0 & !0x20),
        }]))
    }));
    class.interfaces = interfaces;

    let mut bootstraps = Table::new();
    parts.for_each(|text| add_member(&mut class, &mut bootstraps, text));
    attributes.extend((!bootstraps.is_empty()).then_some(Attribute::BootstrapMethods(bootstraps)));
    class.attributes = encoded(&mut class.constant_pool, &attributes);
    (name.to_owned(), class.to_bytes().unwrap())
}

fn add_member(
    class: &mut ClassFile<'static>,
    bootstraps: &mut Table<'static, BootstrapMethod<'static>>,
    text: &str,
) {
    let (head, body) = text.split_once('=').unwrap_or((text, ""));
    let words: Vec<_> = head.split_whitespace().collect();
    let mut words = &words[..];
    let (flags, (name, descriptor)) = (flags(&mut words), name_and_type(words[0]));
    let signature =
        words.get(1).map(|text| Attribute::Signature(class.constant_pool.add_utf8(text).unwrap()));
    let mut attributes = Vec::from_iter(signature);
    if descriptor.starts_with('(') && flags & 0x500 == 0 {
        attributes.push(Attribute::Code(steps::code(class, bootstraps, name, descriptor, body)));
    }
    let pool = &mut class.constant_pool;
    let attributes = encoded(pool, &attributes);
    if descriptor.starts_with('(') {
        let method = MethodInfo::new(pool, MethodFlags(flags), name, descriptor).unwrap();
        class.methods.push(MethodInfo { attributes, ..method });
    } else {
        let field = FieldInfo::new(pool, FieldFlags(flags), name, descriptor).unwrap();
        class.fields.push(FieldInfo { attributes, ..field });
    }
}

fn encoded(
    pool: &mut ConstantPool<'static>,
    attributes: &[Attribute],
) -> Table<'static, AttributeInfo<'static>> {
    attributes.iter().map(|attribute| AttributeInfo::new(pool, attribute).unwrap()).collect()
}
