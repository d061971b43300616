//! A zip within an index: the name that each member answers to, and which of several wins.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::query::Query;
use crate::classpath::archive::{Archive, Format};
use crate::classpath::limits::Limits;
use crate::classpath::member::Member;
use crate::classpath::name::Promise;
use crate::classpath::place::Place;
use crate::classpath::release::{Rank, sees_version};
use crate::classpath::symbols::Symbol;
use crate::work;

pub(super) struct Listed {
    pub archive: Archive,
    members: Vec<Member>,
    is_multi_release: bool,
    /// For a `ct.sym`, the release to give if none is asked for.
    newest_release: u32,
    /// The steps of reading that are still free. Opening it paid for reading each class once.
    prepaid: AtomicU64,
}

/// What a member answers to.
pub(super) struct Key<'a> {
    /// As in a [`Query`].
    pub stem: &'a [u8],
    is_class: bool,
    version: u32,
    is_in_class_folder: bool,
}

impl Listed {
    pub fn new(archive: Archive, members: Vec<Member>, is_multi_release: bool, limits: &Limits) -> Self {
        let classes = members.iter().filter(|member| archive.promise(member) == Promise::Class);
        let payable = classes.filter(|member| limits.check_entry(member.weight()).is_ok());
        let prepaid = AtomicU64::new(payable.map(steps_to_read).fold(0, u64::saturating_add));
        let mut listed = Listed { archive, members, is_multi_release, newest_release: 0, prepaid };
        // A ct.sym may have a few classes of its own JDK's release, whose API is in the image.
        let objects = listed
            .members
            .iter()
            .filter_map(|it| listed.symbol(it))
            .filter(|it| it.class == b"java/lang/Object");
        listed.newest_release = objects.filter_map(|symbol| symbol.releases().max()).max().unwrap_or(0);
        listed
    }

    pub fn has_classes(&self) -> bool {
        self.members.iter().any(|member| self.archive.promise(member) == Promise::Class)
    }

    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// Counts the reading of a member as work, once as much has been read as all its classes hold.
    pub fn charge_reading(&self, member: &Member) {
        let steps = steps_to_read(member);
        if self.prepaid.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(steps)).is_err() {
            work::charge(steps.try_into().unwrap_or(usize::MAX));
        }
    }

    pub fn symbol(&self, member: &Member) -> Option<Symbol<'_>> {
        matches!(self.archive.format, Format::Symbols).then(|| Symbol::parse(self.archive.name(member)))?
    }

    pub fn key(&self, member: &Member) -> Option<Key<'_>> {
        let mut name = self.archive.name(member);
        match self.archive.format {
            Format::Symbols => {
                return Some(Key {
                    stem: self.symbol(member)?.class,
                    is_class: true,
                    version: 0,
                    is_in_class_folder: false,
                });
            }
            // A class loader takes a jmod for a jar with four bytes before it.
            Format::Jmod => {
                name = name.strip_prefix(b"classes/").or(name.ends_with(b".class").then_some(name))?
            }
            _ => {}
        }
        let Place { mut name, version, is_in_class_folder } = Place::in_jar(name);
        if let Some(bare) = name.strip_suffix(b"/") {
            name = (self.archive.promise(member) == Promise::Class).then_some(bare)?;
        }
        let class = name.strip_suffix(b".class");
        Some(Key { stem: class.unwrap_or(name), is_class: class.is_some(), version, is_in_class_folder })
    }

    /// The winner among the members at these positions. In a `ct.sym`, each module has one.
    pub fn find(&self, query: &Query<'_>, candidates: impl Iterator<Item = usize>) -> Vec<&Member> {
        let matches = candidates.filter_map(|position| {
            let member = &self.members[position];
            let key = self.key(member)?;
            let is_match = key.stem == query.stem.as_bytes() && key.is_class == query.is_class;
            let rank = (!key.is_in_class_folder, Rank::new(key.version, self.archive.name(member), position));
            (is_match && self.is_seen(member, &key, query)).then_some((rank, member))
        });
        match self.archive.format {
            Format::Symbols => matches.map(|(_, member)| member).collect(),
            _ => matches.max_by_key(|(rank, _)| *rank).map(|(_, member)| member).into_iter().collect(),
        }
    }

    /// The internal names of its classes.
    pub fn classes(&self, release: Option<u32>) -> impl Iterator<Item = &[u8]> {
        let query = Query::class("", release);
        self.members.iter().filter_map(move |member| {
            let key = self.key(member).filter(|key| key.is_class && !key.stem.starts_with(b"META-INF/"))?;
            (self.archive.promise(member) == Promise::Class && self.is_seen(member, &key, &query))
                .then_some(key.stem)
        })
    }

    fn is_seen(&self, member: &Member, key: &Key<'_>, query: &Query<'_>) -> bool {
        if let Some(symbol) = self.symbol(member) {
            return symbol.serves(query.release.unwrap_or(self.newest_release));
        }
        let has_versions = self.is_multi_release || query.is_from_version;
        key.version == 0
            || has_versions && query.release.is_some_and(|release| sees_version(release, key.version))
    }
}

/// Compressed bytes count by themselves, since empty blocks give nothing and take long.
fn steps_to_read(member: &Member) -> u64 {
    member.size.saturating_mul(2).saturating_add(member.stored_size.saturating_mul(16))
}
