//! The rules for an archive itself. An error is what the JVM refuses.

mod module;
mod signature;

use super::archive::{Format, Opened};
use super::error::{Error, ErrorKind, Fault};
use super::limits::Budget;
use super::manifest::{Flaw, Manifest};
use super::member::{Member, Reader, Refusal};
use crate::Mutf8;
use crate::validate::report::Excerpt;
use crate::validate::{Finding, Rule, Severity};

/// The JVM's default for `jdk.jar.maxSignatureFileSize`, which bounds a manifest too.
const LARGEST_MANIFEST: u64 = 16_000_000;

/// More of a kind would only repeat that the jar was put together wrongly.
const MOST_FINDINGS: usize = 20;

struct Judge<'a> {
    opened: &'a Opened,
    reader: &'a mut Reader,
    budget: &'a mut Budget,
    findings: Vec<Error>,
}

/// The findings on a zip, each with its source. It fails only when the budget runs out.
pub(super) fn findings(
    opened: &Opened,
    release: Option<u32>,
    reader: &mut Reader,
    budget: &mut Budget,
) -> Result<Vec<Error>, Fault> {
    let mut judge = Judge { opened, reader, budget, findings: Vec::new() };
    if let Some(Refusal { offset, cause }) = &opened.refusal {
        let message = format!("the JVM cannot open the archive: {cause}");
        let finding = Finding::new(Severity::Error, Rule::Archive, *offset as usize, message);
        judge.findings.push(Error::of_finding(&opened.archive.source, finding));
    } else if let Format::Zip = opened.archive.format {
        let manifest = judge.check_manifest()?;
        judge.check_module(manifest.is_multi_release.then_some(release.unwrap_or(u32::MAX)))?;
    }
    Ok(judge.findings)
}

impl Judge<'_> {
    fn check_manifest(&mut self) -> Result<Manifest, Fault> {
        let Some(member) = self.opened.archive.manifest_among(&self.opened.members) else {
            return Ok(Manifest::default());
        };
        let text = match member.size {
            0..=LARGEST_MANIFEST => self.read(member)?,
            size => Err(format!("it has {size} bytes, and at most {LARGEST_MANIFEST} are allowed")),
        };
        let manifest = match &text {
            Ok(text) => Manifest::parse(text),
            Err(cause) => {
                let flaw = Flaw {
                    offset: 0,
                    message: format!("the manifest cannot be read: {cause}"),
                    is_fatal: true,
                };
                Manifest { flaw: Some(flaw), ..Manifest::default() }
            }
        };
        match &manifest.flaw {
            Some(Flaw { offset, message, is_fatal: true }) => {
                let message = format!("the JVM loads no class of a package from this jar: {message}");
                self.report(member, Finding::new(Severity::Error, Rule::Manifest, *offset, message));
            }
            Some(Flaw { offset, message, .. }) => {
                self.report(member, Finding::new(Severity::Warning, Rule::Manifest, *offset, message.clone()))
            }
            None => {}
        }
        self.check_signatures(&text.unwrap_or_default(), manifest.is_multi_release)?;
        Ok(manifest)
    }

    /// A member's bytes, or why they cannot be read. Parsing them costs more than inflating.
    fn read(&mut self, member: &Member) -> Result<Result<Vec<u8>, String>, Fault> {
        match self.opened.archive.read_alone(member, self.reader, self.budget) {
            Ok(bytes) => self.budget.spend(4 * bytes.len() as u64).map(|()| Ok(bytes)),
            Err(fault) if fault.kind == ErrorKind::TooMuchExpansion => Err(fault),
            Err(fault) => Ok(Err(fault.at("").message().to_owned())),
        }
    }

    fn report(&mut self, member: &Member, finding: Finding) {
        self.findings.push(Error::of_finding(&self.opened.archive.label(member).source, finding));
    }
}

fn excerpt(entry_name: &[u8]) -> Excerpt<'_> {
    Excerpt(Mutf8::new(entry_name))
}
