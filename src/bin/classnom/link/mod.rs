//! `link`: what loading, linking or running the classes would raise, as text or JSON Lines.

mod groups;

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use classnom::classpath::Entry;
use classnom::link::Finding;
use classnom::linkage::{Baseline, Event, Linkage};
use classnom::resolve::escape;
use classnom::validate::Rule;
use groups::Groups;
use serde::Serialize;

use crate::console::{Console, go_on, is_failure, json_line, outcome};
use crate::findings::{Tally, counted};
use crate::input::Input;

#[derive(Args)]
pub struct Link {
    /// Print one JSON object for each finding
    #[arg(long)]
    json: bool,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// Leave out the findings of this rule; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = crate::check::rule)]
    allow: Vec<Rule>,
    /// Leave out the findings that this file records, and fail only on new ones
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Record all findings in this file, instead of failing on them
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Line<'l> {
    source: &'l str,
    #[serde(flatten)]
    finding: &'l Finding,
}

struct Run<'r> {
    arguments: &'r Link,
    known: Baseline,
    known_count: usize,
    to_write: Baseline,
    groups: Groups,
    tally: Tally,
}

pub fn run(arguments: &Link, console: &mut Console) -> io::Result<()> {
    let mut known = Baseline::new();
    if let Some(path) = &arguments.baseline {
        match Baseline::read(path) {
            Ok(baseline) => known = baseline,
            Err(error) => {
                console.error(format_args!("cannot read the baseline {}: {error}", path.display()));
                return Ok(());
            }
        }
    }
    let linkage = Linkage::open(arguments.input.class_path());
    warn_about_release(arguments.input.release, &linkage, console);
    let (to_write, groups, tally) = Default::default();
    let mut run = Run { arguments, known, known_count: 0, to_write, groups, tally };
    outcome(linkage.stream(|event, progress| {
        progress.into_iter().for_each(|progress| console.advance(progress));
        go_on(run.take(event, console))
    }))?;
    run.finish(&linkage, console)
}

impl Run<'_> {
    fn take(&mut self, event: Event, console: &mut Console) -> io::Result<()> {
        match event {
            Event::Class { entry, findings, .. } => {
                console.saw_class();
                console.warn_about(&entry);
                self.tally.classes += 1;
                return findings.into_iter().try_for_each(|finding| self.report(&entry, finding, console));
            }
            Event::Error(error) => {
                self.tally.unreadable += usize::from(is_failure(&error));
                console.report(&error);
            }
            _ => {}
        }
        Ok(())
    }

    fn report(&mut self, entry: &Entry, finding: Finding, console: &mut Console) -> io::Result<()> {
        let Link { allow, write_baseline, baseline, json, strict, .. } = self.arguments;
        if allow.contains(&finding.rule) {
            return Ok(());
        }
        if write_baseline.is_some() {
            self.to_write.insert(&finding);
        }
        if baseline.is_some() && self.known.contains(&finding) {
            self.known_count += 1;
            return Ok(());
        }
        if write_baseline.is_some() && baseline.is_none() {
            self.tally.add(finding.severity);
        } else {
            self.tally.count(console, finding.severity, *strict);
        }
        if *json {
            return console.print(|out| json_line(out, &Line { source: entry.source(), finding: &finding }));
        }
        self.groups.add(container_of(entry), finding);
        Ok(())
    }

    fn finish(self, linkage: &Linkage, console: &mut Console) -> io::Result<()> {
        // Before the output, which a closed pipe would cut short.
        let written =
            self.arguments.write_baseline.as_deref().filter(|path| self.write_baseline(path, console));
        if self.arguments.json {
            if !linkage.judges_jdk_classes() {
                console.warning(jdk_sentence(linkage));
            }
            return Ok(());
        }
        self.groups.print(console)?;
        console.print(|out| {
            write!(out, "{}", self.tally.summary("linked"))?;
            if self.arguments.baseline.is_some() {
                write!(
                    out,
                    "; {} in the baseline",
                    counted(self.known_count, "more finding is", "more findings are")
                )?;
            }
            writeln!(out, "\n{}", escape(&jdk_sentence(linkage)))?;
            written.iter().try_for_each(|path| {
                let findings = counted(self.to_write.len(), "finding", "findings");
                writeln!(out, "The baseline {} now has {findings}.", escape(&path.to_string_lossy()))
            })
        })
    }

    /// Tells whether it was written.
    fn write_baseline(&self, path: &Path, console: &mut Console) -> bool {
        let result = match self.tally.unreadable {
            0 if self.tally.classes == 0 => Err(io::Error::other("no class was read")),
            0 => self.to_write.write(path),
            _ => Err(io::Error::other("some inputs could not be read, so it would be incomplete")),
        };
        result
            .map_err(|error| {
                console.error(format_args!("the baseline {} was not written: {error}", path.display()))
            })
            .is_ok()
    }
}

/// The archive or folder that a class came from, or the class file itself.
fn container_of(entry: &Entry) -> &str {
    let before = entry.source().strip_suffix(entry.name()).filter(|before| !before.is_empty());
    before.map_or(entry.source(), |before| before.strip_suffix("!/").unwrap_or(before))
}

fn jdk_sentence(linkage: &Linkage) -> String {
    let jdk = linkage.jdk().map_or("the JDK's classes on the class path".to_owned(), |jdk| {
        format!("JDK {} at {}", jdk.version().unwrap_or("of unknown version"), jdk.home().display())
    });
    match linkage.api_release() {
        Some(release) => format!("Linked against the API of Java {release}, from {jdk}."),
        None if linkage.judges_jdk_classes() => format!("Linked against {jdk}."),
        None => {
            "No JDK was found, so its classes were not judged. Set JAVA_HOME, or add a JDK to --class-path."
                .into()
        }
    }
}

fn warn_about_release(release: Option<u32>, linkage: &Linkage, console: &mut Console) {
    let own = linkage.jdk().and_then(|jdk| jdk.release());
    if let Some((release, own)) = release.zip(own).filter(|(release, own)| release != own)
        && linkage.api_release().is_none()
    {
        console.warning(format_args!(
            "JDK {own} does not have the API of Java {release}, so its own classes are used"
        ));
    }
}
