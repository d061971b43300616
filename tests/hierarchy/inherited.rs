//! The members of a class in the eyes of Java.

use crate::{hierarchy, missing};

/// `O` in a sketch stands for `Object`.
fn members(sketch: &str, class: &str) -> Vec<String> {
    let hierarchy = hierarchy(&sketch.replace("LO;", "Ljava/lang/Object;"));
    let fields = hierarchy.inherited_fields(class).unwrap().into_iter();
    let fields = fields.map(|it| (format!("{} {}", it.signature.to_java(), it.member.name()), it.member));
    let methods = hierarchy.inherited_methods(class).unwrap().into_iter();
    let methods = methods.map(|it| (it.signature.to_java(&it.member.name().to_string()), it.member));
    let written = fields.chain(methods).filter(|(_, member)| member.class().name() != "java/lang/Object");
    written
        .map(|(text, member)| format!("{}: {}", member.class().name(), text.replace("java.lang.", "")))
        .collect()
}

const BOX: &str = "class Plain | public all()LList; ()LList<LS;>;
    class Box extends Plain signature <T:LO;>LPlain; | public item:LO; TT; | public put(LO;)V (TT;)V \
    | public static of(LO;)LBox; <T:LO;>(TT;)LBox<TT;>; \n";

fn with_box(sketch: &str, class: &str) -> Vec<String> {
    members(&format!("{BOX}{sketch}"), class)
}

#[test]
fn type_arguments_are_put_in_through_every_level() {
    let sketch =
        "class Mid extends Box signature <U:LO;>LBox<[TU;>; \n class C extends Mid signature LMid<LS;>;";
    let statics = ["Box: <T> Box<T> of(T)", "Plain: List<S> all()"];
    assert_eq!(with_box(sketch, "C"), [&["Box: S[] item", "Box: void put(S[])"][..], &statics].concat());
    assert_eq!(with_box(sketch, "Mid")[..2], ["Box: U[] item", "Box: void put(U[])"]);
}

#[test]
fn a_raw_type_erases_the_instance_members_of_generic_classes() {
    let expected =
        ["Box: Object item", "Box: void put(Object)", "Box: <T> Box<T> of(T)", "Plain: List<S> all()"];
    assert_eq!(with_box("class C extends Box", "C"), expected);
    assert_eq!(
        with_box("class Mid extends Box signature <U:LO;>LBox<LS;>; \n class C extends Mid", "C"),
        expected
    );
    for broken in ["LBox<LS;LS;>;", "LOther<LS;>;", "LBox<"] {
        assert_eq!(with_box(&format!("class C extends Box signature {broken}"), "C"), expected);
    }
}

#[test]
fn an_inner_class_takes_the_arguments_of_its_outer_class() {
    let sketch = "class Out signature <T:LO;>LO;
        class Out$In inside Out | public get()LO; ()TT;
        class C extends Out$In signature LOut<LS;>.In;
        class Raw extends Out$In";
    assert_eq!(members(sketch, "C"), ["Out$In: S get()"]);
    assert_eq!(members(sketch, "Raw"), ["Out$In: Object get()"]);
}

#[test]
fn a_methods_variable_does_not_capture_the_classs() {
    let sketch = "class A signature <T:LO;>LO; | public map(LO;)LO; <U:LO;>(TT;)TU;
        class C extends A signature <U:LO;>LA<TU;>;";
    assert_eq!(members(sketch, "C"), ["A: <U1> U1 map(U)"]);
}

#[test]
fn overridden_methods_are_left_out_with_or_without_bridges() {
    for (sketch, expected) in [
        ("class C extends Box signature LBox<LS;>; | public put(LS;)V", &["C: void put(S)"][..]),
        (
            "class C extends Box signature LBox<LS;>; | public put(LN;)V",
            &["C: void put(N)", "Box: void put(S)"],
        ),
        (
            "class C extends Box signature LBox<LS;>; | public synthetic bridge put(LO;)V",
            &["Box: void put(S)"],
        ),
        (
            "class Mid extends Box signature <U:LN;>LBox<TU;>; | public put(LN;)V
            class C extends Mid signature LMid<LS;>;",
            &["Mid: void put(N)"],
        ),
        (
            "class Mid extends Box signature <U:LN;>LBox<TU;>; | public put(LN;)V (TU;)V
            class C extends Mid",
            &["Mid: void put(N)"],
        ),
        // A local class, whose `V` belongs to a method.
        ("class C extends Box signature LBox<TV;>; | public put(LN;)V (TV;)V", &["C: void put(V)"]),
    ] {
        let mut found = with_box(sketch, "C");
        found.retain(|text| text.contains("put"));
        assert_eq!(found, expected, "{sketch}");
    }
}

#[test]
fn of_several_abstract_methods_the_narrowest_is_given() {
    let sketch = "class S
        interface Wide | public abstract get()LO;
        interface Narrow | public abstract get()LS;
        interface One implements Wide Narrow
        interface Other implements Narrow Wide";
    assert_eq!([members(sketch, "One"), members(sketch, "Other")], [["Narrow: S get()"]; 2]);
}

#[test]
fn only_what_java_inherits_is_given() {
    let sketch = "interface I | public static final k:I | public static s()V | private p()V | public d()V
        class a/A implements I | private own()V | local()V | protected kin()V | public <init>()V | synthetic f:I
        class a/Near extends a/A
        class b/Far extends a/A
        class a/Back extends b/Far";
    assert_eq!(
        members(sketch, "a/Near"),
        ["I: int k", "a/A: void local()", "a/A: void kin()", "I: void d()"]
    );
    assert_eq!(members(sketch, "a/Back"), ["I: int k", "a/A: void kin()", "I: void d()"]);
    let of_interface = hierarchy(sketch).inherited_methods("I").unwrap();
    let names: Vec<_> = of_interface.iter().map(|method| method.member.name().to_string()).collect();
    assert_eq!(names, ["s", "p", "d", "hashCode", "toString", "notify"]);
}

#[test]
fn a_field_hides_only_those_above_it() {
    let sketch = "interface I | public static final x:I
        class A implements I | private x:J
        class Hidden extends A
        class Beside extends A implements I";
    assert_eq!(members(sketch, "Hidden"), [""; 0]);
    assert_eq!(members(sketch, "Beside"), ["I: int x"]);
}

#[test]
fn a_missing_supertype_is_named() {
    let hierarchy = hierarchy("class A implements Lost \n class C extends A");
    assert_eq!(hierarchy.inherited_methods("C"), missing("Lost"));
    assert_eq!(hierarchy.inherited_fields("C"), missing("Lost"));
}
