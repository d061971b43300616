//! The small conveniences: flags, owned classes, text, trees, lines and bootstrap methods.

use classnom::format::{
    Attribute, AttributeInfo, BootstrapMethod, ClassFlags, Code, Constant, Encode, FieldFlags, MethodFlags,
    OwnedClass, Version, type_path,
};
use classnom::grammar::{ClassSignature, MethodSignature};
use classnom::resolve::ConstantRef;
use classnom::{ClassFile, EncodeError, ErrorKind, Mutf8};

use crate::builder::class;
use crate::support::fixtures;
use crate::{empty_class, failure};

#[test]
fn flags_print_their_names_and_keep_other_bits() {
    assert_eq!(MethodFlags(0x0009).to_string(), "PUBLIC | STATIC");
    assert_eq!(
        (FieldFlags(0x0901).to_string(), FieldFlags(0).to_string()),
        ("PUBLIC | 0x0900".into(), "0x0000".into())
    );
    assert_eq!(ClassFlags(0x0021).display_in(Version::new(72, 65535)).to_string(), "PUBLIC | IDENTITY");
    assert_eq!(ClassFlags(0x0021).display_in(Version::new(72, 0)).to_string(), "PUBLIC | SUPER");

    let mut flags = FieldFlags(0x0913) & !FieldFlags::PUBLIC;
    flags ^= FieldFlags::FINAL | FieldFlags::STATIC;
    flags -= FieldFlags::PRIVATE;
    flags &= FieldFlags(0x0FF);
    assert_eq!(flags, FieldFlags::STATIC);
}

#[test]
fn an_owned_class_lends_what_parsing_gives() {
    for (name, mut bytes) in fixtures::all() {
        bytes.push(0);
        let owned = OwnedClass::parse(&*bytes).unwrap();
        assert_eq!(owned.class(), ClassFile::parse(&bytes).unwrap());
        assert_eq!(classnom::validate(&owned.class()), classnom::validate::validate_bytes(&bytes));
        assert!(name.ends_with(&*owned.name().unwrap().to_str_lossy()));

        let mut edited = owned.class();
        let added = edited.constant_pool.add_utf8("added").unwrap();
        assert_eq!(edited.detach(edited.constant_pool.utf8(added).unwrap()), None);
        assert_eq!(owned.class().to_bytes().unwrap(), bytes);
    }
    assert_eq!(failure(OwnedClass::parse(*b"text")), (ErrorKind::BadMagic, 0, "ClassFile"));
}

#[test]
fn text_is_compared_in_its_own_encoding() {
    let bytes = Mutf8::encode("\0a/b/😀");
    let text = Mutf8::new(&bytes);
    assert!(text.starts_with("\0a") && text.ends_with("/😀") && text.contains("a/b") && text.contains(""));
    assert!(!text.starts_with("a") && !text.ends_with("b") && !text.contains("b/a"));
    let (first, last) = (text.split_once("/").unwrap(), text.rsplit_once("/").unwrap());
    assert_eq!([first.0, first.1, last.0, last.1], ["\0a", "b/😀", "\0a/b", "😀"].map(String::from));
}

/// This would not compile if anything converted into `Error`.
#[test]
fn the_error_of_a_closure_is_inferred() -> classnom::Result<()> {
    let bytes = fixtures::load("sample/Point");
    let class = ClassFile::parse(&bytes)?;
    let names = class.fields().map(|field| Ok(field.name()?.to_string())).collect::<Result<Vec<_>, _>>()?;
    assert_eq!(names, ["x", "y"]);
    Ok(())
}

#[test]
fn a_parse_error_is_the_same_text_at_any_address() {
    let error = |bytes: Vec<u8>| {
        let Err(classnom::nom::Err::Error(error)) = type_path(&bytes) else { panic!() };
        Box::<dyn std::error::Error>::from(error)
    };
    assert_eq!(error(vec![1]).to_string(), "the data ends too early (in type_path)");
    assert_eq!(
        format!("{:?}", error(vec![1])),
        r#"ParseError { kind: Truncated, structure: Some("type_path"), .. }"#
    );
}

#[test]
fn a_member_gives_its_trees_or_the_place_of_their_text() {
    let bytes =
        Vec::from(class().method(0, "m", "([La/B;J)V", &["Signature{ '([TT;J)V }"]).field(0, "f", "[V", &[]));
    let class = ClassFile::parse(&bytes).unwrap();
    let (method, field) = (class.methods().next().unwrap(), class.fields().next().unwrap());
    assert_eq!(method.parsed_descriptor().unwrap().to_java("m"), "void m(a.B[], long)");
    assert_eq!(method.parsed_signature().unwrap().unwrap().to_java("m"), "void m(T[], long)");
    assert_eq!((field.parsed_signature(), class.parsed_signature()), (Ok(None), Ok(None)));
    let (kind, offset, _) = failure(field.parsed_descriptor());
    assert!(matches!(kind, ErrorKind::Syntax { position: 1, .. }) && bytes[offset..].starts_with(b"[V"));
}

#[test]
fn a_signature_gives_each_class_that_it_names() {
    let method = MethodSignature::parse("<T:LA;:LB<-TT;>;>([[Lp/C<+LD;*>.E<[LF;>;I)LA;^TT;^LG;").unwrap();
    assert_eq!(Vec::from_iter(method.class_names()), ["A", "B", "p/C$E", "D", "F", "A", "G"]);
    let class = ClassSignature::parse("<T::LA;>LB;LC<LD;>;").unwrap();
    assert_eq!(Vec::from_iter(class.class_names()), ["A", "B", "C", "D"]);
}

#[test]
fn lines_come_from_all_tables() {
    let tables =
        "LineNumberTable{ 0002 0003 001e 0001 000a } LineNumberTable{ 00 } LineNumberTable{ 0001 0001 0014 }";
    let bytes = Vec::from(class().method(
        8,
        "m",
        "()V",
        &[&format!("Code{{ 0000 0000 {{ 00 00 00 00 b1 }} 0000 0003 {tables} }}")],
    ));
    let class = ClassFile::parse(&bytes).unwrap();
    let code = class.methods().next().unwrap().code().unwrap().unwrap();
    assert_eq!(Vec::from_iter(code.line_numbers().iter().map(|it| it.line_number)), [10, 20, 30]);
    assert_eq!(
        [0, 1, 2, 3, 4, 5].map(|offset| code.line_at(offset)),
        [None, Some(10), Some(20), Some(30), Some(30), None]
    );
    assert_eq!(bytes[code.offset().unwrap() + 4], 0xb1);
}

#[test]
fn bootstrap_arguments_are_collected_only_within_the_budget() {
    let mut class = empty_class();
    let pool = &mut class.constant_pool;
    let method = pool.add_methodref("A", "b", "()V").unwrap();
    let bootstrap_method_ref =
        pool.add_method_handle(classnom::format::ReferenceKind::INVOKE_STATIC, method).unwrap();
    let bootstrap_arguments = vec![pool.add(Constant::Integer(7)).unwrap(); 65_535].into();
    let row = BootstrapMethod { bootstrap_method_ref, bootstrap_arguments }.to_bytes().unwrap();
    let body = [&[0, 20][..], &row.repeat(20)].concat();
    class.attributes.push(AttributeInfo::custom(pool, "BootstrapMethods", body).unwrap());

    assert_eq!(class.bootstrap_methods().unwrap_err().kind(), ErrorKind::TooLarge);
    let last = class.bootstraps().unwrap().pop().unwrap();
    assert_eq!(
        (last.method().unwrap().member.name.to_string(), last.arguments().len()),
        ("b".into(), 65_535)
    );
    assert_eq!(last.arguments().next(), Some(Ok(ConstantRef::Integer(7))));
}

#[test]
fn code_is_written_up_to_65535_bytes_but_kept_at_any_length() {
    let code = |length| Attribute::Code(Code { code: vec![0; length].into(), ..Code::default() }).to_bytes();
    assert!(code(65_535).is_ok());
    assert!(matches!(code(65_536), Err(EncodeError::OutOfRange { item: "code_length", value: 65_536, .. })));

    let bytes = Vec::from(class().method(
        8,
        "m",
        "()V",
        &[&format!("Code{{ 0000 0000 {{ {} }} 0000 0000 }}", "00".repeat(70_001))],
    ));
    let class = ClassFile::parse(&bytes).unwrap();
    assert!(class.to_bytes().unwrap() == bytes && class.outline().is_ok());
}

#[test]
fn reflection_decides_what_is_sealed_and_what_is_a_record() {
    let is_sealed = |version| {
        let bytes = Vec::from(class().version(version).attribute("PermittedSubclasses{ 0001 class:S }"));
        ClassFile::parse(&bytes).unwrap().permitted_subclasses().unwrap().is_some()
    };
    assert_eq!([52, 60, 61].map(is_sealed), [false, false, true]);
    let is_record = |(flags, row)| {
        let record = class().flags(flags).extends("class:java/lang/Record").attribute("Record{ 0000 }");
        ClassFile::parse(&Vec::from(record.attribute(&format!("InnerClasses{{ {row} }}"))))
            .unwrap()
            .is_record()
    };
    let cases = [
        (0x30, "0000"),
        (0x20, "0000"),
        (0x30, "0001 class:T class:O 'T 0008"),
        (0x20, "0001 class:T class:O 'T 0018"),
    ];
    assert_eq!(cases.map(is_record), [true, false, false, true]);
}
