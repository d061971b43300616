//! The constructors of javac and ecj, which take the enclosing instance first and captures last.

use super::super::origin::{Origin, Role, Scope};
use super::super::this_class::ThisClass;
use super::{Alignment, Evidence};
use crate::format::{MethodFlags, ParameterFlags};
use crate::grammar::FieldType;

/// `this` is an inner class.
pub(super) fn align(evidence: &Evidence<'_, '_>, origin: &Origin, this: &ThisClass) -> Alignment {
    let (total, outer_name) = (evidence.descriptor.len(), this.outer_name.as_deref());
    let role_by_name = |index| origin.compiler.role_by_name(evidence.name_of(index)?, origin.scope);
    let is_named_outer = role_by_name(0) == Some(Role::Outer);
    // In a constructor's prologue, the enclosing instance is one from further out.
    let is_outer =
        |name: &str| is_named_outer || origin.shows_outer || outer_name.is_none_or(|it| it == name);
    let starts_with_outer =
        matches!(evidence.descriptor.first(), Some(FieldType::Class(name)) if is_outer(name));
    let has_outer = match (origin.has_outer_instance, evidence.name_of(0)) {
        _ if !starts_with_outer => Some(false),
        _ if is_named_outer => Some(true),
        (None, Some(_)) => Some(false),
        (known, _) => known,
    };

    if let Some(rows) = evidence.flagged_rows() {
        let leading = usize::from(has_outer == Some(true));
        let captures =
            rows[leading..].iter().rev().take_while(|it| it.flags.contains(ParameterFlags::SYNTHETIC));
        return Alignment::between(total, leading, captures.count());
    }

    // A table that leaves the hidden parameters out tells how many there are.
    let declared = evidence.signature.map(<[_]>::len).or(evidence.annotated()).filter(|&count| count < total);
    let by_count =
        declared.and_then(|count| (total - count).checked_sub(origin.val_fields)).filter(|&it| it <= 1);
    let (leading, is_settled) = match (has_outer, by_count) {
        _ if !starts_with_outer => (0, true),
        (Some(true), _) => (1, true),
        // The one that has no field is a capture, unless a shrinker has dropped the field.
        (Some(false), Some(1)) if this.is_from_ecj && origin.scope == Scope::Local => {
            (0, evidence.name_of(0).is_some())
        }
        (_, Some(leading)) => (leading, true),
        (known, None) => (known.map_or(1, usize::from), known.is_some()),
    };

    // ecj keeps no field for a variable that only the constructor uses, but no table lists it either.
    let is_synthetic = evidence.method.access_flags().contains(MethodFlags::SYNTHETIC);
    let unlisted = match declared {
        _ if origin.scope == Scope::Member => 0,
        Some(count) => total.saturating_sub(leading + count),
        None if origin.scope == Scope::Local && !evidence.names.is_empty() && !is_synthetic => {
            let is_unlisted = |index| evidence.rows.len() < total && evidence.name_of(index).is_none();
            let is_capture = |&it: &usize| is_unlisted(it) || role_by_name(it) == Some(Role::Capture);
            (leading..total).rev().take_while(is_capture).count()
        }
        None => 0,
    };
    // The constructor that gives access to a private one has one more parameter after the captures.
    let fits = leading + origin.val_fields <= total && !(is_synthetic && origin.val_fields > 0);
    // In another compiler's class, a tool may have dropped either the field or the variable's row.
    let is_explained = this.is_from_ecj
        || declared.is_some()
        || (total - unlisted..total.saturating_sub(origin.val_fields))
            .all(|it| evidence.name_of(it).is_some());
    let captures = origin.val_fields.max(unlisted);
    Alignment::between(total, leading, captures).certain_if(is_settled && fits && is_explained)
}
