//! Type annotations (JVMS 4.7.20).

use std::fmt::{self, Display};
use std::mem;

use super::Rule;
use super::attribute::{noun, nouns};
use super::checker::Checker;
use crate::format::{Location, PathStep, TypeAnnotation};
use crate::resolve::Unplaced;

impl<'a> Checker<'a> {
    /// The rules that need no knowledge of the annotated type.
    pub fn check_type_annotation(&mut self, at: usize, entry: &TypeAnnotation<'a>, location: Location) {
        self.type_annotations.push((at, self.member()));
        let target = entry.target.target_type;
        if !target.locations().contains(&location) {
            let (here, there) = (noun(location), nouns(target.locations()));
            let message = format_args!(
                "target type {:#04x} ({target}) stands on {here}; it belongs on {there}",
                target as u8
            );
            self.warning(Rule::TypeAnnotationTarget, at, message);
        }
        for (at, step) in self.rows(&entry.target_path.steps) {
            match (step.type_path_kind, step.type_argument_index) {
                (0..=2, 0) | (3, _) => {}
                (kind @ 0..=2, index) => {
                    let message =
                        format_args!("a step of kind {kind} has type_argument_index {index}; it must be 0");
                    self.warning(Rule::TypePathStep, at + 1, message);
                }
                (kind, _) => {
                    self.warning(
                        Rule::TypePathStep,
                        at,
                        format_args!("type_path_kind is {kind}; it must be 0 to 3"),
                    );
                }
            }
        }
    }

    /// Asks the resolver why entries have no place, which is worth its cost only if there are any.
    pub fn check_placement(&mut self) {
        let seen = mem::take(&mut self.type_annotations);
        if seen.is_empty() {
            return;
        }
        for entry in self.class.declaration().all_type_annotations() {
            let (rule, reason) = match entry.unplaced {
                Some(reason @ Unplaced::NoSuchTarget) => (Rule::TypeAnnotationIndex, reason),
                Some(
                    reason @ (Unplaced::NotAnArray
                    | Unplaced::NoSuchInnerClass
                    | Unplaced::NoWildcardBound
                    | Unplaced::NoSuchTypeArgument),
                ) => (Rule::TypePath, reason),
                // The other reasons are reported already, or say that the file does not tell.
                _ => continue,
            };
            // The resolver also reads attributes that do not count in this version.
            let Ok(row) = seen.binary_search_by_key(&entry.offset, |&(at, _)| at) else { continue };
            let (target, path) = (entry.target_type, Path(&entry.path));
            let message =
                format_args!("a type annotation ({target}) with the path [{path}] has no place: {reason}");
            self.with_member(seen[row].1, |this| this.warning(rule, entry.offset, message));
        }
    }
}

/// The steps as `javap` prints them.
struct Path<'p>(&'p [PathStep]);

impl Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_SHOWN: usize = 8;
        for (position, &step) in self.0.iter().enumerate().take(MAX_SHOWN) {
            f.write_str(if position == 0 { "" } else { ", " })?;
            match step.type_path_kind {
                0 => f.write_str("ARRAY"),
                1 => f.write_str("INNER_TYPE"),
                2 => f.write_str("WILDCARD"),
                3 => write!(f, "TYPE_ARGUMENT({})", step.type_argument_index),
                kind => write!(f, "{kind}"),
            }?;
        }
        f.write_str(if self.0.len() > MAX_SHOWN { ", ..." } else { "" })
    }
}
