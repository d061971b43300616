//! The files below a folder, in sorted order.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::vec;

use super::entry::{Label, Role};
use super::error::{Error, Fault};
use super::jdk;
use super::name::Promise;

/// A regular file, or a link to one.
pub(super) struct Found {
    pub path: PathBuf,
    pub label: Label,
    pub promise: Promise,
}

/// A depth-first walk that follows links, and enters each folder once.
pub(super) struct Tree {
    levels: Vec<Level>,
    /// The real paths of the top folder and of the links followed. Every folder entered lies below one
    /// of them, so the others need not be remembered.
    roots: HashSet<PathBuf>,
    name_start: usize,
    release: Option<u32>,
}

struct Level {
    path: PathBuf,
    real_path: PathBuf,
    children: vec::IntoIter<(OsString, FileType)>,
    count: usize,
}

impl Tree {
    pub fn open(path: &Path, release: Option<u32>) -> io::Result<Self> {
        let real_path = path.canonicalize()?;
        let name_start = path.join("").to_string_lossy().len();
        let mut tree =
            Tree { levels: Vec::new(), roots: HashSet::from([real_path.clone()]), name_start, release };
        tree.enter(path, real_path)?;
        Ok(tree)
    }

    /// For each open folder, from the top, how many children have been taken and how many there are.
    pub fn positions(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.levels.iter().map(|level| (level.count - level.children.len(), level.count))
    }

    fn enter(&mut self, path: &Path, real_path: PathBuf) -> io::Result<()> {
        let mut children = match jdk::file_of_classes(path, self.release) {
            Some(file) => vec![(file.into(), path.join(file).metadata()?.file_type())],
            None => fs::read_dir(path)?
                .map(|child| child.and_then(|child| Ok((child.file_name(), child.file_type()?))))
                .collect::<io::Result<_>>()?,
        };
        children.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let count = children.len();
        self.levels.push(Level { path: path.to_owned(), real_path, children: children.into_iter(), count });
        Ok(())
    }

    /// Enters the folder that a link leads to, unless that is a loop or is reached another way.
    fn follow(&mut self, link: &Path) -> io::Result<()> {
        let target = link.canonicalize()?;
        let is_loop = self.levels.iter().any(|level| level.real_path.starts_with(&target));
        if is_loop || target.ancestors().any(|folder| self.roots.contains(folder)) {
            return Ok(());
        }
        self.roots.insert(target.clone());
        self.enter(link, target)
    }

    fn label(&self, path: &Path) -> Label {
        let source = source_of(path);
        let name_start = if source.is_char_boundary(self.name_start) { self.name_start } else { 0 };
        Label { source, name_start, role: Role::Anywhere }
    }
}

impl Iterator for Tree {
    type Item = Result<Found, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let level = self.levels.last_mut()?;
            let Some((name, file_type)) = level.children.next() else {
                self.levels.pop();
                continue;
            };
            let path = level.path.join(&name);
            // Only the file that stands for a JDK has a folder in its name.
            let bytes = name.as_encoded_bytes();
            let promise = if bytes.contains(&b'/') { Promise::Archive } else { Promise::of(bytes) };
            let target_type =
                if file_type.is_symlink() { path.metadata().map(|it| it.file_type()) } else { Ok(file_type) };
            let outcome = match target_type {
                Ok(_) if file_type.is_dir() => {
                    let real_path = level.real_path.join(&name);
                    if self.roots.contains(&real_path) { Ok(()) } else { self.enter(&path, real_path) }
                }
                Ok(target) if target.is_dir() => self.follow(&path),
                _ if promise == Promise::Metadata => Ok(()),
                Ok(target) if target.is_file() => {
                    return Some(Ok(Found { label: self.label(&path), path, promise }));
                }
                _ if promise == Promise::Nothing => Ok(()),
                // Opening a pipe could block for ever.
                Ok(_) => Err(io::Error::new(io::ErrorKind::InvalidInput, "not a regular file")),
                Err(error) => Err(error),
            };
            if let Err(error) = outcome {
                return Some(Err(Fault::from(error).at(self.label(&path).source)));
            }
        }
    }
}

/// A path below a folder as it shows in a source, with `/` on every platform.
pub(super) fn source_of(path: &Path) -> String {
    let source = path.to_string_lossy();
    if MAIN_SEPARATOR == '/' { source.into_owned() } else { source.replace(MAIN_SEPARATOR, "/") }
}
