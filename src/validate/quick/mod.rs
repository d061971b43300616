//! Short ways to see that the common case is sound.
//!
//! Nothing here reports a finding. Each step either accepts its part, or leaves it to the plain rule,
//! which then decides and explains. So a step may refuse too much, but must never accept too much.

mod code;
mod forms;
mod frames;
mod pool;
mod repeats;
mod signature;
mod text;

pub(super) use forms::{is_field_descriptor, is_method_descriptor};
pub(super) use pool::Operand;
pub(super) use repeats::Fingerprints;
pub(super) use signature::TypeParameters;
pub(super) use text::Text;

#[cfg(test)]
mod tests {
    use std::fs;

    use crate::ClassFile;
    use crate::validate::checker::Checker;
    use crate::validate::{Finding, Rule};

    fn findings_both_ways<'a>(class: &'a ClassFile<'a>) -> Vec<Finding> {
        let mut plain = Checker::new(class);
        plain.is_plain = true;
        let findings = plain.run();
        assert_eq!(Checker::new(class).run(), findings);
        findings
    }

    #[test]
    fn two_rows_can_have_one_name_under_two_constants() {
        let bytes = fs::read("fuzz/findings/hotspot/links-second-row-under-another-constant").unwrap();
        let findings = findings_both_ways(&ClassFile::parse(&bytes).unwrap());
        assert_eq!(Vec::from_iter(findings.iter().map(|it| it.rule)), [Rule::InnerClasses]);
    }

    #[test]
    fn the_findings_are_those_of_the_plain_rules() {
        const LETTERS: &[u8] = b";[/<>:.()LTVIJ*+^";
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut classes, mut faulty) = (0, 0);
        for entry in fs::read_dir("tests/fixtures/classes/sample").unwrap() {
            let sound = fs::read(entry.unwrap().path()).unwrap();
            for _ in 0..150 {
                let (mut bytes, at) = (sound.clone(), rng.usize(..sound.len()));
                bytes[at] =
                    [rng.u8(..), sound[at].wrapping_add(1), *rng.choice(LETTERS).unwrap()][rng.usize(..3)];
                if rng.u8(..8) == 0 {
                    bytes[7] = rng.u8(45..62);
                }
                let Ok(class) = ClassFile::parse(&bytes) else { continue };
                let findings = findings_both_ways(&class);
                (classes, faulty) = (classes + 1, faulty + usize::from(!findings.is_empty()));
            }
        }
        assert!(faulty > 1000 && classes - faulty > 500, "{faulty} of {classes} have findings");
    }
}
