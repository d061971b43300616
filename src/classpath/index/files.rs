//! Class files in folders: at their package's place, as the JVM finds them, or anywhere else.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use crate::ClassFile;
use crate::classpath::blob::Blob;
use crate::classpath::error::Fault;
use crate::classpath::folder::{Found, Tree};
use crate::classpath::limits::Limits;
use crate::classpath::name::Promise;

/// The regular file `name` below `root`. No name leads out of the folder.
pub(super) fn below(root: &Path, name: &str) -> Option<PathBuf> {
    let is_plain = |part: &str| {
        let mut components = Path::new(part).components();
        matches!((components.next(), components.next()), (Some(Component::Normal(only)), None) if only == part)
    };
    name.split('/').all(is_plain).then(|| root.join(name)).filter(|path| path.is_file())
}

/// The classes below `root` that are at their package's place.
pub(super) fn classes_below(root: &Path, limits: &Limits) -> impl Iterator<Item = String> {
    let tree = Tree::open(if root.as_os_str().is_empty() { Path::new(".") } else { root }, None);
    tree.into_iter().flatten().flatten().filter(|found| found.promise == Promise::Class).filter_map(|found| {
        class_name(&read(&found.path, limits).ok()?).filter(|name| is_in_place(&found, name))
    })
}

pub(super) fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, Fault> {
    Blob::open(path, limits)?.read_as_entry(limits)
}

pub(super) fn class_name(bytes: &[u8]) -> Option<String> {
    Some(ClassFile::parse(bytes).ok()?.name().ok()?.to_str_lossy().into_owned())
}

fn is_in_place(found: &Found, class_name: &str) -> bool {
    found.label.name().strip_suffix(".class") == Some(class_name)
}

/// The class files of a folder, for the sake of those that are not at their package's place, as in
/// `target/classes/a/B.class` below `target`. A file is read only when a class of its simple name is wanted.
#[derive(Default)]
pub(super) struct Strays(HashMap<String, Vec<Candidate>>);

struct Candidate {
    found: Found,
    class_name: OnceLock<Option<String>>,
}

impl Strays {
    pub fn add(&mut self, found: Found) {
        let name = found.label.name();
        let simple_name = simple_name(name.strip_suffix(".class").unwrap_or(name)).to_owned();
        self.0.entry(simple_name).or_default().push(Candidate { found, class_name: OnceLock::new() });
    }

    pub fn find(&self, name: &str, limits: &Limits) -> impl Iterator<Item = &Path> {
        let candidates = self.0.get(simple_name(name)).into_iter().flatten();
        let is_stray =
            move |it: &&Candidate| !is_in_place(&it.found, name) && it.class_name(limits) == Some(name);
        candidates.filter(is_stray).map(|it| it.found.path.as_path())
    }

    pub fn classes(&self, limits: &Limits) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(move |(file_name, candidates)| {
            candidates
                .iter()
                .filter_map(|it| it.class_name(limits))
                .filter(move |name| simple_name(name) == file_name)
        })
    }
}

impl Candidate {
    fn class_name(&self, limits: &Limits) -> Option<&str> {
        self.class_name.get_or_init(|| class_name(&read(&self.found.path, limits).ok()?)).as_deref()
    }
}

fn simple_name(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}
