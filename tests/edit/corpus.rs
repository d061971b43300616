//! The edits of the three examples on the output of five compilers, judged by HotSpot and by our verifier.
//!
//! `CLASSNOM_EDIT_JARS` lists the starts of the names of the jars to take, with commas. Empty, it takes all.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use classnom::ClassFile;
use classnom::classpath::{ClassPath, Index};
use classnom::edit::{Error, ErrorKind, Renaming, rename_jar, rewrite_jar};
use classnom::hierarchy::Hierarchy;

use crate::programs::java;
use crate::shapes::{bodies, declare_the_same, erase_frames_and_maxima, errors, rewrite};
use crate::support::corpus;
use crate::support::jdk::{Jdk, run};

fn jars() -> Vec<PathBuf> {
    let default = "guava,kotlin-stdlib-1,scala-parser,scala-xml,scala-library,groovy-json,clojure";
    let wanted = std::env::var("CLASSNOM_EDIT_JARS").unwrap_or(default.into());
    let mut jars = corpus::jars();
    jars.retain(|jar| {
        wanted.split(',').any(|start| jar.file_name().unwrap().to_str().unwrap().starts_with(start))
    });
    assert!(!jars.is_empty());
    jars
}

/// The classes that HotSpot does not link, by jar and name, with its reasons.
pub fn unlinked(folder: &Path) -> BTreeMap<(String, String), String> {
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/java/LinkJars.java");
    let row = |line: &str| {
        let [jar, class, reason] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        ((jar.to_owned(), class.to_owned()), reason.chars().take(600).collect())
    };
    run(java().arg(program).arg(folder)).lines().map(row).collect()
}

/// What a class of `jar` sees on HotSpot.
fn index(jar: &Path, jars: &[PathBuf]) -> Index {
    ClassPath::new().path(Jdk::find(25).home).path(jar).paths(jars).index()
}

struct Corpus {
    jars: Vec<PathBuf>,
    unlinked: BTreeMap<(String, String), String>,
}

impl Corpus {
    /// Copies the jars with `write`, and checks each class that linked before. `renaming` gives its new name.
    fn check(&self, title: &str, renaming: &Renaming, write: impl Fn(&Path, &Path, &Hierarchy)) {
        let folder = tempfile::tempdir().unwrap();
        let copies: Vec<_> =
            self.jars.iter().map(|jar| folder.path().join(jar.file_name().unwrap())).collect();
        for (jar, copy) in self.jars.iter().zip(&copies) {
            write(jar, copy, &Hierarchy::new(index(jar, &self.jars)));
        }
        let (unlinked, mut faults, mut linked) = (unlinked(folder.path()), Vec::new(), 0);
        let excused: std::collections::HashSet<_> =
            self.unlinked.keys().map(|(jar, class)| (jar.clone(), renaming.class_name(class))).collect();
        faults.extend(
            unlinked.iter().filter(|(key, _)| !excused.contains(key)).map(|fault| format!("{fault:?}")),
        );
        for copy in &copies {
            let (jar, hierarchy) =
                (copy.file_name().unwrap().to_str().unwrap(), Hierarchy::new(index(copy, &copies)));
            for entry in ClassPath::new().path(copy).into_iter().flatten() {
                let Some((_, name)) = entry.source().split_once("!/").filter(|it| !it.1.contains("!/"))
                else {
                    continue;
                };
                if !excused.contains(&(jar.to_owned(), name.trim_end_matches(".class").to_owned())) {
                    let class = ClassFile::parse(entry.bytes()).unwrap();
                    faults.extend(
                        errors(&class, &hierarchy).iter().map(|error| format!("{jar} {name}: {error}")),
                    );
                    linked += 1;
                }
            }
        }
        println!("{title}: {linked} classes linked before, {} faults after", faults.len());
        assert!(linked > 0 && faults.is_empty(), "{title}:\n{}", faults[..faults.len().min(20)].join("\n"));
    }
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn what_linked_still_links_after_reframing_tracing_and_relocating() {
    let (jars, folder) = (jars(), tempfile::tempdir().unwrap());
    for jar in &jars {
        fs::copy(jar, folder.path().join(jar.file_name().unwrap())).unwrap();
    }
    let corpus = Corpus { jars, unlinked: unlinked(folder.path()) };
    let (needed_classes, needed_frames) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let count = |counter: &AtomicUsize, error: Error| match error.kind() {
        ErrorKind::Hierarchy(_) => Ok(_ = counter.fetch_add(1, Relaxed)),
        _ => Err(error),
    };

    // The harder way comes first in both: without the old frames, and without a class path.
    corpus.check("reframe", &Renaming::new(), |jar, copy, hierarchy| {
        let reframe = |class: &mut ClassFile| {
            let mut erased = class.clone();
            erase_frames_and_maxima(&mut erased);
            match erased.compute_frames(hierarchy) {
                Ok(()) => {
                    *class = erased;
                    Ok(())
                }
                Err(error) => count(&needed_frames, error).and_then(|()| class.compute_frames(hierarchy)),
            }
        };
        rewrite_jar(jar, copy, reframe).unwrap();
    });
    corpus.check("trace", &Renaming::new(), |jar, copy, hierarchy| {
        let trace = |class: &mut ClassFile| match class.edit_code(&Hierarchy::empty(), crate::trace::trace) {
            Err(error) => {
                count(&needed_classes, error).and_then(|()| class.edit_code(hierarchy, crate::trace::trace))
            }
            done => done,
        };
        rewrite_jar(jar, copy, trace).unwrap();
    });
    println!("{needed_frames:?} classes needed their old frames, and {needed_classes:?} a class path");

    let moved = [
        "com.google",
        "org.jetbrains",
        "org.codehaus",
        "org.eclipse",
        "kotlin",
        "scala",
        "clojure",
        "groovy",
    ];
    let renaming =
        moved.iter().fold(Renaming::new(), |all, package| all.package(package, &format!("moved.{package}")));
    corpus.check("relocate", &renaming, |jar, copy, _| {
        _ = rename_jar(jar, copy, &renaming, &Hierarchy::empty()).unwrap()
    });
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn round_trips_change_nothing() {
    let jars = jars();
    let there =
        ["java.util", "com", "org", "kotlin", "scala"].map(|package| (package, format!("moved.{package}")));
    let back = there.iter().fold(Renaming::new(), |all, (old, new)| all.package(new, old));
    let there = there.iter().fold(Renaming::new(), |all, (old, new)| all.package(old, new));
    let (mut methods, mut same_bytes, mut faults) = (0, 0, Vec::new());
    for jar in &jars {
        let hierarchy = Hierarchy::new(index(jar, &jars));
        for entry in ClassPath::new().path(jar).into_iter().flatten() {
            let old = ClassFile::parse(entry.bytes()).unwrap();
            let mut renamed = old.clone();
            renamed.rename(&there, &hierarchy).and_then(|()| renamed.rename(&back, &hierarchy)).unwrap();
            assert!(declare_the_same(&renamed, &old), "{}", entry.source());

            // Computing frames replaces dead code, so that comes first.
            let mut old = old;
            old.compute_frames(&hierarchy).unwrap();
            let mut new = old.clone();
            rewrite(&mut new, &hierarchy).unwrap();
            let bytes = |class: &ClassFile| {
                class
                    .methods()
                    .filter_map(|it| Some(it.code().unwrap()?.bytes().to_vec()))
                    .collect::<Vec<_>>()
            };
            same_bytes += bytes(&old).iter().zip(bytes(&new)).filter(|(old, new)| **old == *new).count();
            for (old, new) in bodies(&old).into_iter().zip(bodies(&new)) {
                methods += 1;
                faults.extend(
                    (old != new && numbered(&old) != numbered(&new)).then(|| entry.source().to_owned()),
                );
            }
        }
    }
    println!("{methods} bodies were written again, {same_bytes} with the same bytes of code");
    assert!(faults.is_empty(), "{} bodies differ: {:?}", faults.len(), &faults[..faults.len().min(10)]);
}

/// The body as text, with its labels numbered in order, since a shorter encoding moves their offsets.
fn numbered(body: &classnom::edit::Body) -> String {
    let (text, mut numbers) = (format!("{body:?}"), BTreeMap::new());
    let part = |part: &str| match part
        .split_once(')')
        .and_then(|(id, rest)| Some((id.parse::<u64>().ok()?, rest)))
    {
        Some((id, rest)) => {
            let next = numbers.len();
            format!("{}{rest}", numbers.entry(id).or_insert(next))
        }
        None => part.to_owned(),
    };
    text.split("Label(").map(part).collect()
}
