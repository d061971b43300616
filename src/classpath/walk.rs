//! Finds the classes of a class path in order, and leaves reading them to whoever takes the batches.

use std::collections::VecDeque;
use std::sync::Arc;
use std::{io, mem, vec};

use super::archive::{Archive, Opened};
use super::batch::{Batch, MOST_BYTES, MOST_CLASSES};
use super::blob::Blob;
use super::entry::Label;
use super::error::{ErrorKind, Fault};
use super::folder::{Found, Tree};
use super::limits::Budget;
use super::member::{Member, Packing, Reader};
use super::meter::Account;
use super::name::{self, Promise};
use super::{ClassPath, Entry, Error, Input, Limits, magic, release, zip};

pub(super) struct Walk {
    class_path: ClassPath,
    inputs_started: usize,
    /// What is known of the input being walked.
    input: Option<InputState>,
    tree: Option<Tree>,
    /// A file of the tree that has to wait for the batch before it.
    held_back: Option<Result<Found, Error>>,
    /// The open archives, outermost first.
    archives: Vec<Cursor>,
    /// What the outermost archive may still expand to.
    budget: Budget,
    /// That of the outermost archive, while its results are given.
    account: Option<Arc<Account>>,
    ready: VecDeque<Result<Entry, Error>>,
    reader: Reader,
    loaded: u64,
}

struct InputState {
    source: String,
    /// Whether it has given a class or an error, or would have but for the name filter.
    has_results: bool,
    stand_in: Option<&'static str>,
}

struct Cursor {
    archive: Arc<Archive>,
    members: vec::IntoIter<Member>,
    count: usize,
}

impl Walk {
    pub fn new(class_path: ClassPath) -> Self {
        Walk {
            reader: Reader::new(class_path.limits),
            class_path,
            inputs_started: 0,
            input: None,
            tree: None,
            held_back: None,
            archives: Vec::new(),
            budget: Budget::default(),
            account: None,
            ready: VecDeque::new(),
            loaded: 0,
        }
    }

    pub fn limits(&self) -> Limits {
        self.class_path.limits
    }

    /// Goes on a little. The batch is often empty, and `None` at the end.
    pub fn step(&mut self) -> Option<Batch> {
        if self.account.as_ref().is_some_and(|account| account.is_overdrawn()) {
            self.ready.clear();
            self.archives.clear();
        }
        if let Some(result) = self.ready.pop_front() {
            return Some(Batch::Ready(Some(result)));
        }
        if !self.archives.is_empty() {
            return Some(self.step_in_archive());
        }
        self.account = None;
        if self.tree.is_some() {
            return Some(self.step_in_tree());
        }
        if let Some(InputState { source, has_results: false, stand_in }) = self.input.take() {
            let message =
                stand_in.map_or("holds no classes".to_owned(), |it| format!("holds no classes, but {it}"));
            return Some(Batch::error(Fault::new(ErrorKind::NoClasses, message).at(source)));
        }
        self.start(self.class_path.inputs.get(self.inputs_started)?.clone());
        Some(Batch::EMPTY)
    }

    /// The account of the last batch. Without one, each of its classes is a file of its own.
    pub fn account(&self) -> Option<Arc<Account>> {
        self.account.clone()
    }

    /// How far the walk is, from 0 to 1, if all children of a container take the same time.
    pub fn fraction(&self) -> f64 {
        let inputs = [(self.inputs_started, self.class_path.inputs.len())];
        let folders = self.tree.iter().flat_map(Tree::positions);
        let archives = self.archives.iter().map(|cursor| (cursor.count - cursor.members.len(), cursor.count));
        inputs.into_iter().chain(folders).chain(archives).rev().fold(1.0, |of_last, (taken, count)| {
            if taken == 0 { 0.0 } else { ((taken - 1) as f64 + of_last) / count as f64 }
        })
    }

    /// The bytes that were brought into memory since the last call, which batches keep there.
    pub fn take_loaded(&mut self) -> u64 {
        mem::take(&mut self.loaded)
    }

    fn start(&mut self, input: Input) {
        let limits = self.limits();
        let (source, blob) = match input {
            Input::Memory { source, blob } => (source, Ok(Some(blob))),
            Input::Stdin => ("-".to_owned(), Blob::drain(io::stdin().lock(), &limits).map(Some)),
            Input::Path(path) => {
                let blob = if path.is_dir() {
                    Tree::open(&path).map(|tree| self.tree = Some(tree)).map(|()| None).map_err(Fault::from)
                } else {
                    Blob::open(&path, &limits).map(Some)
                };
                (path.to_string_lossy().into_owned(), blob)
            }
        };
        self.inputs_started += 1;
        self.input = Some(InputState { source: source.clone(), has_results: false, stand_in: None });
        if let Some(blob) = blob.transpose() {
            self.open(blob, Label::whole(source), Promise::Archive);
        }
    }

    fn step_in_tree(&mut self) -> Batch {
        let mut files = Vec::new();
        while files.len() < MOST_CLASSES {
            match self.held_back.take().or_else(|| self.tree.as_mut()?.next()) {
                Some(Ok(Found { path, label, promise: Promise::Class })) => {
                    self.note_results();
                    if self.class_path.passes_filter(label.name()) {
                        files.push((label, path));
                    }
                    continue;
                }
                None => self.tree = None,
                next if !files.is_empty() => self.held_back = next,
                Some(Ok(found)) => self.open_found(found),
                Some(Err(error)) => self.report(Err(error)),
            }
            break;
        }
        Batch::Files(files.into_iter())
    }

    fn open_found(&mut self, Found { path, label, promise }: Found) {
        let blob = Blob::open(&path, &self.limits());
        if promise == Promise::Nothing {
            self.note_name(label.name().as_bytes());
            let Some(head) = blob.as_ref().ok().and_then(|blob| blob.head(16).ok()) else { return };
            if head.len() == 16 && magic::starts_like_class(&head) {
                self.note_results();
                if !self.class_path.passes_filter(label.name()) {
                    return;
                }
            // An executable jar starts with a shell script.
            } else if !magic::starts_like_archive(&head) && !head.starts_with(b"#!") {
                return;
            }
        }
        self.open(blob, label, promise);
    }

    fn step_in_archive(&mut self) -> Batch {
        let Some(mut cursor) = self.archives.pop() else { return Batch::EMPTY };
        let archive = Arc::clone(&cursor.archive);
        let (mut classes, mut weight) = (Vec::with_capacity(MOST_CLASSES), 0);
        while classes.len() < MOST_CLASSES && weight < MOST_BYTES {
            let Some(member) = cursor.members.next() else { return Batch::members(&archive, classes) };
            match archive.promise(&member) {
                Promise::Class => {
                    self.note_results();
                    if self.class_path.filter.is_some()
                        && !self.class_path.passes_filter(&String::from_utf8_lossy(archive.name(&member)))
                    {
                        continue;
                    }
                    // What is too large is never inflated, and has an error of its own.
                    let size = self.limits().check_entry(member.weight()).unwrap_or(0) as u64;
                    if let Err(fault) = self.charge(&archive, &member, size) {
                        self.archives.push(cursor);
                        self.fail(fault, archive.source.clone());
                        return Batch::members(&archive, classes);
                    }
                    weight += size;
                    classes.push(member);
                }
                Promise::Metadata => {}
                Promise::Nothing if !zip::holds_archive(&archive.blob, &member, &mut self.reader) => {
                    self.note_name(archive.name(&member));
                }
                promise => {
                    self.archives.push(cursor);
                    let blob = self.nested(&archive, &member);
                    self.open(blob, archive.label(&member), promise);
                    return Batch::members(&archive, classes);
                }
            }
        }
        self.archives.push(cursor);
        Batch::members(&archive, classes)
    }

    fn nested(&mut self, archive: &Archive, member: &Member) -> Result<Blob, Fault> {
        self.charge(archive, member, 0)?;
        self.limits().check_nesting(self.archives.len() as u32)?;
        let size = match member.packing {
            Packing::Compressed => self.limits().check_archive(member.weight())? as u64,
            _ => member.stored_size,
        };
        self.budget.spend(size)?;
        zip::nested(&archive.blob, member, &mut self.reader)
    }

    /// Pays for `size` bytes of a member, and for its source.
    fn charge(&mut self, archive: &Archive, member: &Member, size: u64) -> Result<(), Fault> {
        self.budget.spend(size + (archive.source.len() + member.name.len()) as u64)
    }

    /// Opens a file or a member as whatever its content is.
    fn open(&mut self, blob: Result<Blob, Fault>, label: Label, promise: Promise) {
        if let Err(fault) = blob.and_then(|blob| self.try_open(blob.loaded_if_small()?, &label)) {
            // A resource that only starts like a zip is none of our business.
            let is_no_archive =
                matches!(fault.kind, ErrorKind::WrongContent(_) | ErrorKind::Truncated | ErrorKind::Damaged);
            if promise != Promise::Nothing || !is_no_archive {
                self.fail(fault, label.source);
            }
        }
    }

    fn try_open(&mut self, blob: Blob, label: &Label) -> Result<(), Fault> {
        let limits = self.limits();
        self.loaded += blob.memory_owned();
        let head = blob.head(16)?;
        if magic::starts_like_class(&head) {
            let bytes = blob.read_as_entry(&limits)?;
            self.loaded += blob.len();
            self.report(Entry::checked(label.clone(), Ok((bytes, None))));
            return Ok(());
        }
        if self.archives.is_empty() {
            self.budget = limits.budget(blob.len());
            self.account = Some(Arc::new(Account::new(&label.source, blob.len(), &limits)));
        }
        let Opened { archive, mut members, flaw } =
            Archive::open(&label.source, blob.clone(), &head, &limits, &mut self.budget)?;
        self.loaded += (archive.names.len() + size_of_val(members.as_slice())) as u64;
        if let Some(flaw) = flaw {
            self.report(Err(flaw.at(&archive.source)));
        }
        if let Some(release) = self.class_path.release {
            let is_multi_release = self.is_multi_release(&archive, &members)?;
            members = release::select(&archive, members, is_multi_release.then_some(release));
        }
        self.archives.push(Cursor {
            archive: Arc::new(archive),
            count: members.len(),
            members: members.into_iter(),
        });
        Ok(())
    }

    fn is_multi_release(&mut self, archive: &Archive, members: &[Member]) -> Result<bool, Fault> {
        let Some(manifest) = release::manifest(archive, members) else { return Ok(false) };
        self.budget.spend(self.limits().check_entry(manifest.weight()).unwrap_or(0) as u64)?;
        self.reader.window.reset(manifest.likely_end());
        match archive.read(manifest, &mut self.reader) {
            Ok((text, _)) => Ok(release::is_multi_release(&text)),
            Err(fault) => {
                self.report(Err(fault.at(archive.label(manifest).source)));
                Ok(false)
            }
        }
    }

    fn fail(&mut self, fault: Fault, mut source: String) {
        // The budget is that of the outermost archive.
        if fault.kind == ErrorKind::TooMuchExpansion
            && let Some(outermost) = self.archives.drain(..).next()
        {
            source.clone_from(&outermost.archive.source);
        }
        self.report(Err(fault.at(source)));
    }

    /// Queues a result behind the batch that the current step gives.
    fn report(&mut self, result: Result<Entry, Error>) {
        self.note_results();
        self.ready.push_back(result);
    }

    fn note_results(&mut self) {
        if let Some(input) = &mut self.input {
            input.has_results = true;
        }
    }

    fn note_name(&mut self, name: &[u8]) {
        if let Some(input) = &mut self.input {
            input.stand_in = input.stand_in.or_else(|| name::stand_in_for_classes(name));
        }
    }
}
