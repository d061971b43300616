//! A folder of jars, in which the command runs with no JDK in sight.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use crate::sketch;

pub struct Workspace(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Workspace {
    /// Each jar has the classes of a sketch.
    pub fn new(jars: &[(&str, &str)]) -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        jars.iter().for_each(|(name, lines)| workspace.jar(name, lines));
        workspace
    }

    /// Makes the folders above it.
    pub fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    pub fn jar(&self, name: &str, lines: &str) {
        self.archive(name, sketch::classes(lines).into_iter().map(|(name, bytes)| (name + ".class", bytes)));
    }

    pub fn archive(&self, name: &str, entries: impl IntoIterator<Item = (String, Vec<u8>)>) {
        let mut zip = zip::ZipWriter::new(File::create(self.path(name)).unwrap());
        for (name, bytes) in entries {
            zip.start_file(name, SimpleFileOptions::default()).unwrap();
            zip.write_all(&bytes).unwrap();
        }
        zip.finish().unwrap();
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn link(&self, arguments: &str) -> Run {
        self.run(&format!("link {arguments}"), &[])
    }

    pub fn run(&self, arguments: &str, variables: &[(&str, PathBuf)]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_classnom"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        let output = command.env_clear().envs(variables.iter().cloned()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    pub fn json(&self) -> Vec<Value> {
        assert!(self.status < 2 || !self.out.is_empty(), "{self:?}");
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The severity, rule and target of each line of JSON.
    pub fn findings(&self) -> Vec<String> {
        let words =
            |it: &Value| ["severity", "rule", "target"].map(|key| it[key].as_str().unwrap()).join(" ");
        self.json().iter().map(words).collect()
    }

    /// Asserts that the output has these texts, in this order.
    pub fn assert_says(&self, texts: &[&str]) {
        texts.iter().fold(&*self.out, |rest, text| {
            rest.split_once(text).unwrap_or_else(|| panic!("no {text:?} in {self:#?}")).1
        });
    }
}
