//! Linking, in the library and through the command.
#![cfg(feature = "classpath")]

#[path = "../support/sketch.rs"]
mod sketch;
#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "cli")]
mod baselines;
mod changes;
#[cfg(feature = "cli")]
mod command;
mod generated;
mod loading;
mod real;
mod references;
#[cfg(feature = "cli")]
mod workspace;

use classnom::ClassFile;
use classnom::classpath::ClassPath;
use classnom::hierarchy::Hierarchy;
use classnom::link::{Finding, Linker};
use classnom::linkage::Linkage;

const QUICK_JVM: &str = "-XX:+UseSerialGC -XX:TieredStopAtLevel=1";

/// The findings of the sketched `clients`, among themselves and the `library`, with no JDK.
fn findings(library: &str, clients: &str) -> Vec<Finding> {
    let clients = sketch::classes(clients);
    let hierarchy = Hierarchy::new((&clients, sketch::classes(library)));
    let linker = Linker::new(&hierarchy);
    clients.values().flat_map(|bytes| linker.link(&ClassFile::parse(bytes).unwrap())).collect()
}

/// The error and the target of each of the [`findings`].
fn outcomes(library: &str, clients: &str) -> Vec<String> {
    findings(library, clients)
        .iter()
        .map(|it| format!("{} {}", it.throws.unwrap_or("-"), it.target))
        .collect()
}

fn linkage(class_path: ClassPath, jdk: &support::jdk::Jdk) -> Linkage {
    Linkage::open_with(class_path.consult(&jdk.home), None)
}

/// The findings of a class path that can be read.
fn link_all(linkage: &Linkage) -> Vec<Finding> {
    let (findings, errors) = linkage.run();
    assert!(errors.is_empty(), "{errors:?}");
    findings
}
