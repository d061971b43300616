//! A broken part costs only itself, and its error says where it is.

use classnom::ErrorKind;
use classnom::format::*;
use classnom::grammar::Expected;
use classnom::resolve::Type;

use crate::support::shapes::{Shape, texts};

fn position(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).position(|window| window == part).unwrap()
}

#[test]
fn a_broken_signature_leaves_the_descriptors_type() {
    // As ecj and scalac write them, and one whose error stands after a two-byte NUL.
    for (text, at, expected) in [
        ("+Ljava/util/List;", 0, Expected::ReferenceType),
        ("Z", 0, Expected::ReferenceType),
        ("Ljava/util/List<I>;", 16, Expected::TypeArgument),
        ("La\0b<>;", 6, Expected::TypeArgument),
    ] {
        let mut shape = Shape::new(61);
        let signature = shape.signature(text);
        shape.field(FieldFlags::PUBLIC, "f", "Ljava/util/Set;", vec![signature]);
        let class = shape.read();
        assert_eq!(class.fields[0].ty.to_string(), "java.util.Set");
        assert_eq!(class.fields[0].signature.as_deref(), Some(text));
        let [error] = &class.errors[..] else { panic!("{:?}", class.errors) };
        assert_eq!(error.kind(), ErrorKind::Syntax { position: at, expected });
        assert_eq!(
            error.offset(),
            position(&shape.bytes(), &classnom::Mutf8::encode(text)) + usize::from(at)
        );
        assert!(error.to_string().ends_with("in Signature of field f)"), "{error}");
    }
}

#[test]
fn a_class_signature_with_throws_leaves_the_plain_supertypes() {
    let mut shape = Shape::new(61);
    let signature = shape.signature("<X:LB;>LB;^LE;");
    shape.add(signature);
    let class = shape.read();
    assert_eq!((texts(&class.extends), class.errors.len()), (texts(["java.lang.Object"]), 1));
}

#[test]
fn junk_in_one_annotations_attribute_spares_the_other() {
    let mut shape = Shape::new(61);
    let junk = AttributeInfo::custom(shape.pool(), "RuntimeVisibleAnnotations", &[0, 1, 0xEE][..]).unwrap();
    shape.0.attributes.push(junk);
    let marker = shape.marker("A");
    shape.add(Attribute::RuntimeInvisibleAnnotations([marker].into()));
    let class = shape.read();
    assert_eq!(texts(&class.annotations), ["@A"]);
    let error = &class.errors[0];
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, position(&shape.bytes(), &[0xEE])));
}

#[test]
fn a_bad_index_costs_one_annotation() {
    let mut shape = Shape::new(61);
    let bad = Annotation { type_index: Utf8Index(0xEEEE), element_value_pairs: Table::new() };
    let annotations = [shape.marker("A"), bad, shape.marker("B")];
    shape.add(Attribute::RuntimeVisibleAnnotations(annotations.into()));
    let class = shape.read();
    assert_eq!(texts(&class.annotations), ["@A", "@B"]);
    let error = &class.errors[0];
    assert_eq!((error.kind(), error.structure()), (ErrorKind::InvalidIndex(0xEEEE), "annotation"));
    assert_eq!(error.offset(), position(&shape.bytes(), &[0xEE, 0xEE]));
}

#[test]
fn a_member_outlives_its_name_and_descriptor() {
    let mut shape = Shape::new(61);
    shape.field(FieldFlags(0xEEEE), "f", "Q", vec![]);
    shape.0.fields.to_mut()[0].name_index = Utf8Index(0);
    shape.method(MethodFlags::NATIVE, "m", "(", vec![]);
    let class = shape.read();
    assert_eq!((&*class.fields[0].name, &class.fields[0].ty), ("?", &Type::Unknown));
    assert_eq!((&*class.methods[0].name, &class.methods[0].return_type), ("m", &Type::Unknown));
    assert_eq!(class.errors.len(), 3);
    assert_eq!(class.errors[0].offset(), position(&shape.bytes(), &[0xEE, 0xEE]));
}

#[test]
fn junk_is_no_error_in_a_version_that_predates_the_attribute() {
    for junk in [&[0xFF][..], &[0, 1, 3, 0xE7]] {
        for (major, errors) in [(52, 0), (55, 1)] {
            let mut shape = Shape::new(major);
            let attribute = AttributeInfo::custom(shape.pool(), "NestMembers", junk).unwrap();
            shape.0.attributes.push(attribute);
            assert_eq!(shape.read().errors.len(), errors, "{junk:?} in {major}");
        }
    }
}

#[test]
fn a_signature_counts_in_a_version_that_predates_it() {
    let mut shape = Shape::new(48);
    let signature = shape.signature("Lp-q/a (b)<TK;>;");
    shape.field(FieldFlags::PUBLIC, "f", "Lp-q/a (b);", vec![signature]);
    assert_eq!(shape.read().fields[0].ty.to_string(), "p-q.a (b)<K>");
}

#[test]
fn the_descriptor_decides_what_is_primitive() {
    let mut shape = Shape::new(61);
    let signatures = ["TT;", "(TT;I)I"].map(|text| vec![shape.signature(text)]);
    let [of_field, of_method] = signatures;
    shape.field(FieldFlags::PUBLIC, "f", "I", of_field);
    shape.method(MethodFlags::NATIVE, "m", "(JLA;)V", of_method);
    let class = shape.read();
    assert_eq!(class.fields[0].to_string(), "public int f");
    assert_eq!(class.methods[0].to_string(), "native void m(long, A)");
}

#[test]
fn a_bad_constant_value_matters_only_on_a_static_field() {
    for (flags, errors) in [(FieldFlags::FINAL, 0), (FieldFlags::STATIC, 1)] {
        let mut shape = Shape::new(61);
        shape.field(flags, "f", "I", vec![Attribute::ConstantValue(ConstantIndex(1))]);
        assert_eq!(shape.read().errors.len(), errors);
    }
}
