//! `check` as a verifier, `show --frames`, and what else `--class-path` is consulted for.

use classnom::ClassFile;
use classnom::format::{Attribute, ClassFlags, Code, FieldFlags, InnerClassFlags, MethodFlags, Version};

use crate::archives::{deflated, zip};
use crate::paths::Folder;
use crate::run::{assert_has, assert_lacks, fine, piped};
use crate::support::shapes::Shape;

fn shape(name: &str, superclass: &str) -> Shape {
    Shape(ClassFile::new(Version::new(61, 0), ClassFlags::PUBLIC, name, Some(superclass)).unwrap())
}

/// The class `T`, whose methods return their one parameter.
fn returning(descriptors: &[&str]) -> Vec<u8> {
    let mut shape = Shape::new(61);
    let code = Code { code: vec![0x2A, 0xB0].into(), max_stack: 1, max_locals: 1, ..Code::default() };
    for descriptor in descriptors {
        shape.method(MethodFlags::STATIC, "m", descriptor, vec![Attribute::Code(code.clone())]);
    }
    shape.bytes()
}

/// `T` verifies only where `Cat` extends `Animal`.
fn zoo() -> Folder {
    let client = || deflated("T.class", returning(&["(LCat;)LAnimal;"]));
    let animal = || deflated("Animal.class", shape("Animal", "java/lang/Object").bytes());
    let cat = |superclass| deflated("Cat.class", shape("Cat", superclass).bytes());
    Folder::with([
        ("client.jar", zip([client()])),
        ("good.jar", zip([animal(), cat("Animal")])),
        ("bad.jar", zip([animal(), cat("java/lang/Object")])),
        ("whole.jar", zip([client(), animal(), cat("Animal")])),
    ])
}

#[test]
fn each_method_that_fails_is_reported_with_its_frame() {
    let run = piped("check -", &returning(&["([I)[J", "([I)[I", "(I)[I"]));
    assert_eq!(run.status, 1);
    assert_has(
        &run.out,
        &["long[]", "\n  in -, m([I)[J, at byte ", "m(I)[I", "1 class checked: 2 errors, 0 warnings\n"],
    );
    let unindented = run.out.lines().filter(|line| !line.starts_with("  "));
    assert!(
        unindented.count() == 3 && run.out.contains("\n  locals: [0: int]\n  stack:  []\n"),
        "{}",
        run.out
    );
}

#[test]
fn a_missing_class_is_no_error_and_the_summary_tells_how_to_supply_it() {
    let run = zoo().run("check --strict client.jar");
    assert_eq!((run.status, &*run.err), (0, ""));
    assert_has(
        &run.out,
        &["--class-path", "Animal", "1 class checked: 0 errors, 0 warnings; 1 class missing\n"],
    );
    assert_lacks(&run.out, &["assumed"]);
    assert_has(
        &zoo().run("check --assumptions client.jar").out,
        &["assumed: Cat must be a subtype of Animal\n"],
    );
    assert_has(
        &piped("check -", &returning(&["(Ljava/util/Stack;)Ljava/util/Vector;"])).out,
        &["--class-path \"$JAVA_HOME\""],
    );
}

#[test]
fn the_own_archive_comes_first_then_the_paths_then_the_class_path() {
    let zoo = zoo();
    for (arguments, status) in [
        ("client.jar -cp good.jar", 0),
        ("client.jar -cp bad.jar", 1),
        ("client.jar -cp good.jar:bad.jar", 0),
        ("-cp bad.jar client.jar good.jar", 0),
        ("-cp good.jar client.jar bad.jar", 1),
        ("bad.jar whole.jar", 0),
        ("bad.jar whole.jar client.jar", 1),
    ] {
        let run = zoo.run(&format!("check {arguments}"));
        assert_eq!((run.status, run.out.contains("missing")), (status, false), "{arguments}: {}", run.out);
    }
}

#[test]
fn frames_give_the_stack_and_the_locals_that_have_changed() {
    let out = fine("show --frames --short --member uninitialized --member concatenate sample").out;
    let lines: Vec<&str> = out.lines().map(str::trim).collect();
    let expected = [
        "// stack: [], locals: [0: String, 1: long]",
        "0: aload_0  // name",
        "// stack: [String]",
        "1: lload_1  // count",
        "// stack: [String, long]",
    ];
    assert!(lines.windows(5).any(|window| window == expected), "{out}");
    assert_has(&out, &["// stack: [uninitialized (new at 0)]\n"]);
}

#[test]
fn frames_of_code_that_fails_come_with_the_reason() {
    let run = piped("show --frames -", &returning(&["([I)[J"]));
    assert_has(&run.out, &["locals: [0: int[]]", "// does not verify: "]);
}

#[test]
fn missing_nesting_comes_from_the_class_path() {
    let mut user = Shape::new(61);
    user.field(FieldFlags::PUBLIC, "f", "Lp/Outer$Inner;", vec![]);
    let mut inner = shape("p/Outer$Inner", "java/lang/Object");
    inner.inner_classes(&[("p/Outer$Inner", "p/Outer", "Inner", InnerClassFlags::STATIC)]);
    let folder = Folder::with([("T.class", user.bytes()), ("lib/p/Outer$Inner.class", inner.bytes())]);
    assert_has(&folder.run("show T.class").out, &["p.Outer$Inner f;"]);
    assert_has(&folder.run("show -cp lib T.class").out, &["p.Outer.Inner f;"]);
    assert_eq!(folder.run("dump -cp lib T.class").json()[0]["fields"][0]["type"], "p.Outer.Inner");
}

#[test]
fn a_local_class_is_found_by_its_source_name() {
    assert_eq!(fine("dump --class Local sample").json()[0]["name"], "sample.Outer$1Local");
}

#[test]
fn text_from_the_class_is_not_taken_for_a_frame() {
    let mut shape = Shape::new(61);
    let name = "f; before it, locals: [a], stack: [b]";
    shape.field(FieldFlags::PUBLIC, name, "I", vec![]);
    let run = piped("check -", &shape.bytes());
    assert_has(run.out.lines().next().unwrap(), &[name, "is no unqualified name"]);
    assert_has(&piped("show --raw --html -", &shape.bytes()).out, &["is no unqualified name"]);

    let bytes = returning(&["(La], stack: b;)V"]);
    for command in ["check -", "link -"] {
        assert_has(
            &piped(command, &bytes).out,
            &["\n  locals: [0: a], stack: b]\n  stack:  [a], stack: b]\n"],
        );
    }
}

#[test]
fn a_deep_stack_is_listed_from_its_top() {
    let mut shape = Shape::new(61);
    // 64 times `aconst_null`, then `iconst_0` and `return`.
    let code = [vec![0x01; 64], vec![0x03, 0xB1]].concat();
    let code = Code { code: code.into(), max_stack: 65, ..Code::default() };
    shape.method(MethodFlags::STATIC, "m", "()V", vec![Attribute::Code(code)]);
    let last = format!("// stack: [..., {}int]\n", "null, ".repeat(63));
    assert_has(&piped("show --frames -", &shape.bytes()).out, &[&last]);
}
