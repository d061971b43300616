//! One element of a class path.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::blob::Blob;
use super::error::Fault;
use super::limits::Limits;

#[derive(Clone, Debug)]
pub(super) struct Input {
    pub source: String,
    origin: Origin,
    /// The entry, folder or nested archive within it that was asked for.
    pub part: Option<String>,
    /// Whether only an index looks at it.
    pub is_consulted: bool,
    /// What memory or a stream gave. Clones share it, so a pipe can be both indexed and read.
    held: Arc<OnceLock<Result<Blob, Fault>>>,
}

#[derive(Clone, Debug)]
enum Origin {
    Path(PathBuf),
    Stdin,
    Held,
}

pub(super) enum Content<'a> {
    Folder(&'a Path),
    File(Blob),
}

impl Input {
    /// `-` is standard input.
    pub fn at(path: &Path) -> Self {
        let origin = if path.as_os_str() == "-" { Origin::Stdin } else { Origin::Path(path.to_owned()) };
        Input::new(path.to_string_lossy().into_owned(), origin, OnceLock::new())
    }

    pub fn holding(source: String, content: Result<Blob, Fault>) -> Self {
        Input::new(source, Origin::Held, OnceLock::from(content))
    }

    fn new(source: String, origin: Origin, held: OnceLock<Result<Blob, Fault>>) -> Self {
        Input { source, origin, part: None, is_consulted: false, held: Arc::new(held) }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.origin { Some(path) } else { None }
    }

    pub fn open(&self, limits: &Limits) -> Result<Content<'_>, Fault> {
        let blob = match self.path() {
            Some(path) => match path.metadata() {
                Ok(metadata) if metadata.is_dir() => return Ok(Content::Folder(path)),
                Ok(metadata) if !metadata.is_file() => {
                    self.held.get_or_init(|| Blob::open(path, limits)).clone()
                }
                _ => Blob::open(path, limits),
            },
            None => self.held.get_or_init(|| Blob::drain(io::stdin().lock(), limits)).clone(),
        };
        blob.map(Content::File)
    }
}
