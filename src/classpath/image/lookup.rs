//! Finds a resource by the image's own perfect hash table.
//!
//! A name's hash picks a redirect. A negative one is the complement of the slot, a positive one is the seed
//! of a second hash that gives the slot, and zero means that there is no such name.

use super::Image;
use super::location::Location;
use crate::classpath::blob::Blob;
use crate::classpath::member::{Member, Reader};

/// The prime of the 32-bit FNV-1 hash, which is also the first seed.
const PRIME: u32 = 0x0100_0193;

/// A package's list has 8 bytes for each module with that folder, and the JDK has under 100 modules.
const LONGEST_MODULE_LIST: u64 = 8 << 10;

impl Image {
    /// The resource `name` of a module.
    pub fn find(&self, module: &[u8], name: &[u8]) -> Option<Member> {
        let slot_for = |seed: u32| {
            let path = [b"/", module, b"/", name].into_iter().flatten();
            let hash = path.fold(seed, |hash, &byte| hash.wrapping_mul(PRIME) ^ u32::from(byte));
            ((hash & 0x7FFF_FFFF) as usize).checked_rem(self.table_length)
        };
        let slot = match self.word(slot_for(PRIME)?) as i32 {
            0 => return None,
            redirect @ ..0 => !redirect as usize,
            seed => slot_for(seed as u32)?,
        };
        let location = (slot < self.table_length).then(|| self.location(slot))??;
        self.is_named(&location, module, name)?.then(|| self.member(&location))
    }

    /// The modules that have a folder for `package`, which is in internal form.
    pub fn modules_with(&self, package: &str, blob: &Blob, reader: &mut Reader) -> Vec<&[u8]> {
        let member = self.find(b"packages", package.replace('/', ".").as_bytes());
        let Some(member) = member.filter(|it| it.weight() <= LONGEST_MODULE_LIST) else { return Vec::new() };
        reader.window.reset(0);
        let list = self.read(blob, &member, reader).unwrap_or_default();
        list.chunks_exact(8).filter_map(|row| self.strings.get(self.order.number(&row[4..]))).collect()
    }

    fn is_named(&self, location: &Location, module: &[u8], name: &[u8]) -> Option<bool> {
        let mut rest = name;
        if let parent @ [_, ..] = self.strings.get(location.parent)? {
            rest = rest.strip_prefix(parent)?.strip_prefix(b"/")?;
        }
        if let extension @ [_, ..] = self.strings.get(location.extension)? {
            rest = rest.strip_suffix(extension)?.strip_suffix(b".")?;
        }
        Some(rest == self.strings.get(location.base)? && module == self.strings.get(location.module)?)
    }
}
