//! Stripping debug attributes, and dropping unused constants.

use classnom::ClassFile;
use classnom::edit::{Body, ErrorKind, Op};
use classnom::format::{AttributeInfo, Constant, Opcode};
use classnom::hierarchy::Hierarchy;

use crate::shapes::*;
use crate::support::fixtures;

#[test]
fn a_stripped_class_loses_its_debug_texts_and_nothing_else() {
    for (name, bytes) in fixtures::all() {
        let mut stripped = ClassFile::parse(&bytes).unwrap();
        stripped.strip_debug().unwrap();
        let mut class = stripped.clone();
        assert!(class.drop_unused_constants().unwrap() >= 2, "{name}");
        assert_valid(&class);
        let debug = ["SourceFile", "LineNumberTable", "LocalVariableTable", "LocalVariableTypeTable"];
        assert!(
            !class
                .constant_pool
                .texts()
                .any(|text| debug.iter().any(|it| text == *it) || text.ends_with(".java"))
        );
        assert!(declare_the_same(&class, &stripped), "{name}");
        assert_eq!(bodies(&class), bodies(&stripped), "{name}");
        assert_eq!(class.drop_unused_constants().unwrap(), 0);
    }
}

#[test]
fn a_replaced_constant_changes_for_all_its_uses() {
    let body = Body::from_iter([Op::push("old"), Op::push(7i64), Op::push("old"), Op::Plain(Opcode::Return)]);
    let mut class = class(52, "T", OBJECT);
    class.constant_pool.add(Constant::Double(1)).unwrap();
    class.add_method(classnom::format::MethodFlags::STATIC, "m", "()V", &body, &Hierarchy::empty()).unwrap();
    let pool = &mut class.constant_pool;
    let (literal, text) = (pool.add_string("old").unwrap(), pool.add_utf8("new").unwrap());
    pool.replace(literal, Constant::String(text)).unwrap();
    assert_eq!(class.drop_unused_constants().unwrap(), 2);
    assert_eq!(bodies(&class)[0].ops[..3], [Op::push("new"), Op::push(7i64), Op::push("new")]);
}

#[test]
fn constants_stay_where_an_attribute_might_refer_to_them() {
    let bytes = fixtures::load("sample/Point");
    for (name, body, is_in_code) in
        [("Custom", &[0, 1][..], false), ("Custom", &[0, 1], true), ("Signature", &[0, 1, 2], false)]
    {
        let mut class = ClassFile::parse(&bytes).unwrap();
        class.constant_pool.add_utf8("unused").unwrap();
        let attribute = AttributeInfo::custom(&mut class.constant_pool, name, body).unwrap();
        match is_in_code {
            true => change_code(&mut class, |code, _| code.attributes.push(attribute.clone())),
            false => class.attributes.push(attribute),
        }
        let before = class.clone();
        let error = class.drop_unused_constants().unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::UnknownAttribute(it) if it == name), "{error}");
        assert_eq!(class, before);
    }
    // An empty attribute has no room for an index.
    let mut class = ClassFile::parse(&bytes).unwrap();
    class.constant_pool.add_utf8("unused").unwrap();
    class.attributes.push(AttributeInfo::custom(&mut class.constant_pool, "Marker", vec![]).unwrap());
    assert_eq!(class.drop_unused_constants().unwrap(), 1);
}
