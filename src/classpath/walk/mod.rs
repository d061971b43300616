//! Finds the classes of a class path in order, and leaves reading them to whoever takes the batches.

mod archives;

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use self::archives::Cursor;
use super::batch::{Batch, MOST_CLASSES};
use super::blob::Blob;
use super::entry::{Entry, Label};
use super::error::{Error, ErrorKind, Fault};
use super::folder::{Found, Tree};
use super::input::{Content, Input};
use super::limits::{Budget, Limits};
use super::magic;
use super::member::Reader;
use super::meter::Account;
use super::name::{self, Promise};
use super::options::Options;
use super::part::Part;

pub(super) struct Walk {
    inputs: Vec<Input>,
    options: Options,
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
    files_entered: usize,
}

#[derive(Default)]
struct InputState {
    source: String,
    /// The one part of it that was asked for.
    part: Option<Part>,
    /// Whether it has given a class or an error, or would have but for the name filter.
    has_results: bool,
    /// What it holds in place of classes.
    stand_in: Option<String>,
}

impl InputState {
    /// The error for an input that gave nothing.
    fn into_error(self) -> Error {
        match (self.part, self.stand_in) {
            (Some(part), _) => part.into_error(),
            (None, Some(it)) => {
                Fault::new(ErrorKind::NoClasses, format!("holds no classes, but {it}")).at(self.source)
            }
            (None, None) => Fault::new(ErrorKind::NoClasses, "holds no classes").at(self.source),
        }
    }
}

impl Walk {
    pub fn new(inputs: Vec<Input>, options: Options) -> Self {
        Walk {
            reader: Reader::new(options.limits),
            inputs,
            options,
            inputs_started: 0,
            input: None,
            tree: None,
            held_back: None,
            archives: Vec::new(),
            budget: Budget::default(),
            account: None,
            ready: VecDeque::new(),
            loaded: 0,
            files_entered: 0,
        }
    }

    pub fn limits(&self) -> Limits {
        self.options.limits
    }

    /// A reader for the classes of its batches.
    pub fn class_reader(&self) -> Reader {
        Reader { needs_members: self.options.needs_members.clone(), ..Reader::new(self.limits()) }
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
        if let Some(input) = self.input.take().filter(|input| !input.has_results) {
            return Some(Batch::error(input.into_error()));
        }
        self.start(self.inputs.get(self.inputs_started)?.clone());
        Some(Batch::EMPTY)
    }

    /// The account of the last batch. Without one, each of its classes is a file of its own.
    pub fn account(&self) -> Option<Arc<Account>> {
        self.account.clone()
    }

    /// How many archives it has entered that stay open while a batch of theirs is left.
    pub fn files_entered(&self) -> usize {
        self.files_entered
    }

    /// How far the walk is, from 0 to 1, if all children of a container take the same time.
    pub fn fraction(&self) -> f64 {
        let inputs = [(self.inputs_started, self.inputs.len())];
        let folders = self.tree.iter().flat_map(Tree::positions);
        let archives = self.archives.iter().map(Cursor::position);
        inputs.into_iter().chain(folders).chain(archives).rev().fold(1.0, |of_last, (taken, count)| {
            if taken == 0 { 0.0 } else { ((taken - 1) as f64 + of_last) / count as f64 }
        })
    }

    /// The bytes that were brought into memory since the last call, which batches keep there.
    pub fn take_loaded(&mut self) -> u64 {
        mem::take(&mut self.loaded)
    }

    fn start(&mut self, input: Input) {
        self.inputs_started += 1;
        let part = Part::of(&input);
        self.input = Some(InputState { source: input.source.clone(), part, ..InputState::default() });
        let blob = match input.open(&self.limits()) {
            Ok(Content::File(blob)) => Ok(blob),
            Ok(Content::Folder(path)) => match Tree::open(path, self.options.release) {
                Ok(tree) => return self.tree = Some(tree),
                Err(error) => Err(error.into()),
            },
            Err(fault) => Err(fault),
        };
        self.open(blob, Label::whole(input.source), Promise::Archive);
    }

    fn step_in_tree(&mut self) -> Batch {
        let mut files = Vec::new();
        while files.len() < MOST_CLASSES {
            match self.held_back.take().or_else(|| self.tree.as_mut()?.next()) {
                Some(Ok(Found { path, label, promise: Promise::Class })) => {
                    self.note_results();
                    if self.options.passes_filter(label.name().as_bytes()) {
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
        if promise == Promise::Nothing && self.options.trusts_names {
            return self.note_name(label.name().as_bytes());
        }
        let blob = Blob::open(&path, &self.limits());
        if promise == Promise::Nothing {
            self.note_name(label.name().as_bytes());
            let Some(head) = blob.as_ref().ok().and_then(|blob| blob.head(16).ok()) else { return };
            if head.len() == 16 && magic::starts_like_class(&head) {
                self.note_results();
                if !self.options.passes_filter(label.name().as_bytes()) {
                    return;
                }
            // An executable jar starts with a shell script.
            } else if !magic::starts_like_archive(&head) && !head.starts_with(b"#!") {
                return;
            }
        }
        self.open(blob, label, promise);
    }

    /// Opens a file or a member as whatever its content is.
    fn open(&mut self, blob: Result<Blob, Fault>, label: Label, promise: Promise) {
        if let Err(fault) = blob.and_then(|blob| {
            self.try_open(if self.options.trusts_names { blob } else { blob.loaded_if_small()? }, &label)
        }) {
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
            self.files_entered += usize::from(!blob.is_in_memory());
            self.budget = limits.budget(blob.len());
            self.account = Some(Arc::new(Account::new(&label.source, blob.len(), &limits)));
        }
        self.enter_archive(&label.source, blob.clone(), &head)
    }

    fn fail(&mut self, fault: Fault, mut source: String) {
        // The budget is that of the outermost archive.
        if fault.kind == ErrorKind::TooMuchExpansion
            && let Some(outermost) = self.archives.drain(..).next()
        {
            outermost.source().clone_into(&mut source);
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
        if let Some(input) = self.input.as_mut().filter(|input| input.stand_in.is_none()) {
            input.stand_in = name::stand_in_for_classes(name).map(str::to_owned);
        }
    }
}
