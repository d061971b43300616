//! A whole class path, to what would fail in loading, linking or running its classes.
//!
//! A [`Linkage`] runs a [`Linker`] on all cores, among the classes of the paths, of the consulted paths and
//! of a JDK. A [`Baseline`] keeps the findings that a project has accepted.
//!
//! ```no_run
//! use classnom::classpath::ClassPath;
//! use classnom::linkage::Linkage;
//!
//! let linkage = Linkage::open(ClassPath::new().path("app.jar").consult("lib/*"));
//! let (findings, errors) = linkage.run();
//! findings.iter().for_each(|finding| println!("{finding}"));
//! errors.iter().for_each(|error| eprintln!("{error}"));
//! ```

mod baseline;
mod runtime;

use std::collections::HashSet;
use std::fmt;
use std::ops::ControlFlow;

pub use baseline::Baseline;
use runtime::{OBJECT, Runtime};

use crate::classpath::{self, ClassPath, Entry, Jdk, Progress};
use crate::format::ClassFlags;
use crate::hierarchy::Hierarchy;
use crate::link::{Finding, Linker, Platform, dotted};
use crate::resolve::escape;
use crate::validate::{Rule, Severity};
use crate::{ClassFile, work};

/// A class path with its JDK, ready to be linked.
///
/// Archives are read as the JVM of the class path's [release](ClassPath::release) reads them, or else as
/// that of the JDK does. For an older release than the JDK's, its `ct.sym` gives the API.
pub struct Linkage {
    class_path: ClassPath,
    runtime: Runtime,
    jdk: Option<Jdk>,
}

/// What [`Linkage::stream`] gives, in the order of the class path.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// A class of the paths. One that an earlier class hides is not linked, and has a warning if the two differ.
    #[non_exhaustive]
    Class {
        /// The class file.
        entry: Entry,
        /// What would fail.
        findings: Vec<Finding>,
    },
    /// A path, archive or entry that cannot be read, consulted or not.
    Error(classpath::Error),
}

impl Linkage {
    /// Opens the paths. The JDK is the one among them, or else what [`Jdk::find`] gives.
    pub fn open(class_path: ClassPath) -> Self {
        Self::open_with(class_path, Jdk::find())
    }

    /// Opens the paths. `jdk` serves unless they have one. With none, the JDK's classes are not judged.
    pub fn open_with(class_path: ClassPath, jdk: Option<Jdk>) -> Self {
        let chosen = class_path.chosen_release();
        let release_with = |jdk: Option<&Jdk>| chosen.or(jdk.and_then(Jdk::release)).unwrap_or(u32::MAX);
        let class_path = class_path.following_manifests();
        let expected = release_with(jdk.as_ref());
        let mut paths = class_path.clone().release(expected).index();
        let mut jdk = jdk;
        // A JDK that lacks the expected release gives an error in place of its classes.
        if paths.locate(OBJECT).is_some() || paths.jdk().is_some() || !paths.errors().is_empty() {
            // Opened with no release, a JDK among the paths shows its own classes.
            let reopened = chosen.is_none().then(|| class_path.index());
            let own = reopened.as_ref().unwrap_or(&paths);
            if own.locate(OBJECT).is_some() {
                jdk = own.jdk().cloned();
            }
        }
        let release = release_with(jdk.as_ref());
        let class_path = class_path.release(release);
        if release != expected {
            paths = class_path.index();
        }
        let runtime = Runtime::new(paths, jdk.as_ref(), &class_path.without_paths(), release);
        Self { class_path, runtime, jdk }
    }

    /// The installed JDK that the classes are linked against.
    pub fn jdk(&self) -> Option<&Jdk> {
        self.jdk.as_ref()
    }

    /// Whether the JDK's classes are at hand: from [`Self::jdk`], or from paths such as jmods.
    pub fn judges_jdk_classes(&self) -> bool {
        self.runtime.has_jdk()
    }

    /// The release whose API, from `ct.sym`, stands for the JDK's classes.
    pub fn api_release(&self) -> Option<u32> {
        self.runtime.api_release()
    }

    /// Links each class of the paths, and gives all the findings and what could not be read.
    pub fn run(&self) -> (Vec<Finding>, Vec<classpath::Error>) {
        let (mut all, mut errors) = (Vec::new(), Vec::new());
        let _: ControlFlow<()> = self.stream(|event, _| {
            match event {
                Event::Class { findings, .. } => all.extend(findings),
                Event::Error(error) => errors.push(error),
            }
            ControlFlow::Continue(())
        });
        (all, errors)
    }

    /// Links each class of the paths, and gives `sink` the events until it breaks. Errors in the consulted
    /// paths come last, with no progress.
    pub fn stream<B>(
        &self,
        mut sink: impl FnMut(Event, Option<Progress>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let hierarchy = Hierarchy::new(&self.runtime);
        let linker = Linker::on(&hierarchy, &self.runtime);
        let mut failed = HashSet::new();
        self.class_path.map_in_order(
            |entry| Event::Class { findings: self.link(&linker, &entry), entry },
            |result, progress| {
                failed.extend(result.as_ref().err().map(|error| error.source().to_owned()));
                sink(result.unwrap_or_else(Event::Error), Some(progress))
            },
        )?;
        let mut others = self.runtime.paths.errors().iter().filter(|error| !failed.contains(error.source()));
        others.try_for_each(|error| sink(Event::Error(error.clone()), None))
    }

    fn link(&self, linker: &Linker<'_>, entry: &Entry) -> Vec<Finding> {
        let class = match ClassFile::parse(entry.bytes()) {
            Ok(class) => class,
            Err(error) => return vec![Finding::of_broken_class(&error)],
        };
        let Ok(name) = class.name() else { return linker.link(&class) };
        if class.access_flags.contains(ClassFlags::MODULE) || entry.is_stub() {
            return Vec::new();
        }
        let hider = match self.runtime.locate(&name.to_str_lossy()) {
            Some(first) if first.source() != entry.source() => {
                let bytes = first.read().unwrap_or_default();
                work::charge(5 * bytes.len());
                if bytes == entry.bytes() {
                    return Vec::new();
                }
                self.runtime.origin(name.as_bytes())
            }
            Some(_) => return linker.link_known(&class),
            None => {
                self.runtime.module_of(name.as_bytes()).map(|module| format!("the JDK's module {module}"))
            }
        };
        let Some(hider) = hider else { return linker.link(&class) };
        let name = dotted(name.as_bytes());
        let message =
            format!("class {name} is never loaded: a different one, or a package of the JDK, hides it");
        let finding = Finding::new(Severity::Warning, Rule::HiddenClass, &name, message);
        vec![Finding { target_source: Some(escape(&hider).to_string()), ..finding }]
    }
}

impl fmt::Debug for Linkage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Linkage").field("class_path", &self.class_path).field("jdk", &self.jdk).finish()
    }
}
