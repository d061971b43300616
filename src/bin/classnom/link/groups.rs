//! The text of `link`: findings grouped by their cause, what has changed before what is missing.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use classnom::link::Finding;
use classnom::resolve::escape;
use classnom::validate::{Rule, Severity};

use crate::console::Console;
use crate::findings::{counted, heading, reason_and_frame};

/// How many users of a changed member, or classes of a missing package, are named.
const NAMED: usize = 5;

#[derive(Default)]
pub struct Groups(BTreeMap<Key, Group>);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    kind: Kind,
    is_warning: bool,
    /// The target, the package, or the archive that hides others.
    subject: String,
    detail: String,
}

/// In the order of the output.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Changed,
    Missing,
    OutsideApi,
    Hidden,
}

struct Group {
    first: Finding,
    targets: BTreeSet<String>,
    /// By archive or folder.
    users: BTreeMap<String, Users>,
}

#[derive(Default)]
struct Users {
    count: usize,
    named: Vec<String>,
}

impl Groups {
    /// `container` is the archive or folder of the class that refers.
    pub fn add(&mut self, container: &str, finding: Finding) {
        let package = || finding.target.rsplit_once('.').map_or("", |(package, _)| package).to_owned();
        let (kind, subject, detail) = match finding.rule {
            // A class that is there but cannot be read has a source, and a message of its own.
            Rule::MissingClass if finding.target_source.is_none() => {
                (Kind::Missing, package(), String::new())
            }
            Rule::OutsideApi => (Kind::OutsideApi, package(), String::new()),
            Rule::HiddenClass => {
                (Kind::Hidden, finding.target_source.clone().unwrap_or_default(), container.to_owned())
            }
            _ => (Kind::Changed, finding.target.clone(), finding.message.clone()),
        };
        let key = Key { kind, is_warning: finding.severity == Severity::Warning, subject, detail };
        let new_group = || Group { first: finding.clone(), targets: BTreeSet::new(), users: BTreeMap::new() };
        let group = self.0.entry(key).or_insert_with(new_group);
        let users = group.users.entry(container.to_owned()).or_default();
        users.count += 1;
        if users.named.len() < if kind == Kind::Changed { NAMED } else { 1 } {
            users.named.push(user(&finding));
        }
        group.targets.insert(finding.target);
    }

    pub fn print(&self, console: &mut Console) -> io::Result<()> {
        self.0.iter().try_for_each(|(key, group)| {
            let heading = heading(console, group.first.severity, group.first.rule);
            console.print(|out| {
                write!(out, "{heading}: ")?;
                group.first.throws.iter().try_for_each(|error| write!(out, "{error}: "))?;
                match key.kind {
                    Kind::Changed => group.write_change(out),
                    Kind::Missing => group.write_package(out, &key.subject, "missing"),
                    Kind::OutsideApi => group.write_package(out, &key.subject, "outside the release's API"),
                    Kind::Hidden => group.write_hidden(out, key),
                }
            })
        })
    }
}

impl Group {
    fn write_change(&self, out: &mut dyn Write) -> io::Result<()> {
        let (reason, frame) = reason_and_frame(&self.first.message);
        writeln!(out, "{reason}")?;
        self.first.target_source.iter().try_for_each(|source| writeln!(out, "  from {source}"))?;
        for (container, users) in &self.users {
            let container = escape(container);
            users.named.iter().try_for_each(|user| writeln!(out, "  in {user}, of {container}"))?;
            if users.count > users.named.len() {
                writeln!(out, "  and in {} more of {container}", users.count - users.named.len())?;
            }
        }
        frame.iter().try_for_each(|frame| frame.write(out))
    }

    fn write_package(&self, out: &mut dyn Write, package: &str, state: &str) -> io::Result<()> {
        let kind = if package.is_empty() { "the unnamed package" } else { "package " };
        let verb = if self.targets.len() == 1 { "is" } else { "are" };
        writeln!(
            out,
            "{} of {kind}{package} {verb} {state}",
            counted(self.targets.len(), "class", "classes")
        )?;
        self.write_targets(out)?;
        self.users.iter().try_for_each(|(container, users)| {
            let uses = counted(users.count, "use", "uses");
            writeln!(out, "  wanted by {}: {uses}, first in {}", escape(container), users.named.join(""))
        })
    }

    fn write_hidden(&self, out: &mut dyn Write, key: &Key) -> io::Result<()> {
        let classes = counted(self.targets.len(), "different class", "different classes");
        writeln!(out, "{} hides {classes} of {}", key.subject, escape(&key.detail))?;
        self.write_targets(out)
    }

    fn write_targets(&self, out: &mut dyn Write) -> io::Result<()> {
        let named: Vec<&str> = self.targets.iter().take(NAMED).map(String::as_str).collect();
        match self.targets.len() - named.len() {
            0 => writeln!(out, "  {}", named.join(", ")),
            others => writeln!(out, "  {} and {others} more", named.join(", ")),
        }
    }
}

fn user(finding: &Finding) -> String {
    let member = finding.member.as_ref().map(|member| format!("#{member}"));
    let line = finding.line.map(|line| format!(", line {line}"));
    let class = if finding.class.is_empty() { "a class file" } else { &finding.class };
    format!("{class}{}{}", member.unwrap_or_default(), line.unwrap_or_default())
}
