//! Type annotations (JVMS 4.7.20).

use std::fmt::{self, Display};
use std::mem;

use super::Rule;
use super::attribute::{HEADER, noun, nouns};
use super::checker::Checker;
use super::report::Excerpt;
use crate::format::{Location, MethodFlags, PathStep, TypeAnnotation};
use crate::limits::max_resolved_size;
use crate::resolve::{self, Attributes, Unplaced};
use crate::{Mutf8, work};

impl<'a> Checker<'a> {
    /// The rules that need no knowledge of the annotated type.
    pub fn check_type_annotation(&mut self, at: usize, entry: &TypeAnnotation<'a>, location: Location) {
        self.type_annotations.push(at);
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

    /// Asks the resolver why entries have no place. It resolves only the members that have any.
    pub fn check_placement(&mut self) {
        let (class, seen) = (self.class, mem::take(&mut self.type_annotations));
        if seen.is_empty() {
            return;
        }
        let mut placement =
            Placement { seen, steps_left: 2 * max_resolved_size(class.source().len()) as u64 };
        for field in class.fields() {
            let entries = placement.entries(&field.attributes(), || field.declaration().type_annotations);
            self.in_member(field.name_index, field.descriptor_index, |this| {
                this.check_places(entries, false)
            });
        }
        for method in class.methods() {
            let entries = placement.entries(&method.attributes(), || {
                let mut declaration = method.declaration();
                declaration.type_annotations.append(&mut declaration.code_type_annotations);
                declaration.type_annotations
            });
            let is_bridge = method.access_flags().contains(MethodFlags::BRIDGE);
            self.in_member(method.name_index, method.descriptor_index, |this| {
                this.check_places(entries, is_bridge)
            });
        }
        for component in class.record_components().ok().flatten().into_iter().flatten() {
            let entries =
                placement.entries(&component.attributes(), || component.declaration().type_annotations);
            self.in_member(component.name_index, component.descriptor_index, |this| {
                this.check_places(entries, false)
            });
        }
        self.check_places(placement.entries(&class.attributes(), || class.class_type_annotations()), false);
    }

    fn check_places(&mut self, entries: Vec<resolve::TypeAnnotation>, is_bridge: bool) {
        for entry in entries {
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
            let name = Excerpt(Mutf8::new(entry.annotation.source_name.as_bytes()));
            let (target, path) = (entry.target_type, Path(&entry.path));
            let cause = if is_bridge {
                "; javac copies annotations to a bridge, which has no generic types"
            } else {
                ""
            };
            self.warning(
                rule,
                entry.offset,
                format_args!("@{name} ({target}{path}) has no place: {reason}{cause}"),
            );
        }
    }
}

/// Decides which declarations are worth resolving.
struct Placement {
    /// The offsets of the entries that count, in ascending order.
    seen: Vec<usize>,
    /// Each declaration has a budget of its own, so their sum needs one too.
    steps_left: u64,
}

impl Placement {
    /// The entries that count of those that `resolve` gives, unless there are none within `attributes`.
    fn entries(
        &mut self,
        attributes: &Attributes<'_>,
        resolve: impl FnOnce() -> Vec<resolve::TypeAnnotation>,
    ) -> Vec<resolve::TypeAnnotation> {
        let has_entries = attributes.clone().any(|attribute| {
            let next = self.seen.get(self.seen.partition_point(|&at| at < attribute.offset()));
            next.is_some_and(|&at| at < attribute.offset() + HEADER + attribute.bytes().len())
        });
        if !has_entries || self.steps_left == 0 || work::is_exhausted() {
            return Vec::new();
        }
        let (mut entries, steps) = work::measure(u64::MAX, resolve);
        work::charge(steps as usize);
        self.steps_left = self.steps_left.saturating_sub(steps);
        // The resolver also reads attributes that do not count in this version.
        entries.retain(|entry| self.seen.binary_search(&entry.offset).is_ok());
        entries
    }
}

/// The steps in words, behind a comma if there are any.
struct Path<'p>(&'p [PathStep]);

impl Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_SHOWN: usize = 8;
        for (position, &step) in self.0.iter().enumerate().take(MAX_SHOWN) {
            f.write_str(if position == 0 { ", path: " } else { ", " })?;
            match step.type_path_kind {
                0 => f.write_str("array component"),
                1 => f.write_str("inner class"),
                2 => f.write_str("wildcard bound"),
                3 => write!(f, "type argument {}", step.type_argument_index),
                kind => write!(f, "kind {kind}"),
            }?;
        }
        f.write_str(if self.0.len() > MAX_SHOWN { ", ..." } else { "" })
    }
}
