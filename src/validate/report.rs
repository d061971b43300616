//! Collects findings, within bounds that no class can push.

use std::cmp::Reverse;
use std::fmt::{self, Display};

use super::{Finding, Rule, Severity};
use crate::error::Printable;
use crate::{Mutf8, work};

/// The steps of work for a finding, which cover its text.
const FINDING_STEPS: usize = 1000;

/// Findings of one rule and severity. A bound for each keeps one flood from hiding the others.
const MAX_FINDINGS: usize = 100;

/// Bytes of one quoted text.
const MAX_QUOTED: usize = 160;

/// Text from the class, shortened and safe to print on a terminal.
#[derive(Clone, Copy)]
pub(crate) struct Excerpt<'a>(pub Mutf8<'a>);

impl<'a> Excerpt<'a> {
    /// All of the text.
    pub fn bytes(self) -> &'a [u8] {
        self.0.as_bytes()
    }
}

impl Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.bytes();
        let shown = &bytes[..bytes.len().min(MAX_QUOTED)];
        Printable(&Mutf8::new(shown).to_str_lossy()).fmt(f)?;
        f.write_str(if shown.len() < bytes.len() { "..." } else { "" })
    }
}

/// The name and descriptor of a member; none for the class itself.
pub(crate) type Member<'a> = Option<(Mutf8<'a>, Mutf8<'a>)>;

/// A member as [`Finding::member`] has it.
pub(crate) fn member_text(name: Mutf8<'_>, descriptor: Mutf8<'_>) -> String {
    let colon = if descriptor.as_bytes().starts_with(b"(") { "" } else { ":" };
    format!("{}{colon}{}", Excerpt(name), Excerpt(descriptor))
}

/// The findings on one class.
#[derive(Default)]
pub(crate) struct Report<'a> {
    findings: Vec<Finding>,
    tallies: Vec<Tally>,
    /// What is being checked.
    pub member: Member<'a>,
}

struct Tally {
    key: (Rule, Severity),
    count: usize,
    last: usize,
}

impl Report<'_> {
    /// Formats `message` only if the finding is kept, so a costly one costs a bounded amount.
    #[cold]
    pub fn add(&mut self, severity: Severity, rule: Rule, offset: usize, message: &dyn Display) {
        let key = (rule, severity);
        let row = self.tallies.iter().position(|tally| tally.key == key).unwrap_or_else(|| {
            self.tallies.push(Tally { key, count: 0, last: 0 });
            self.tallies.len() - 1
        });
        let tally = &mut self.tallies[row];
        tally.count += 1;
        if tally.count <= MAX_FINDINGS {
            tally.last = self.findings.len();
            let member = self.member.map(|(name, descriptor)| member_text(name, descriptor));
            self.findings.push(Finding { member, ..Finding::new(severity, rule, offset, message) });
        }
    }

    pub fn finish(mut self) -> Vec<Finding> {
        for tally in self.tallies.iter().filter(|tally| tally.count > MAX_FINDINGS) {
            self.findings[tally.last].message +=
                &format!(" (and {} more of this rule)", tally.count - MAX_FINDINGS);
        }
        self.findings.sort_by_key(|finding| (finding.offset, Reverse(finding.severity)));
        // A constant is checked again for each directive of a module that uses it.
        self.findings.dedup_by(|a, b| (a.offset, a.rule) == (b.offset, b.rule) && a.message == b.message);
        work::charge(FINDING_STEPS * self.findings.len());
        self.findings
    }
}
