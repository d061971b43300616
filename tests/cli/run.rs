//! Runs the command.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::fixtures;

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Paths are relative to the fixtures.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_classnom"));
    command.args(arguments.split_whitespace()).current_dir(fixtures::folder());
    command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

pub fn piped(arguments: &str, input: &[u8]) -> Run {
    finish(&mut command(arguments), input)
}

/// A run that must succeed in silence.
pub fn fine(arguments: &str) -> Run {
    let run = piped(arguments, &[]);
    assert_eq!((run.status, &*run.err), (0, ""), "{arguments}");
    run
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in\n{text:.20000}"));
}

#[track_caller]
pub fn assert_lacks(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(!text.contains(part), "{part:?} in\n{text:.20000}"));
}
