//! A passing and a failing class for each rule of `validate`. `rules/README.md` has the format.

mod builder;
mod cases;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs};

use classnom::validate::{Rule, Severity, validate_bytes};

use crate::support::hex::hex;
use crate::support::hotspot;

struct Case {
    rule: Rule,
    /// None for a class that passes.
    severity: Option<Severity>,
    title: String,
    bytes: Vec<u8>,
}

fn folder() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/conformance/rules")
}

/// The text of each data file, by its name.
fn files() -> BTreeMap<String, String> {
    let paths = fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "tsv"))
        .map(|path| {
            (path.file_name().unwrap().to_str().unwrap().to_owned(), fs::read_to_string(path).unwrap())
        })
        .collect()
}

fn parse_case(line: &str) -> Case {
    let [rule, verdict, title, digits] = line.split('\t').collect::<Vec<_>>()[..] else {
        panic!("no case: {line}")
    };
    let severity = match verdict {
        "pass" => None,
        "warning" => Some(Severity::Warning),
        "error" => Some(Severity::Error),
        _ => panic!("no verdict: {verdict}"),
    };
    let title = format!("{rule}, {verdict}: {title}");
    Case { rule: Rule::from_name(rule).expect(rule), severity, title, bytes: hex(digits) }
}

fn read_cases() -> Vec<Case> {
    files().values().flat_map(|text| text.lines().map(parse_case)).collect()
}

#[test]
fn each_case_gets_its_verdict() {
    let mut wrong = Vec::new();
    for case in read_cases() {
        let findings = validate_bytes(&case.bytes);
        let worst = findings.iter().map(|finding| finding.severity).max();
        let mut deciding = findings.iter().filter(|finding| Some(finding.severity) == worst);
        let is_inside = findings.iter().all(|finding| finding.offset <= case.bytes.len());
        if worst != case.severity || !deciding.all(|finding| finding.rule == case.rule) || !is_inside {
            wrong.push(format!("{}: {findings:?}", case.title));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn each_rule_has_a_passing_and_a_failing_case() {
    let cases = read_cases();
    // The rules of the other layers have their cases in those layers' tests.
    for &rule in Rule::ALL.iter().take_while(|&&rule| rule != Rule::Release) {
        let has = |passes| cases.iter().any(|case| case.rule == rule && case.severity.is_none() == passes);
        assert!(has(true) && has(false), "{rule} lacks a case");
    }
}

#[test]
fn the_data_is_what_the_builder_makes() {
    let mut built = BTreeMap::<String, String>::new();
    for (rule, line) in cases::all() {
        *built.entry(format!("{}.tsv", rule.section())).or_default() += &line;
    }
    if env::var_os("CLASSNOM_REWRITE").is_some() {
        built.iter().for_each(|(name, text)| fs::write(folder().join(name), text).unwrap());
    }
    assert!(built == files(), "the data is stale: see tests/conformance/rules/README.md");
}

#[test]
#[ignore = "needs JDK 25"]
fn hotspot_refuses_exactly_the_errors() {
    let cases = read_cases();
    let answers = hotspot::define(cases.iter().map(|case| &case.bytes[..]), &[]);
    let mut wrong = Vec::new();
    for (case, answer) in cases.iter().zip(answers) {
        let kind = answer.split(' ').next().unwrap();
        let is_for_another_java =
            answer.contains("more recent version") || answer.contains("preview features");
        let agrees = match case.severity {
            Some(Severity::Error) => {
                kind.ends_with("ClassVersionError")
                    || [
                        "ClassFormatError",
                        "VerifyError",
                        "ClassCircularityError",
                        "InvalidModuleDescriptorException",
                    ]
                    .contains(&kind)
            }
            _ if matches!(case.rule, Rule::Version | Rule::NewerVersion) && is_for_another_java => true,
            _ => kind == hotspot::LINKED,
        };
        if !agrees {
            wrong.push(format!("{}: {answer}", case.title));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
