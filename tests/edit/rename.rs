//! Renaming classes, packages and members.

use classnom::ClassFile;
use classnom::edit::{Body, ErrorKind, Op, Renaming};
use classnom::format::Opcode::*;
use classnom::format::{Attribute, FieldFlags, FieldInfo, MethodFlags, MethodInfo};
use classnom::hierarchy::Hierarchy;

use crate::shapes::*;
use crate::support::fixtures;

fn fixture(name: &str) -> ClassFile<'static> {
    ClassFile::parse(fixtures::load(name).leak()).unwrap()
}

fn renamed<'a>(mut class: ClassFile<'a>, renaming: &Renaming) -> ClassFile<'a> {
    class.rename(renaming, &Hierarchy::empty()).unwrap();
    assert_valid(&class);
    class
}

fn listing(class: &ClassFile) -> String {
    bodies(class).iter().flat_map(|body| &body.ops).map(|op| format!("{op}\n")).collect()
}

fn has_text(class: &ClassFile, part: &str) -> bool {
    class.constant_pool.texts().any(|text| text.to_string().contains(part))
}

#[test]
fn renaming_there_and_back_gives_the_same_class() {
    let there = Renaming::new()
        .package("sample", "a.b")
        .package("provider", "c")
        .package("java.util", "u")
        .package("", "top");
    let back = Renaming::new()
        .package("a/b", "sample")
        .package("c", "provider")
        .package("u", "java/util")
        .package("top", "");
    for (name, _) in fixtures::all() {
        let (old, new) = (fixture(&name), renamed(fixture(&name), &there));
        assert!(["sample/", "provider", "java/util/"].iter().all(|it| !has_text(&new, it)), "{name}");
        assert!(name == "module-info" || new.name().unwrap() != *name);
        let new = renamed(new, &back);
        assert!(declare_the_same(&new, &old), "{name}");
        assert_eq!(bodies(&new), bodies(&old), "{name}");
    }
}

#[test]
fn a_text_that_is_a_name_and_a_literal_changes_only_as_a_name() {
    let body = Body::from_iter([
        Op::push("T"),
        Op::push("Lp/A;"),
        Op::member(Getstatic, "Code", "T", "Lp/A;"),
        Op::Plain(Return),
    ]);
    let renaming = Renaming::new().class("T", "U").package("p", "q").class("Code", "Cipher");
    let class = renamed(with_method(52, "()V", &body).unwrap(), &renaming);
    assert_eq!(class.name().unwrap(), "U");
    assert_eq!(listing(&class), "push \"T\"\npush \"Lp/A;\"\ngetstatic Cipher.T:Lq/A;\nreturn\n");

    // `field` is the name of a field, and the string in its annotation.
    let class =
        renamed(fixture("sample/Annotated"), &Renaming::new().field("sample.Annotated", "field", "other"));
    let field = &class.declaration().fields[0];
    assert_eq!((&*field.name, &*field.annotations[0].to_string()), ("other", "@sample.Marker(\"field\")"));
}

#[test]
fn signatures_are_renamed_in_every_segment() {
    let renaming =
        Renaming::new().class("p/Outer", "q/Shell").class("p/Outer$Inner", "q/Shell$Core").class("L", "M");
    let cases = [
        ("Lp/Outer<TL;>.Inner<[LL;>.Deep;", "Lq/Shell<TL;>.Core<[LM;>.Deep;"),
        (
            "<L:LL;LL::Lp/Outer$Inner;:LL;>(TL;I)LL;^Lp/Outer;",
            "<L:LM;LL::Lq/Shell$Core;:LM;>(TL;I)LM;^Lq/Shell;",
        ),
        ("Lp/Outers<*+LL;-Lp/Outer.Other;>;", "Lp/Outers<*+LM;-Lq/Shell.Other;>;"),
        ("Lp/Outer<", "Lp/Outer<"),
    ];
    for (old, new) in cases {
        let mut class = class(52, "T", OBJECT);
        let signature = Attribute::Signature(class.constant_pool.add_utf8(old).unwrap());
        class.attributes.set(&mut class.constant_pool, &signature).unwrap();
        assert_eq!(renamed(class, &renaming).signature().unwrap().unwrap(), new);
    }
}

#[test]
fn nested_classes_get_their_new_simple_names() {
    let renaming = Renaming::new()
        .class("sample/Outer$Inner", "sample/Outer$Core")
        .class("sample/Outer$1Local", "sample/Outer$1Near");
    let outer = renamed(fixture("sample/Outer"), &renaming);
    let names: Vec<_> =
        outer.inner_classes().unwrap().iter().filter_map(|it| Some(it.simple_name?.to_string())).collect();
    assert!(
        ["Core", "Deepest", "Near", "Nested"].iter().all(|name| names.contains(&name.to_string())),
        "{names:?}"
    );
    assert!(outer.nest_members().unwrap().iter().any(|name| *name == "sample/Outer$Core$Deepest"));
    assert!(!has_text(&outer, "$Inner") && !has_text(&outer, "Local;"));
}

#[test]
fn members_are_renamed_in_annotations_records_lambdas_and_enclosing_methods() {
    let renaming = Renaming::new()
        .method("sample/Marker", "value", "()Ljava/lang/String;", "text")
        .field("sample/Operator", "TIMES", "PRODUCT")
        .field("sample/Pair", "second", "rest")
        .method("java/util/function/IntSupplier", "getAsInt", "()I", "next")
        .method("sample/Outer", "local", "(I)Ljava/lang/Object;", "near");
    let annotations = renamed(fixture("sample/Annotated"), &renaming).declaration().annotations;
    let (elements, hidden) = (annotations[0].to_string(), annotations.last().unwrap().to_string());
    // Reflection hands the constant's name to `Enum.valueOf`, which knows only the old one.
    assert!(elements.contains("Operator.TIMES") && elements.contains("Marker(text"), "{elements}");
    assert_eq!(hidden, "@sample.Hidden(1)");

    let pair = renamed(fixture("sample/Pair"), &renaming);
    assert_eq!(pair.record_components().unwrap().unwrap().nth(1).unwrap().name().unwrap(), "rest");
    assert!(listing(&pair).contains("\"first;rest;index;count\", REF_getField sample/Pair.first:Ljava/lang/Comparable;, REF_getField sample/Pair.rest:"));
    assert!(listing(&renamed(fixture("sample/Lambdas"), &renaming)).contains("invokedynamic next:(I)"));
    assert!(
        format!("{:?}", renamed(fixture("sample/Outer$1Local"), &renaming).enclosing_method())
            .contains("near")
    );
}

#[test]
fn inherited_members_follow_and_those_that_only_share_a_name_do_not() {
    let declare = |name, superclass, has_members| {
        let mut class = class(52, name, superclass);
        let pool = &mut class.constant_pool;
        if has_members {
            class.fields.push(FieldInfo::new(pool, FieldFlags::STATIC, "f", "I").unwrap());
            class.methods.push(MethodInfo::new(pool, MethodFlags::NATIVE, "run", "()V").unwrap());
        }
        class
    };
    let classes = [
        declare("Base", OBJECT, true),
        declare("Heir", "Base", false),
        declare("Hider", "Heir", true),
        declare("Other", OBJECT, true),
    ];
    let uses = |class| {
        [
            Op::member(Getstatic, class, "f", "I"),
            Op::Plain(AconstNull),
            Op::member(Invokevirtual, class, "run", "()V"),
        ]
    };
    let body =
        ["Base", "Heir", "Hider", "Other"].into_iter().flat_map(uses).chain([Op::Plain(Return)]).collect();
    let renaming = Renaming::new().field("Base", "f", "g").method("Base", "run", "()V", "go");

    let mut user = with_method(52, "()V", &body).unwrap();
    let before = user.clone();
    let error = user.rename(&renaming, &hierarchy_of(&classes[..1])).unwrap_err();
    assert_eq!((&*error.to_string(), &user), ("class Heir is missing", &before));
    user.rename(&renaming, &hierarchy_of(&classes)).unwrap();
    let ops = &bodies(&user)[0].ops;
    let names =
        ops.iter().filter_map(|op| if let Op::Member(_, it) = op { Some(it.name.to_string()) } else { None });
    assert_eq!(names.collect::<Vec<_>>(), ["g", "go", "g", "go", "f", "go", "f", "run"]);

    let mut hider = classes[2].clone();
    hider.rename(&renaming, &hierarchy_of(&classes[..2])).unwrap();
    assert!(
        hider.fields().all(|it| it.name().unwrap() == "f")
            && hider.methods().all(|it| it.name().unwrap() == "go")
    );
}

#[test]
fn names_can_be_swapped_but_not_shared_or_malformed() {
    let old = fixture("sample/Point");
    let swapped = renamed(
        old.clone(),
        &Renaming::new().field("sample/Point", "x", "y").field("sample/Point", "y", "x"),
    );
    assert_eq!(swapped.fields().map(|it| it.name().unwrap().to_string()).collect::<Vec<_>>(), ["y", "x"]);

    let mut class = old.clone();
    let mut refusal = |renaming: Renaming| class.rename(&renaming, &Hierarchy::empty()).unwrap_err();
    assert!(matches!(
        refusal(Renaming::new().field("sample/Point", "x", "y")).kind(),
        ErrorKind::DuplicateMember(_)
    ));
    assert!(matches!(refusal(Renaming::new().package("sample", "a;b")).kind(), ErrorKind::InvalidName(_)));
    assert!(matches!(
        refusal(Renaming::new().package("sample", &"p".repeat(65_535))).kind(),
        ErrorKind::Encode(_)
    ));
    assert_eq!(class, old);
}
