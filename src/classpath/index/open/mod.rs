//! Opens the inputs of a class path as containers, in the order of lookup.

mod archives;

use std::collections::{HashMap, HashSet};
use std::hash::RandomState;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::container::{Container, IndexedImage, Kind, LooseBytes};
use super::files::{self, Strays};
use super::{Index, location};
use crate::classpath::archive::Format;
use crate::classpath::blob::Blob;
use crate::classpath::error::{ErrorKind, Fault};
use crate::classpath::folder::{Tree, source_of};
use crate::classpath::handles::Handles;
use crate::classpath::image::Image;
use crate::classpath::input::{Content, Input};
use crate::classpath::jdk::Jdk;
use crate::classpath::magic;
use crate::classpath::member::Reader;
use crate::classpath::name::Promise;
use crate::classpath::options::Options;
use crate::classpath::part::Part;
use crate::classpath::typed::url;

struct Opener {
    index: Index,
    reader: Reader,
    handles: Arc<Handles>,
    is_consulted: bool,
    /// What to keep of a consulted archive. One that is also read stays whole, for its classes' neighbours.
    part: Option<Part>,
    is_in_jdk: bool,
    follows_all_manifests: bool,
    /// The real paths of the consulted files and folders. The JVM opens each once.
    consulted: HashSet<PathBuf>,
    /// The bytes of compressed archives within others, which stay in memory.
    held: u64,
}

impl Index {
    pub(in crate::classpath) fn open(inputs: &[Input], options: &Options) -> Self {
        let index = Index {
            containers: Vec::new(),
            unlisted: Vec::new(),
            by_prefix: HashMap::new(),
            table: OnceLock::new(),
            hasher: RandomState::new(),
            release: options.release,
            limits: options.limits,
            jdk: None,
            errors: Vec::new(),
        };
        let mut opener = Opener {
            index,
            reader: Reader::new(options.limits),
            handles: Handles::new(),
            is_consulted: false,
            part: None,
            is_in_jdk: false,
            follows_all_manifests: options.follows_all_manifests,
            consulted: HashSet::new(),
            held: 0,
        };
        let mut to_search = Vec::new();
        for input in inputs {
            opener.is_consulted = input.is_consulted;
            let outcome = opener.add_input(input, &mut to_search);
            opener.note(outcome, &input.source);
        }
        // The JVM would not look there, so what it would find comes first.
        opener.is_consulted = true;
        for folder in to_search {
            let outcome = opener.add_below(folder);
            opener.note(outcome, &folder.to_string_lossy());
        }
        opener.index
    }
}

impl Opener {
    fn add_input<'a>(&mut self, input: &'a Input, to_search: &mut Vec<&'a Path>) -> Result<(), Fault> {
        if input.is_consulted && input.path().is_some_and(|path| path.as_os_str().is_empty()) {
            self.push("", Kind::Folder(PathBuf::new()));
            return Ok(());
        }
        if let Some(part) = Part::of(input).filter(|_| input.is_consulted) {
            return self.add_part(input, part);
        }
        let real_path =
            input.path().filter(|_| self.follows_manifests()).and_then(|path| path.canonicalize().ok());
        if real_path.as_ref().is_some_and(|path| !self.consulted.insert(path.clone())) && input.is_consulted {
            return Ok(());
        }
        match input.open(&self.index.limits)? {
            Content::File(blob) => {
                let class_path = self.add_file(blob, &input.source, input.path())?;
                if let (Some(jar), Some(class_path)) = (real_path, class_path) {
                    self.follow(&jar, &class_path);
                }
            }
            Content::Folder(path) => {
                let (start, jdk) = (self.index.containers.len(), Jdk::at(path));
                self.is_in_jdk = jdk.is_some();
                if jdk.is_none() {
                    self.push(&input.source, Kind::Folder(path.to_owned()));
                    self.index.by_prefix.entry(source_of(&path.join(""))).or_insert(start);
                }
                self.index.jdk = self.index.jdk.take().or(jdk);
                if input.is_consulted && !self.is_in_jdk {
                    to_search.push(path);
                    return Ok(());
                }
                let outcome = self.add_below(path);
                self.is_in_jdk = false;
                let end = self.index.containers.len();
                if let Some(Container { kind: Kind::Folder(_), family, .. }) =
                    self.index.containers.get_mut(start)
                {
                    *family = start..end;
                }
                outcome?;
            }
        }
        Ok(())
    }

    fn add_part(&mut self, input: &Input, part: Part) -> Result<(), Fault> {
        let Content::File(blob) = input.open(&self.index.limits)? else { return Ok(()) };
        let start = self.index.containers.len();
        self.part = Some(part);
        let outcome = self.add_file(blob, &input.source, input.path());
        let part = self.part.take();
        outcome?;
        let is_empty = |it: &Container| matches!(&it.kind, Kind::Listed(listed) if !listed.has_classes());
        if self.index.containers[start..].iter().all(is_empty) {
            self.index.errors.extend(part.map(Part::into_error));
        }
        Ok(())
    }

    /// Adds what a manifest names right after its jar, depth first. The JVM is silent about what is missing.
    fn follow(&mut self, jar: &Path, class_path: &str) {
        self.is_consulted = true;
        let mut stack = url::targets_last_first(jar, class_path);
        while let Some(url::Target { path, is_folder }) = stack.pop() {
            let is_there = if is_folder { path.is_dir() } else { path.is_file() };
            if !is_there || !path.canonicalize().is_ok_and(|real_path| self.consulted.insert(real_path)) {
                continue;
            }
            let source = path.to_string_lossy();
            if is_folder {
                self.push(&source, Kind::Folder(path.clone()));
                continue;
            }
            let outcome = self.add_target(&path, &source).map(|class_path| {
                stack.extend(class_path.iter().flat_map(|it| url::targets_last_first(&path, it)))
            });
            self.note(outcome, &source);
        }
    }

    /// Adds a file that a manifest names. The JVM passes over one that is no zip, such as a file of settings.
    fn add_target(&mut self, path: &Path, source: &str) -> Result<Option<String>, Fault> {
        let blob = Blob::open(path, &self.index.limits)?;
        if magic::starts_like_class(&blob.head(16)?) {
            return Ok(None);
        }
        let is_named_as_archive = Promise::of(source.as_bytes()) == Promise::Archive;
        match self.add_file(blob, source, Some(path)) {
            Err(fault) if matches!(fault.kind, ErrorKind::WrongContent(_)) && !is_named_as_archive => {
                Ok(None)
            }
            outcome => outcome,
        }
    }

    /// Adds the class files that are out of place below a folder, and then its archives.
    fn add_below(&mut self, folder: &Path) -> Result<(), Fault> {
        let (mut strays, mut archives) = (Strays::default(), Vec::new());
        for found in Tree::open(folder, self.index.release)? {
            match found {
                Ok(found) if found.promise == Promise::Class => strays.add(found),
                Ok(found) if found.promise == Promise::Archive => archives.push(found),
                Ok(_) => {}
                Err(error) => self.index.errors.push(error),
            }
        }
        self.push(&folder.to_string_lossy(), Kind::Strays(strays));
        for found in archives {
            let blob = Blob::open(&found.path, &self.index.limits);
            let outcome = blob.and_then(|blob| self.add_file(blob, &found.label.source, Some(&found.path)));
            self.note(outcome.map(drop), &found.label.source);
        }
        Ok(())
    }

    /// Adds a file as whatever its content is, and gives its manifest's `Class-Path` if it is consulted.
    fn add_file(&mut self, blob: Blob, source: &str, path: Option<&Path>) -> Result<Option<String>, Fault> {
        let (limits, start) = (self.index.limits, self.index.containers.len());
        let head = blob.head(16)?.into_owned();
        let path = path.filter(|_| !blob.is_in_memory());
        if magic::starts_like_class(&head) {
            let name = files::class_name(&blob.read_as_entry(&limits)?);
            let name =
                name.ok_or_else(|| Fault::damaged("the class does not parse, so its name is unknown"))?;
            self.push(
                source,
                Kind::Loose {
                    name,
                    content: path
                        .map_or(LooseBytes::InMemory(blob), |path| LooseBytes::OnDisk(path.to_owned())),
                },
            );
            return Ok(None);
        }
        let blob = if let Some(path) = path { blob.pooled(path, &self.handles)? } else { blob };
        let outcome = match Image::open(&blob, &head, &limits)? {
            Some(image) => {
                self.push(source, Kind::Image(Box::new(IndexedImage::new(image, blob))));
                Ok(None)
            }
            None => self.add_archives(blob, source),
        };
        let end = self.index.containers.len();
        self.index.containers[start..].iter_mut().for_each(|container| container.family = start..end);
        if self.index.jdk.is_none() && self.index.containers.get(start).is_some_and(|it| it.is_jdk) {
            self.index.jdk =
                path.and_then(|path| Jdk::at(std::path::absolute(path).ok()?.parent()?.parent()?));
        }
        outcome
    }

    fn push(&mut self, source: &str, kind: Kind) {
        let position = self.index.containers.len();
        let is_jdk = self.is_in_jdk
            || match &kind {
                Kind::Image(_) => true,
                Kind::Listed(listed) => match listed.archive.format {
                    Format::Symbols => true,
                    Format::Jmod => location::module_of_jmod(source)
                        .is_some_and(|it| it.starts_with("java.") || it.starts_with("jdk.")),
                    _ => Path::new(source).ends_with("lib/rt.jar"),
                },
                _ => false,
            };
        if matches!(kind, Kind::Listed(_) | Kind::Image(_)) {
            self.index.by_prefix.entry(format!("{source}!/")).or_insert(position);
        }
        if !matches!(kind, Kind::Listed(_) | Kind::Loose { .. }) {
            self.index.unlisted.push(position);
        }
        let source = source.to_owned();
        self.index.containers.push(Container { source, kind, is_jdk, family: position..position + 1 });
    }

    fn follows_manifests(&self) -> bool {
        self.is_consulted || self.follows_all_manifests
    }

    fn note(&mut self, outcome: Result<(), Fault>, source: &str) {
        self.index.errors.extend(outcome.err().map(|fault| fault.at(source)));
    }
}
