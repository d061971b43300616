//! Printing and counting findings, for `check` and `link`.

use std::fmt::Display;
use std::io::{self, Write};

use anstyle::Style;
use classnom::resolve::escape;
use classnom::validate::{Finding, Severity};
use serde::Serialize;

use crate::console::{Console, ERROR, WARNING, json_line};

#[derive(Default)]
pub struct Tally {
    pub classes: usize,
    pub errors: usize,
    pub warnings: usize,
    pub unreadable: usize,
}

impl Tally {
    pub fn add(&mut self, severity: Severity) {
        *if severity == Severity::Error { &mut self.errors } else { &mut self.warnings } += 1;
    }

    /// Counts one finding, which fails the run if it is an error or the run is strict.
    pub fn count(&mut self, console: &mut Console, severity: Severity, is_strict: bool) {
        self.add(severity);
        if severity == Severity::Error || is_strict {
            console.fail();
        }
    }

    /// As in `3 classes checked: 1 error, 0 warnings`, where `done` is `checked`.
    pub fn summary(&self, done: &str) -> String {
        let mut text = format!(
            "{} {done}: {}, {}",
            counted(self.classes, "class", "classes"),
            counted(self.errors, "error", "errors"),
            counted(self.warnings, "warning", "warnings")
        );
        if self.unreadable > 0 {
            text += &format!("; {} could not be read", counted(self.unreadable, "input", "inputs"));
        }
        text
    }
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// As in `error[code-length]`, in the severity's colour if standard output takes one.
pub fn heading(console: &Console, severity: Severity, rule: impl Display) -> String {
    let style: Style = console.style(if severity == Severity::Error { ERROR } else { WARNING });
    format!("{style}{severity}[{rule}]{style:#}")
}

#[derive(Serialize)]
struct Line<'l> {
    source: &'l str,
    #[serde(flatten)]
    finding: &'l Finding,
}

pub fn print(console: &mut Console, source: &str, finding: &Finding, as_json: bool) -> io::Result<()> {
    if as_json {
        return console.print(|out| json_line(out, &Line { source, finding }));
    }
    let heading = heading(console, finding.severity, finding.rule);
    console.print(|out| describe(out, &heading, source, finding))
}

fn describe(out: &mut dyn Write, heading: &str, source: &str, finding: &Finding) -> io::Result<()> {
    let (reason, frame) = reason_and_frame(&finding.message);
    writeln!(out, "{heading}: {reason}")?;
    write!(out, "  in {}", escape(source))?;
    finding.member.iter().try_for_each(|member| write!(out, ", {member}"))?;
    writeln!(out, ", at byte {} (JVMS {})", finding.offset, finding.section())?;
    frame.iter().try_for_each(|frame| frame.write(out))
}

/// What the verifier ends a message with. It reads better on lines of its own.
pub struct FrameText<'m> {
    locals: &'m str,
    stack: &'m str,
}

impl FrameText<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "  locals: [{}]\n  stack:  [{}]", self.locals, self.stack)
    }
}

/// Only a whole frame at the very end counts, since any message may quote any text from the class. The
/// names within a frame have no `;` or `[`.
pub fn reason_and_frame(message: &str) -> (&str, Option<FrameText<'_>>) {
    let split = || {
        let (reason, frame) = message.strip_suffix(']')?.rsplit_once("; before it, locals: [")?;
        let (locals, stack) = frame.split_once("], stack: [")?;
        Some((reason, Some(FrameText { locals, stack })))
    };
    split().unwrap_or((message, None))
}
