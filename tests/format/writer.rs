//! Editing classes, and building them from nothing.

use std::fs;

use classnom::format::*;
use classnom::{ClassFile, EncodeError};

use crate::empty_class;
use crate::support::fixtures;
use crate::support::hex::hex;
use crate::support::jdk::{self, Jdk};

#[test]
fn a_new_class_has_only_what_it_was_given() {
    let expected = "cafebabe 0000 003d 0005 01000141 070001 010010 6a6176612f6c616e672f4f626a656374 070003
                    0020 0002 0004 0000 0000 0000 0000";
    assert_eq!(empty_class().to_bytes().unwrap(), hex(expected));
    assert_eq!(ClassFile::parse(&hex(expected)).unwrap(), empty_class());
}

#[test]
fn the_shorthands_add_what_an_entry_needs_once() -> Result<(), EncodeError> {
    let mut pool = ConstantPool::new();
    for _ in 0..2 {
        let field = pool.add_fieldref("A", "x", "I")?;
        pool.add_methodref("A", "x", "I")?;
        pool.add_interface_methodref("A", "x", "I")?;
        pool.add_method_handle(ReferenceKind::GET_STATIC, field)?;
        pool.add_method_type("I")?;
        pool.add_module("A")?;
        pool.add_package("x")?;
        assert_eq!(pool.add_string("\0")?, ConstantIndex(14));
    }
    let expected = "000f 01000141 070001 01000178 01000149 0c00030004 0900020005 0a00020005 0b00020005
                    0f020006 100004 130001 140003 010002c080 08000d";
    assert_eq!(pool.to_bytes()?, hex(expected));
    Ok(())
}

#[test]
fn entries_that_were_parsed_are_reused() {
    for (name, bytes) in fixtures::all() {
        let original = ClassFile::parse(&bytes).unwrap();
        let mut class = original.clone();
        for (index, constant) in original.constant_pool.iter() {
            assert_eq!(class.constant_pool.add(constant), Ok(index), "{name}");
        }
        assert!(class.to_bytes().unwrap() == bytes, "{name}");
    }
}

#[test]
fn of_two_equal_entries_the_first_is_reused() {
    let bytes = hex("0003 01000141 01000141");
    assert_eq!(parse_all(constant_pool, &bytes).unwrap().add_utf8("A"), Ok(Utf8Index(1)));
}

#[test]
fn numbers_are_equal_only_with_equal_kinds_and_bits() {
    let mut pool = ConstantPool::new();
    let floats = [0.0, -0.0, f32::NAN, f32::NAN].map(|float| Constant::Float(float.to_bits()));
    assert_eq!(floats.map(|float| pool.add(float).unwrap().0), [1, 2, 3, 3]);
    assert_eq!(pool.add(Constant::Integer(0)), Ok(ConstantIndex(4)));
}

#[test]
fn opening_tables_for_editing_changes_nothing() {
    for (name, bytes) in fixtures::all() {
        let mut class = ClassFile::parse(&bytes).unwrap();
        for method in class.methods.to_mut() {
            method.attributes.to_mut();
        }
        class.attributes.to_mut();
        assert_eq!(class.methods.as_bytes(), None);
        assert!(class == ClassFile::parse(&bytes).unwrap() && class.to_bytes().unwrap() == bytes, "{name}");
    }
}

fn method_names(class: &ClassFile) -> Vec<String> {
    class
        .methods
        .iter()
        .map(|method| class.constant_pool.utf8(method.name_index).unwrap().to_string())
        .collect()
}

#[test]
fn members_are_added_replaced_and_removed() -> Result<(), EncodeError> {
    let bytes = fixtures::load("sample/Annotated");
    let original = ClassFile::parse(&bytes).unwrap();
    assert_eq!(method_names(&original), ["<init>", "method", "old"]);

    let mut class = original.clone();
    let pool = &mut class.constant_pool;
    class.methods.to_mut().remove(0);
    class.methods.to_mut()[1] = MethodInfo::new(pool, MethodFlags::NATIVE, "replaced", "()V")?;
    class.methods.push(MethodInfo::new(pool, MethodFlags::NATIVE, "added", "()V")?);
    class.fields = Table::new();
    class.interfaces.extend([pool.add_class("java/io/Serializable")?]);

    let bytes = class.to_bytes()?;
    let edited = ClassFile::parse(&bytes).unwrap();
    assert_eq!(edited, class);
    assert_eq!(method_names(&edited), ["method", "replaced", "added"]);
    assert_eq!(edited.methods.get(0), original.methods.get(1));
    assert!(edited.fields.is_empty());
    assert_eq!(
        edited.constant_pool.class_name(edited.interfaces.get(0).unwrap()).unwrap(),
        "java/io/Serializable"
    );
    assert!(original.constant_pool.iter().all(|(index, it)| edited.constant_pool.get(index) == Ok(it)));
    Ok(())
}

#[test]
fn attributes_are_added_replaced_and_removed() -> Result<(), EncodeError> {
    let bytes = fixtures::load("sample/Point");
    let mut class = ClassFile::parse(&bytes).unwrap();
    let find = |class: &ClassFile, kind| {
        class.attributes.iter().position(|it| it.kind(&class.constant_pool) == Some(kind))
    };

    let at = find(&class, AttributeKind::Record).unwrap();
    let info = class.attributes.get(at).unwrap();
    let Ok(Attribute::Record(mut components)) = info.decode(&class, Location::Class) else { panic!() };
    let note = AttributeInfo::custom(&mut class.constant_pool, "Note", &b"hi"[..])?;
    components.to_mut()[1].attributes.push(note);
    class.attributes.to_mut()[at] =
        AttributeInfo::new(&mut class.constant_pool, &Attribute::Record(components))?;
    let at = find(&class, AttributeKind::SourceFile).unwrap();
    class.attributes.to_mut().remove(at);
    class.attributes.push(AttributeInfo::new(&mut class.constant_pool, &Attribute::Deprecated)?);

    let edited = class.to_bytes()?;
    // Two constants and two attributes more, and one attribute fewer.
    assert_eq!(edited.len(), bytes.len() + (3 + "Note".len()) + (3 + "Deprecated".len()) + (6 + 2) + 6 - 8);
    let class = ClassFile::parse(&edited).unwrap();
    assert_eq!(find(&class, AttributeKind::SourceFile), None);
    assert_eq!(find(&class, AttributeKind::Deprecated), Some(class.attributes.len() - 1));
    let info = class.attributes.get(find(&class, AttributeKind::Record).unwrap()).unwrap();
    let Ok(Attribute::Record(components)) = info.decode(&class, Location::Class) else { panic!() };
    let note = components.get(1).unwrap().attributes.get(0).unwrap();
    assert_eq!(class.constant_pool.utf8(note.attribute_name_index).unwrap(), "Note");
    assert_eq!(note.decode(&class, Location::RecordComponent), Ok(Attribute::Opaque(b"hi")));
    Ok(())
}

/// Prints `42 * i` for `i` from 1 to 3, in a loop that needs a stack map.
fn counter() -> Result<Vec<u8>, EncodeError> {
    let mut class = empty_class();
    let pool = &mut class.constant_pool;
    let out = pool.add_fieldref("java/lang/System", "out", "Ljava/io/PrintStream;")?;
    let println = pool.add_methodref("java/io/PrintStream", "println", "(J)V")?;
    let factor = pool.add(Constant::Long(42))?;
    let plain = |opcode| (opcode, Operands::None);
    let code = assemble([
        plain(Opcode::Iconst1),
        plain(Opcode::Istore1),
        (Opcode::Getstatic, Operands::Constant(out.into())), // Offset 2.
        plain(Opcode::Iload1),
        plain(Opcode::I2l),
        (Opcode::Ldc2W, Operands::Constant(factor)),
        plain(Opcode::Lmul),
        (Opcode::Invokevirtual, Operands::Constant(println.into())),
        (Opcode::Iinc, Operands::Increment { index: 1, value: 1, wide: true }),
        plain(Opcode::Iload1),
        (Opcode::Bipush, Operands::Immediate(3)),
        (Opcode::IfIcmple, Operands::Branch(2 - 23)), // Offset 23.
        plain(Opcode::Return),
    ])?;
    let frame =
        StackMapFrame { offset_delta: 2, kind: FrameKind::Append([VerificationType::Integer].into()) };
    let attributes = [AttributeInfo::new(pool, &Attribute::StackMapTable([frame].into()))?].into();
    let code = Code { max_stack: 5, max_locals: 2, code: code.into(), attributes, ..Code::default() };
    let mut main =
        MethodInfo::new(pool, MethodFlags::PUBLIC | MethodFlags::STATIC, "main", "([Ljava/lang/String;)V")?;
    main.attributes.push(AttributeInfo::new(pool, &Attribute::Code(code))?);
    class.methods.push(main);
    class.to_bytes()
}

#[test]
#[ignore = "needs JDK 25"]
fn a_class_built_from_nothing_runs() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("A.class"), counter().unwrap()).unwrap();
    let output = jdk::run(Jdk::find(25).tool("java").arg("-cp").arg(folder.path()).arg("A"));
    assert_eq!(Vec::from_iter(output.lines()), ["42", "84", "126"]);
}
