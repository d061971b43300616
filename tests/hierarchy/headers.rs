//! Headers, members, and the sources that they come from.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};
use std::{io, thread};

use classnom::ClassFile;
use classnom::format::{ClassFlags, FieldFlags, MethodFlags, Version};
use classnom::hierarchy::{ClassSource, Error, Header, Hierarchy, Inherited, Member, Selection};

use crate::support::fixtures;
use crate::support::shapes::texts;
use crate::{hierarchy, member, missing, sketch};

/// Has the class `A`, fails on `Broken`, and notes what it is asked for.
#[derive(Default)]
struct Logged(Mutex<Vec<String>>);

impl ClassSource for Logged {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        self.0.lock().unwrap().push(name.to_owned());
        match name {
            "Broken" => Err(io::Error::other("the disk is gone")),
            _ => Ok((name == "A").then(|| sketch::class("class A").1.into())),
        }
    }
}

#[test]
fn a_header_has_the_names_flags_and_members() {
    let hierarchy = hierarchy(
        "public abstract class p/q/A extends B implements I J version 52 \
         | private static final x:I | protected <init>()V | public abstract x()I",
    );
    let header = hierarchy.header("p/q/A").unwrap();
    assert_eq!(texts([header.name(), header.package(), header.super_name().unwrap()]), ["p/q/A", "p/q", "B"]);
    assert_eq!(texts(header.interface_names()), ["I", "J"]);
    assert_eq!((header.version(), header.access_flags()), (Version::new(52, 0), ClassFlags(0x421)));
    assert!(!header.is_interface());
    assert_eq!(texts(header.fields()), ["p/q/A.x:I"]);
    assert_eq!(texts(header.methods()), ["p/q/A.<init>()V", "p/q/A.x()I"]);
    assert_eq!((header.field("x", "()I"), header.method("x", "I")), (None, None));
    assert_eq!(hierarchy.header("java/lang/Object").unwrap().super_name(), None);

    let (field, method) = (header.field("x", "I").unwrap(), header.method("x", "()I").unwrap());
    assert_eq!(texts([method.class().name(), method.name(), method.descriptor()]), ["p/q/A", "x", "()I"]);
    assert_eq!((field.field_flags(), field.method_flags()), (Some(FieldFlags(0x1a)), None));
    assert_eq!((method.field_flags(), method.method_flags()), (None, Some(MethodFlags(0x401))));
    let flags = |it: &Member| {
        [it.is_public(), it.is_protected(), it.is_private(), it.is_static(), it.is_final(), it.is_abstract()]
    };
    assert_eq!(flags(&field), [false, false, true, true, true, false]);
    assert_eq!(flags(&method), [true, false, false, false, false, true]);
    assert!(header.method("<init>", "()V").unwrap().is_protected());
}

#[test]
fn every_member_is_found_in_a_class_of_any_size() {
    for count in [1, 64, 65, 3000] {
        let members: String = (0..count).map(|it| format!("| f{it}:I | native f{it}(LT{it};)V")).collect();
        let header = hierarchy(&format!("class A {members}")).header("A").unwrap();
        for it in 0..count {
            let name = format!("f{it}");
            assert_eq!(header.field(&name, "I").unwrap().to_string(), format!("A.{name}:I"));
            assert_eq!(header.method(&name, format!("(LT{it};)V")).unwrap().name(), &*name);
            assert_eq!(header.method(&name, "(LT;)V"), None);
        }
    }
}

#[test]
fn headers_agree_with_the_fixtures() {
    let classes: HashMap<_, _> = fixtures::all().into_iter().collect();
    let hierarchy = Hierarchy::new(&classes);
    for (name, bytes) in classes.iter().filter(|(name, _)| name.starts_with("sample/")) {
        let class = ClassFile::parse(bytes).unwrap();
        let text = |index| class.constant_pool.utf8(index).unwrap();
        let methods = class.methods.iter();
        let methods =
            methods.map(|it| format!("{name}.{}{}", text(it.name_index), text(it.descriptor_index)));
        assert_eq!(texts(hierarchy.header(name).unwrap().methods()), texts(methods));
        assert_eq!(hierarchy.class_bytes(name).unwrap(), &bytes[..]);
    }
}

#[test]
fn members_are_equal_across_hierarchies() {
    let sketch = "class A | m()V | n()V \n class B | m()V";
    let (one, other) = (hierarchy(sketch), hierarchy(sketch));
    let members = ["A.m()V", "A.n()V", "B.m()V"].map(|it| [member(&one, it), member(&other, it)]);
    assert_eq!(members.iter().flatten().collect::<HashSet<_>>().len(), 3);
}

#[test]
fn names_are_taken_in_either_encoding() {
    let hierarchy = hierarchy("class 😀 | é😀()V \n class B extends 😀");
    let modified = hierarchy.header("B").unwrap().super_name().unwrap().as_bytes().to_vec();
    assert_eq!(modified.len(), 6);
    assert!(Arc::ptr_eq(&hierarchy.header(&modified).unwrap(), &hierarchy.header("😀").unwrap()));
    assert_eq!(hierarchy.class_bytes(&modified).unwrap(), hierarchy.class_bytes("😀").unwrap());
    assert_eq!(member(&hierarchy, "B.é😀()V").to_string(), "😀.é😀()V");
    assert_eq!(hierarchy.is_subtype("B", "😀"), Ok(true));
    assert_eq!(hierarchy.inherited_methods("B").unwrap()[0].member.name(), "é😀");
}

#[test]
fn a_source_is_asked_once_and_only_for_valid_names() {
    let source = Logged::default();
    let hierarchy = Hierarchy::new(&source);
    for name in ["A", "Gone", "Broken", "../A", "/A", "a.A", "", "[LA;"].repeat(2) {
        assert_eq!(hierarchy.header(name).is_ok(), name == "A");
        assert_eq!(hierarchy.with_first(()).header(name).is_ok(), name == "A");
    }
    assert_eq!(*source.0.lock().unwrap(), ["A", "Gone", "Broken"]);
}

#[test]
fn errors_name_the_class_and_the_cause() {
    let files = HashMap::from([("p/Junk", b"junk".to_vec()), ("p/Moved", sketch::class("class q/Moved").1)]);
    let hierarchy = Hierarchy::new((files, Logged::default()));
    for (name, message) in [
        ("p/Gone", "class p.Gone is missing"),
        ("p/Junk", "class p.Junk cannot be read: "),
        ("p/Moved", "class p.Moved cannot be read: its file holds the class q.Moved"),
        ("Broken", "class Broken cannot be read: the disk is gone"),
    ] {
        let error = hierarchy.header(name).unwrap_err();
        assert_eq!(error.class(), name);
        assert!(error.to_string().starts_with(message), "{error}");
    }
    assert_eq!(hierarchy.class_bytes("p/Gone"), missing("p/Gone"));
    assert!(matches!(hierarchy.class_bytes("Broken"), Err(Error::Unreadable { .. })));
    assert_eq!(Hierarchy::empty().header("A").map(drop), missing("A"));
}

#[test]
fn the_first_source_wins() {
    let parent = |hierarchy: &Hierarchy| hierarchy.header("A").unwrap().super_name().unwrap().to_string();
    let (first, second) =
        (sketch::classes("class A extends First"), "class A extends Second\nclass B extends A");
    assert_eq!(parent(&Hierarchy::new((Some(Box::new(&first)), Arc::new(sketch::classes(second))))), "First");

    let below = hierarchy(second);
    let above = below.with_first(ClassFile::parse(&first["A"]).unwrap());
    assert_eq!([parent(&below), parent(&above), parent(&below)], ["Second", "First", "Second"]);
    assert_eq!(above.is_subtype("B", "First"), Ok(true));
    assert_eq!(above.class_bytes("A").unwrap(), &first["A"][..]);
    assert!(Arc::ptr_eq(&above.header("B").unwrap(), &below.header("B").unwrap()));
}

#[test]
fn threads_share_each_header() {
    fn is_shared<T: Send + Sync>() {}
    is_shared::<(Hierarchy, Header, Member, Selection, Error, Inherited<()>)>();

    let hierarchy = hierarchy(&(0..200).map(|it| format!("class C{it}\n")).collect::<String>());
    let read_all = || (0..200).map(|it| hierarchy.header(format!("C{it}")).unwrap()).collect::<Vec<_>>();
    let lists = thread::scope(|scope| [(); 4].map(|()| scope.spawn(read_all)).map(|it| it.join().unwrap()));
    assert!(lists.iter().all(|list| list.iter().zip(&lists[0]).all(|(a, b)| Arc::ptr_eq(a, b))));
}

#[test]
fn a_name_with_dots_is_not_taken_for_a_missing_class() {
    let error = Hierarchy::empty().header("java.util.List").unwrap_err();
    assert_eq!(error.to_string(), "\"java.util.List\" is no internal name; those have slashes");
}
