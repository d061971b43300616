//! Renaming there and back changes nothing.

use classnom::ClassFile;
use classnom::edit::Renaming;
use classnom::format::ConstantKind;
use classnom::hierarchy::Hierarchy;
use fastrand::Rng;

use super::insertions::symbolic_texts;
use super::{Outcome, bodies};

/// Part of each new name. A class that has it already might lose a distinction on the way back.
const FRESH: &str = "fresh";

/// Leaves the class renamed.
pub fn there_and_back(class: &mut ClassFile<'_>, hierarchy: &Hierarchy<'_>, rng: &mut Rng) -> Outcome {
    let original = class.clone();
    let (there, back) = renamings(&original, rng);
    class.rename(&there, hierarchy)?;
    let is_fresh = original.constant_pool.texts().all(|text| !text.to_str_lossy().contains(FRESH));
    let mut returned = class.clone();
    // A class that breaks the specification may have names that only make sense one way.
    if is_fresh && classnom::validate(&original).is_empty() && returned.rename(&back, hierarchy).is_ok() {
        assert_same_meaning(&original, &returned, hierarchy);
        let strings = |class: &ClassFile<'_>| {
            let strings = class.constant_pool.iter().filter(|(_, it)| it.kind() == ConstantKind::String);
            Vec::from_iter(strings.map(|(index, _)| class.constant(index).unwrap().to_string()))
        };
        assert_eq!(strings(class), strings(&original), "a string literal has changed");
    }
    Ok(())
}

fn renamings(class: &ClassFile<'_>, rng: &mut Rng) -> (Renaming, Renaming) {
    let text = |text: classnom::Result<classnom::Mutf8<'_>>| text.unwrap_or_default().to_string();
    let (own, new) = (text(class.name()), Renaming::new);
    match (rng.u8(..6), class.fields().next(), class.methods().next()) {
        (0, ..) => (new().package("p", "fresh.q"), new().package("fresh.q", "p")),
        (1, ..) => (new().class("p/Outer", "p/fresh"), new().class("p/fresh", "p/Outer")),
        (2, ..) => (new().class("p/Host", "p/fresh"), new().class("p/fresh", "p/Host")),
        (3, Some(field), _) => {
            let name = text(field.name());
            (new().field(&own, &name, FRESH), new().field(&own, FRESH, &name))
        }
        (4, _, Some(method)) => {
            let (name, descriptor) = (text(method.name()), text(method.descriptor()));
            (new().method(&own, &name, &descriptor, FRESH), new().method(&own, FRESH, &descriptor, &name))
        }
        _ => (new().package("sample", FRESH), new().package(FRESH, "sample")),
    }
}

/// The two have the same declarations and the same code, wherever their constants stand.
pub fn assert_same_meaning(before: &ClassFile<'_>, after: &ClassFile<'_>, hierarchy: &Hierarchy<'_>) {
    let declaration = before.declaration();
    if declaration.errors.is_empty() {
        assert_eq!(after.declaration().to_string(), declaration.to_string());
    }
    let code = |class: &ClassFile<'_>| {
        Some(Vec::from_iter(bodies(class, hierarchy).ok()?.iter().flat_map(symbolic_texts)))
    };
    if let (Some(before), Some(after)) = (code(before), code(after)) {
        assert_eq!(after, before);
    }
}
