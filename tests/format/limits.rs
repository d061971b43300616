//! Nesting works up to the limits on a 2 MiB stack, and is refused past them.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash, RandomState};
use std::thread;

use classnom::format::*;
use classnom::grammar::*;
use classnom::limits::{MAX_DIMENSIONS, MAX_NESTING, MAX_TYPE_DEPTH};
use classnom::{ClassFile, ErrorKind};

use crate::support::hex::hex;
use crate::{empty_class, failure};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// Runs each trait that recurses. `innermost` is what `Debug` prints at the deepest level.
fn exercise<T: Clone + Debug + Eq + Hash>(value: &T, innermost: &str) {
    let (copy, hasher) = (value.clone(), RandomState::new());
    assert!(copy == *value);
    assert_eq!(hasher.hash_one(&copy), hasher.hash_one(value));
    assert!(format!("{value:?}").contains(innermost));
}

/// The bytes that open one level of an `element_value`: an array, an annotation, and both in turn.
const LEVELS: [(&str, usize); 3] =
    [("5b 0001", 1), ("40 0001 0001 0001", 1), ("5b 0001 40 0001 0001 0001", 2)];

fn nested_value((level, each): (&str, usize), depth: usize) -> Vec<u8> {
    [hex(level).repeat(depth / each), hex("73 0001")].concat()
}

fn owned(value: ElementValue) -> ElementValue<'static> {
    match value {
        ElementValue::Array(values) => ElementValue::Array(values.iter().map(owned).collect()),
        ElementValue::Annotation(Annotation { type_index, element_value_pairs }) => {
            let pair = element_value_pairs.get(0).unwrap();
            let pair =
                ElementValuePair { element_name_index: pair.element_name_index, value: owned(pair.value) };
            ElementValue::Annotation(Annotation { type_index, element_value_pairs: [pair].into() })
        }
        _ => ElementValue::String(Utf8Index(1)),
    }
}

#[test]
fn element_values_work_up_to_the_limit() {
    on_a_small_stack(|| {
        for (level, depth) in LEVELS.into_iter().flat_map(|level| [(level, 255), (level, MAX_NESTING)]) {
            let bytes = nested_value(level, depth);
            let parsed = parse_all(element_value, &bytes).unwrap();
            let edited = owned(parsed.clone());
            assert!(parsed == edited);
            for value in [parsed, edited] {
                exercise(&value, "String");
                assert_eq!(value.to_bytes().unwrap(), bytes);
            }

            let mut class = empty_class();
            let info = AttributeInfo::custom(&mut class.constant_pool, "AnnotationDefault", bytes).unwrap();
            class.attributes.push(info);
            let tags = class.outline().unwrap().into_iter().filter(|item| item.name == "tag").count();
            assert_eq!(tags, class.constant_pool.iter().count() + depth / level.1 * level.1 + 1);
        }
    });
}

#[test]
fn deeper_element_values_are_refused_at_the_first_level_too_many() {
    on_a_small_stack(|| {
        for (level, depth) in LEVELS.into_iter().flat_map(|it| [(it, MAX_NESTING + it.1), (it, 200_000)]) {
            let offset = hex(level.0).len() * MAX_NESTING / level.1;
            let refusal = failure(parse_all(element_value, &nested_value(level, depth)));
            assert_eq!(refusal, (ErrorKind::TooDeep, offset, "element_value"));
        }
    });
}

#[test]
fn attributes_nested_without_end_are_copied() {
    let mut class = empty_class();
    let name = class.constant_pool.add_utf8("Code").unwrap();
    let mut body = Vec::new();
    for inner_levels in (0..200_000u32).rev() {
        body.extend([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, name.0 as u8]);
        body.extend((inner_levels * 18 + 12).to_be_bytes());
    }
    body.extend([0; 12]);
    class.attributes.push(AttributeInfo { attribute_name_index: name, info: body.into() });
    let bytes = class.to_bytes().unwrap();
    on_a_small_stack(move || {
        let class = ClassFile::parse(&bytes).unwrap();
        let levels = class.outline().unwrap().into_iter().filter(|item| item.name == "max_stack").count();
        assert_eq!(levels, 2);
    });
}

/// `open` and `close` around a type variable, `depth` times.
fn nested_type([open, close]: [&str; 2], depth: usize) -> String {
    format!("{}TInnermost;{}", open.repeat(depth), close.repeat(depth))
}

/// The ways to go one level deeper, with their Java and their erasure.
const TYPE_LEVELS: [([&str; 2], [&str; 2], &str); 4] = [
    (["LA<", ">;"], ["A<", ">"], "LA;"),
    (["LA<+", ">;"], ["A<? extends ", ">"], "LA;"),
    (["LA.B<-", ">;"], ["A.B<? super ", ">"], "LA$B;"),
    (["LA.B<+[", ">;"], ["A.B<? extends ", "[]>"], "LA$B;"),
];

#[test]
fn signatures_work_up_to_the_limit() {
    on_a_small_stack(|| {
        for ((level, java, erased), depth) in
            TYPE_LEVELS.into_iter().flat_map(|it| [(it, 255), (it, MAX_NESTING)])
        {
            let text = format!("<T:{}>()TT;", nested_type(level, depth));
            let signature = MethodSignature::parse(&text).unwrap();
            exercise(&signature, "TypeVariable");
            assert_eq!(signature.to_string(), text);
            let bound = format!("{}Innermost{}", java[0].repeat(depth), java[1].repeat(depth));
            assert_eq!(signature.to_java("m"), format!("<T extends {bound}> T m()"));
            assert_eq!(signature.erase(&TypeScope::default()).unwrap().to_string(), format!("(){erased}"));
            assert!(signature.clone().into_owned() == signature);
        }
    });
}

#[test]
fn arrays_work_up_to_the_limit() {
    on_a_small_stack(|| {
        let text = "[".repeat(MAX_DIMENSIONS) + "I";
        let (descriptor, signature) =
            (FieldType::parse(&text).unwrap(), FieldSignature::parse(&text).unwrap());
        exercise(&descriptor, "Int");
        exercise(&signature, "Int");
        assert_eq!([descriptor.to_string(), signature.to_string()], [&*text; 2]);
        assert_eq!([descriptor.to_java(), signature.to_java()], [&*format!("int{}", "[]".repeat(255)); 2]);
        assert_eq!(signature.erase(&TypeScope::default()), Some(descriptor.into_owned()));

        let text = format!("{0}LA<{0}LA<*>;>;", "[".repeat(MAX_TYPE_DEPTH / 2 - 1));
        let signature = FieldSignature::parse(&text).unwrap();
        exercise(&signature, "Any");
        assert_eq!(signature.into_owned().to_string(), text);
    });
}

#[test]
fn deeper_types_are_refused_at_the_first_level_too_many() {
    on_a_small_stack(|| {
        let refusal = |error: GrammarError| (error.expected, error.position);
        let signature = |text: &str| refusal(FieldSignature::parse(text).unwrap_err());
        for depth in [MAX_NESTING + 1, 200_000] {
            for (level, ..) in TYPE_LEVELS {
                let position = level[0].len() * MAX_NESTING + level[0].find('<').unwrap();
                assert_eq!(signature(&nested_type(level, depth)), (Expected::LessNesting, position));
            }
        }
        for dimensions in [256, 200_000] {
            let text = "[".repeat(dimensions) + "I";
            assert_eq!(signature(&text), (Expected::LessNesting, 255));
            assert_eq!(refusal(FieldType::parse(&text).unwrap_err()), (Expected::LessNesting, 255));
        }
        // Each of these is four levels in six bytes.
        assert_eq!(
            signature(&nested_type(["[[[LA<", ">;"], 200)),
            (Expected::LessNesting, MAX_TYPE_DEPTH / 4 * 6)
        );
    });
}

#[test]
fn long_flat_signatures_cost_no_stack() {
    on_a_small_stack(|| {
        let chain = String::from_iter((0..50_000).map(|index| format!("V{index}:TV{};", index + 1)));
        let text = format!("<{chain}V50000:L{}A{};>()TV0;", "p/".repeat(50_000), ".B".repeat(50_000));
        let signature = MethodSignature::parse(&text).unwrap();
        assert!(signature.to_string() == text);
        let erased = signature.erase(&TypeScope::default()).unwrap().to_string();
        assert!(erased == format!("()L{}A{};", "p/".repeat(50_000), "$B".repeat(50_000)));
    });
}
