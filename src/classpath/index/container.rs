//! One archive, image, folder or class file of an index, and how each is asked for a name.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::files::{self, Strays};
use super::listed::Listed;
use super::query::Query;
use crate::classpath::blob::Blob;
use crate::classpath::image::Image;
use crate::classpath::limits::Limits;
use crate::classpath::member::{Listing, Member, Reader};
use crate::classpath::place::split_folder;

pub(super) struct Container {
    pub source: String,
    pub kind: Kind,
    pub is_jdk: bool,
    /// The positions of all the containers of the same file, or of the same folder.
    pub family: Range<usize>,
}

pub(super) enum Kind {
    Listed(Listed),
    Image(Box<IndexedImage>),
    /// A folder whose files are found by their path.
    Folder(PathBuf),
    Strays(Strays),
    /// A class file by itself. One on disk is read again when it is asked for.
    Loose {
        name: String,
        content: LooseBytes,
    },
}

pub(super) enum LooseBytes {
    OnDisk(PathBuf),
    InMemory(Blob),
}

/// Where the bytes of something that was found are.
#[derive(Clone)]
pub(super) enum Spot<'i> {
    Member(&'i Listed, &'i Member),
    InImage { image: &'i IndexedImage, module: &'i [u8], name: String, member: Member },
    File(PathBuf),
    Memory(&'i Blob),
}

impl Container {
    /// What it has under a name. `candidates` are the positions of its members with that name's hash.
    pub fn spots(
        &self,
        query: &Query<'_>,
        candidates: impl Iterator<Item = usize>,
        limits: &Limits,
    ) -> Vec<Spot<'_>> {
        match &self.kind {
            Kind::Listed(listed) => {
                listed.find(query, candidates).into_iter().map(|it| Spot::Member(listed, it)).collect()
            }
            Kind::Image(image) => image.find(query, limits),
            Kind::Folder(root) => {
                files::below(root, &query.file_name()).map(Spot::File).into_iter().collect()
            }
            Kind::Strays(strays) if query.is_class => {
                strays.find(query.stem, limits).map(|path| Spot::File(path.to_owned())).collect()
            }
            Kind::Loose { name, content } if query.is_class && name == query.stem => {
                vec![match content {
                    LooseBytes::OnDisk(path) => Spot::File(path.clone()),
                    LooseBytes::InMemory(blob) => Spot::Memory(blob),
                }]
            }
            Kind::Strays(_) | Kind::Loose { .. } => Vec::new(),
        }
    }

    pub fn for_each_class(&self, release: Option<u32>, limits: &Limits, visit: &mut dyn FnMut(&str)) {
        let mut visit_bytes = |name: &[u8]| str::from_utf8(name).into_iter().for_each(&mut *visit);
        match &self.kind {
            Kind::Listed(listed) => listed.classes(release).for_each(visit_bytes),
            Kind::Image(image) => image.classes(limits).for_each(|(_, name)| visit_bytes(name)),
            Kind::Folder(root) => files::classes_below(root, limits).for_each(|name| visit(&name)),
            Kind::Strays(strays) => strays.classes(limits).for_each(visit),
            Kind::Loose { name, .. } => visit(name),
        }
    }
}

pub(super) struct IndexedImage {
    pub image: Image,
    pub blob: Blob,
    /// Only what is in no package needs these.
    listing: OnceLock<Listing>,
    modules: OnceLock<BTreeSet<Vec<u8>>>,
}

impl IndexedImage {
    pub fn new(image: Image, blob: Blob) -> Self {
        IndexedImage { image, blob, listing: OnceLock::new(), modules: OnceLock::new() }
    }

    fn find(&self, query: &Query<'_>, limits: &Limits) -> Vec<Spot<'_>> {
        let modules = match query.stem.rsplit_once('/') {
            Some((package, _)) if query.is_class => {
                with_reader(limits, |reader| self.image.modules_with(package, &self.blob, reader))
            }
            // No module has a class in the unnamed package.
            None if query.is_class && query.stem != "module-info" => Vec::new(),
            _ => {
                let list = || {
                    self.classes(limits)
                        .filter(|(_, name)| *name == b"module-info")
                        .map(|(module, _)| module.to_vec())
                        .collect()
                };
                self.modules.get_or_init(list).iter().map(Vec::as_slice).collect()
            }
        };
        let name = if modules.is_empty() { String::new() } else { query.file_name() };
        let spot = |module| {
            self.image.find(module, name.as_bytes()).map(|member| Spot::InImage {
                image: self,
                module,
                name: name.clone(),
                member,
            })
        };
        modules.into_iter().filter_map(spot).collect()
    }

    /// The module and the internal name of each class.
    fn classes(&self, limits: &Limits) -> impl Iterator<Item = (&[u8], &[u8])> + use<'_> {
        let listing = self
            .listing
            .get_or_init(|| self.image.list(limits, &mut limits.budget(self.blob.len())).unwrap_or_default());
        listing
            .members
            .iter()
            .filter_map(|member| split_folder(listing.names[member.name.clone()].strip_suffix(b".class")?))
    }
}

/// Lends this thread's reader, since a new inflater costs more than a small class.
pub(super) fn with_reader<T>(limits: &Limits, read: impl FnOnce(&mut Reader) -> T) -> T {
    thread_local! {
        static READER: RefCell<Reader> = RefCell::new(Reader::new(Limits::default()));
    }
    READER.with_borrow_mut(|reader| {
        reader.limits = *limits;
        let result = read(reader);
        // Frees the buffer of a very large class.
        reader.window.reset(0);
        result
    })
}
