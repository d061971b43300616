//! Runs the cases in `tests/conformance/verify`, here and on HotSpot.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use classnom::ClassFile;
use classnom::hierarchy::Hierarchy;
use classnom::validate::{Rule, Severity};
use classnom::verify::{Verification, check};

use crate::assembler::assemble;
use crate::judge::{self, Library, name_of};

const VERSIONS: [u16; 4] = [49, 50, 51, 52];

pub struct Case {
    pub title: String,
    /// The rule that the case is filed under.
    rule: String,
    expected: String,
    pub class: Vec<u8>,
}

/// The blocks of a file, each as its first line and the rest.
fn blocks(file: &str) -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance/verify");
    let text = fs::read_to_string(folder.join(file)).unwrap();
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let text: String = lines.flat_map(|line| ["\n", line]).collect();
    let split = |block: &str| block.split_once('\n').map(|(head, rest)| (head.to_owned(), rest.to_owned()));
    text.split("\n== ").skip(1).map(|block| split(block).unwrap()).collect()
}

pub fn library() -> Library {
    let classes =
        blocks("library.txt").into_iter().map(|(head, rest)| assemble(&format!("{head}\n{rest}\n"), 52));
    classes.map(|class| (name_of(&class), class)).collect()
}

/// The rules that only the verifier has, but for the one that no class is refused for.
fn rules() -> impl Iterator<Item = Rule> {
    let from_first = Rule::ALL.iter().copied().skip_while(|&rule| rule != Rule::OperandStack);
    from_first.take_while(|&rule| rule != Rule::NotVerified)
}

pub fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for rule in rules() {
        for (head, text) in blocks(&format!("{rule}.txt")) {
            let (title, verdicts) = head.rsplit_once(" => ").expect(&head);
            let verdicts: Vec<_> = verdicts.split(' ').collect();
            assert!(matches!(verdicts.len(), 1 | 4), "{head}");
            for (version, verdict) in VERSIONS.into_iter().zip(verdicts.into_iter().cycle()) {
                let expected = if verdict == "fails" { rule.name() } else { verdict }.to_owned();
                let title = format!("{rule}: {title}, version {version}");
                cases.push(Case { title, rule: rule.to_string(), expected, class: assemble(&text, version) });
            }
        }
    }
    cases
}

/// In the words of the data.
fn verdict(verification: &Verification) -> String {
    let errors = verification
        .findings
        .iter()
        .filter(|it| it.severity == Severity::Error || it.rule == Rule::NotVerified);
    let mut errors: Vec<_> = errors.map(|finding| finding.rule.name()).collect();
    // `validate` reports each `jsr` and `ret` in a version that has none.
    errors.dedup_by(|a, b| *a == "instruction" && a == b);
    match verification.assumptions.first() {
        _ if !errors.is_empty() => errors.join("+"),
        Some(assumption) => format!("needs:{}", assumption.missing_class()),
        None => "ok".into(),
    }
}

#[test]
fn each_case_has_its_verdict() {
    let hierarchy = Hierarchy::new(library());
    let mut wrong = Vec::new();
    for case in cases() {
        let verification = check(&ClassFile::parse(&case.class).unwrap(), &hierarchy);
        if verdict(&verification) != case.expected {
            let message = verification.findings.first().map_or("", |finding| &finding.message);
            wrong.push(format!(
                "{}: {}, not {}. {message}",
                case.title,
                verdict(&verification),
                case.expected
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn without_the_library_no_case_gets_a_false_error_or_passes_in_silence() {
    for case in cases() {
        let found = verdict(&check(&ClassFile::parse(&case.class).unwrap(), &Hierarchy::empty()));
        let may_pass = case.expected == "ok" || case.expected.starts_with("needs:");
        let is_right = found == case.expected || found.starts_with("needs:") || may_pass && found == "ok";
        assert!(is_right, "{}: {found}", case.title);
    }
}

#[test]
fn each_rule_has_cases_that_pass_and_cases_that_fail() {
    let seen: BTreeSet<_> = cases().into_iter().map(|case| (case.rule, case.expected)).collect();
    assert_eq!(rules().count(), 13);
    for rule in rules().map(Rule::name) {
        assert!(["ok", rule].iter().all(|&verdict| seen.contains(&(rule.into(), verdict.into()))), "{rule}");
    }
}

#[test]
#[ignore = "needs JDK 25"]
fn hotspot_confirms_each_case() {
    let cases = cases();
    let answers = judge::link(&library(), cases.iter().map(|case| &case.class[..]));
    let mut wrong = Vec::new();
    for (case, answer) in cases.iter().zip(answers) {
        let agrees = match case.expected.strip_prefix("needs:") {
            Some(class) => answer == format!("NoClassDefFoundError {class}"),
            None if case.expected == "ok" => answer == "linked",
            None if matches!(&*case.expected, "stack-map-frame" | "attribute-body") => {
                answer.starts_with("ClassFormatError") || answer.starts_with("VerifyError")
            }
            None => answer.starts_with("VerifyError"),
        };
        wrong.extend((!agrees).then(|| format!("{}: {answer}, not {}", case.title, case.expected)));
    }
    println!("{} cases", cases.len());
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
