//! An installed JDK or runtime: where it is, its version, and which file has its classes.

use std::env;
use std::path::{Path, PathBuf};

use super::archive::{Archive, Opened};
use super::blob::Blob;
use super::error::Fault;
use super::limits::Limits;
use super::magic;
use super::member::Reader;

const RUNTIME_IMAGE: &str = "lib/modules";
const SYMBOL_FILE: &str = "lib/ct.sym";
/// Where Java 8 and older keep their classes, in a JDK and in a runtime.
const RUNTIME_JARS: [&str; 2] = ["jre/lib/rt.jar", "lib/rt.jar"];

/// An installed JDK or Java runtime. Nothing of it is run.
///
/// ```no_run
/// use classnom::classpath::{ClassPath, Jdk};
///
/// let jdk = Jdk::find().expect("no JDK in JAVA_HOME or on PATH");
/// let index = ClassPath::new().path(jdk.home()).index();
/// assert_eq!(index.locate("java/sql/Date").unwrap().module(), Some("java.sql"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Jdk {
    home: PathBuf,
    version: Option<String>,
}

impl Jdk {
    /// The JDK whose home is this folder, or on macOS its `Contents/Home`.
    pub fn at(home: impl AsRef<Path>) -> Option<Self> {
        let is_home =
            |home: &PathBuf| has_image(home) || RUNTIME_JARS.iter().any(|jar| home.join(jar).is_file());
        let home =
            [home.as_ref().to_owned(), home.as_ref().join("Contents/Home")].into_iter().find(is_home)?;
        Some(Jdk { version: stated_version(&home), home })
    }

    /// The JDK that `JAVA_HOME` names, or else the one that holds the `java` on `PATH`. A `java` that is only
    /// a launcher for a JDK elsewhere, such as a version manager's script, is passed over.
    pub fn find() -> Option<Self> {
        env::var_os("JAVA_HOME").filter(|home| !home.is_empty()).and_then(Jdk::at).or_else(|| {
            env::split_paths(&env::var_os("PATH")?).find_map(|folder| {
                let java = folder.join(format!("java{}", env::consts::EXE_SUFFIX)).canonicalize().ok()?;
                Jdk::at(java.parent()?.parent()?)
            })
        })
    }

    /// The folder to put on a class path.
    pub fn home(&self) -> &Path {
        &self.home
    }

    /// The version that its `release` file states, such as `21.0.4` or `1.8.0_422`.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The release of Java that it is, such as 21 or 8.
    pub fn release(&self) -> Option<u32> {
        release_of(self.version()?)
    }
}

/// The one file below `home` to read, if that has an image: the image, or for an older `release`, the
/// `ct.sym` that has its API. The rest of a JDK holds the same classes again.
pub(super) fn file_of_classes(home: &Path, release: Option<u32>) -> Option<&'static str> {
    has_image(home).then(|| {
        let is_older = |release: &u32| {
            stated_version(home).and_then(|it| release_of(&it)).is_some_and(|own| *release < own)
        };
        let is_served = release
            .filter(is_older)
            .is_some_and(|release| check_serves(&home.join(SYMBOL_FILE), release).is_ok());
        if is_served { SYMBOL_FILE } else { RUNTIME_IMAGE }
    })
}

fn has_image(home: &Path) -> bool {
    open_regular(&home.join(RUNTIME_IMAGE))
        .is_some_and(|blob| blob.head(4).is_ok_and(|head| magic::starts_like_image(&head)))
}

fn check_serves(symbol_file: &Path, release: u32) -> Result<(), Fault> {
    let limits = Limits::default();
    let blob = open_regular(symbol_file).ok_or_else(|| Fault::damaged("the JDK has no ct.sym"))?;
    let mut budget = limits.budget(blob.len());
    let Opened { archive, members, .. } =
        Archive::open("", blob, &[], &mut Reader::new(limits), &mut budget)?;
    archive.check_serves(&members, release)
}

fn stated_version(home: &Path) -> Option<String> {
    let blob = open_regular(&home.join("release"))?;
    let text = blob.head(64 << 10).ok()?;
    let text = String::from_utf8_lossy(&text);
    Some(
        text.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?.trim().trim_matches('"').to_owned(),
    )
}

fn release_of(version: &str) -> Option<u32> {
    version.strip_prefix("1.").unwrap_or(version).split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// Opening a pipe could block for ever.
fn open_regular(path: &Path) -> Option<Blob> {
    path.is_file().then(|| Blob::open(path, &Limits::default()).ok())?
}
