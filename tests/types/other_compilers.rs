//! What scalac, kotlinc, groovyc and ecj write, against the sources in `tests/fixtures/compilers`.

use classnom::ClassFile;
use classnom::format::*;
use classnom::resolve::{ClassDeclaration, MethodDeclaration};

use crate::parameters::nested;
use crate::support::shapes::{Shape, method};

/// All the classes of one compiler, after `change` has had its go at each.
fn classes(compiler: &str, change: fn(&mut ClassFile<'_>)) -> Vec<ClassDeclaration> {
    let folder = format!("{}/tests/fixtures/compilers/{compiler}", env!("CARGO_MANIFEST_DIR"));
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    let read = |path| {
        let bytes = std::fs::read(path).unwrap();
        let mut class = ClassFile::parse(&bytes).unwrap();
        change(&mut class);
        class.declaration()
    };
    files.iter().map(read).inspect(|class| assert_eq!(class.errors, [])).collect()
}

fn class(compiler: &str, name: &str) -> ClassDeclaration {
    classes(compiler, |_| {}).into_iter().find(|class| class.name.starts_with(name)).unwrap()
}

fn drop_variable_names(class: &mut ClassFile<'_>) {
    let mut methods = Vec::from_iter(&class.methods);
    for method in &mut methods {
        let Some(info) = method.attributes.of_kind(&class.constant_pool, AttributeKind::Code) else {
            continue;
        };
        let body = info.info.to_vec();
        let (_, mut code) = code_attribute(&body).unwrap();
        code.attributes = Table::new();
        method.attributes.set(&mut class.constant_pool, &Attribute::Code(code)).unwrap();
    }
    class.methods = methods.into();
}

/// The constructors that the source has, or implies.
fn constructors(classes: &[ClassDeclaration]) -> Vec<(&str, &MethodDeclaration)> {
    let all = classes.iter().flat_map(|class| class.methods.iter().map(|it| (&*class.name, it)));
    let is_accessor = |it: &MethodDeclaration| it.descriptor.contains("DefaultConstructorMarker");
    all.filter(|(_, it)| it.is_constructor() && !is_accessor(it)).collect()
}

fn hidden(method: &MethodDeclaration) -> Vec<bool> {
    method.parameters.iter().map(|it| it.hidden).collect()
}

#[test]
fn exactly_the_parameters_of_the_source_are_declared() {
    for (compiler, least) in [("scalac", 50), ("kotlinc", 50), ("groovyc", 25)] {
        let (classes, mut parameters) = (classes(compiler, |_| {}), 0);
        for (class, constructor) in constructors(&classes) {
            assert!(!constructor.parameters_uncertain, "{compiler} {class}");
            // As in Java, an anonymous class declares the arguments that it passes to its superclass.
            let passes_on =
                matches!((compiler, class), ("kotlinc", "Shapes$superArgument$1") | ("groovyc", "Shapes$3"));
            for (index, parameter) in constructor.parameters.iter().enumerate() {
                let is_own = parameter.name.as_ref().is_some_and(|name| name.starts_with("own"));
                let is_passed_on = passes_on && index + 1 == constructor.parameters.len();
                assert_eq!(!parameter.hidden, is_own || is_passed_on, "{compiler} {class} {index}");
                parameters += 1;
            }
        }
        assert!(parameters >= least, "{compiler}: {parameters}");
    }
}

#[test]
fn without_names_what_is_certain_is_still_right() {
    for compiler in ["scalac", "kotlinc", "groovyc"] {
        let (named, unnamed) = (classes(compiler, |_| {}), classes(compiler, drop_variable_names));
        let pairs = constructors(&named).into_iter().zip(constructors(&unnamed));
        let certain: Vec<_> = pairs.filter(|(_, (_, it))| !it.parameters_uncertain).collect();
        assert!(2 * certain.len() > constructors(&named).len(), "{compiler}");
        for ((class, expected), (_, found)) in certain {
            assert!(found.parameters.iter().all(|it| it.name.is_none()));
            assert_eq!(hidden(found), hidden(expected), "{compiler} {class}");
        }
    }
}

#[test]
fn signatures_leave_out_different_parameters() {
    let head = |compiler, name| method(&class(compiler, name), "<init>").to_string();
    assert_eq!(head("scalac", "Shapes$Box$1"), "public Box$1(T ownItem)");
    assert_eq!(head("kotlinc", "Shapes$localGeneric$Box"), "public Box(T ownItem)");
    assert!(head("kotlinc", "Shapes$Generic").starts_with("public Generic(T ownItem, @org.jetbrains"));
}

#[test]
fn a_capture_is_not_the_enclosing_instance() {
    let receiver = |name| method(&class("kotlinc", name), "<init>").receiver_type.map(|it| it.to_string());
    assert_eq!(receiver("Shapes$capturesOuterType$1"), None);
    assert_eq!(receiver("Shapes$both$1").unwrap(), "Shapes");
}

#[test]
fn a_method_that_scalac_lifts_hides_its_captures() {
    let classes = classes("scalac", |_| {});
    let helper = classes.iter().flat_map(|it| &it.methods).find(|it| it.name.starts_with("helper$")).unwrap();
    assert_eq!(hidden(helper), [false, true]);
}

#[test]
fn ecj_names_no_variable_for_a_capture_without_a_field() {
    for compiler in ["ecj", "javac"] {
        assert_eq!(hidden(&method(&class(compiler, "Prologue$1Early"), "<init>")), [true, false, true]);
    }
}

#[test]
fn a_capture_without_a_field_is_not_taken_for_an_enclosing_instance() {
    let constructor = |compiler, change| {
        let class = classes(compiler, change).into_iter().find(|it| it.name == "Prologue$1Alike").unwrap();
        let constructor = method(&class, "<init>");
        assert_eq!(hidden(&constructor), [false, true], "{compiler}");
        assert_eq!(constructor.parameters[0].annotations.len(), 1, "{compiler}");
        constructor
    };
    assert!(!constructor("javac", |_| {}).parameters_uncertain);
    assert!(!constructor("ecj", |_| {}).parameters_uncertain);
    assert!(constructor("ecj", drop_variable_names).parameters_uncertain);
}

#[test]
fn paths_in_classes_without_an_enclosing_instance() {
    for compiler in ["javac", "ecj"] {
        let classes = classes(compiler, |_| {});
        let types = |name| {
            let fields = classes.iter().flat_map(|it| &it.fields).filter(move |it| it.name == name);
            Vec::from_iter(fields.map(|it| it.ty.to_string().split_once('.').unwrap().1.to_owned()))
        };
        assert_eq!(types("onOuter"), ["@Prologue.T M.N"; 5], "{compiler}");
        assert_eq!(types("onInner"), ["M.@Prologue.T N"; 5], "{compiler}");
        assert_eq!(types("itself"), ["@Prologue.T M"; 2], "{compiler}");
    }
}

#[test]
fn a_local_class_goes_by_the_name_in_its_source() {
    for (compiler, file) in
        [("javac", "Prologue$1Early"), ("scalac", "Shapes$Early$1"), ("kotlinc", "Shapes$localEarly$Early")]
    {
        let bytes = std::fs::read(format!("tests/fixtures/compilers/{compiler}/{file}.class")).unwrap();
        let class = ClassFile::parse(&bytes).unwrap();
        assert!(class.is_named("Early") && class.is_named(file), "{file}");
        assert!(!class.is_named("Earl") && !class.is_named("arly") && !class.is_named("Shapes"), "{file}");
    }
}

/// A constructor that stores each of these parameters, all objects, in a synthetic field of this name.
fn storing(mut shape: Shape, descriptor: &str, stores: &[(u8, &str)]) -> MethodDeclaration {
    let mut code = Vec::new();
    for &(slot, name) in stores {
        shape.field(FieldFlags::SYNTHETIC | FieldFlags::FINAL, name, "LOuter;", vec![]);
        let [high, low] = shape.pool().add_fieldref("T", name, "LOuter;").unwrap().0.to_be_bytes();
        code.extend([Opcode::Aload0 as u8, Opcode::Aload as u8, slot, Opcode::Putfield as u8, high, low]);
    }
    let (exception_table, attributes) = Default::default();
    let code = Code { max_stack: 2, max_locals: 9, code: code.into(), exception_table, attributes };
    shape.method(MethodFlags::PUBLIC, "<init>", descriptor, vec![Attribute::Code(code)]);
    shape.read().methods.remove(0)
}

#[test]
fn kotlinc_2_passes_the_enclosing_instance_after_the_captures() {
    let constructor = storing(nested(52, ""), "(Ljava/lang/String;LOuter;)V", &[(1, "$k"), (2, "this$0")]);
    assert_eq!((hidden(&constructor), constructor.parameters_uncertain), (vec![true, true], false));
    assert_eq!(constructor.receiver_type.unwrap().to_string(), "Outer");
}

#[test]
fn stores_show_what_a_shrinker_has_renamed() {
    let top_level = storing(Shape::new(52), "(LOuter;I)V", &[(1, "a")]);
    assert_eq!((hidden(&top_level), top_level.parameters_uncertain), (vec![true, false], false));
    // The `int` may be declared, or a capture whose field was dropped.
    let local = storing(nested(52, ""), "(LOuter;ILOuter;)V", &[(1, "a"), (3, "b")]);
    assert_eq!((hidden(&local), local.parameters_uncertain), (vec![true, false, true], true));
    assert_eq!(hidden(&storing(Shape::new(52), "(LOuter;)V", &[(1, "$$delegate_0")])), [false]);
}

#[test]
fn scalac_2_13_flags_the_enclosing_instance_but_no_capture() {
    let mut shape = nested(52, "");
    let rows =
        [("$outer", ParameterFlags::SYNTHETIC), ("n", ParameterFlags::FINAL), ("k$1", ParameterFlags::FINAL)];
    let rows = rows.map(|(name, access_flags)| MethodParameter {
        name_index: shape.pool().add_utf8(name).ok(),
        access_flags,
    });
    let table = Attribute::MethodParameters(MethodParameters { parameters: rows.into() });
    shape.method(MethodFlags::PUBLIC, "<init>", "(LHost;II)V", vec![table]);
    let constructor = &shape.read().methods[0];
    assert_eq!((hidden(constructor), constructor.parameters_uncertain), (vec![true, false, true], false));
}
