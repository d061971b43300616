//! `check`: findings, as text or JSON Lines.

use std::io;

use clap::Args;
use classnom::classpath::{self, ErrorKind};
use classnom::validate::{Finding, Rule, validate_bytes};

use crate::console::{Console, go_on, outcome};
use crate::findings::{self, Tally};
use crate::input::Input;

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
    #[command(flatten)]
    pub input: Input,
}

pub fn run(arguments: &Check, console: &mut Console) -> io::Result<()> {
    let mut tally = Tally::default();
    let report = |tally: &mut Tally, console: &mut Console, source: &str, findings: &[Finding]| {
        tally.classes += 1;
        findings.iter().filter(|finding| !arguments.allow.contains(&finding.rule)).try_for_each(|finding| {
            tally.count(console, finding.severity, arguments.strict);
            findings::print(console, source, finding, arguments.json)
        })
    };
    outcome(arguments.input.class_path().map_in_order(
        |entry| (validate_bytes(entry.bytes()), entry),
        |result, progress| {
            console.advance(progress);
            go_on(match result {
                Ok((findings, entry)) => {
                    console.warn_about(&entry);
                    report(&mut tally, console, entry.source(), &findings)
                }
                Err(error) if is_broken_class(&error) => {
                    report(&mut tally, console, error.source(), &as_findings(&error))
                }
                Err(error) => {
                    tally.unreadable += 1;
                    console.error(error);
                    Ok(())
                }
            })
        },
    ))?;
    if arguments.json { Ok(()) } else { console.print(|out| writeln!(out, "{}", tally.summary("checked"))) }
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

fn rule(name: &str) -> Result<Rule, String> {
    Rule::from_name(name).ok_or_else(|| {
        let names: Vec<&str> = Rule::ALL.iter().map(|rule| rule.name()).collect();
        format!("the rules are {}", names.join(", "))
    })
}
