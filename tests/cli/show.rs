//! `show` and `find`.

use classnom::format::{Attribute, AttributeInfo, Code, FieldFlags, MethodFlags};

use crate::run::{assert_has, fine, piped};
use crate::support::shapes::Shape;

#[test]
fn a_record_with_its_private_members() {
    let out = fine("show --class Point .").out;
    assert_has(
        &out,
        &[
            "Point.class (version 69.0)\n// compiled from Point.java\npublic record sample.Point(int x, int y) {\n    private final int x;\n",
        ],
    );
    assert_eq!(out.matches("(version").count(), 1);
}

#[test]
fn code_has_resolved_operands_and_type_annotations() {
    assert_has(
        &fine("show --code Targets.class sample/Lambdas.class sample/Instructions.class").out,
        &[
            "// instanceof: java.lang.@A String @B []\n           1: instanceof [Ljava/lang/String;\n",
            "// local variable: java.util.@A List<java.lang.@B String> names\n",
            "// cast: unplaced @B: the file has only the erased type\n",
            "invokeinterface java/util/List.clear:()V\n",
            "catch java/lang/IllegalStateException at ",
            "//     REF_invokeInterface java/util/List.size:()I\n",
            ": wide iinc 0, ",
            ": tableswitch {\n",
        ],
    );
}

#[test]
fn each_broken_part_is_named_and_the_rest_is_shown() {
    let mut shape = Shape::new(61);
    let signature = shape.signature("Z");
    shape.field(FieldFlags::PUBLIC, "f", "Z", vec![signature]);
    let attributes = [AttributeInfo::custom(shape.pool(), "StackMapTable", &[0, 1, 200][..]).unwrap()].into();
    let code = Code { code: vec![0x00, 0x12, 0xEE, 0xFE].into(), attributes, ..Code::default() };
    shape.method(MethodFlags::STATIC, "m", "()V", vec![Attribute::Code(code)]);

    let run = piped("show --code absent.jar - sample/Point.class", &shape.bytes());
    assert_eq!(run.status, 1);
    assert_has(
        &run.out,
        &["public boolean f;", "0: nop\n", "1: ldc #238 (invalid)\n", "record sample.Point"],
    );
    assert_has(
        &run.err,
        &[
            "absent.jar",
            "Signature of field f",
            "reserved frame type 200",
            "unknown opcode 0xfe",
            "no constant #238",
        ],
    );
    assert_eq!(run.err.lines().count(), 5);
}

#[test]
fn a_class_too_large_for_a_workers_buffer_is_whole_and_in_order() {
    let mut shape = Shape::new(61);
    let name = "x".repeat(60_000);
    (0..30).for_each(|index| {
        shape.field(FieldFlags::PUBLIC, &format!("f{index}"), &format!("L{name};"), vec![])
    });
    let out = piped("show sample/Point.class - sample/Marker.class", &shape.bytes()).out;
    assert_eq!(out.matches(&name).count(), 30);
    assert!(
        ["sample.Point(", " f0;", " f29;", "sample.Marker {"].map(|part| out.find(part).unwrap()).is_sorted()
    );
}

#[test]
fn find_prints_a_line_for_each_use_or_class() {
    assert_eq!(
        fine("find --annotation Marker sample/Outer$Inner.class").out,
        "sample.Outer$Inner\tmethod <init>(Lsample/Outer;Ljava/util/List;)V, parameter 1\t\
         @sample.Marker(\"items\")\tsample/Outer$Inner.class\n"
    );
    assert_eq!(
        fine("find --records sample/Point.class sample/Marker.class").out,
        "sample.Point\tsample/Point.class\n"
    );
    let lines = fine("find --json --records --annotation Typed.Invisible sample").json();
    assert_eq!((&lines[0]["class"], &lines[0]["place"]), (&"sample.Pair".into(), &"type".into()));
    assert_eq!(lines[0]["type"], "java.util.@sample.Typed.Invisible Map<java.lang.String, int[]>");
}

#[test]
fn a_local_class_of_scalac_is_found_beside_another_of_its_name() {
    let out = fine("show --class Early ../compilers/scalac ../compilers/kotlinc").out;
    assert_has(&out, &["Shapes$Early$1", "compilers/kotlinc"]);
}
