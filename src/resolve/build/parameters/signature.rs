//! Lines a signature up with a descriptor that has more parameters.

use super::super::budget::Budget;
use super::{Alignment, Evidence};
use crate::grammar::{FieldType, JavaTypeSignature, ReferenceTypeSignature};

/// How far an alignment is already founded on the parameters' own evidence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    /// Not at all: it follows a convention, which a signature overrules.
    Convention,
    /// What is hidden stays so. The signature lists all the others, and no more.
    RolesInJava,
    /// What is hidden stays so, but the signature may list hidden parameters too.
    Roles,
}

/// Checks `expected` against a signature that leaves parameters out, and corrects it where the
/// signature fits the descriptor in exactly one place.
pub(super) fn corrected(
    mut expected: Alignment,
    basis: Basis,
    evidence: &Evidence<'_, '_>,
    budget: &Budget,
) -> Alignment {
    let (descriptor, total) = (evidence.descriptor, evidence.descriptor.len());
    let Some(signature) = evidence.signature.filter(|it| it.len() < total) else { return expected };
    let fits = |indices: &mut dyn Iterator<Item = usize>| {
        signature.iter().zip(indices).all(|(generic, at)| may_erase_to(generic, &descriptor[at], budget))
    };
    let owners = expected.owners_of(signature.len());
    let is_trusted = match basis {
        Basis::Convention | Basis::RolesInJava if !expected.certain => false,
        Basis::Convention => owners.is_settled,
        Basis::RolesInJava | Basis::Roles => owners.is_settled && fits(&mut expected.indices(owners)),
    };
    if is_trusted {
        return expected;
    }
    // The JVM takes no more parameters than this, which also keeps the search short.
    let mut starts = (0..=total - signature.len()).filter(|&start| total <= 255 && fits(&mut (start..)));
    let start = match (starts.next(), starts.next()) {
        (Some(only), None) => only,
        // With no parameter declared, it does not matter where the empty run stands.
        _ if signature.is_empty() => expected.partial_table.start,
        _ => return expected.certain_if(false),
    };
    if basis == Basis::Convention {
        return Alignment::between(total, start, total - start - signature.len());
    }
    expected.partial_table = start..start + signature.len();
    expected.hide_outside(expected.partial_table.clone());
    expected.certain |= basis == Basis::RolesInJava;
    expected
}

/// Whether `signature` can erase to `descriptor`, with any bounds for its type variables.
fn may_erase_to(signature: &JavaTypeSignature<'_>, descriptor: &FieldType<'_>, budget: &Budget) -> bool {
    use {JavaTypeSignature::*, ReferenceTypeSignature::*};
    match (signature, descriptor) {
        _ if !budget.spend(4) => false,
        (Base(one), FieldType::Base(other)) => one == other,
        (Reference(Class(class)), FieldType::Class(name)) => {
            budget.spend(name.len()) && class.has_internal_name(name)
        }
        (Reference(TypeVariable(_)), FieldType::Class(_)) => true,
        (Reference(Array(one)), FieldType::Array(other)) => may_erase_to(one, other, budget),
        _ => false,
    }
}
