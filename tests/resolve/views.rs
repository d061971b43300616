//! Reading without a pool index. The expected values are in `tests/fixtures/src/sample`.

use classnom::ClassFile;
use classnom::format::{Attribute, AttributeKind, FieldFlags, InnerClassFlags, Location, ReferenceKind};
use classnom::resolve::{ConstantRef, Value};

use crate::support::fixtures::load;
use crate::support::shapes::{Shape, texts};

#[test]
fn a_records_components_signatures_and_annotations() {
    let bytes = load("sample/Pair");
    let class = ClassFile::parse(&bytes).unwrap();
    assert!(class.is_record());
    assert_eq!(class.name().unwrap(), "sample/Pair");
    assert_eq!(class.super_name().unwrap().unwrap(), "java/lang/Record");
    assert_eq!(texts(class.interface_names().flatten()), ["java/lang/Comparable"]);
    assert_eq!(class.source_file().unwrap().unwrap(), "Pair.java");

    let components: Vec<_> = class.record_components().unwrap().unwrap().collect();
    assert_eq!(texts(components.iter().flat_map(|it| it.name())), ["first", "second", "index", "count"]);
    assert_eq!(components[1].descriptor().unwrap(), "Ljava/util/List;");
    assert_eq!(components[1].signature().unwrap().unwrap(), "Ljava/util/List<+TB;>;");
    assert_eq!(components[3].signature(), Ok(None));

    let annotation = components[1].annotations().next().unwrap().unwrap();
    assert_eq!(annotation.descriptor().unwrap(), "Lsample/Hidden;");
    assert!(!annotation.is_visible());
    assert_eq!(annotation.resolve().unwrap().value("value"), Some(&Value::Int(7)));
}

#[test]
fn nesting() {
    let bytes = load("sample/Outer$1Local");
    let class = ClassFile::parse(&bytes).unwrap();
    let enclosing = class.enclosing_method().unwrap().unwrap();
    assert_eq!(enclosing.class_name, "sample/Outer");
    assert_eq!(
        enclosing.method.map(|(name, descriptor)| format!("{name}{descriptor}")).unwrap(),
        "local(I)Ljava/lang/Object;"
    );
    assert_eq!(class.nest_host().unwrap().unwrap(), "sample/Outer");

    let bytes = load("sample/Shape");
    let class = ClassFile::parse(&bytes).unwrap();
    let permitted = ["sample/Shape$Circle", "sample/Shape$Empty", "sample/Shape$Polygon"];
    assert_eq!(texts(class.permitted_subclasses().unwrap().unwrap()), permitted);
    assert_eq!(class.nest_members().unwrap().len(), 3);
    let circle = class.inner_classes().unwrap().into_iter().find(|row| row.name == permitted[0]).unwrap();
    assert_eq!(texts([circle.outer_name.unwrap(), circle.simple_name.unwrap()]), ["sample/Shape", "Circle"]);
    assert!(circle.access_flags.contains(InnerClassFlags::STATIC));
}

#[test]
fn a_call_site_leads_to_its_bootstrap_arguments() {
    let bytes = load("sample/Lambdas");
    let class = ClassFile::parse(&bytes).unwrap();
    let method = class.methods().find(|it| it.name().unwrap() == "onInterface").unwrap();
    let call = method.code().unwrap().unwrap().instructions().next().unwrap().unwrap();
    let Ok(ConstantRef::InvokeDynamic(site)) = class.constant(call.constant().unwrap()) else {
        panic!("{call:?}")
    };
    assert_eq!(site.name, "apply");

    let bootstrap = &class.bootstrap_methods().unwrap()[site.bootstrap_method];
    assert_eq!(bootstrap.method.member.name, "metafactory");
    let ConstantRef::MethodHandle(target) = bootstrap.arguments[1] else { panic!("{bootstrap:?}") };
    assert_eq!(target.kind, ReferenceKind::INVOKE_INTERFACE);
    assert_eq!(target.member.to_string(), "java/util/List.size:()I");
}

#[test]
fn constants_and_exceptions() {
    let bytes = load("sample/Constants");
    let class = ClassFile::parse(&bytes).unwrap();
    let field = class.fields().find(|it| it.name().unwrap() == "LONG_MIN").unwrap();
    assert_eq!(field.constant_value(), Ok(Some(ConstantRef::Long(i64::MIN))));

    let bytes = load("sample/Annotated");
    let class = ClassFile::parse(&bytes).unwrap();
    let old = class.methods().last().unwrap();
    assert_eq!(texts(old.exceptions().unwrap()), ["java/io/IOException", "java/lang/InterruptedException"]);
    assert!(old.code().unwrap().is_none());
}

#[test]
fn all_attributes_reaches_into_code_and_components() {
    let bytes = load("sample/Pair");
    let class = ClassFile::parse(&bytes).unwrap();
    let found: Vec<_> = class.all_attributes().map(|it| (it.kind().unwrap(), it.location())).collect();
    assert!(found.contains(&(AttributeKind::LineNumberTable, Location::Code)));
    assert!(found.contains(&(AttributeKind::Signature, Location::RecordComponent)));
    assert_eq!(found.len(), class.outline().unwrap().iter().filter(|it| it.name == "attribute_info").count());
}

#[test]
fn views_see_edits_before_they_are_written() {
    let mut shape = Shape::new(61);
    let (signature, marker) = (shape.signature("TT;"), shape.marker("A"));
    let annotations = Attribute::RuntimeVisibleAnnotations([marker].into());
    shape.field(FieldFlags::PUBLIC, "f", "LT;", vec![signature, annotations]);
    let field = shape.0.fields().next().unwrap();
    assert_eq!(field.signature().unwrap().unwrap(), "TT;");
    assert_eq!(field.annotations().next().unwrap().unwrap().descriptor().unwrap(), "LA;");
    assert_eq!(shape.0.declaration(), shape.read());
}
