//! Annotations of every kind (JVMS 4.7.16 to 4.7.22).

use super::*;

pub(super) fn add(suite: &mut Suite) {
    let annotated =
        |annotation: &str| class().attribute(&format!("RuntimeVisibleAnnotations{{ 0001 {annotation} }}"));
    let value = |value: &str| annotated(&format!("'LA; 0001 'v {value}"));
    suite
        .rule(Rule::AnnotationType)
        .pass("a descriptor", annotated("'Lp/A; 0000"))
        .warning("an internal name", annotated("'p/A 0000"))
        .warning("a Class", annotated("class:A 0000"))
        .warning("an internal name in a nested annotation", value("40 'p/A 0000"))
        .warning(
            "on a parameter",
            method("(I)V", &["RuntimeInvisibleParameterAnnotations{ 01 0001 'A 0000 }"]),
        )
        .warning("on a type", field("I", &["RuntimeInvisibleTypeAnnotations{ 0001 13 00 'A 0000 }"]));
    suite
        .rule(Rule::ElementValue)
        .pass("the narrow types", value("5b 0005 42 int:1 43 int:1 49 int:1 53 int:1 5a int:1"))
        .pass("the other numbers", value("5b 0003 4a long:1 46 float:1 44 double:1"))
        .pass("a string, an enum and two classes", value("5b 0004 73 's 65 'LE; 'C 63 'V 63 '[I"))
        .warning("J with an Integer", value("4a int:1"))
        .warning("Z with a Float", value("5a float:1"))
        .warning("s with a String", value("73 string:s"))
        .warning("e with an internal name", value("65 'E 'C"))
        .warning("e with no constant name", value("65 'LE; 0000"))
        .warning("c with an internal name", value("63 'p/C"))
        .warning("a name that is a Class", annotated("'LA; 0001 class:T 73 's"))
        .warning(
            "after a nested annotation and array",
            value("5b 0002 40 'LB; 0001 'w 5b 0001 49 int:1 49 's"),
        )
        .warning("in a default value", method("()D", &["AnnotationDefault{ 44 float:1 }"]));
    let rows = |body| method("(IJ)V", &[&format!("RuntimeVisibleParameterAnnotations{{ {body} }}")]);
    let constructor = |descriptor| {
        class().method(0, "<init>", descriptor, &[THROW, "RuntimeVisibleParameterAnnotations{ 01 0000 }"])
    };
    let member = |flags: u16| format!("InnerClasses{{ 0001 class:T class:java/lang/Thread 'T {flags:04x} }}");
    suite
        .rule(Rule::ParameterAnnotations)
        .pass("a row for each", rows("02 0000 0000"))
        .pass(
            "a row too few, where reflection does not look",
            method("(IJ)V", &["RuntimeInvisibleParameterAnnotations{ 01 0000 }"]),
        )
        .pass("no row for the outer instance", constructor("(LO;I)V").attribute(&member(0)))
        .pass(
            "no rows for what a local class captures",
            constructor("(LO;IJ)V").attribute("EnclosingMethod{ class:O 0000 }"),
        )
        .pass(
            "no rows for an enum's name and ordinal",
            constructor("(Ljava/lang/String;II)V").flags(0x4031).extends("class:java/lang/Enum"),
        )
        .warning("a row too few in a method", rows("01 0000"))
        .warning("a row too few in a constructor", constructor("(LO;I)V"))
        .warning("a row too few in a static member class", constructor("(LO;I)V").attribute(&member(STATIC)))
        .warning("two rows too few in an inner class", constructor("(LO;IJ)V").attribute(&member(0)))
        .warning("three rows for two parameters", rows("03 0000 0000 0000"));
    targets(suite);
    paths(suite);
}

fn targets(suite: &mut Suite) {
    let on = |target| type_annotation(target, "00");
    suite
        .rule(Rule::TypeAnnotationTarget)
        .pass("a field target on a record component", record(&[&on("13")]))
        .warning("a return target on a field", field("I", &[&on("14")]))
        .warning("a target in code on a method", method("()V", &[&on("44 0000")]))
        .warning("a receiver target in code", code_with("b1", &[], &[&on("15")]));
    let generic = |target| class().attribute(&signature("<X:LA;>Ljava/lang/Object;")).attribute(&on(target));
    let throwing = |target| method("(I)V", &["Exceptions{ 0001 class:E }", &on(target)]);
    let in_code = |target| code_with("10 00 b1", &[], &[&on(target)]);
    suite
        .rule(Rule::TypeAnnotationIndex)
        .pass("the type parameter", generic("00 00"))
        .pass("its bound", generic("11 00 00"))
        .pass("the superclass", generic("10 ffff"))
        .pass("the parameter", throwing("16 00"))
        .pass("the thrown type", throwing("17 0000"))
        .pass("a local variable to the end of the code", in_code("40 0001 0000 0003 0001"))
        .pass("an instruction", in_code("47 0002 00"))
        .warning("the second of one type parameter", generic("00 01"))
        .warning("the second of one bound", generic("11 00 01"))
        .warning("the first of no interfaces", generic("10 0000"))
        .warning("the second of one parameter", throwing("16 01"))
        .warning("the second of one thrown type", throwing("17 0001"))
        .warning("the first of no handlers", in_code("42 0000"))
        .warning("an offset past the code", in_code("43 0003"));
}

fn paths(suite: &mut Suite) {
    let list = |path| field("[LL;", &[&signature("[LL<+LA;>;"), &type_annotation("13", path)]);
    suite
        .rule(Rule::TypePathStep)
        .pass("kinds 0, 3 and 2", list("03 0000 0300 0200"))
        .warning("an array step with an index", list("01 0001"))
        .warning("kind 4", list("01 0400"));
    suite
        .rule(Rule::TypePath)
        .pass("a wildcard", list("02 0000 0300"))
        .warning("two array steps in one dimension", list("02 0000 0000"))
        .warning("a type argument of an array", list("01 0300"))
        .warning("the bound of what is no wildcard", list("02 0000 0200"));
}
