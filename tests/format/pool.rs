//! The constant pool (JVMS 4.4).

use classnom::format::*;
use classnom::{ErrorKind, Mutf8};

use crate::failure;
use crate::support::hex::hex;

/// Each kind with its bytes, first version (table 4.4-B) and whether it is loadable (table 4.4-C).
fn kinds() -> [(&'static str, Constant<'static>, &'static str, bool); 17] {
    let (text, name_and_type_index) = (Utf8Index(0x0102), NameAndTypeIndex(0x0304));
    let member = MemberRefInfo { class_index: ClassIndex(0x0102), name_and_type_index };
    let dynamic = DynamicInfo { bootstrap_method_attr_index: 0x0102, name_and_type_index };
    let name_and_type = NameAndTypeInfo { name_index: text, descriptor_index: Utf8Index(0x0304) };
    let reference_kind = ReferenceKind::INVOKE_INTERFACE;
    let handle = MethodHandleInfo { reference_kind, reference_index: MemberRefIndex(0x0102) };
    [
        ("01 0002 6869", Constant::Utf8(Mutf8::new(b"hi")), "45.3", false),
        ("03 fffffffe", Constant::Integer(-2), "45.3", true),
        ("04 7f800001", Constant::Float(0x7f80_0001), "45.3", true),
        ("05 80000000 00000001", Constant::Long(i64::MIN + 1), "45.3", true),
        ("06 bff80000 00000000", Constant::Double((-1.5f64).to_bits()), "45.3", true),
        ("07 0102", Constant::Class(text), "45.3", true),
        ("08 0102", Constant::String(text), "45.3", true),
        ("09 0102 0304", Constant::Fieldref(member), "45.3", false),
        ("0a 0102 0304", Constant::Methodref(member), "45.3", false),
        ("0b 0102 0304", Constant::InterfaceMethodref(member), "45.3", false),
        ("0c 0102 0304", Constant::NameAndType(name_and_type), "45.3", false),
        ("0f 09 0102", Constant::MethodHandle(handle), "51.0", true),
        ("10 0102", Constant::MethodType(text), "51.0", true),
        ("11 0102 0304", Constant::Dynamic(dynamic), "55.0", true),
        ("12 0102 0304", Constant::InvokeDynamic(dynamic), "51.0", false),
        ("13 0102", Constant::Module(text), "53.0", false),
        ("14 0102", Constant::Package(text), "53.0", false),
    ]
}

#[test]
fn each_kind_parses_and_encodes() {
    for (bytes, constant, since, is_loadable) in kinds() {
        let (bytes, kind) = (hex(bytes), constant.kind());
        assert_eq!(parse_all(cp_info, &bytes), Ok(constant));
        assert_eq!(constant.to_bytes().unwrap(), bytes);
        assert_eq!(
            (kind.tag(), &*kind.since().to_string(), kind.is_loadable()),
            (bytes[0], since, is_loadable)
        );
        for length in 0..bytes.len() {
            assert_eq!(failure(parse_all(cp_info, &bytes[..length])).0, ErrorKind::Truncated);
        }
    }
}

#[test]
fn every_other_tag_is_an_error() {
    for tag in [0, 2, 13, 14].into_iter().chain(21..=255) {
        let bytes = [0, 3, 7, 0, 1, tag, 0, 0, 0, 0, 0, 0, 0, 0];
        assert_eq!(
            failure(parse_all(constant_pool, &bytes)),
            (ErrorKind::UnknownConstantTag(tag), 5, "cp_info")
        );
    }
}

#[test]
fn a_long_and_a_double_take_two_slots() {
    let bytes = hex(&format!("0014 {}", kinds().map(|kind| kind.0).join(" ")));
    let pool = parse_all(constant_pool, &bytes).unwrap();
    let indices = [1, 2, 3, 4, 6].into_iter().chain(8..20).map(ConstantIndex);
    let entries = Vec::from_iter(indices.zip(kinds().map(|kind| kind.1)));
    assert_eq!(Vec::from_iter(pool.iter()), entries);

    let (mut built, mut offset) = (ConstantPool::new(), 10);
    for ((index, constant), (bytes, ..)) in entries.into_iter().zip(kinds()) {
        assert_eq!((pool.get(index), pool.kind(index)), (Ok(constant), Some(constant.kind())));
        assert_eq!(pool.offset(index), Some(offset));
        assert_eq!(built.add(constant), Ok(index));
        offset += hex(bytes).len();
    }
    assert_eq!((&built, built.to_bytes().unwrap()), (&pool, bytes.clone()));

    for pool in [&pool, &built] {
        for index in [0, 5, 7, 20, u16::MAX].map(ConstantIndex) {
            assert_eq!(failure(pool.get(index)).0, ErrorKind::InvalidIndex(index.0));
            assert_eq!((pool.kind(index), pool.offset(index)), (None, None));
        }
    }
}

#[test]
fn typed_lookups_follow_indices_in_either_direction() {
    let bytes = hex("0007 070005 130005 140006 0c00050006 01000161 01000149");
    let pool = parse_all(constant_pool, &bytes).unwrap();
    assert_eq!(pool.class_name(ClassIndex(1)).unwrap(), "a");
    assert_eq!(pool.module_name(ModuleIndex(2)).unwrap(), "a");
    assert_eq!(pool.package_name(PackageIndex(3)).unwrap(), "I");
    assert_eq!(pool.name_and_type(NameAndTypeIndex(4)), Ok((Mutf8::new(b"a"), Mutf8::new(b"I"))));
    assert_eq!(Vec::from_iter(pool.texts()), ["a", "I"]);
}

#[test]
fn a_typed_lookup_names_the_entry_of_the_wrong_kind() {
    // A class that names itself, one that names nothing, and a string.
    let bytes = hex("0004 070001 070009 080001");
    let pool = parse_all(constant_pool, &bytes).unwrap();
    let wrong = |index, found, offset| (ErrorKind::WrongConstant { index, found }, offset, "constant_pool");
    assert_eq!(failure(pool.class_name(ClassIndex(1))), wrong(1, ConstantKind::Class, 10));
    assert_eq!(failure(pool.class_name(ClassIndex(2))).0, ErrorKind::InvalidIndex(9));
    for error in [
        failure(pool.utf8(Utf8Index(3))),
        failure(pool.class_name(ClassIndex(3))),
        failure(pool.module_name(ModuleIndex(3))),
        failure(pool.package_name(PackageIndex(3))),
        failure(pool.name_and_type(NameAndTypeIndex(3))),
    ] {
        assert_eq!(error, wrong(3, ConstantKind::String, 16));
    }
}

#[test]
fn a_wrong_count_is_kept_until_an_entry_is_added() {
    // Zero, and a long whose second slot lies past the count.
    for (bytes, next) in [("0000", 1), ("0002 05 00000000 00000001", 3)] {
        let bytes = hex(bytes);
        let mut pool = parse_all(constant_pool, &bytes).unwrap();
        assert_eq!(pool.to_bytes().unwrap(), bytes);
        assert_eq!(pool.add_utf8("x"), Ok(Utf8Index(next)));
        assert_eq!(pool.count(), next + 1);
        assert_eq!(
            parse_all(constant_pool, &pool.to_bytes().unwrap()).unwrap().utf8(Utf8Index(next)).unwrap(),
            "x"
        );
    }
}

#[test]
fn reference_kinds_have_the_names_of_the_jvms() {
    let names = "getField getStatic putField putStatic invokeVirtual invokeStatic invokeSpecial \
                 newInvokeSpecial invokeInterface";
    for (kind, name) in (1..).zip(names.split(' ')) {
        assert_eq!(ReferenceKind(kind).name().unwrap(), format!("REF_{name}"));
    }
    assert_eq!([ReferenceKind(0).name(), ReferenceKind(10).name()], [None; 2]);
}
