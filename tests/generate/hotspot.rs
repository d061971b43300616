//! HotSpot as the judge of generated classes.

use std::io::Write;

use classnom::ClassFile;
use classnom::format::{Attribute, ClassFlags, Location};

use crate::support::jdk::{self, Jdk};
use crate::{classes, extremes};

fn is_module(class: &ClassFile<'_>) -> bool {
    class.access_flags.contains(ClassFlags::MODULE)
}

fn verdicts(classes: &[(u64, ClassFile<'_>)]) -> Vec<String> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    for (_, class) in classes {
        let (kind, bytes) = (if is_module(class) { b"M" } else { b"C" }, class.to_bytes().unwrap());
        file.write_all(&[kind, &(bytes.len() as u32).to_be_bytes()[..], &bytes].concat()).unwrap();
    }
    let output = jdk::run(Jdk::find(25).program("LoadGenerated.java").arg(file.path()));
    let verdicts: Vec<_> = output.lines().map(str::to_owned).collect();
    assert_eq!(verdicts.len(), classes.len());
    verdicts
}

fn assert_all(classes: &[(u64, ClassFile<'_>)], expected: &str) {
    let verdicts = classes.iter().map(|(seed, _)| seed).zip(verdicts(classes));
    let refused: Vec<_> = verdicts.filter(|(_, verdict)| verdict != expected).collect();
    assert!(
        refused.is_empty(),
        "{} refused; by seed: {:#?}",
        refused.len(),
        &refused[..refused.len().min(5)]
    );
}

#[test]
#[ignore = "needs JDK 25"]
fn hotspot_loads_and_verifies_1000_of_1000() {
    let ordinary = classes().filter(|(_, class)| !is_module(class)).take(992);
    assert_all(&Vec::from_iter(ordinary.chain(extremes())), "loaded");
}

#[test]
#[ignore = "needs JDK 25"]
fn the_module_system_reads_100_of_100() {
    assert_all(&Vec::from_iter(classes().filter(|(_, class)| is_module(class)).take(100)), "read");
}

#[test]
#[ignore = "needs JDK 25"]
fn the_loader_runs_the_verifier() {
    let without_stack = |(seed, mut class): (u64, ClassFile<'static>)| {
        let mut method = class.methods.get(0)?;
        let info = method.attributes.to_mut().last_mut()?;
        let Ok(Attribute::Code(code)) = info.decode(&class, Location::Method) else { return None };
        (code.max_stack > 0 && code.attributes.is_empty()).then_some(())?;
        info.info.to_mut()[..2].fill(0);
        class.methods.to_mut()[0] = method;
        Some((seed, class))
    };
    for verdict in verdicts(&Vec::from_iter(classes().filter_map(without_stack).take(20))) {
        assert!(verdict.starts_with("java.lang.VerifyError"), "{verdict}");
    }
}
