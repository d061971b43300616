//! Entries that do not fit are kept with a reason, and nesting is taken from `InnerClasses` alone.

use classnom::format::TargetInfo::{self, Empty};
use classnom::format::{
    Attribute, Code, FieldFlags, InnerClassFlags, LocalvarRange, MethodFlags, PathStep, TargetType,
};
use classnom::resolve::Unplaced::{self, *};

use crate::support::shapes::{Shape, reasons};

const ARRAY: PathStep = PathStep::ARRAY;
const NESTED: PathStep = PathStep::NESTED;
const FIRST: PathStep = PathStep::type_argument(0);
const INNER: InnerClassFlags = InnerClassFlags::PUBLIC;

/// Adds an entry beside a sound one on `List<? extends List<T>> m(Object)`, and gives its reason.
fn on_method(
    target_type: TargetType,
    target_info: TargetInfo<'static>,
    path: &[PathStep],
) -> Option<Unplaced> {
    let mut shape = Shape::new(61);
    let signature = shape.signature("(Ljava/lang/Object;)Ljava/util/List<+Ljava/util/List<TT;>;>;");
    let entries =
        shape.type_annotations(&[(target_type, target_info, path), (TargetType::Return, Empty, &[FIRST])]);
    shape.method(MethodFlags::STATIC, "m", "(Ljava/lang/Object;)Ljava/util/List;", vec![signature, entries]);
    let class = shape.read();
    assert_eq!(
        class.methods[0].to_string(),
        "static java.util.List<@A ? extends java.util.List<T>> m(java.lang.Object)"
    );
    assert_eq!(class.methods[0].type_annotations[0].path, path);
    reasons(&class).into_iter().flatten().next()
}

#[test]
fn javac_puts_a_field_target_on_a_compact_constructor() {
    assert_eq!(on_method(TargetType::Field, Empty, &[]), Some(WrongLocation));
}

#[test]
fn older_javac_puts_a_supertype_target_on_a_method() {
    assert_eq!(on_method(TargetType::Supertype, TargetInfo::Supertype(0xFFFF), &[]), Some(WrongLocation));
}

#[test]
fn javac_copies_an_array_step_to_a_bridge() {
    assert_eq!(
        on_method(TargetType::FormalParameter, TargetInfo::FormalParameter(0), &[ARRAY]),
        Some(NotAnArray)
    );
}

#[test]
fn kotlinc_skips_the_wildcard_step_and_miscounts_arguments() {
    assert_eq!(on_method(TargetType::Return, Empty, &[FIRST, FIRST]), Some(NoSuchTypeArgument));
    assert_eq!(on_method(TargetType::Return, Empty, &[PathStep::type_argument(1)]), Some(NoSuchTypeArgument));
}

#[test]
fn ecj_writes_an_entry_twice() {
    assert_eq!(on_method(TargetType::Return, Empty, &[FIRST]), Some(Duplicate));
}

#[test]
fn steps_that_mean_nothing_there() {
    assert_eq!(on_method(TargetType::Return, Empty, &[PathStep::WILDCARD_BOUND]), Some(NoWildcardBound));
    assert_eq!(on_method(TargetType::Return, Empty, &[NESTED]), Some(NoSuchInnerClass));
    for (type_path_kind, type_argument_index) in [(4, 0), (0, 1)] {
        assert_eq!(
            on_method(TargetType::Return, Empty, &[PathStep { type_path_kind, type_argument_index }]),
            Some(InvalidStep)
        );
    }
}

#[test]
fn targets_that_do_not_exist() {
    let bound = TargetInfo::TypeParameterBound { type_parameter_index: 0, bound_index: 0 };
    for (target_type, target_info) in [
        (TargetType::Receiver, Empty),
        (TargetType::FormalParameter, TargetInfo::FormalParameter(1)),
        (TargetType::Throws, TargetInfo::Throws(0)),
        (TargetType::MethodTypeParameter, TargetInfo::TypeParameter(0)),
        (TargetType::MethodTypeParameterBound, bound),
    ] {
        assert_eq!(on_method(target_type, target_info, &[]), Some(NoSuchTarget), "{target_type}");
    }
}

#[test]
fn bound_0_is_the_class_bound_even_when_there_is_none() {
    let mut shape = Shape::new(61);
    let bound = |bound_index| {
        (
            TargetType::ClassTypeParameterBound,
            TargetInfo::TypeParameterBound { type_parameter_index: 0, bound_index },
            &[][..],
        )
    };
    let attributes =
        [shape.signature("<X::LFace;>Ljava/lang/Object;"), shape.type_annotations(&[bound(0), bound(1)])];
    attributes.into_iter().for_each(|attribute| shape.add(attribute));
    let class = shape.read();
    assert_eq!(class.type_parameters[0].to_string(), "X extends @A Face");
    assert_eq!(reasons(&class), [Some(NoSuchTarget), None]);
}

#[test]
fn javac_writes_ranges_and_offsets_past_the_code_around_lambdas() {
    let mut shape = Shape::new(61);
    let range = TargetInfo::Localvar([LocalvarRange { start_pc: 0, length: 99, index: 0 }].into());
    let entries = shape.type_annotations(&[
        (TargetType::LocalVariable, range.clone(), &[]),
        (TargetType::New, TargetInfo::Offset(1), &[]),
        (TargetType::ExceptionParameter, TargetInfo::Catch(0), &[]),
        (TargetType::Return, Empty, &[]),
    ]);
    let attributes = [shape.attribute(entries)].into();
    let code = Code { max_locals: 1, code: vec![0xB1].into(), attributes, ..Code::default() };
    shape.method(MethodFlags::STATIC, "m", "()V", vec![Attribute::Code(code)]);
    let class = shape.read();
    assert_eq!(reasons(&class), [NoSuchTarget, NoSuchTarget, NoSuchTarget, WrongLocation].map(Some));
    assert_eq!(class.methods[0].code_type_annotations[0].target_info, range);
}

/// The text of a field of class `name` with `@A` after this many nested-type steps, and its reason.
fn nested(
    name: &str,
    steps: usize,
    rows: &[(&str, &str, &str, InnerClassFlags)],
) -> (String, Option<Unplaced>) {
    let mut shape = Shape::new(61);
    shape.inner_classes(rows);
    let entry = shape.type_annotations(&[(TargetType::Field, Empty, &vec![NESTED; steps])]);
    shape.field(FieldFlags::PUBLIC, "f", &format!("L{name};"), vec![entry]);
    let class = shape.read();
    (class.fields[0].ty.to_string(), reasons(&class)[0])
}

#[test]
fn a_dollar_is_no_nesting_without_a_row() {
    assert_eq!(nested("p/O$I", 0, &[]), ("p.@A O$I".into(), None));
    assert_eq!(nested("p/O$I", 1, &[]), ("p.O$I".into(), Some(NoSuchInnerClass)));
}

#[test]
fn a_row_is_nesting_without_a_dollar() {
    assert_eq!(nested("a", 1, &[("a", "p/O", "I", INNER)]), ("p.O.@A I".into(), None));
}

#[test]
fn a_static_class_ends_the_chain() {
    let rows = [("O$S", "O", "S", InnerClassFlags::STATIC), ("O$S$I", "O$S", "I", INNER)];
    assert_eq!(nested("O$S$I", 0, &rows), ("O.@A S.I".into(), None));
    assert_eq!(nested("O$S$I", 2, &rows), ("O.S.I".into(), Some(NoSuchInnerClass)));
}

#[test]
fn cyclic_rows_count_as_none() {
    assert_eq!(nested("X", 0, &[("X", "Y", "X", INNER), ("Y", "X", "Y", INNER)]), ("@A X".into(), None));
    assert_eq!(nested("X", 0, &[("X", "X", "X", INNER)]), ("@A X".into(), None));
}

#[test]
fn local_and_anonymous_classes_take_any_number_of_steps() {
    for steps in 0..3 {
        assert_eq!(nested("p/O$1L", steps, &[("p/O$1L", "", "L", INNER)]), ("@A L".into(), None));
        assert_eq!(nested("p/O$1", steps, &[("p/O$1", "", "", INNER)]), ("p.@A O$1".into(), None));
    }
}

#[test]
fn a_member_of_another_local_class_is_not_guessed() {
    let rows = [("O$1L", "", "L", INNER), ("O$1L$M", "O$1L", "M", INNER)];
    assert_eq!(nested("O$1L$M", 1, &rows), ("L.M".into(), Some(UncertainNesting)));
}
