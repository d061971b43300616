//! Type annotations (JVMS 4.7.20).

use super::Rule;
use super::attribute::{noun, nouns};
use super::checker::Checker;
use crate::format::{Location, TypeAnnotation};

impl<'a> Checker<'a> {
    /// The rules that need no knowledge of the annotated type.
    pub fn check_type_annotation(&mut self, at: usize, entry: &TypeAnnotation<'a>, location: Location) {
        let target = entry.target.target_type;
        if !target.locations().contains(&location) {
            let (here, there) = (noun(location), nouns(target.locations()));
            let message = format_args!(
                "target type {:#04x} ({target:?}) stands on {here}; it belongs on {there}",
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
}
