//! Keeps the table in `docs/rules.md` in step with the rules and their conformance cases.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use classnom::validate::Rule;

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The rules of `validate`, and those of the other layers.
fn rules() -> (&'static [Rule], &'static [Rule]) {
    Rule::ALL.split_at(Rule::Release as usize)
}

/// The severities come from the cases, which HotSpot confirms.
fn row(rule: &Rule) -> String {
    let cases = read(&format!("tests/conformance/rules/{}.tsv", rule.section()));
    let occurs =
        |severity: &&str| cases.lines().any(|case| case.starts_with(&format!("{rule}\t{severity}\t")));
    let severities: Vec<_> = ["error", "warning"].into_iter().filter(occurs).collect();
    format!("| `{rule}` | {} | {} | {} |\n", rule.section(), severities.join(", "), rule.summary())
}

#[test]
fn the_manual_lists_every_rule() {
    let rows: String = rules().0.iter().map(row).collect();
    let table = format!("| Rule | JVMS | Gives | What it asks |\n|---|---|---|---|\n{rows}\n");
    assert!(read("docs/rules.md").contains(&table), "docs/rules.md needs this table:\n{table}");
}

#[test]
fn rules_have_their_own_names_and_follow_the_sections() {
    assert_eq!(Rule::ALL.iter().map(|rule| rule.name()).collect::<HashSet<_>>().len(), Rule::ALL.len());
    assert!(Rule::ALL.iter().all(|&rule| Rule::from_name(rule.name()) == Some(rule)));
    assert_eq!(Rule::from_name("ClassFlags"), None);
    let numbers =
        |rule: &Rule| rule.section().split('.').map(|part| part.parse().unwrap()).collect::<Vec<u8>>();
    assert!(rules().0.is_sorted_by_key(numbers));
}

#[test]
fn the_manual_lists_the_rules_of_the_other_checks() {
    let manual = read("docs/rules.md");
    for rule in rules().1 {
        let row = format!("| `{rule}` | {} | {} |\n", rule.section(), rule.summary());
        assert!(manual.contains(&row), "docs/rules.md needs this row:\n{row}");
    }
}
