//! From access flags to the keywords that the source has.

use crate::format::{FieldFlags, InnerClassFlags, MethodFlags};
use crate::resolve::{ClassKind, Modifier};

/// The modifiers whose condition holds, after the access modifiers, whose bits are the same everywhere.
fn select<const N: usize>(flags: u16, others: [(Modifier, bool); N]) -> Vec<Modifier> {
    let has = |flag| FieldFlags(flags).contains(flag);
    let access = [
        (Modifier::Public, has(FieldFlags::PUBLIC)),
        (Modifier::Protected, has(FieldFlags::PROTECTED)),
        (Modifier::Private, has(FieldFlags::PRIVATE)),
    ];
    access.into_iter().chain(others).filter_map(|(modifier, holds)| holds.then_some(modifier)).collect()
}

/// Leaves out what the kind implies, as the source does.
pub(super) fn of_class(
    flags: InnerClassFlags,
    kind: ClassKind,
    is_sealed: bool,
    is_value: bool,
) -> Vec<Modifier> {
    let plain = |flag| kind == ClassKind::Class && flags.contains(flag);
    select(
        flags.0,
        [
            (Modifier::Abstract, plain(InnerClassFlags::ABSTRACT)),
            (Modifier::Static, plain(InnerClassFlags::STATIC)),
            (Modifier::Final, plain(InnerClassFlags::FINAL)),
            (Modifier::Sealed, is_sealed && kind != ClassKind::Enum),
            (Modifier::Value, is_value),
        ],
    )
}

pub(super) fn of_field(flags: FieldFlags) -> Vec<Modifier> {
    select(
        flags.0,
        [
            (Modifier::Static, flags.contains(FieldFlags::STATIC)),
            (Modifier::Final, flags.contains(FieldFlags::FINAL)),
            (Modifier::Transient, flags.contains(FieldFlags::TRANSIENT)),
            (Modifier::Volatile, flags.contains(FieldFlags::VOLATILE)),
        ],
    )
}

pub(super) fn of_method(flags: MethodFlags, in_interface: bool) -> Vec<Modifier> {
    let has_own_kind = flags.intersects(MethodFlags::ABSTRACT | MethodFlags::STATIC | MethodFlags::PRIVATE);
    select(
        flags.0,
        [
            (Modifier::Abstract, flags.contains(MethodFlags::ABSTRACT)),
            (Modifier::Default, in_interface && !has_own_kind),
            (Modifier::Static, flags.contains(MethodFlags::STATIC)),
            (Modifier::Final, flags.contains(MethodFlags::FINAL)),
            (Modifier::Synchronized, flags.contains(MethodFlags::SYNCHRONIZED)),
            (Modifier::Native, flags.contains(MethodFlags::NATIVE)),
            (Modifier::Strictfp, flags.contains(MethodFlags::STRICT)),
        ],
    )
}
