//! The walk within archives.

use std::sync::Arc;
use std::vec;

use super::Walk;
use crate::classpath::archive::{Archive, Format, Opened};
use crate::classpath::batch::{Batch, MOST_BYTES, MOST_CLASSES};
use crate::classpath::blob::Blob;
use crate::classpath::error::{ErrorKind, Fault};
use crate::classpath::manifest::Manifest;
use crate::classpath::member::Member;
use crate::classpath::name::Promise;
use crate::classpath::options::OtherExtensions;
use crate::classpath::symbols::Symbol;
use crate::classpath::{judge, magic, release, zip};

/// An open archive, and the members that are still to come.
pub(super) struct Cursor {
    archive: Arc<Archive>,
    members: vec::IntoIter<Member>,
    count: usize,
    /// The first of the classes under other extensions that were passed over, and their number.
    skipped: Option<(Member, usize)>,
}

impl Cursor {
    /// How many members have been taken, and how many there are.
    pub fn position(&self) -> (usize, usize) {
        (self.count - self.members.len(), self.count)
    }

    pub fn source(&self) -> &str {
        &self.archive.source
    }
}

/// What the walk does with a member.
enum Action {
    Read { size: u64 },
    Enter(Promise),
    Skip,
}

impl Walk {
    pub(super) fn enter_archive(&mut self, source: &str, blob: Blob, head: &[u8]) -> Result<(), Fault> {
        let mut opened = Archive::open(source, blob, head, &mut self.reader, &mut self.budget)?;
        self.loaded += (opened.archive.names.len() + size_of_val(opened.members.as_slice())) as u64;
        let is_input = self.archives.is_empty() && self.tree.is_none();
        opened.archive.is_for_class_loaders |= is_input;
        if let Some(flaw) = opened.flaw.take() {
            self.report(Err(flaw.at(source)));
        }
        let part = self.input.as_ref().and_then(|input| input.part.clone());
        if self.options.judges_archives
            && opened.archive.is_for_class_loaders
            && part.as_ref().is_none_or(|part| part.covers(source))
        {
            let findings =
                judge::findings(&opened, self.options.release, &mut self.reader, &mut self.budget)?;
            self.ready.extend(findings.into_iter().map(Err));
        }
        let Opened { archive, mut members, .. } = opened;
        if is_input && !members.iter().any(|member| archive.promise(member) == Promise::Class) {
            self.note_class_path(&archive, &members);
        }
        if let Some(release) = self.options.release {
            members = self.members_for(release, &archive, members)?;
        }
        if let Some(part) = part {
            part.narrow(&archive, &mut members);
        }
        let (archive, count) = (Arc::new(archive), members.len());
        self.archives.push(Cursor { archive, count, members: members.into_iter(), skipped: None });
        Ok(())
    }

    pub(super) fn step_in_archive(&mut self) -> Batch {
        let Some(mut cursor) = self.archives.pop() else { return Batch::EMPTY };
        let archive = Arc::clone(&cursor.archive);
        let (mut classes, mut weight) = (Vec::with_capacity(MOST_CLASSES), 0);
        while classes.len() < MOST_CLASSES && weight < MOST_BYTES {
            let Some(member) = cursor.members.next() else {
                self.mention_skipped(cursor);
                return Batch::members(&archive, classes);
            };
            match self.action_for(&mut cursor, &member) {
                Ok(Action::Skip) => {}
                Ok(Action::Read { size }) => {
                    weight += size;
                    classes.push(member);
                }
                Ok(Action::Enter(promise)) => {
                    self.archives.push(cursor);
                    let blob =
                        archive.nested(&member, self.archives.len(), &mut self.reader, &mut self.budget);
                    self.open(blob, archive.label(&member), promise);
                    return Batch::members(&archive, classes);
                }
                Err(fault) => {
                    self.archives.push(cursor);
                    self.fail(fault, archive.source.clone());
                    return Batch::members(&archive, classes);
                }
            }
        }
        self.archives.push(cursor);
        Batch::members(&archive, classes)
    }

    fn action_for(&mut self, cursor: &mut Cursor, member: &Member) -> Result<Action, Fault> {
        let archive = &cursor.archive;
        match archive.promise(member) {
            Promise::Class => return self.action_for_class(archive, member),
            Promise::Archive => return Ok(Action::Enter(Promise::Archive)),
            Promise::Metadata => return Ok(Action::Skip),
            Promise::Nothing => {}
        }
        let is_asked_for =
            self.input.as_ref().and_then(|it| it.part.as_ref()).is_some_and(|part| part.is(archive, member));
        let reads_others = is_asked_for || self.options.other_extensions == OtherExtensions::Read;
        if reads_others || !self.options.trusts_names {
            let magic = zip::magic(&archive.blob, member, &mut self.reader, &mut self.budget)?;
            if magic::starts_like_archive(&magic) {
                return Ok(Action::Enter(Promise::Nothing));
            }
            if magic.len() > 10 && magic::starts_like_class(&magic) {
                if reads_others {
                    return self.action_for_class(archive, member);
                }
                cursor.skipped.get_or_insert_with(|| (member.clone(), 0)).1 += 1;
            }
        }
        self.note_name(archive.name(member));
        Ok(Action::Skip)
    }

    fn action_for_class(&mut self, archive: &Archive, member: &Member) -> Result<Action, Fault> {
        self.note_results();
        if !self.options.passes_filter(archive.name(member)) {
            return Ok(Action::Skip);
        }
        // What is too large is never inflated, and has an error of its own.
        let size = self.limits().check_entry(member.weight()).unwrap_or(0) as u64;
        self.budget.spend((archive.source.len() + member.name.len()) as u64)?;
        member.charge(size, &mut self.budget).map(|()| Action::Read { size })
    }

    fn mention_skipped(&mut self, Cursor { archive, skipped, .. }: Cursor) {
        if let (Some((first, count)), OtherExtensions::Mention) = (skipped, self.options.other_extensions) {
            let label = archive.label(&first);
            let message = match count {
                1 => format!("1 class under another extension is not read: {}", label.name()),
                _ => format!("{count} classes under other extensions are not read, such as {}", label.name()),
            };
            self.ready.push_back(Err(Fault::new(ErrorKind::OtherExtensions, message).at(&archive.source)));
        }
    }

    /// The members that the JVM of `release` would find.
    fn members_for(
        &mut self,
        release: u32,
        archive: &Archive,
        mut members: Vec<Member>,
    ) -> Result<Vec<Member>, Fault> {
        if let Format::Symbols = archive.format {
            archive.check_serves(&members, release)?;
            members.retain(|member| Symbol::parse(archive.name(member)).is_some_and(|it| it.serves(release)));
            return Ok(members);
        }
        let mut is_multi_release = false;
        if let Some(manifest) = archive.manifest_among(&members).filter(|_| archive.has_versions(&members)) {
            match archive.read_alone(manifest, &mut self.reader, &mut self.budget) {
                Ok(text) => is_multi_release = Manifest::parse(&text).is_multi_release,
                Err(fault) if fault.kind == ErrorKind::TooMuchExpansion => return Err(fault),
                Err(fault) => self.report(Err(fault.at(archive.label(manifest).source))),
            }
        }
        Ok(release::select(archive, members, is_multi_release.then_some(release)))
    }

    /// Notes it if a jar only points to others.
    fn note_class_path(&mut self, archive: &Archive, members: &[Member]) {
        let text = archive
            .manifest_among(members)
            .map(|it| archive.read_alone(it, &mut self.reader, &mut self.budget));
        let class_path = text.and_then(|text| Manifest::parse(&text.ok()?).class_path);
        if let (Some(input), Some(class_path)) = (&mut self.input, class_path)
            && let Some(first) = class_path.split_ascii_whitespace().next()
        {
            let first: String = first.chars().take(200).collect();
            let more = if class_path.trim().len() > first.len() { " ..." } else { "" };
            input.stand_in = Some(format!(
                "a manifest's Class-Path ({first}{more}), which is followed only on a class path to consult"
            ));
        }
    }
}
