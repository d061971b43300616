//! Resolving at the limits: on a 2 MiB stack, and within a memory budget.

use std::hash::{BuildHasher, RandomState};

use classnom::format::*;
use classnom::limits::{MAX_NESTING, MAX_TYPE_DEPTH, max_resolved_size};
use classnom::resolve::ClassDeclaration;
use classnom::{ErrorKind, Mutf8};

use crate::support::shapes::Shape;

/// Resolves the class, does all that can recurse over the result, and gives its text.
fn on_a_small_stack(shape: Shape) -> String {
    let work = move || {
        let class: ClassDeclaration = shape.read();
        assert_eq!(class.errors, []);
        let hasher = RandomState::new();
        assert_eq!(hasher.hash_one(&class), hasher.hash_one(class.clone()));
        assert!(class == class.clone() && format!("{class:?}").len() > 1000);
        #[cfg(feature = "serde")]
        assert!(serde_json::to_string(&class).unwrap().len() > 1000);
        for field in &class.fields {
            assert_eq!(field.ty.to_signature().map(|it| it.to_string()), field.signature);
            assert_eq!(field.ty.annotation_paths().len(), field.type_annotations.len());
        }
        class.to_string()
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

#[test]
fn annotations_nested_to_the_limit() {
    let mut shape = Shape::new(61);
    let element_name_index = shape.pool().add_utf8("value").unwrap();
    let marker = shape.marker("A");
    let nested = (0..MAX_NESTING).fold(marker.clone(), |inner, _| Annotation {
        element_value_pairs: [ElementValuePair {
            element_name_index,
            value: ElementValue::Annotation(inner),
        }]
        .into(),
        ..marker.clone()
    });
    shape.add(Attribute::RuntimeVisibleAnnotations([nested].into()));
    assert!(on_a_small_stack(shape).starts_with(&format!(
        "{}@A{}\n",
        "@A(".repeat(MAX_NESTING),
        ")".repeat(MAX_NESTING)
    )));
}

#[test]
fn types_nested_to_the_limit() {
    assert_eq!(2 * MAX_NESTING, MAX_TYPE_DEPTH);
    let mut shape = Shape::new(61);
    let signature =
        shape.signature(&format!("{}TT;{}", "LL<+[".repeat(MAX_NESTING), ">;".repeat(MAX_NESTING)));
    let path = [PathStep::type_argument(0), PathStep::WILDCARD_BOUND, PathStep::ARRAY].repeat(85);
    let annotation = shape.type_annotations(&[(TargetType::Field, TargetInfo::Empty, &path)]);
    shape.field(FieldFlags::PUBLIC, "f", "LL;", vec![signature, annotation]);
    let (before, after) = ("L<? extends ".repeat(85), "L<? extends ".repeat(MAX_NESTING - 85));
    assert!(
        on_a_small_stack(shape)
            .contains(&format!("public {before}@A {after}T{} f;", "[]>".repeat(MAX_NESTING)))
    );
}

#[test]
fn one_long_string_cannot_be_multiplied_without_end() {
    let mut shape = Shape::new(61);
    shape.field(FieldFlags::PUBLIC, "f", &format!("L{};", "x".repeat(65_000)), vec![]);
    let field = shape.0.fields.get(0).unwrap();
    shape.0.fields = vec![field; 65_535].into();
    let class = shape.read();
    assert_eq!(class.errors.last().map(|error| error.kind()), Some(ErrorKind::TooLarge));
    assert!((100..2000).contains(&class.fields.len()), "{} fields", class.fields.len());
}

#[test]
fn ill_formed_text_counts_as_what_it_becomes() {
    let mut shape = Shape::new(61);
    shape.field(FieldFlags::PUBLIC, "f", "I", vec![]);
    let name = shape.pool().add(Constant::Utf8(Mutf8::new(&[0xFF; 65_000]))).unwrap();
    let field = FieldInfo { name_index: Utf8Index(name.0), ..shape.0.fields.get(0).unwrap() };
    shape.0.fields = vec![field; 1000].into();
    let limit = max_resolved_size(shape.0.to_bytes().unwrap().len());
    let held: usize = shape.read().fields.iter().map(|field| field.name.len()).sum();
    assert!((limit / 2..limit + 3 * 65_000).contains(&held), "{held} bytes");
}

#[test]
fn a_module_lists_no_names_past_the_budget() {
    let mut shape = Shape::new(61);
    shape.0.access_flags = ClassFlags::MODULE;
    let (name, service) =
        (shape.pool().add_module("m").unwrap(), shape.pool().add_class(&"x".repeat(65_000)).unwrap());
    let empty = [0; 2];
    let uses = [&1000u16.to_be_bytes()[..], &service.0.to_be_bytes().repeat(1000)].concat();
    let body = [&name.0.to_be_bytes()[..], &empty.repeat(5), &uses, &empty].concat();
    let attribute = AttributeInfo::custom(shape.pool(), "Module", body).unwrap();
    shape.0.attributes.push(attribute);
    let class = shape.read();
    assert!(class.module.is_none() && !class.errors.is_empty());
    assert!(class.errors.iter().all(|error| error.kind() == ErrorKind::TooLarge));
}

#[test]
fn the_budget_allows_as_many_ordinary_members_as_a_class_can_have() {
    let mut shape = Shape::new(61);
    for index in 0..60_000 {
        shape.method(
            MethodFlags::NATIVE,
            &format!("m{index}"),
            "(Ljava/lang/String;[I)Ljava/util/List;",
            vec![],
        );
    }
    let class = shape.read();
    assert_eq!((class.methods.len(), class.errors), (60_000, vec![]));
}

#[test]
fn padding_does_not_raise_the_budget_without_end() {
    assert_eq!(max_resolved_size(usize::MAX), 288 << 20);
}
