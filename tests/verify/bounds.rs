//! Large methods are verified, those past the budget say so, and damage causes no panic.

use classnom::ClassFile;
use classnom::hierarchy::Hierarchy;
use classnom::validate::{Rule, Severity};
use classnom::verify::{Verifier, check, verify};

use crate::assembler::assemble;
use crate::cases::{self, library};

/// A static method with one `int` parameter and all the room that there is.
fn findings(major: u16, code: &str) -> Vec<(Rule, Severity)> {
    let bytes = assemble(&format!("method static m (I)V, locals 65535, stack 65535, {code}"), major);
    let findings = verify(&ClassFile::parse(&bytes).unwrap(), &Hierarchy::empty()).findings;
    findings.iter().map(|finding| (finding.rule, finding.severity)).collect()
}

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

const NOT_VERIFIED: [(Rule, Severity); 1] = [(Rule::NotVerified, Severity::Warning)];

#[test]
fn the_last_local_costs_no_more_than_the_first() {
    let branches = repeated(3000, |n| format!("iconst_0, istore 65534, iload_0, ifeq a{n}, a{n}: same, "));
    for major in [49, 52] {
        assert_eq!(findings(major, &format!("{branches} return")), []);
        assert_eq!(
            findings(major, &format!("{branches} fload 65534, return")),
            [(Rule::LocalType, Severity::Error)]
        );
    }
}

#[test]
fn thousands_of_handlers_are_verified() {
    let handler = "e: return, h: same java/lang/Throwable, athrow";
    let side_by_side = repeated(4000, |n| format!("a{n}: nop, b{n}: catch a{n} b{n} h, "));
    let on_top = "a: {4000*iinc 0, catch a e h, }";
    for major in [49, 52] {
        assert_eq!(findings(major, &format!("{side_by_side} {handler}")), []);
        assert_eq!(findings(major, &format!("{on_top} {handler}")), []);
    }
}

#[test]
fn handlers_that_all_overlap_differently_are_past_the_budget() {
    let nested = repeated(4000, |n| format!("a{n}: nop, catch a{n} e h, "));
    for major in [49, 50, 52] {
        assert_eq!(
            findings(major, &format!("{nested} e: return, h: same java/lang/Throwable, athrow")),
            NOT_VERIFIED
        );
    }
}

#[test]
fn nested_subroutines_are_verified_until_the_budget_ends() {
    let nest = |depth: usize| {
        let calls = repeated(depth, |n| format!("s{n}: astore {0}, jsr s{1}, ret {0}, ", n + 1, n + 1));
        findings(49, &format!("jsr s0, return, {calls} s{depth}: astore_0, ret 0"))
    };
    assert_eq!(nest(200), []);
    assert_eq!(nest(3000), NOT_VERIFIED);
}

#[test]
fn a_long_chain_of_backward_branches_settles() {
    let chain = repeated(4000, |n| format!("a{}: iload_0, ifeq a{n}, ", n + 1));
    assert_eq!(
        findings(49, &format!("iconst_0, istore_1, a0: nop, {chain} fconst_0, fstore_1, goto a4000")),
        []
    );
}

#[test]
fn frames_that_would_fill_the_memory_are_past_the_budget() {
    let frames = "return, frame {20000*top }, return, {2000*chop 1, return, append top, return, }";
    assert_eq!(findings(52, frames), NOT_VERIFIED);
    let deep_stack =
        format!("{{8000*lconst_0, }} {} return", repeated(2000, |n| format!("goto a{n}, a{n}: ")));
    assert_eq!(findings(49, &deep_stack), NOT_VERIFIED);
}

#[test]
fn damaged_cases_cause_no_panic() {
    let (cases, hierarchy) = (cases::cases(), Hierarchy::new(library()));
    let mut rng = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for case in cases.iter().cycle().take(6000) {
        let mut bytes = case.class.clone();
        for _ in 0..rng.u8(1..3) {
            // The code is at the end.
            let at = bytes.len() - 1 - rng.usize(..bytes.len()).min(rng.usize(..60));
            bytes[at] = if rng.bool() { rng.u8(..) } else { bytes[at].wrapping_add_signed(rng.i8(-2..=2)) };
        }
        let Ok(class) = ClassFile::parse(&bytes) else { continue };
        let is_refused = !verify(&class, &hierarchy).findings.is_empty();
        assert!(!is_refused || !check(&class, &hierarchy).findings.is_empty(), "{}", case.title);
        let mut verifier = Verifier::new(&class, &hierarchy);
        for frames in class.methods().map(|method| verifier.frames(&method)) {
            assert!(frames.iter().take(20).all(|(_, frame)| frame.to_string().starts_with("locals")));
        }
        refused += usize::from(is_refused);
    }
    assert!(refused > 1000, "only {refused}");
}
