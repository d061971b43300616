//! Times `validate` and `verify` beside java.lang.classfile's `verify`, on one thread.
//!
//! Usage: `verify JDK_25_HOME PATH...`. Both sides start from bytes in memory and have the hierarchy
//! cached. Classes from before version 50 are left out, since java.lang.classfile does not verify them.

use std::collections::HashMap;
use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use classnom::classpath::ClassPath;
use classnom::hierarchy::Hierarchy;
use classnom::validate::Severity;
use classnom::verify::{check, verify};
use classnom::{ClassFile, validate};
use classnom_benches::{best_of, load, millis};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (jdk, paths) = arguments.split_first().ok_or("usage: verify JDK_25_HOME PATH...")?;
    let mut classes = load(paths);
    classes.retain(|bytes| ClassFile::parse(bytes).is_ok_and(|class| class.version.major >= 50));
    let parsed = || classes.iter().flat_map(|bytes| ClassFile::parse(bytes));
    let mut by_name = HashMap::new();
    for (class, bytes) in parsed().zip(&classes) {
        by_name.entry(class.name()?.to_string()).or_insert(bytes);
    }
    let hierarchy = Hierarchy::new((by_name, ClassPath::new().path(jdk.join("lib/modules")).index()));

    let is_refused = |class: &ClassFile<'_>| {
        check(class, &hierarchy).findings.iter().any(|finding| finding.severity == Severity::Error)
    };
    let refused = parsed().filter(is_refused).count();
    let format = best_of(4, || parsed().map(|class| validate(&class).len()).sum::<usize>());
    let code = best_of(4, || parsed().map(|class| verify(&class, &hierarchy).findings.len()).sum::<usize>());
    let both = best_of(6, || parsed().filter(is_refused).count());
    println!("{} classes: validate {:.1} ms, verify {:.1} ms", classes.len(), millis(format), millis(code));

    let (theirs, refused_there) = in_java(jdk, &classes)?;
    println!(
        "validate and verify vs java.lang.classfile: {:.2}x ({:.1} ms to {:.1} ms; {refused_there} and {refused} refused)",
        millis(theirs) / millis(both),
        millis(theirs),
        millis(both),
    );
    Ok(())
}

/// The time of the best round, and the classes refused.
fn in_java(jdk: &Path, classes: &[Vec<u8>]) -> Result<(Duration, u64), Box<dyn Error>> {
    let mut pack = tempfile::NamedTempFile::new()?;
    for class in classes {
        pack.write_all(&[&u32::try_from(class.len())?.to_be_bytes(), &class[..]].concat())?;
    }
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("java/Verify.java");
    let mut java = Command::new(jdk.join("bin/java"));
    java.args(["-XX:+UseSerialGC", "-Xms2g"]).arg(program).arg(pack.path()).stderr(Stdio::inherit());
    let output = String::from_utf8(java.output()?.stdout)?;
    let (nanos, refused) = output.trim().split_once(' ').ok_or("the Java program failed")?;
    Ok((Duration::from_nanos(nanos.parse()?), refused.parse()?))
}
