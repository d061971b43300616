//! What all values have in common, and the small ones: tables, flags and versions.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash, RandomState};
use std::thread;

use classnom::format::*;
use classnom::{ClassFile, EncodeError, Error, Mutf8, Mutf8Error, grammar};

use crate::support::fixtures;
use crate::support::hex::hex;

// The compiler checks these.
const _: () = {
    const fn is_value<T: Clone + Debug + Eq + Hash + Send + Sync>() {}
    const fn is_shareable<T: Clone + Debug + Send + Sync>() {}
    const fn is_error<T: std::error::Error + Clone + Eq + Send + Sync + 'static>() {}

    is_value::<(ClassFile, Attribute, Instruction, Constant, TypeLocation, OutlineItem, Mutf8)>();
    is_value::<(grammar::ClassSignature, grammar::MethodSignature, grammar::MethodDescriptor)>();
    is_shareable::<(Instructions, TableIter<MethodInfo>, Encoder, grammar::TypeScope)>();
    is_error::<Error>();
    is_error::<EncodeError>();
    is_error::<Mutf8Error>();
    is_error::<grammar::GrammarError>();
};

#[test]
fn threads_share_a_class() {
    let bytes = fixtures::load("sample/Pair");
    let class = ClassFile::parse(&bytes).unwrap();
    thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| assert_eq!(class.to_bytes().unwrap(), bytes));
        }
    });
}

#[test]
fn a_parsed_table_and_an_edited_one_behave_alike() {
    fn compare<'a, T: Structure<'a> + Debug + Eq + Hash>(bytes: &'a [u8], rows: [T; 2]) {
        let (parsed, edited) = (parse_all(table::<T>, bytes).unwrap(), Table::from(rows.clone()));
        assert_eq!((parsed.as_bytes(), edited.as_bytes()), (Some(&bytes[2..]), None));
        let hasher = RandomState::new();
        assert_eq!((&parsed, hasher.hash_one(&parsed)), (&edited, hasher.hash_one(&edited)));
        for table in [parsed, edited] {
            assert_eq!((table.len(), table.iter().skip(1).len(), table.is_empty()), (2, 1, false));
            let [first, second] = rows.clone();
            assert_eq!(
                [0, 1, 2, usize::MAX].map(|at| table.get(at)),
                [Some(first.clone()), Some(second), None, None]
            );
            assert_eq!(format!("{table:?}"), format!("{rows:?}"));
            assert_eq!(table.to_bytes().unwrap(), bytes);
            assert_ne!(table, [first.clone()].into());
            assert_ne!(table, [first.clone(), first].into());
        }
    }
    compare(&hex("0002 0001 0102"), [ClassIndex(1), ClassIndex(258)]);
    compare(&hex("0002 080009 01"), [VerificationType::Uninitialized(9), VerificationType::Integer]);
}

#[test]
fn flags_have_the_bits_of_their_tables() {
    // From bit 0 to bit 15, with a dash for each that has no name.
    macro_rules! check {
        ($($flags:ident: $names:literal,)*) => {$(
            let names = (0..16).map(|bit| $flags(1 << bit).names().next().unwrap_or("-"));
            assert_eq!(Vec::from_iter(names).join(" "), $names);
        )*};
    }
    check! {
        ClassFlags: "PUBLIC - - - FINAL SUPER - - - INTERFACE ABSTRACT - SYNTHETIC ANNOTATION ENUM MODULE",
        FieldFlags: "PUBLIC PRIVATE PROTECTED STATIC FINAL - VOLATILE TRANSIENT - - - - SYNTHETIC - ENUM -",
        MethodFlags: "PUBLIC PRIVATE PROTECTED STATIC FINAL SYNCHRONIZED BRIDGE VARARGS NATIVE - ABSTRACT \
                      STRICT SYNTHETIC - - -",
        InnerClassFlags: "PUBLIC PRIVATE PROTECTED STATIC FINAL - - - - INTERFACE ABSTRACT - SYNTHETIC \
                          ANNOTATION ENUM -",
        ParameterFlags: "- - - - FINAL - - - - - - - SYNTHETIC - - MANDATED",
        ModuleFlags: "- - - - - OPEN - - - - - - SYNTHETIC - - MANDATED",
        RequiresFlags: "- - - - - TRANSITIVE STATIC_PHASE - - - - - SYNTHETIC - - MANDATED",
        PackageFlags: "- - - - - - - - - - - - SYNTHETIC - - MANDATED",
    }
}

#[test]
fn flags_are_sets() {
    let (flags, other) = (FieldFlags::PUBLIC | FieldFlags::STATIC, FieldFlags::STATIC | FieldFlags::FINAL);
    assert!(flags.contains(FieldFlags::STATIC) && !flags.contains(other));
    assert!(flags.intersects(other) && !flags.intersects(FieldFlags::FINAL));
    assert_eq!((flags & other, flags - other), (FieldFlags::STATIC, FieldFlags::PUBLIC));
}

#[test]
fn versions_order_by_major_and_have_previews_from_56_on() {
    assert!(Version::new(55, 65_535) < Version::new(56, 0));
    let versions = [(55, 65_535), (56, 65_535), (56, 0)];
    assert_eq!(versions.map(|(major, minor)| Version::new(major, minor).is_preview()), [false, true, false]);
}
