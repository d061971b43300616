//! All that the JVM would say against one class, for `check` and the page.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use classnom::ClassFile;
use classnom::classpath::{Entry, Index, Neighbours};
use classnom::hierarchy::Hierarchy;
use classnom::resolve::escape;
use classnom::validate::{check_release, validate_bytes};
use classnom::verify::{self, Assumption, Verification};

use crate::console::Console;
use crate::findings::counted;
use crate::input::Input;

/// Classes come archive by archive, so a few hierarchies serve all threads.
const RECENT_HIERARCHIES: usize = 16;

/// How many of the missing classes are named.
const EXAMPLES: usize = 3;

/// The classes at hand: those of the PATHs, and then those of `--class-path`.
pub struct Library {
    paths: Arc<Index>,
    all: Hierarchy<'static>,
    release: Option<u16>,
}

impl Library {
    pub fn open(input: &Input, console: &mut Console) -> Self {
        let paths = Arc::new(input.paths_alone().index());
        let all = Hierarchy::new((paths.clone(), input.consulted_index(console)));
        Self { paths, all, release: input.release.map(|release| release.try_into().unwrap_or(u16::MAX)) }
    }

    pub fn judge(&self) -> Judge<'_> {
        Judge { library: self, recent: Mutex::default() }
    }
}

pub struct Judge<'l> {
    library: &'l Library,
    recent: Mutex<VecDeque<(Neighbours<'l>, Arc<Hierarchy<'l>>)>>,
}

impl<'l> Judge<'l> {
    pub fn verdict(&self, entry: &Entry) -> Verification {
        let mut verdict = Verification::default();
        match ClassFile::parse(entry.bytes()) {
            // A class from `ct.sym` has no code, and no JVM loads it.
            Ok(_) if entry.is_stub() => {}
            Ok(class) => {
                verdict = verify::check(&class, &self.hierarchy_for(entry));
                verdict.findings.extend(entry.check_name(&class));
                verdict.findings.extend(self.library.release.and_then(|it| check_release(class.version, it)));
                verdict.findings.sort_by_key(|finding| finding.offset);
            }
            Err(_) => verdict.findings = validate_bytes(entry.bytes()),
        }
        verdict
    }

    /// The classes at hand, with those of the entry's own archive or folder first.
    pub fn hierarchy_for(&self, entry: &Entry) -> Arc<Hierarchy<'l>> {
        let neighbours = self.library.paths.neighbours(entry);
        let mut recent = self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, hierarchy)) = recent.iter().find(|(known, _)| *known == neighbours) {
            return hierarchy.clone();
        }
        let hierarchy = Arc::new(self.library.all.with_first(neighbours.clone()));
        recent.truncate(RECENT_HIERARCHIES - 1);
        recent.push_front((neighbours, hierarchy.clone()));
        hierarchy
    }
}

/// The classes that the verifier needed and did not find.
#[derive(Default)]
pub struct Missing {
    names: BTreeSet<String>,
    /// How many classes needed one.
    dependents: usize,
}

impl Missing {
    /// Takes the assumptions of one class.
    pub fn add(&mut self, assumptions: &[Assumption]) {
        self.dependents += usize::from(!assumptions.is_empty());
        for name in assumptions.iter().map(Assumption::missing_class) {
            if !self.names.contains(name) {
                self.names.insert(name.to_owned());
            }
        }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// Two lines on what is missing and how to supply it, if anything is.
    pub fn advice(&self) -> Option<String> {
        let dotted =
            |name: &String| escape(&name.chars().take(200).collect::<String>().replace('/', ".")).to_string();
        let mut examples = self.names.iter().take(EXAMPLES).map(dotted).collect::<Vec<_>>().join(", ");
        if self.count() > EXAMPLES {
            examples += &format!(" and {} more", self.count() - EXAMPLES);
        }
        let lacks_jdk = self.names.iter().any(|name| name.starts_with("java/"));
        let option = if lacks_jdk { r#"--class-path "$JAVA_HOME""# } else { "--class-path 'lib/*'" };
        let dependents = counted(self.dependents, "class is", "classes are");
        (self.dependents > 0).then(|| {
            format!("{dependents} verified only in part, for want of {examples}.\nSupply what is missing, as in {option}.")
        })
    }
}
