//! Times the whole `classnom link` process against `jdeps --missing-deps`, and gives its peak memory.
//!
//! `link CLASSNOM JDK_HOME CORPUS [JAR...]` compares them on each of the corpus's jars that is named, and
//! then links the whole corpus. It needs GNU `time`.

use std::error::Error;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use classnom_benches::{millis, time};

const USUAL_JARS: [&str; 4] =
    ["guava.jar", "groovy-2.4.21.jar", "scala-compiler-2.11.12.jar", "kotlin-compiler-1.3.31.jar"];

/// The shortest time and the highest peak, in MB, of some runs. A run may end with findings, but not in silence.
fn measure(
    runs: usize,
    program: &Path,
    arguments: &[OsString],
    jdk: &Path,
) -> Result<(Duration, f64), Box<dyn Error>> {
    let (report, out) = (tempfile::NamedTempFile::new()?, tempfile::NamedTempFile::new()?);
    let (mut shortest, mut peak) = (Duration::MAX, 0.0_f64);
    for _ in 0..runs {
        let mut command = Command::new("time");
        command.args(["--quiet", "--format=%M", "--output"]).arg(report.path()).arg(program).args(arguments);
        command.env("JAVA_HOME", jdk).stdout(fs::File::create(&out)?).stderr(Stdio::piped());
        let (duration, output) = time(|| command.output());
        let (output, printed) = (output?, fs::read_to_string(&out)?);
        let has_findings = output.status.code() == Some(1) && printed.contains("Linked against");
        if !(output.status.success() && !printed.starts_with("Error") || has_findings) {
            return Err(format!(
                "{} failed: {printed}{}",
                program.display(),
                String::from_utf8_lossy(&output.stderr)
            )
            .into());
        }
        shortest = shortest.min(duration);
        peak = peak.max(fs::read_to_string(&report)?.trim().parse::<f64>()? * 1024.0 / 1e6);
    }
    Ok((shortest, peak))
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [classnom, jdk, corpus, named @ ..] = &arguments[..] else {
        return Err("usage: link CLASSNOM JDK_HOME CORPUS [JAR...]".into());
    };
    let usual = USUAL_JARS.map(PathBuf::from);
    for name in if named.is_empty() { &usual[..] } else { named } {
        let jar = corpus.join(name).into_os_string();
        let ours = measure(5, classnom, &["link".into(), jar.clone()], jdk)?;
        let theirs = measure(2, &jdk.join("bin/jdeps"), &["--missing-deps".into(), jar], jdk)?;
        println!(
            "{:<30} link {:>6.0} ms {:>4.0} MB   jdeps {:>6.0} ms {:>4.0} MB   {:.1}x",
            name.display(),
            millis(ours.0),
            ours.1,
            millis(theirs.0),
            theirs.1,
            theirs.0.div_duration_f64(ours.0)
        );
    }
    let mut jars =
        fs::read_dir(corpus)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    jars.retain(|path| path.extension().is_some_and(|extension| extension == "jar"));
    jars.sort();
    let arguments: Vec<OsString> = ["link".into()].into_iter().chain(jars.iter().map(Into::into)).collect();
    let (duration, peak) = measure(1, classnom, &arguments, jdk)?;
    println!("all {} jars: link {:.0} ms, peak memory {peak:.0} MB", jars.len(), millis(duration));
    Ok(())
}
