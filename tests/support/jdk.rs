//! Finds and runs JDKs. Tests that need one are `#[ignore]`d, and fail here if it is missing.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Jdk {
    pub home: PathBuf,
}

impl Jdk {
    /// Looks at `JDK<version>_HOME`, `JAVA_HOME`, the `javac` on `PATH`, and the folders beside those.
    pub fn find(version: u32) -> Jdk {
        let setting = format!("JDK{version}_HOME");
        let on_path = env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .filter_map(|folder| folder.join("javac").canonicalize().ok())
            .filter_map(|javac| Some(javac.parent()?.parent()?.to_owned()))
            .collect::<Vec<_>>();
        let named: Vec<_> = [setting.as_str(), "JAVA_HOME"]
            .into_iter()
            .filter_map(env::var_os)
            .map(PathBuf::from)
            .chain(on_path)
            .collect();
        let beside = named
            .iter()
            .filter_map(|home| fs::read_dir(home.parent()?).ok())
            .flatten()
            .filter_map(|entry| Some(entry.ok()?.path()));
        let mut homes = named.iter().cloned().chain(beside);
        match homes.find(|home| feature_version(home) == Some(version)) {
            Some(home) => Jdk { home },
            None => panic!("this test needs JDK {version}: set {setting}"),
        }
    }

    pub fn tool(&self, name: &str) -> Command {
        Command::new(self.home.join("bin").join(name))
    }

    /// A command that runs `tests/java/<name>` from source.
    pub fn program(&self, name: &str) -> Command {
        let mut java = self.tool("java");
        java.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/java").join(name));
        java
    }
}

fn feature_version(home: &Path) -> Option<u32> {
    home.join("bin/javac").metadata().ok()?;
    let release = fs::read_to_string(home.join("release")).ok()?;
    let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION=\""))?;
    version.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// The standard output of a command that must succeed.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{stderr}\n{stdout}");
    stdout
}
