//! One aligned list of parameters, however each table counts them.

use classnom::format::*;
use classnom::resolve::{MethodDeclaration, Unplaced};

use crate::support::shapes::{Shape, fixture, method, reasons, texts};

/// Each parameter as text, with a hidden one in parentheses.
fn listed(method: &MethodDeclaration) -> Vec<String> {
    let parameters = method.parameters.iter().map(|it| {
        let text = [texts(&it.annotations), texts([&it.ty]), texts(it.name.iter().filter(|_| !it.hidden))]
            .concat()
            .join(" ");
        if it.hidden { format!("({text})") } else { text }
    });
    parameters.collect()
}

fn constructor(class: &str) -> Vec<String> {
    let constructor = method(&fixture(class), "<init>");
    assert!(!constructor.parameters_uncertain);
    listed(&constructor)
}

#[test]
fn the_outer_instance_and_an_enums_name_and_ordinal_come_first() {
    assert_eq!(
        constructor("Params$Member"),
        ["(Params)", "@Params.On java.util.@A List<java.lang.@B String> names"]
    );
    let expected = ["(java.lang.String)", "(int)", "@Params.On java.lang.@A String label", "int weight"];
    assert_eq!(constructor("Params$Kind"), expected);
}

#[test]
fn a_local_classes_captures_come_last() {
    let expected = ["(Params)", "@Params.On java.lang.@A String own", "(java.lang.String)", "(int)"];
    assert_eq!(constructor("Params$1Local"), expected);
    assert_eq!(constructor("Params$1Free"), ["@Params.On @A Params declared", "(java.lang.String)"]);
}

#[test]
fn in_a_constructors_prologue_the_enclosing_instance_is_one_further_out() {
    assert_eq!(constructor("Params$Early$1Prologue"), ["(Params)", "@Params.On java.lang.@A String own"]);
}

#[test]
fn a_lambdas_captures_come_first() {
    assert_eq!(
        listed(&method(&fixture("Params"), "lambda$")),
        ["(java.lang.String)", "java.lang.@A String own"]
    );
}

#[test]
fn a_compact_constructors_parameters_are_mandated_but_not_hidden() {
    assert!(
        method(&fixture("Params$Compact"), "<init>")
            .parameters
            .iter()
            .all(|it| !it.hidden && it.name.is_some())
    );
}

#[test]
fn javac_counts_the_enclosing_class_in_the_path_to_a_local_one() {
    assert_eq!(fixture("Params$1Local").fields[0].ty.to_string(), "@A Local.@B Part");
}

/// `T` as a class within `Outer`: a member, or local if `outer` is empty.
pub fn nested(major: u16, outer: &str) -> Shape {
    let mut shape = Shape::new(major);
    shape.inner_classes(&[("T", outer, "T", InnerClassFlags::default())]);
    if outer.is_empty() {
        let class_index = shape.pool().add_class("Outer").unwrap();
        shape.add(Attribute::EnclosingMethod(EnclosingMethod { class_index, method_index: None }));
    }
    shape
}

/// A table of `rows` parameters, with `@A` on the last.
fn last_annotated(shape: &mut Shape, rows: usize) -> Attribute<'static> {
    let mut parameters = vec![Table::new(); rows];
    parameters[rows - 1].push(shape.marker("A"));
    Attribute::RuntimeVisibleParameterAnnotations(ParameterAnnotations { parameters: parameters.into() })
}

#[test]
fn shrinkers_pad_the_annotation_table_and_compilers_do_not() {
    for rows in [1, 2] {
        let mut shape = nested(52, "Outer");
        let table = last_annotated(&mut shape, rows);
        shape.method(MethodFlags::PUBLIC, "<init>", "(LOuter;I)V", vec![table]);
        let constructor = &shape.read().methods[0];
        assert_eq!(listed(constructor), ["(Outer)", "@A int"]);
        assert!(!constructor.parameters_uncertain);
    }
}

#[test]
fn ecj_writes_no_signature_for_a_local_class_with_captures() {
    let mut shape = nested(52, "");
    shape.field(FieldFlags::SYNTHETIC, "this$0", "LOuter;", vec![]);
    shape.field(FieldFlags::SYNTHETIC, "val$count", "I", vec![]);
    shape.method(MethodFlags::PUBLIC, "<init>", "(LOuter;II)V", vec![]);
    assert_eq!(listed(&shape.read().methods[0]), ["(Outer)", "int", "(int)"]);
}

#[test]
fn ecj_keeps_no_field_for_what_only_the_constructor_captures() {
    let mut shape = nested(52, "");
    let table = last_annotated(&mut shape, 1);
    shape.method(MethodFlags::PUBLIC, "<init>", "(II)V", vec![table]);
    assert_eq!(listed(&shape.read().methods[0]), ["@A int", "(int)"]);
}

#[test]
fn a_dropped_variable_does_not_make_its_parameter_a_capture_for_certain() {
    let mut shape = nested(61, "");
    let (name_index, descriptor_index) =
        (shape.pool().add_utf8("used").unwrap(), shape.pool().add_utf8("I").unwrap());
    let row = LocalVariable { start_pc: 0, length: 1, name_index, descriptor_index, index: 1 };
    let table = AttributeInfo::new(shape.pool(), &Attribute::LocalVariableTable(vec![row].into())).unwrap();
    let code =
        Code { code: vec![0xB1].into(), max_locals: 3, attributes: vec![table].into(), ..Code::default() };
    shape.method(MethodFlags::PUBLIC, "<init>", "(II)V", vec![Attribute::Code(code)]);
    assert!(shape.read().methods[0].parameters_uncertain);
}

#[test]
fn javac_19_can_leave_no_sign_of_the_outer_instance() {
    let mut shape = nested(63, "");
    let entry = shape.type_annotations(&[(TargetType::FormalParameter, TargetInfo::FormalParameter(0), &[])]);
    shape.method(MethodFlags::PUBLIC, "<init>", "(LOuter;I)V", vec![entry]);
    let class = shape.read();
    assert!(class.methods[0].parameters_uncertain);
    assert_eq!(reasons(&class), [Some(Unplaced::UncertainParameters)]);
}

#[test]
fn a_short_signature_goes_where_it_fits_if_that_is_one_place() {
    let read = |descriptor| {
        let mut shape = Shape::new(52);
        let signature = shape.signature("(Ljava/util/List<TE;>;)V");
        shape.method(MethodFlags::STATIC, "m", descriptor, vec![signature]);
        shape.read().methods.remove(0)
    };
    assert_eq!(listed(&read("(ILjava/util/List;J)V")), ["(int)", "java.util.List<E>", "(long)"]);
    let open = read("(Ljava/util/List;Ljava/util/List;)V");
    assert!(open.parameters_uncertain);
    assert_eq!(listed(&open), ["java.util.List"; 2]);
}

#[test]
fn method_parameters_may_lack_names_and_rows() {
    let mut shape = Shape::new(65);
    let row = |name_index| MethodParameter { name_index, access_flags: ParameterFlags::default() };
    let rows = [row(None), row(shape.pool().add_utf8("second").ok())];
    let table = Attribute::MethodParameters(MethodParameters { parameters: rows.into() });
    shape.method(MethodFlags::STATIC, "m", "(IJZ)V", vec![table]);
    let method = &shape.read().methods[0];
    assert_eq!(listed(method), ["int", "long second", "boolean"]);
    assert!(method.parameters_uncertain);
}

#[test]
fn an_annotation_on_a_parameter_past_the_last_is_an_error() {
    let mut shape = Shape::new(52);
    let table = last_annotated(&mut shape, 2);
    shape.method(MethodFlags::STATIC, "m", "(I)V", vec![table]);
    assert_eq!(shape.read().errors[0].kind(), classnom::ErrorKind::CountMismatch);
}
