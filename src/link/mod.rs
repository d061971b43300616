//! References and a hierarchy, to findings on what is missing or has changed (JVMS 5.3.5, 5.4).
//!
//! A [`Linker`] tells which error the JVM would raise in loading a class, in linking it, or at any of its
//! instructions. It is silent about what the JVM never resolves, such as unused constants, annotations and
//! signatures. With the feature `classpath`, the module `linkage` does this for a whole class path.
//!
//! ```
//! use classnom::format::{ClassFlags, Version};
//! use classnom::link::Linker;
//! use classnom::{ClassFile, hierarchy::Hierarchy};
//!
//! let class = |flags, name, parent| ClassFile::new(Version::new(61, 0), flags, name, Some(parent));
//! let library = class(ClassFlags::PUBLIC | ClassFlags::FINAL, "lib/Base", "java/lang/Object")?;
//! let client = class(ClassFlags::PUBLIC, "app/Main", "lib/Base")?;
//!
//! let hierarchy = Hierarchy::new(library);
//! let findings = Linker::new(&hierarchy).link(&client);
//! assert_eq!(findings[0].throws, Some("IncompatibleClassChangeError"));
//! assert_eq!(findings[0].target, "lib.Base");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod candidate;
mod cause;
mod class;
mod constants;
mod finding;
mod implementations;
mod lambdas;
mod loading;
mod members;
mod platform;
mod words;

use std::fmt;
use std::sync::Arc;

pub use finding::Finding;
pub(crate) use platform::{Absence, Platform, has_jdk_name};
#[cfg(feature = "classpath")]
pub(crate) use words::dotted;

use crate::hierarchy::{Header, Hierarchy, OBJECT};
use crate::validate::{Rule, Severity};
use crate::{ClassFile, work};

/// The steps of work that linking one class may take, each about a nanosecond.
const MAX_STEPS: u64 = crate::limits::scaled(400_000_000) as u64;

/// Links classes against a hierarchy, and remembers which of its classes load. It can be shared between threads.
///
/// If the hierarchy lacks `java/lang/Object`, classes with names like the JDK's are not judged.
pub struct Linker<'h> {
    hierarchy: &'h Hierarchy<'h>,
    platform: &'h dyn Platform,
    loaded: loading::Cache,
}

impl<'h> Linker<'h> {
    /// A linker for classes that run among those of `hierarchy`, all on one class path.
    pub fn new(hierarchy: &'h Hierarchy<'h>) -> Self {
        Self::on(hierarchy, &platform::Unknown)
    }

    pub(crate) fn on(hierarchy: &'h Hierarchy<'h>, platform: &'h dyn Platform) -> Self {
        Self { hierarchy, platform, loaded: loading::Cache::default() }
    }

    /// What the JVM would raise for `class`, in the order of the file. The hierarchy should have the class too,
    /// if others there depend on it.
    ///
    /// A class that cannot be loaded gives that one finding. Otherwise each method gives one finding for
    /// each thing that it cannot use, at its first use. The format is [`validate`](crate::validate())'s to judge.
    pub fn link(&self, class: &ClassFile<'_>) -> Vec<Finding> {
        self.link_with(class, Header::of(class).map(Arc::new))
    }

    /// As [`Self::link`], for the very class that the hierarchy's source has under that name.
    #[cfg_attr(not(feature = "classpath"), allow(dead_code))]
    pub(crate) fn link_known(&self, class: &ClassFile<'_>) -> Vec<Finding> {
        work::charge(
            40 * (class.fields.len() + class.methods.len()) + class.constant_pool.parsed_bytes().len(),
        );
        self.link_with(class, self.hierarchy.header_from(class))
    }

    fn link_with(&self, class: &ClassFile<'_>, header: crate::Result<Arc<Header>>) -> Vec<Finding> {
        let header = match header {
            Ok(header) => header,
            Err(error) => return vec![Finding::of_broken_class(&error)],
        };
        let mut linking = class::Linking::new(self, class, &header);
        let ((), steps) = work::measure(MAX_STEPS, || linking.resolve_all());
        work::charge(usize::try_from(steps).unwrap_or(usize::MAX));
        if steps > MAX_STEPS {
            let message = "the class takes too much work to link, so some of its references were not checked";
            linking.report_own(Severity::Warning, Rule::NotVerified, message);
        }
        linking.verify();
        linking.into_findings()
    }

    /// What it means that `name` is not in the hierarchy.
    fn absence(&self, name: &[u8]) -> Absence {
        // The JDK makes these classes while it runs, before the code that uses them.
        let is_made_later = name.starts_with(b"java/lang/invoke/BoundMethodHandle$Species_");
        if is_made_later || (self.hierarchy.header_of(OBJECT).is_err() && has_jdk_name(name)) {
            Absence::NotJudged
        } else {
            self.platform.absence(name)
        }
    }
}

impl fmt::Debug for Linker<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Linker").finish_non_exhaustive()
    }
}
