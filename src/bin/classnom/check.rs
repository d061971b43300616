//! `check`: findings, as text or JSON Lines.

use std::io::{self, Write};

use anstyle::Style;
use classnom::classpath::{self, ErrorKind};
use classnom::resolve::escape;
use classnom::validate::{Finding, Severity, validate_bytes};
use serde::Serialize;

use crate::args::Check;
use crate::console::{Console, ERROR, WARNING, go_on, json_line, outcome};

#[derive(Serialize)]
struct Line<'l> {
    source: &'l str,
    #[serde(flatten)]
    finding: &'l Finding,
}

#[derive(Default)]
struct Tally {
    classes: usize,
    errors: usize,
    warnings: usize,
    unreadable: usize,
}

pub fn run(arguments: &Check, console: &mut Console) -> io::Result<()> {
    let mut tally = Tally::default();
    outcome(arguments.input.class_path().map_in_order(
        |entry| (validate_bytes(entry.bytes()), entry),
        |result, progress| {
            console.advance(progress);
            go_on(match result {
                Ok((findings, entry)) => {
                    console.warn_about(&entry);
                    tally.report(arguments, console, entry.source(), &findings)
                }
                Err(error) if is_broken_class(&error) => {
                    tally.report(arguments, console, error.source(), &as_findings(&error))
                }
                Err(error) => {
                    tally.unreadable += 1;
                    console.error(error);
                    Ok(())
                }
            })
        },
    ))?;
    if arguments.json { Ok(()) } else { console.print(|out| tally.summarise(out)) }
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

impl Tally {
    fn report(
        &mut self,
        arguments: &Check,
        console: &mut Console,
        source: &str,
        findings: &[Finding],
    ) -> io::Result<()> {
        self.classes += 1;
        for finding in findings.iter().filter(|finding| !arguments.allow.contains(&finding.rule)) {
            let is_error = finding.severity == Severity::Error;
            *if is_error { &mut self.errors } else { &mut self.warnings } += 1;
            if is_error || arguments.strict {
                console.fail();
            }
            let style = console.style(if is_error { ERROR } else { WARNING });
            console.print(|out| match arguments.json {
                true => json_line(out, &Line { source, finding }),
                false => describe(out, style, source, finding),
            })?;
        }
        Ok(())
    }

    fn summarise(&self, out: &mut dyn Write) -> io::Result<()> {
        let counted =
            |count: usize, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
        write!(out, "{} checked: ", counted(self.classes, "class", "classes"))?;
        write!(
            out,
            "{}, {}",
            counted(self.errors, "error", "errors"),
            counted(self.warnings, "warning", "warnings")
        )?;
        if self.unreadable > 0 {
            write!(out, "; {} could not be read", counted(self.unreadable, "input", "inputs"))?;
        }
        writeln!(out)
    }
}

fn describe(out: &mut dyn Write, style: Style, source: &str, finding: &Finding) -> io::Result<()> {
    writeln!(out, "{style}{}[{}]{style:#}: {}", finding.severity, finding.rule, finding.message)?;
    write!(out, "  in {}", escape(source))?;
    finding.member.iter().try_for_each(|member| write!(out, ", {member}"))?;
    writeln!(out, ", at byte {} (JVMS {})", finding.offset, finding.section())
}
