//! The API of `validate`, its bounds and its manual. The rules have their cases in `tests/conformance`.

#[path = "../conformance/rules/builder.rs"]
#[allow(dead_code)]
mod builder;
#[path = "../support/mod.rs"]
mod support;

mod bounds;
mod findings;
mod manual;
mod release;
mod value_classes;

use classnom::validate::{Finding, validate_bytes};

fn findings(class: builder::Class) -> Vec<Finding> {
    validate_bytes(&Vec::from(class))
}
