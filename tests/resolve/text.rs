//! The Java text and its options. The expected values are in `tests/fixtures/src`.

use classnom::format::*;
use classnom::resolve::{Modifier, TextOptions, Value, escape, is_named};

use crate::support::shapes::{Shape, fixture, method};

fn options<'o>(change: impl FnOnce(&mut TextOptions<'o>)) -> TextOptions<'o> {
    let mut options = TextOptions::default();
    change(&mut options);
    options
}

#[test]
fn short_names_keep_the_classes_around_a_nested_one() {
    let mut shape = Shape::new(61);
    shape.inner_classes(&[("java/util/Map$Entry", "java/util/Map", "Entry", InnerClassFlags::STATIC)]);
    let signature = shape.signature("Ljava/util/Map$Entry<Ljava/lang/String;[LTop;>;");
    let annotations = Attribute::RuntimeVisibleAnnotations([shape.marker("p/q/A")].into());
    shape.field(FieldFlags::PUBLIC, "f", "Ljava/util/Map$Entry;", vec![signature, annotations]);
    let text = shape.read().display_as(options(|it| it.short_names = true)).to_string();
    assert_eq!(text, "public class T {\n    @A\n    public Map.Entry<String, Top[]> f;\n}");
}

#[test]
fn hidden_parameters_are_marked() {
    let shown = options(|it| (it.hidden_parameters, it.short_names) = (true, true));
    assert_eq!(
        method(&fixture("Params$Member"), "<init>").display_as(shown).to_string(),
        "Member(/* hidden */ Params this$0, @Params.On @A List<@B String> names)"
    );
}

#[test]
fn long_values_are_cut_between_characters() {
    let cut = |value: Value| value.display_as(options(|it| it.max_value_length = Some(3))).to_string();
    assert_eq!(cut(Value::String("aé😀".into())), "\"aé😀\"");
    assert_eq!(cut(Value::String("aé😀b".into())), "\"aé😀\"... /* 10 bytes */");
    assert_eq!(cut(Value::Array(vec![Value::Int(7); 500])), "{7, ... /* 500 values */}");
}

#[test]
fn members_are_selected_by_access_and_by_name() {
    let mut shape = Shape::new(61);
    shape.field(FieldFlags::PROTECTED, "open", "I", vec![]);
    shape.field(FieldFlags::PRIVATE, "closed", "I", vec![]);
    shape.method(MethodFlags::PUBLIC | MethodFlags::SYNTHETIC, "made", "()V", vec![]);
    shape.method(MethodFlags::PUBLIC, "<init>", "()V", vec![]);
    let class = shape.read();
    let api = class.display_as(options(|it| it.public_only = true)).to_string();
    assert_eq!(api, "public class T {\n    protected int open;\n    public T();\n}");
    let names = ["T".to_owned(), "closed".to_owned(), "other".to_owned()];
    let named = class.display_as_with(options(|it| it.members = &names), |f, index| write!(f, " // {index}"));
    assert_eq!(named.to_string(), "public class T {\n    private int closed;\n    public T() // 1\n}");
    assert!(!options(|it| it.members = &names[2..]).selects_any(&class));
    assert!(!options(|it| it.public_only = true).selects_any(&fixture("Params$1Local")));
}

#[test]
fn the_origin_of_a_local_class_is_named() {
    let text = fixture("Params$1Local").display_as(options(|it| it.origin = true)).to_string();
    assert!(text.starts_with("// compiled from Params.java\n// declared in Params."), "{text}");
    let mut class = fixture("Params$1Local");
    class.enclosing.as_mut().unwrap().method_descriptor = Some("(I[Ljava/lang/String;)V".into());
    let short = class.display_as(options(|it| (it.origin, it.short_names) = (true, true))).to_string();
    assert!(short.lines().nth(1).unwrap().ends_with("(int, String[])"), "{short}");
}

#[test]
fn different_names_look_different() {
    let names =
        ["a\n", r"a\u000a", r"a\u005cu000a", "a\\\n", "a", "a\u{200b}", "a\u{9b}", "a\u{e0041}", "a\u{a0}"];
    let texts = std::collections::HashSet::<_>::from_iter(names.map(|name| escape(name).to_string()));
    assert_eq!(texts.len(), names.len());
    assert!(texts.iter().all(|text| text.bytes().all(|byte| byte.is_ascii_graphic())), "{texts:?}");
    assert_eq!(escape(r"C:\users\é").to_string(), r"C:\users\é");
}

#[test]
fn a_class_without_identity_is_a_value_class_only_in_the_preview() {
    let read = |version| {
        let mut shape = Shape::new(0);
        (shape.0.version, shape.0.access_flags) = (version, ClassFlags::FINAL);
        shape.field(FieldFlags::FINAL | FieldFlags::STRICT_INIT, "x", "I", vec![]);
        let descriptor = shape.pool().add_utf8("LU;").unwrap();
        shape.add(Attribute::LoadableDescriptors([descriptor].into()));
        shape.read()
    };
    let value = read(Version::new(72, 65535));
    assert_eq!(value.to_string(), "final value class T {\n    /* strict */ final int x;\n}");
    assert_eq!(value.loadable_descriptors, ["LU;"]);
    let plain = read(Version::new(72, 0));
    assert_eq!(plain.modifiers, [Modifier::Final]);
    assert!(!plain.fields[0].strict_init && plain.loadable_descriptors.is_empty());
}

#[test]
fn a_class_is_sealed_only_from_the_version_that_has_that() {
    for (major, is_sealed) in [(52, false), (60, false), (61, true)] {
        let mut shape = Shape::new(major);
        let subclass = shape.pool().add_class("U").unwrap();
        shape.add(Attribute::PermittedSubclasses([subclass].into()));
        assert_eq!(shape.read().to_string().contains("sealed class T permits U"), is_sealed);
    }
}

#[test]
fn the_number_of_a_local_class_may_be_left_out() {
    for name in ["Pt.In", "In", "N.Pt.In", "p.N.Pt.In", "N$1Pt.In", "p/N$1Pt$In"] {
        assert!(is_named("p/N$1Pt$In", name), "{name}");
    }
    assert!(!is_named("p/N$1", "N") && !is_named("p/N$12", "2") && !is_named("p/N1Pt", "Pt"));
}
