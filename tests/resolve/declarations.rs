//! Declarations and their Java text. The expected values are in `tests/fixtures/src`.

use classnom::format::{Attribute, ClassFlags, FieldFlags, Table};
use classnom::resolve::{ClassKind, NestingKind, Value};

use crate::support::shapes::{Shape, fixture, method, texts};

fn head(class: &str) -> String {
    fixture(class).to_string().lines().find(|line| line.ends_with('{')).unwrap().to_owned()
}

#[test]
fn each_kind_of_class_has_its_keyword() {
    assert_eq!(
        head("sample/Shape"),
        "public sealed interface sample.Shape permits sample.Shape.Circle, sample.Shape.Empty, sample.Shape.Polygon {"
    );
    assert_eq!(
        head("sample/Shape$Circle"),
        "public record sample.Shape$Circle(double radius) implements sample.Shape {"
    );
    assert_eq!(head("sample/Operator"), "public enum sample.Operator {");
    assert_eq!(head("sample/Marker"), "public @interface sample.Marker {");
    assert_eq!(head("sample/Outer$Nested"), "public static class sample.Outer$Nested {");
    assert_eq!(head("sample/Outer$Secret"), "private interface sample.Outer$Secret {");
    assert_eq!(method(&fixture("sample/Shape"), "size").to_string(), "public default int size()");
}

#[test]
fn a_module() {
    let text = fixture("module-info").to_string();
    for directive in [
        "module sample.app /* 1.2 */ {",
        "requires transitive java.logging;",
        "requires static java.sql;",
        "opens provider to java.logging, java.sql;",
        "provides java.lang.Runnable with provider.Task;",
    ] {
        assert!(text.contains(directive), "{text}");
    }
    assert_eq!(fixture("module-info").module.unwrap().main_class.unwrap(), "provider.Task");
}

#[test]
fn every_kind_of_annotation_value() {
    let class = fixture("sample/Annotated");
    let elements = &class.annotations[0];
    assert_eq!(
        texts(elements.values.iter().map(|(_, value)| value)),
        [
            "-128",
            "'\u{FFFF}'",
            "java.lang.Double.NaN",
            "java.lang.Float.NEGATIVE_INFINITY",
            "-2147483648",
            "9223372036854775807L",
            "-32768",
            "true",
            r#""nul\u0000 lone\ud800""#,
            "sample.Operator.TIMES",
            "java.lang.String[].class",
            r#"@sample.Marker("nested")"#,
            "{1, 2, 3}",
        ]
    );
    let Some(Value::String(text)) = elements.value("aString") else { panic!("{elements}") };
    assert_eq!(text.as_mutf8().to_utf16().unwrap().last(), Some(&0xD800));
    assert_eq!(elements, &elements.clone(), "NaN equals itself here");
}

#[test]
fn defaults_parameter_names_and_varargs() {
    assert_eq!(
        method(&fixture("sample/Elements"), "aClass").default_value.unwrap().to_string(),
        "void.class"
    );
    assert_eq!(
        method(&fixture("sample/Annotated"), "method").to_string(),
        "public void method(@sample.Marker(\"first\") int first, java.lang.String plain, \
         @sample.Marker @sample.Hidden(4) long... rest)"
    );
}

#[test]
fn nesting() {
    let kind = |name| fixture(name).enclosing.map(|it| (it.kind, it.class.unwrap(), it.method_name));
    let outer = || "sample.Outer".to_owned();
    assert_eq!(kind("sample/Outer"), None);
    assert_eq!(kind("sample/Outer$Inner"), Some((NestingKind::Member, outer(), None)));
    assert_eq!(kind("sample/Outer$1Local"), Some((NestingKind::Local, outer(), Some("local".into()))));
    assert_eq!(kind("sample/Outer$1"), Some((NestingKind::Anonymous, outer(), None)));
    assert_eq!(fixture("sample/Outer$Inner$Deepest").source_name, "sample.Outer.Inner.Deepest");
    assert_eq!(fixture("sample/Outer$Inner").member_classes, ["sample.Outer$Inner$Deepest"]);
}

#[test]
fn a_record_needs_both_its_superclass_and_its_attribute() {
    let kind = |major, superclass, has_attribute| {
        let mut shape = Shape::new(major);
        shape.0.access_flags |= ClassFlags::FINAL;
        shape.0.super_class = shape.pool().add_class(superclass).ok();
        if has_attribute {
            shape.add(Attribute::Record(Table::new()));
        }
        assert_eq!(shape.read().record_components.is_some(), has_attribute);
        shape.read().kind
    };
    assert_eq!(kind(61, "java/lang/Record", true), ClassKind::Record);
    assert_eq!(kind(61, "java/lang/Record", false), ClassKind::Class);
    assert_eq!(kind(61, "java/lang/Object", true), ClassKind::Class);
    assert_eq!(kind(52, "java/lang/Record", true), ClassKind::Class);
}

#[test]
fn names_cannot_steer_a_terminal() {
    let mut shape = Shape::new(61);
    shape.field(FieldFlags::PUBLIC, "a\n\u{202E}", "Lp/\u{1b}c;", vec![]);
    assert_eq!(shape.read().fields[0].to_string(), r"public p.\u001bc a\u000a\u202e");
}
