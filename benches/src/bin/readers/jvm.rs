//! Runs `java/Readers.java` on the same classes, and times classnom again on those that each took.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use classnom_benches::{best_of, millis};

use crate::ours;
use crate::tally::{Job, Outcome, Tally};

pub fn compare(java: &Path, asm: &Path, classes: &[Vec<u8>]) -> Outcome {
    let pack = tempfile::NamedTempFile::new()?;
    let mut out = BufWriter::new(pack.as_file());
    for class in classes {
        out.write_all(&u32::try_from(class.len())?.to_be_bytes())?;
        out.write_all(class)?;
    }
    out.flush()?;

    // A JVM for each reader, so that neither shapes the other's compiled code.
    for reader in ["ASM", "java.lang.classfile"] {
        let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("java/Readers.java");
        let mut command = Command::new(java);
        command
            .args(["-XX:+UseSerialGC", "-Xms3g", "-cp"])
            .arg(asm)
            .arg(program)
            .arg(reader)
            .arg(pack.path());
        let output = command.stderr(Stdio::inherit()).output()?;
        assert!(output.status.success(), "{command:?} failed");
        for line in String::from_utf8(output.stdout)?.lines() {
            report(reader, line, classes)?;
        }
    }
    Ok(())
}

/// A line has the job, the newest major version taken, the nanoseconds, and four counts.
fn report(reader: &str, line: &str, classes: &[Vec<u8>]) -> Outcome {
    let (name, numbers) = line.split_once(' ').ok_or("an empty line")?;
    let numbers: Vec<u64> = numbers.split(' ').map(str::parse).collect::<Result<_, _>>()?;
    let [newest, nanos, ref counts @ ..] = numbers[..] else { return Err("a short line".into()) };
    let taken: Vec<_> = classes
        .iter()
        .filter(|class| u64::from(u16::from_be_bytes([class[6], class[7]])) <= newest)
        .collect();
    if taken.is_empty() {
        println!("{name} vs {reader}: it takes no class newer than version {newest}");
        return Ok(());
    }
    let job: Job = if name == "scan" { ours::scan::<true> } else { ours::full };
    let mut tally = Tally::default();
    let best = best_of(10, || {
        tally = Tally::default();
        taken.iter().try_for_each(|class| job(class, &mut tally))
    });
    assert_eq!(
        counts,
        [tally.members, tally.signatures, tally.annotations, tally.instructions],
        "{name} in {reader}"
    );
    let (theirs, ours) = (nanos as f64 / 1e6, millis(best));
    println!(
        "{name} vs {reader}: {:.2}x ({theirs:.1} ms to {ours:.1} ms, {} classes)",
        theirs / ours,
        taken.len()
    );
    Ok(())
}
