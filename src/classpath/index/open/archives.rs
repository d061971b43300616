//! Opens a zip, and the archives within it.

use super::Opener;
use crate::classpath::archive::{Archive, Opened};
use crate::classpath::blob::Blob;
use crate::classpath::error::{ErrorKind, Fault};
use crate::classpath::index::container::Kind;
use crate::classpath::index::listed::Listed;
use crate::classpath::limits::Budget;
use crate::classpath::manifest::Manifest;
use crate::classpath::member::Member;
use crate::classpath::name::Promise;

/// Each archive within another is paid for as this many bytes, so that no lookup meets countless copies.
const COST_OF_A_NESTED_ARCHIVE: u64 = 32 << 10;

/// An archive that is still to be opened, as a member of a container.
struct Nested {
    container: usize,
    member: Member,
    depth: usize,
}

impl Opener {
    /// Adds an archive and, depth first, those within it that are named like archives.
    pub(super) fn add_archives(&mut self, blob: Blob, source: &str) -> Result<Option<String>, Fault> {
        let mut budget = self.index.limits.budget(blob.len());
        let mut stack = Vec::new();
        let class_path = self.add_archive(blob, source, 0, &mut budget, &mut stack)?;
        while let Some(Nested { container, member, depth }) = stack.pop() {
            let Kind::Listed(Listed { archive, .. }) = &self.index.containers[container].kind else {
                continue;
            };
            let source = archive.label(&member).source;
            budget.spend(COST_OF_A_NESTED_ARCHIVE)?;
            let outcome = archive.nested(&member, depth, &mut self.reader, &mut budget).and_then(|blob| {
                self.held = self.index.limits.check_archive(self.held + blob.memory_owned())? as u64;
                self.add_archive(blob, &source, depth, &mut budget, &mut stack)
            });
            match outcome {
                Err(fault) if fault.kind == ErrorKind::TooMuchExpansion => return Err(fault),
                outcome => self.note(outcome.map(drop), &source),
            }
        }
        Ok(class_path)
    }

    fn add_archive(
        &mut self,
        blob: Blob,
        source: &str,
        depth: usize,
        budget: &mut Budget,
        stack: &mut Vec<Nested>,
    ) -> Result<Option<String>, Fault> {
        let head = blob.head(16)?.into_owned();
        let Opened { archive, mut members, flaw, .. } =
            Archive::open(source, blob, &head, &mut self.reader, budget)?;
        self.index.errors.extend(flaw.map(|flaw| flaw.at(source)));
        self.index.release.map_or(Ok(()), |release| archive.check_serves(&members, release))?;
        let needs_manifest = self.follows_manifests() && depth == 0 || archive.has_versions(&members);
        let text = archive
            .manifest_among(&members)
            .filter(|_| needs_manifest)
            .map(|it| archive.read_alone(it, &mut self.reader, budget));
        let manifest = text.and_then(Result::ok).map(|text| Manifest::parse(&text)).unwrap_or_default();
        if let Some(part) = &self.part {
            part.narrow(&archive, &mut members);
        }
        let mut nested = Vec::new();
        for member in &members {
            match archive.promise(member) {
                // Paid for in advance, so that looking all of them up costs no more than reading them.
                Promise::Class => member
                    .charge(self.index.limits.check_entry(member.weight()).unwrap_or(0) as u64, budget)?,
                Promise::Archive => nested.push(member.clone()),
                _ => {}
            }
        }
        let (container, depth) = (self.index.containers.len(), depth + 1);
        stack.extend(nested.into_iter().rev().map(|member| Nested { container, member, depth }));
        let listed = Listed::new(archive, members, manifest.is_multi_release, &self.index.limits);
        self.push(source, Kind::Listed(listed));
        Ok(manifest.class_path)
    }
}
