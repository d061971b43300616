//! `outline` and `parse_partial` on bytes that are not whole.

use classnom::format::{Outline, outline};
use classnom::limits::MAX_NESTING;
use classnom::{ClassFile, ErrorKind};

use crate::builder::{Class, class};
use crate::outline::assert_tiles;
use crate::support::fixtures;

/// The kinds of error, and the innermost items after the last one named `start`.
fn leaves_after(start: &str, class: Class) -> (Vec<ErrorKind>, String) {
    let Outline { items, errors, .. } = outline(&Vec::from(class));
    let items = &items[items.iter().rposition(|item| item.name == start).unwrap() + 1..];
    let is_leaf = |&row: &usize| items.get(row + 1).is_none_or(|next| next.depth <= items[row].depth);
    let leaves =
        (0..items.len()).filter(is_leaf).map(|row| format!("{}:{}", items[row].name, items[row].length));
    (errors.iter().map(|error| error.kind()).collect(), Vec::from_iter(leaves).join(" "))
}

#[test]
fn a_sound_class_has_the_outline_that_its_encoders_give() {
    for (name, bytes) in fixtures::all() {
        let (class, error) = ClassFile::parse_partial(&bytes);
        let Outline { items, errors, .. } = outline(&bytes);
        assert!(items == class.outline().unwrap() && errors.is_empty() && error.is_none(), "{name}");
    }
}

#[test]
fn a_cut_file_keeps_all_that_comes_before_the_cut() {
    let bytes = fixtures::load("sample/Pair");
    let whole = ClassFile::parse(&bytes).unwrap();
    let all = whole.outline().unwrap();
    for length in (0..bytes.len()).step_by(7) {
        let Outline { items, errors, .. } = outline(&bytes[..length]);
        assert_tiles(&items, length, "a cut");
        assert_eq!(Vec::from_iter(errors.iter().map(|it| it.kind())), [ErrorKind::Truncated], "{length}");
        let read = Vec::from_iter(items.iter().filter(|item| item.name != Outline::UNREAD));
        assert!(
            read.iter().zip(&all).all(|(a, b)| (a.name, a.offset, a.depth) == (b.name, b.offset, b.depth))
        );
        // The first item that is missing is one that the cut goes through.
        assert!(all[read.len()].offset + all[read.len()].length > length, "{length}");

        let (class, error) = ClassFile::parse_partial(&bytes[..length]);
        assert_eq!(error, ClassFile::parse(&bytes[..length]).err());
        let count = |name| all.iter().filter(|it| it.name == name && it.offset + it.length <= length).count();
        assert!(class.constant_pool.iter().eq(whole.constant_pool.iter().take(count("cp_info"))), "{length}");
        assert!(class.methods.iter().eq(whole.methods.iter().take(count("method_info"))), "{length}");
    }
}

#[test]
fn damage_costs_only_the_rest_of_its_code_or_attribute() {
    let code = class().method(8, "m", "()V", &["Code{ 0000 0000 { 00 ff b1 } 0000 0000 }"]);
    let expected = "opcode:1 unread:2 count:2 count:2 count:2";
    assert_eq!(leaves_after("code_length", code), (vec![ErrorKind::UnknownOpcode(255)], expected.into()));

    let values = class().attribute("RuntimeVisibleAnnotations{ 0001 'LA; 0001 'v 5b 0002 73 's 3f 0000 }");
    let expected = "tag:1 count:2 tag:1 const_value_index:2 unread:3";
    assert_eq!(
        leaves_after("element_name_index", values),
        (vec![ErrorKind::UnknownElementTag(b'?')], expected.into())
    );

    let long = class().attribute("NestHost{ class:H 00 }");
    assert_eq!(
        leaves_after("attribute_length", long),
        (vec![ErrorKind::TrailingBytes], "host_class_index:2 unread:1".into())
    );
}

#[test]
fn an_attribute_that_means_nothing_there_is_no_damage() {
    let old = class().version(54).attribute("NestHost{ class:H 00 }");
    assert_eq!(leaves_after("attribute_length", old), (vec![], "info:3".into()));
}

#[test]
fn nesting_is_listed_to_its_limit() {
    let errors = |depth| {
        let attribute = format!("AnnotationDefault{{ {} 73 's }}", "5b 0001 ".repeat(depth));
        leaves_after("magic", class().method(0x0100, "m", "()I", &[&attribute])).0
    };
    assert_eq!((errors(MAX_NESTING), errors(20_000)), (vec![], vec![ErrorKind::TooDeep]));
}

#[test]
fn any_bytes_are_covered_exactly() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, sound) in fixtures::all() {
        for _ in 0..12 {
            let mut bytes = sound.clone();
            bytes[rng.usize(sound.len() / 3..sound.len())] = rng.u8(..);
            let Outline { items, errors, .. } = outline(&bytes);
            assert_tiles(&items, bytes.len(), &name);
            assert!(ClassFile::parse(&bytes).is_ok() || !errors.is_empty(), "{name}");
            assert!(errors.iter().all(|error| error.offset() <= bytes.len()), "{name}");
        }
    }
    let text = outline(b"no class");
    assert_eq!(
        (text.items.len(), text.items[0].name, text.errors[0].kind()),
        (1, "unread", ErrorKind::BadMagic)
    );
}
