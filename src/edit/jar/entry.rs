//! What becomes of one entry. This is the part that runs in parallel.

use std::io::{Cursor, Read};

use zip::read::ZipFile;
use zip::{ExtraField, PreparedZipFile, ZipArchive, ZipReadOptions};

use super::report::{Cause, JarWarning};
use super::resources;
use crate::ClassFile;
use crate::classpath::Limits;
use crate::edit::Renaming;

pub(super) type Archive<'z> = ZipArchive<Cursor<&'z [u8]>>;
type Entry<'e, 'z> = ZipFile<'e, Cursor<&'z [u8]>>;

pub(super) struct Rewrite<'r> {
    pub edit: &'r (dyn Fn(&mut ClassFile<'_>) -> Result<(), Cause> + Sync),
    /// What the other entries follow.
    pub renaming: Option<&'r Renaming>,
}

pub(super) struct Outcome {
    pub name: String,
    /// The entry, compressed, if its content has changed.
    pub file: Option<PreparedZipFile>,
    pub warning: Option<JarWarning>,
}

impl Rewrite<'_> {
    /// Whether the content of this entry is needed.
    pub fn reads(&self, name: &str) -> bool {
        name.ends_with(".class") || self.renaming.and(resources::text_rewriter(name)).is_some()
    }

    pub fn entry(&self, archive: &mut Archive<'_>, row: usize, old_name: &str) -> Result<Outcome, Cause> {
        let name = self.renaming.map_or_else(|| old_name.to_owned(), |it| resources::new_name(it, old_name));
        let mut outcome = Outcome { name, file: None, warning: None };
        if !self.reads(old_name) {
            return Ok(outcome);
        }
        // The JVM reads an entry whatever its checksum says.
        let mut entry = archive.by_index_with_options(row, ZipReadOptions::new().ignore_crc32(true))?;
        let old = content(&mut entry)?;
        let new = match self.renaming.zip(resources::text_rewriter(old_name)) {
            Some((renaming, rewrite)) => Some(rewrite(renaming, &old)),
            None => self.class(&old, old_name, &mut outcome)?,
        };
        if let Some(new) = new.filter(|new| *new != old) {
            outcome.file = Some(compressed(&entry, &outcome.name, &new)?);
        }
        Ok(outcome)
    }

    /// The edited class. An entry that is named after its class follows that to a new name.
    fn class(&self, bytes: &[u8], entry: &str, outcome: &mut Outcome) -> Result<Option<Vec<u8>>, Cause> {
        let mut class = match ClassFile::parse(bytes) {
            Ok(class) => class,
            Err(error) => {
                outcome.warning = Some(JarWarning::NotAClass(entry.to_owned(), error));
                return Ok(None);
            }
        };
        let root = class.name().ok().and_then(|name| entry.strip_suffix(&format!("{name}.class")));
        (self.edit)(&mut class)?;
        if let Some(root) = root.filter(|root| root.is_empty() || root.ends_with('/')) {
            outcome.name = format!("{root}{}.class", class.name()?);
        }
        Ok(Some(class.to_bytes()?))
    }
}

fn content(entry: &mut Entry<'_, '_>) -> Result<Vec<u8>, Cause> {
    let (size, limit) = (entry.size(), Limits::default().entry_size);
    if size > limit {
        return Err(format!("larger than the limit of {limit} bytes for one entry").into());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    entry.take(size + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 != size {
        return Err("its content is not of the size that the directory gives".into());
    }
    Ok(bytes)
}

/// `content` with the method, the times and the permissions of `old`.
fn compressed(old: &Entry<'_, '_>, name: &str, content: &[u8]) -> Result<PreparedZipFile, Cause> {
    let mut options = old.options().into_full_options();
    for field in old.extra_data_fields() {
        if let ExtraField::ExtendedTimestamp(times) = field {
            options = options.with_extended_timestamp(times.mod_time(), None, None)?;
        }
    }
    Ok(PreparedZipFile::from_data(name, options, content)?)
}
