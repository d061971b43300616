//! Resolving one member at a time, and with options.

use std::collections::HashMap;

use classnom::format::*;
use classnom::hierarchy::{self, Hierarchy};
use classnom::resolve::{self, ResolveOptions};
use classnom::{ClassFile, ErrorKind};

use crate::support::fixtures;
use crate::support::shapes::Shape;

#[test]
fn a_member_alone_is_what_it_is_in_its_class() {
    for (name, bytes) in fixtures::all() {
        let class = ClassFile::parse(&bytes).unwrap();
        let whole = class.declaration();
        assert_eq!(Vec::from_iter(class.methods().map(|it| it.declaration())), whole.methods, "{name}");
        assert_eq!(Vec::from_iter(class.fields().map(|it| it.try_declaration().unwrap())), whole.fields);
        let components =
            class.record_components().unwrap().map(|all| all.map(|it| it.declaration()).collect());
        assert_eq!(components, whole.record_components);
    }
}

#[test]
fn a_stream_of_methods_gives_the_text_of_the_whole_declaration() {
    for (name, bytes) in fixtures::all() {
        let class = ClassFile::parse(&bytes).unwrap();
        let stream = resolve::DeclarationStream::new(&class, &ResolveOptions::new());
        let whole = class.declaration();
        assert_eq!(stream.display_as(Default::default()).to_string(), whole.to_string(), "{name}");
        assert_eq!(stream.take_errors(), (whole.errors, whole.omitted_errors));
    }
}

/// `T`, with a field of the type `p/A$B` and a row that makes that a member.
fn with_nested_field() -> Shape {
    let mut shape = Shape::new(61);
    shape.field(FieldFlags::PUBLIC, "f", "Lp/A$B;", vec![]);
    shape.inner_classes(&[("p/A$B", "p/A", "B", InnerClassFlags::STATIC)]);
    shape
}

#[test]
fn what_members_share_does_not_outlive_an_edit() {
    let bytes = with_nested_field().bytes();
    let mut class = ClassFile::parse(&bytes).unwrap();
    let field_type = |class: &ClassFile<'_>| class.fields().next().unwrap().declaration().ty.to_string();
    assert_eq!(field_type(&class), "p.A.B");
    class.attributes = Table::new();
    assert_eq!(field_type(&class), "p.A$B");
}

#[test]
fn a_broken_member_is_given_in_part_or_as_an_error() {
    let mut shape = Shape::new(61);
    let signature = shape.signature("Lbroken");
    shape.field(FieldFlags::PUBLIC, "f", "LA;", vec![signature]);
    let field = shape.0.fields().next().unwrap();
    assert_eq!(field.declaration().ty.to_string(), "A");
    assert_eq!(field.try_declaration().unwrap_err().structure(), "Signature");
}

#[test]
fn missing_nesting_comes_from_the_other_classes_own_files() {
    let own_file = |name: &str, outer, simple_name| {
        let mut shape = Shape::new(61);
        shape.0.this_class = shape.pool().add_class(name).unwrap();
        shape.inner_classes(&[(name, outer, simple_name, InnerClassFlags::default())]);
        (name.to_owned(), shape.bytes())
    };
    let files =
        [own_file("p/A$B", "p/A", "B"), own_file("p/A$B$C", "p/A$B", "C"), own_file("p/X$Y", "p/X$Y", "Y")];
    let hierarchy = Hierarchy::new(HashMap::from(files));
    let mut shape = Shape::new(61);
    let on_middle = shape.type_annotations(&[(TargetType::Field, TargetInfo::Empty, &[PathStep::NESTED])]);
    shape.field(FieldFlags::PUBLIC, "nested", "Lp/A$B$C;", vec![on_middle]);
    shape.field(FieldFlags::PUBLIC, "missing", "Lp/M$N;", vec![]);
    shape.field(FieldFlags::PUBLIC, "cyclic", "Lp/X$Y;", vec![]);
    let class = shape.0.declaration_with(&ResolveOptions::new().hierarchy(&hierarchy));
    assert_eq!(
        Vec::from_iter(class.fields.iter().map(|it| it.ty.to_string())),
        ["p.A.@A B.C", "p.M$N", "p.X$Y"]
    );
    assert_eq!(shape.read().fields[0].ty.to_string(), "p.A$B$C");
}

#[test]
fn errors_past_the_limit_are_counted() {
    let mut shape = Shape::new(61);
    let attribute_name_index = shape.pool().add_utf8("SourceFile").unwrap();
    shape.0.attributes = vec![AttributeInfo { attribute_name_index, info: vec![0].into() }; 30].into();
    let bytes = shape.bytes();
    let class = ClassFile::parse(&bytes).unwrap();
    assert_eq!((class.declaration().errors.len(), class.decoding_errors(false).count()), (1, 30));
    let limited = class.declaration_with(&ResolveOptions::new().attribute_errors(true).max_errors(10));
    assert_eq!((limited.errors.len(), limited.omitted_errors), (10, 20));
}

#[test]
fn broken_code_is_an_error_only_when_asked_for() {
    let mut shape = Shape::new(61);
    let (code, exception_table, attributes) =
        (vec![Opcode::Ldc as u8, 200, 0xFF].into(), Table::new(), Table::new());
    let code = Code { max_stack: 1, max_locals: 0, code, exception_table, attributes };
    shape.method(MethodFlags::STATIC, "m", "()V", vec![Attribute::Code(code)]);
    let errors = |options: ResolveOptions<'_>| {
        Vec::from_iter(shape.0.declaration_with(&options).errors.iter().map(|it| it.kind()))
    };
    assert_eq!(errors(ResolveOptions::new().attribute_errors(true)), []);
    assert_eq!(
        errors(ResolveOptions::new().code_errors(true)),
        [ErrorKind::UnknownOpcode(0xFF), ErrorKind::InvalidIndex(200)]
    );
}

/// An annotation interface whose elements each have an annotation of another interface as their default.
fn interface(name: &str, elements: &[(&str, &str)]) -> (String, Vec<u8>) {
    let mut shape = Shape::new(61);
    shape.0.this_class = shape.pool().add_class(name).unwrap();
    for (element, ty) in elements {
        let default = Attribute::AnnotationDefault(ElementValue::Annotation(shape.marker(ty)));
        shape.method(MethodFlags::ABSTRACT, element, &format!("()L{ty};"), vec![default]);
    }
    (name.to_owned(), shape.bytes())
}

#[test]
fn defaults_are_filled_in_at_every_level() {
    let files =
        [interface("A", &[("given", "C"), ("b", "B")]), interface("B", &[("c", "C")]), interface("C", &[])];
    let hierarchy = Hierarchy::new(HashMap::from(files));
    let mut annotation = resolve::Annotation::new("A", false);
    annotation
        .values
        .push(("given".into(), resolve::Value::Annotation(resolve::Annotation::new("B", false))));
    let complete = annotation.with_defaults(&hierarchy).unwrap();
    assert_eq!(complete.to_string(), "@A(given = @B(c = @C), b = @B(c = @C))");
    assert!(matches!(complete.value("b"), Some(resolve::Value::Annotation(it)) if !it.visible));
    let missing = resolve::Annotation::new("p.D", true).with_defaults(&hierarchy);
    assert_eq!(missing, Err(hierarchy::Error::Missing("p/D".into())));
}

#[test]
fn defaults_that_hold_each_other_are_an_error() {
    let hierarchy = Hierarchy::new(HashMap::from([interface("A", &[("one", "A"), ("two", "A")])]));
    let result = resolve::Annotation::new("A", true).with_defaults(&hierarchy);
    assert!(matches!(result, Err(hierarchy::Error::Unreadable { .. })));
}

#[test]
fn looking_up_defaults_that_are_given_is_within_the_budget() {
    let name = "x".repeat(1000);
    let hierarchy = Hierarchy::new(HashMap::from([interface("A", &[(&*name, "A"); 1000])]));
    let giving = |value| {
        let mut annotation = resolve::Annotation::new("A", true);
        annotation.values.push((name.clone(), value));
        annotation
    };
    let holding = |count| {
        giving(resolve::Value::Array(vec![resolve::Value::Annotation(giving(resolve::Value::Int(0))); count]))
    };
    assert!(holding(1).with_defaults(&hierarchy).is_ok());
    assert!(matches!(holding(100).with_defaults(&hierarchy), Err(hierarchy::Error::Unreadable { .. })));
}

#[test]
fn trying_alignments_is_within_the_budget() {
    let mut shape = Shape::new(61);
    let name = "x".repeat(250);
    let signature = shape.signature(&format!("({}I)V", format!("L{name};").repeat(126)));
    shape.method(
        MethodFlags::STATIC,
        "m",
        &format!("({})V", format!("L{name};").repeat(254)),
        vec![signature],
    );
    shape.0.methods = vec![shape.0.methods.get(0).unwrap(); 5000].into();
    let class = shape.read();
    assert_eq!(class.errors.last().map(|error| error.kind()), Some(ErrorKind::TooLarge));
    assert!(class.methods.len() < 50, "{} methods", class.methods.len());
}
