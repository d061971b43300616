//! The targets whose bytes drive the generator.

use std::fmt::Display;
use std::str::FromStr;

use arbitrary::{Arbitrary, Unstructured};
use classnom::format::{
    ClassFile, ElementValue, Encode, FieldFlags, Location, OutlineItem, element_value, parse_all,
};
use classnom::grammar::{
    ClassSignature, FieldSignature, FieldType, GrammarError, JavaTypeSignature, MethodDescriptor,
    MethodSignature,
};
use classnom::resolve::{NestingKind, Unplaced};

use super::common::{Value, assert_same};
use super::{class, declaration, structures, types};

/// A generated class is valid, parses to the same value, and has the properties of any class.
pub fn generated(data: &[u8]) {
    let generated = ClassFile::arbitrary(&mut Unstructured::new(data)).unwrap();
    let bytes = generated.to_bytes().unwrap();
    assert_same(&ClassFile::parse(&bytes).unwrap(), &generated);
    let (findings, resolved) = class::check(&bytes).unwrap();
    assert_eq!(findings, []);
    assert_eq!(resolved.errors, []);
    declaration::types(&resolved).into_iter().for_each(|it| types::assert_rebuilds(&generated, it));
    // Captures are kept in synthetic fields, and a shrinker may have dropped all other signs of them.
    let may_capture = resolved.enclosing.as_ref().is_some_and(|it| it.kind != NestingKind::Member)
        || resolved.fields.iter().any(|it| {
            it.synthetic
                && it.access_flags.contains(FieldFlags::FINAL)
                && !it.access_flags.contains(FieldFlags::STATIC)
        });
    // Each path was made for its type, though code need not record that type.
    for entry in resolved.all_type_annotations() {
        let is_in_code = entry.target_type.locations() == [Location::Code];
        match entry.unplaced {
            None | Some(Unplaced::Duplicate) => {}
            Some(Unplaced::TypeNotRecorded) if is_in_code => {}
            Some(Unplaced::UncertainParameters) if may_capture => {}
            Some(reason) => panic!("{reason}: {entry:?}"),
        }
    }
}

/// A generated class with up to four of its items damaged, which keeps most of it readable.
pub fn damaged(data: &[u8]) {
    let (damage, data) = data.split_at(data.len().min(20));
    let generated = ClassFile::arbitrary(&mut Unstructured::new(data)).unwrap();
    let mut bytes = generated.to_bytes().unwrap();
    let outline = generated.outline().unwrap();
    let is_innermost = |pair: &&[OutlineItem]| pair[1].depth <= pair[0].depth && pair[0].length > 0;
    let items: Vec<_> = outline.windows(2).filter(is_innermost).map(|pair| pair[0]).collect();
    damage.as_chunks().0.iter().for_each(|&damage| harm(damage, &items, &mut bytes));
    class::class(&bytes);
}

fn harm([how, high, low, value @ ..]: [u8; 5], items: &[OutlineItem], bytes: &mut [u8]) {
    let item = items[usize::from(u16::from_be_bytes([high, low])) % items.len()];
    let last = item.offset + item.length - 1;
    match how % 8 {
        0 => bytes[last] = bytes[last].wrapping_add(1),
        1 => bytes[last] = bytes[last].wrapping_sub(1),
        2 => bytes[item.offset..=last].fill(value[0]),
        3 => bytes[item.offset + usize::from(value[0]) % item.length] = value[1],
        // The value of another item of its name is plausible, and so gets further.
        4 => {
            let alike = items.iter().filter(|it| (it.name, it.length) == (item.name, item.length));
            let other = alike.cycle().nth(value[0].into()).unwrap_or(&item);
            bytes.copy_within(other.offset..other.offset + other.length, item.offset);
        }
        _ => {}
    }
}

/// A generated tree or structure parses to the same value. The first byte selects which.
pub fn values(data: &[u8]) {
    let Some((&selector, data)) = data.split_first() else { return };
    let u = &mut Unstructured::new(data);
    match selector % 8 {
        0 => tree::<FieldType>(u),
        1 => tree::<MethodDescriptor>(u),
        2 => tree::<JavaTypeSignature>(u),
        3 => tree::<FieldSignature>(u),
        4 => tree::<ClassSignature>(u),
        5 => tree::<MethodSignature>(u),
        6 => structures::check_layouts(u.arbitrary().unwrap()),
        _ => {
            let value: ElementValue<'_> = u.arbitrary().unwrap();
            assert_same(&parse_all(element_value, &value.to_bytes().unwrap()).unwrap(), &value);
        }
    }
}

fn tree<'a, T: Arbitrary<'a> + FromStr<Err = GrammarError> + Display + Value>(u: &mut Unstructured<'a>) {
    let tree = T::arbitrary(u).unwrap();
    assert_same(&tree.to_string().parse().unwrap(), &tree);
}
