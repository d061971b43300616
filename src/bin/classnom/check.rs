//! `check`: findings, as text or JSON Lines.

use std::io::{self, Write};

use clap::Args;
use classnom::classpath::{self, Entry, ErrorKind};
use classnom::resolve::escape;
use classnom::validate::{Finding, Rule, validate_bytes};
use classnom::verify::{Assumption, Verification};

use crate::console::{Console, go_on, is_failure, outcome};
use crate::findings::{self, Tally, counted};
use crate::input::Input;
use crate::judge::{Library, Missing};

#[derive(Args)]
pub struct Check {
    /// Print one JSON object for each finding
    #[arg(long)]
    pub json: bool,
    /// Fail on warnings too
    #[arg(long)]
    pub strict: bool,
    /// Leave out the findings of this rule; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule)]
    pub allow: Vec<Rule>,
    /// Also list what was assumed of classes that are missing
    #[arg(long, conflicts_with = "json")]
    pub assumptions: bool,
    #[command(flatten)]
    pub input: Input,
}

pub fn run(check: &Check, console: &mut Console) -> io::Result<()> {
    let library = Library::open(&check.input, console);
    let judge = library.judge();
    let mut report = Report { check, tally: Tally::default(), missing: Missing::default() };
    outcome(check.input.paths_alone().judge_archives(true).map_in_order(
        |entry| (judge.verdict(&entry), entry),
        |result, progress| {
            console.advance(progress);
            go_on(match result {
                Ok((verdict, entry)) => report.class(console, &entry, &verdict),
                Err(error) => report.problem(console, &error),
            })
        },
    ))?;
    if check.json { Ok(()) } else { console.print(|out| report.summarise(out)) }
}

struct Report<'r> {
    check: &'r Check,
    tally: Tally,
    missing: Missing,
}

impl Report<'_> {
    fn class(&mut self, console: &mut Console, entry: &Entry, verdict: &Verification) -> io::Result<()> {
        self.tally.classes += 1;
        console.saw_class();
        console.warn_about(entry);
        self.missing.add(&verdict.assumptions);
        self.print(console, entry.source(), &verdict.findings)?;
        let mut assumptions = verdict.assumptions.iter().filter(|_| self.check.assumptions);
        assumptions.try_for_each(|assumption| console.print(|out| describe(out, entry.source(), assumption)))
    }

    fn problem(&mut self, console: &mut Console, error: &classpath::Error) -> io::Result<()> {
        if let Some(finding) = error.finding() {
            return self.print(console, error.source(), std::slice::from_ref(finding));
        }
        if is_broken_class(error) {
            self.tally.classes += 1;
            return self.print(console, error.source(), &as_findings(error));
        }
        self.tally.unreadable += usize::from(is_failure(error));
        console.report(error);
        Ok(())
    }

    fn print(&mut self, console: &mut Console, source: &str, findings: &[Finding]) -> io::Result<()> {
        findings.iter().filter(|finding| !self.check.allow.contains(&finding.rule)).try_for_each(|finding| {
            self.tally.count(console, finding.severity, self.check.strict);
            findings::print(console, source, finding, self.check.json)
        })
    }

    fn summarise(&self, out: &mut dyn Write) -> io::Result<()> {
        let summary = self.tally.summary("checked");
        match self.missing.advice() {
            Some(advice) => writeln!(
                out,
                "{advice}\n{summary}; {} missing",
                counted(self.missing.count(), "class", "classes")
            ),
            None => writeln!(out, "{summary}"),
        }
    }
}

fn describe(out: &mut dyn Write, source: &str, assumption: &Assumption) -> io::Result<()> {
    writeln!(out, "assumed: {assumption}")?;
    writeln!(out, "  in {}, {}, at byte {}", escape(source), assumption.member(), assumption.offset())
}

/// A `.class` that holds something else is one that the JVM refuses.
fn is_broken_class(error: &classpath::Error) -> bool {
    matches!(error.kind(), ErrorKind::WrongContent(_)) && error.source().ends_with(".class")
}

/// The finding for any file that does not parse, with the cause that the class path has named.
fn as_findings(error: &classpath::Error) -> Vec<Finding> {
    let mut findings = validate_bytes(&[]);
    findings.iter_mut().for_each(|finding| finding.message = error.message().to_owned());
    findings
}

pub fn rule(name: &str) -> Result<Rule, String> {
    Rule::from_name(name).ok_or_else(|| {
        let names: Vec<&str> = Rule::ALL.iter().map(|rule| rule.name()).collect();
        format!("the rules are {}", names.join(", "))
    })
}
