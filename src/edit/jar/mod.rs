//! Rewrites the classes of a jar, in parallel.

mod entry;
mod report;
mod resources;
mod sink;
mod whole_file;

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Seek, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use entry::{Archive, Outcome, Rewrite};
use rayon::prelude::*;
use report::Cause;
pub use report::{JarError, JarWarning};
use sink::Sink;
pub(crate) use whole_file::write_whole_file;
use zip::{ZipArchive, ZipWriter};

use super::Renaming;
use crate::ClassFile;
use crate::classpath::Limits;
use crate::hierarchy::Hierarchy;

/// Entries are rewritten in batches of about this many bytes, which bounds what waits to be written.
const BATCH_SIZE: u64 = 8 << 20;

/// Writes `output` as a copy of the jar `input` in which `edit` has changed each class.
///
/// Entries keep their order and times, and those that are no classes keep their bytes, so the same
/// input gives the same output. `output` appears whole or not at all, and may be `input`.
///
/// ```no_run
/// for warning in classnom::edit::rewrite_jar("app.jar", "small.jar", |class| class.strip_debug())? {
///     eprintln!("warning: {warning}");
/// }
/// # Ok::<(), classnom::edit::JarError>(())
/// ```
///
/// # Errors
/// If a file cannot be read or written, two entries would have one name, or `edit` fails. Of several
/// classes that fail, the error names the first.
pub fn rewrite_jar<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    edit: impl Fn(&mut ClassFile<'_>) -> Result<(), E> + Sync,
) -> Result<Vec<JarWarning>, JarError> {
    let rewrite = Rewrite { edit: &|class| edit(class).map_err(Into::into), renaming: None };
    rewrite.jar(input.as_ref(), output.as_ref())
}

/// As [`rewrite_jar`] with [`ClassFile::rename`]. Resources also move with their packages, and service
/// files and the manifest's `Main-Class` and sections follow what they name.
///
/// # Errors
/// As for those two.
pub fn rename_jar(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    renaming: &Renaming,
    hierarchy: &Hierarchy<'_>,
) -> Result<Vec<JarWarning>, JarError> {
    let (input, output) = (input.as_ref(), output.as_ref());
    renaming.check().map_err(|error| JarError {
        path: output.to_owned(),
        entry: None,
        cause: error.into(),
    })?;
    let rewrite = Rewrite { edit: &|class| Ok(class.rename(renaming, hierarchy)?), renaming: Some(renaming) };
    rewrite.jar(input, output)
}

/// A [`JarError`] that does not yet have its path.
enum Failure {
    Input(Option<String>, Cause),
    Output(Cause),
}

impl<E: Into<Cause>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Output(error.into())
    }
}

impl Rewrite<'_> {
    fn jar(&self, input: &Path, output: &Path) -> Result<Vec<JarWarning>, JarError> {
        let bytes = read(input).map_err(|cause| Failure::Input(None, cause));
        let written = bytes.and_then(|bytes| write_whole_file(output, |file| self.write(&bytes, file)));
        written.map_err(|failure| match failure {
            Failure::Input(entry, cause) => JarError { path: input.to_owned(), entry, cause },
            Failure::Output(cause) => JarError { path: output.to_owned(), entry: None, cause },
        })
    }

    fn write(&self, input: &[u8], file: &mut File) -> Result<Vec<JarWarning>, Failure> {
        let unreadable = |cause| Failure::Input(None, cause);
        let archive = ZipArchive::new(Cursor::new(input)).map_err(|error| unreadable(error.into()))?;
        let listing = self.list(&archive, input.len() as u64).map_err(unreadable)?;
        let mut out = BufWriter::with_capacity(1 << 16, Sink::new(file));
        // What stands before the first entry, such as a script that starts the JVM.
        out.write_all(input.get(..listing.start as usize).unwrap_or_default())?;
        let zip = ZipWriter::new(out);
        let is_signed = listing.entries.iter().any(|it| resources::is_signature_file(&it.name));
        let mut output = Output {
            archive,
            zip,
            is_signed,
            names: HashSet::new(),
            warnings: Vec::new(),
            is_changed: false,
        };
        output.zip.set_raw_comment(output.archive.comment().into())?;
        for batch in listing.entries.chunk_by(|a, b| a.batch == b.batch) {
            for (entry, outcome) in batch.iter().zip(self.outcomes(&output.archive, batch)) {
                let added = outcome.and_then(|outcome| output.add(entry, outcome));
                added.map_err(|cause| Failure::Input(Some(entry.name.clone()), cause))?;
            }
        }
        let Output { archive, zip, mut warnings, is_changed, .. } = output;
        let file = zip.finish()?.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        if is_changed {
            warnings.extend(archive.has_duplicate_names().then_some(JarWarning::DuplicatesDropped));
        } else {
            // Only now is it known that a signature still holds.
            warnings.retain(|warning| !matches!(warning, JarWarning::SignatureDropped(_)));
            file.rewind().and_then(|()| file.set_len(0)).and_then(|()| file.write_all(input))?;
        }
        Ok(warnings)
    }

    /// What becomes of each entry, up to the first that fails.
    fn outcomes(&self, archive: &Archive<'_>, batch: &[Listed]) -> Vec<Result<Outcome, Cause>> {
        let first_failure = AtomicUsize::new(usize::MAX);
        let rewrite = |archive: &mut Archive<'_>, it: &Listed| {
            let outcome =
                (it.row < first_failure.load(Relaxed)).then(|| self.entry(archive, it.row, &it.name))?;
            Some(outcome.inspect_err(|_| _ = first_failure.fetch_min(it.row, Relaxed)))
        };
        batch.par_iter().map_init(|| archive.clone(), rewrite).flatten().collect()
    }

    fn list(&self, archive: &Archive<'_>, file_size: u64) -> Result<Listing, Cause> {
        let limits = Limits::default();
        let limit = limits.expansion + limits.expansion_ratio * file_size;
        let (mut entries, mut start) = (Vec::new(), archive.central_directory_start());
        let (mut unpacked, mut packed) = (0u64, 0u64);
        for row in 0..archive.len() {
            let entry = archive.by_index_data(row)?;
            // The JVM reads names as UTF-8, whatever their flag says.
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            unpacked = unpacked.saturating_add(if self.reads(&name) { entry.size() } else { 0 });
            packed = packed.saturating_add(entry.compressed_size());
            if unpacked > limit || packed > limit {
                return Err(format!("expands to more than the limit of {limit} bytes").into());
            }
            start = start.min(entry.header_start());
            entries.push(Listed { row, name, batch: unpacked / BATCH_SIZE });
        }
        Ok(Listing { entries, start })
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Cause> {
    let (mut bytes, limit) = (Vec::new(), Limits::default().archive_size);
    File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(format!("larger than the limit of {limit} bytes for an archive in memory").into());
    }
    Ok(bytes)
}

struct Listing {
    entries: Vec<Listed>,
    /// The offset of the first entry.
    start: u64,
}

struct Listed {
    row: usize,
    name: String,
    batch: u64,
}

/// The output, as far as it is written.
struct Output<'z, 'f> {
    archive: Archive<'z>,
    zip: ZipWriter<BufWriter<Sink<'f>>>,
    is_signed: bool,
    names: HashSet<String>,
    warnings: Vec<JarWarning>,
    is_changed: bool,
}

impl Output<'_, '_> {
    fn add(&mut self, entry: &Listed, Outcome { name, file, warning }: Outcome) -> Result<(), Cause> {
        self.warnings.extend(warning);
        self.is_changed |= file.is_some() || name != entry.name;
        if self.is_signed && resources::is_signature(&name) {
            self.warnings.push(JarWarning::SignatureDropped(name));
            return Ok(());
        }
        // Packages that are merged have one folder, and one that moves to the root has none.
        let is_new = self.names.insert(name.clone());
        if name.is_empty() || name.ends_with('/') && !is_new {
            return Ok(());
        } else if !is_new {
            return Err(format!("another entry is named {} too", name.escape_debug()).into());
        }
        let added = match file {
            Some(file) => self.zip.add_prepared_file(file),
            None if name == entry.name => self.zip.raw_copy_file(self.archive.by_index_raw(entry.row)?),
            None => self.zip.raw_copy_file_rename(self.archive.by_index_raw(entry.row)?, &name),
        };
        Ok(added?)
    }
}
