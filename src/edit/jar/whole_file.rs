//! Writes a file so that it appears whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

/// Lets `write` fill a new file beside `path`, which then takes the place and the permissions of `path`.
/// After an error or a panic, `path` is as it was and the new file is gone.
pub(crate) fn write_whole_file<T, E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<T, E>,
) -> Result<T, E> {
    // A link is followed, so that it is the file that is replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not a regular file").into());
    }
    let (mut draft, mut file) = Draft::beside(&path)?;
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    let value = write(&mut file)?;
    // Some file systems report a full disk only now.
    file.sync_all()?;
    drop(file);
    fs::rename(&draft.path, path)?;
    draft.is_in_place = true;
    Ok(value)
}

struct Draft {
    path: PathBuf,
    is_in_place: bool,
}

impl Draft {
    fn beside(path: &Path) -> io::Result<(Self, File)> {
        static SERIAL: AtomicU32 = AtomicU32::new(0);
        loop {
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            let path = path.with_file_name(format!(".classnom-{}-{serial}.tmp", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                file => return file.map(|file| (Self { path, is_in_place: false }, file)),
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.is_in_place {
            _ = fs::remove_file(&self.path);
        }
    }
}
