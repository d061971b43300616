//! The verifier: against the generator, against its other half, and with classes taken away.

use classnom::ClassFile;
use classnom::format::{Opcode, Operands};
use classnom::hierarchy::Hierarchy;
use classnom::validate::{Finding, Rule, Severity};
use classnom::verify::{Verification, Verifier, check};

use super::class_from;
use super::jdk::{part_of_jdk, small_jdk};

/// What the JVM would make of a class, as far as we can tell.
#[derive(Debug)]
pub enum Verdict {
    Passes,
    Fails(Finding),
    /// It depends on a missing class, or is past the budget.
    Open,
}

impl Verdict {
    pub fn of(class: &ClassFile<'_>, hierarchy: &Hierarchy<'_>) -> Self {
        Self::from(check(class, hierarchy))
    }
}

impl From<Verification> for Verdict {
    fn from(verification: Verification) -> Self {
        let is_open = verification.findings.iter().any(|it| it.rule == Rule::NotVerified);
        match verification.findings.into_iter().find(|it| it.severity == Severity::Error) {
            Some(error) => Self::Fails(error),
            None if is_open || !verification.assumptions.is_empty() => Self::Open,
            None => Self::Passes,
        }
    }
}

pub fn verify(data: &[u8]) {
    let bytes = class_from(data);
    let Ok(class) = ClassFile::parse(&bytes) else { return };
    let jdk = small_jdk();
    let verification = check(&class, &jdk);
    check_texts(&verification, bytes.len());
    if *bytes != *data {
        let is_sound = verification.findings.iter().all(|it| it.rule == Rule::NotVerified);
        assert!(is_sound && verification.assumptions.is_empty(), "a generated class has {verification:?}");
    }
    check_frames(&class, &jdk, &verification);

    let verdict = Verdict::from(verification);
    for known in [0, (data.len() as u32).wrapping_mul(0x9E37_79B9) >> 8] {
        let with_fewer = check(&class, &part_of_jdk(known));
        check_texts(&with_fewer, bytes.len());
        match (&verdict, Verdict::from(with_fewer)) {
            (Verdict::Passes, Verdict::Fails(error)) => panic!("with the classes {known:b}: {error}"),
            (Verdict::Fails(error), Verdict::Passes) => panic!("the classes {known:b} hide {error}"),
            _ => {}
        }
    }
    if matches!(verdict, Verdict::Passes) && (51..=69).contains(&class.version.major) {
        check_inference_agrees(&bytes, &jdk);
    }
}

fn check_texts(verification: &Verification, size: usize) {
    let findings = verification.findings.iter().map(|it| (it.offset, it.to_string()));
    for (offset, text) in
        findings.chain(verification.assumptions.iter().map(|it| (it.offset(), it.to_string())))
    {
        assert!(offset <= size && !text.contains(char::is_control), "{text:?} at {offset} of {size}");
    }
}

/// The frames for analysers lie at instructions, and fit the method's maxima.
fn check_frames(class: &ClassFile<'_>, jdk: &Hierarchy<'_>, verification: &Verification) {
    let mut verifier = Verifier::new(class, jdk);
    for method in class.methods() {
        let frames = verifier.frames(&method);
        let Ok(Some(code)) = method.code() else { continue };
        if let Some(failure) = frames.failure() {
            assert!(failure.rule == Rule::NotVerified || !verification.findings.is_empty(), "only {failure}");
        }
        let mut offsets = code.instructions().flatten().map(|it| it.offset);
        for (offset, frame) in frames.iter().take(100) {
            assert!(offsets.any(|it| it == offset) && frames.before(offset).is_some(), "a frame at {offset}");
            assert!(frame.stack().count() <= code.max_stack().into() || frames.failure().is_some());
            assert!(frame.locals().all(|(slot, it)| slot < code.max_locals() && frame.local(slot) == it));
            assert!(!format!("{frame} {frame:#}").contains(char::is_control));
        }
    }
}

/// What passes type checking also passes inference, which version 49 gets.
fn check_inference_agrees(bytes: &[u8], jdk: &Hierarchy<'_>) {
    let bytes = [&bytes[..4], &[0, 0, 0, 49], &bytes[8..]].concat();
    let class = ClassFile::parse(&bytes).unwrap();
    // The class may use what that version lacks.
    if classnom::validate(&class).iter().any(|it| it.severity == Severity::Error) {
        return;
    }
    if let Verdict::Fails(error) = Verdict::of(&class, jdk) {
        assert!(is_stricter_in_inference(&class, &error), "only inference finds {error}");
    }
}

/// Whether the error is at one of the instructions for which the manual lists a difference.
fn is_stricter_in_inference(class: &ClassFile<'_>, error: &Finding) -> bool {
    let bodies = class.methods().filter_map(|method| method.code().ok()?);
    let mut at_error = bodies.filter_map(|code| {
        let start = class.offset_of(code.bytes())?;
        code.instructions().flatten().find(|it| start + it.offset as usize == error.offset)
    });
    let is_about_new_object = error.message.contains("uninitialized");
    at_error.any(|instruction| match (instruction.opcode, instruction.operands) {
        (_, Operands::TableSwitch(switch)) => switch.padding != [0; 3],
        (_, Operands::LookupSwitch(switch)) => switch.padding != [0; 3],
        (Opcode::Monitorenter | Opcode::Monitorexit | Opcode::IfAcmpeq | Opcode::IfAcmpne, _) => {
            is_about_new_object
        }
        _ => false,
    })
}
