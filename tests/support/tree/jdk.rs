//! Asks `tests/java/Trees.java` what JDK 25 reads.

use std::io::{BufRead, BufReader, BufWriter, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;

use super::Goal;
use crate::support::jdk::Jdk;

pub struct Question {
    /// None for a class file.
    pub goal: Option<Goal>,
    pub bytes: Vec<u8>,
}

/// Gives `check` each label and question with the JDK's answer. Fails if there is no question.
pub fn ask<L: Send>(
    questions: impl Iterator<Item = (L, Question)> + Send,
    mut check: impl FnMut(L, Question, &str),
) {
    let jdk = Jdk::find(25);
    let mut java = jdk.tool("java");
    // The public API hides the bytes of the attributes that only the JDK knows.
    java.args(["--add-exports", "java.base/jdk.internal.classfile.impl=ALL-UNNAMED", "-XX:+UseSerialGC"]);
    java.args(jdk.program("Trees.java").get_args()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut java = java.spawn().unwrap();
    let mut input = BufWriter::new(java.stdin.take().unwrap());
    let answers = BufReader::with_capacity(1 << 16, java.stdout.take().unwrap()).lines();
    let (sender, asked) = mpsc::channel();
    let mut count = 0;
    thread::scope(|scope| {
        scope.spawn(move || {
            for (label, question) in questions {
                input.write_all(&[question.goal.map_or(u8::MAX, |goal| goal as u8)]).unwrap();
                input.write_all(&u32::try_from(question.bytes.len()).unwrap().to_be_bytes()).unwrap();
                input.write_all(&question.bytes).unwrap();
                sender.send((label, question)).unwrap();
            }
        });
        // Owned here, so that a failed check closes the pipe and the other thread ends too.
        let mut answers = answers.map(Result::unwrap);
        for (label, question) in asked {
            check(label, question, &answers.next().expect("Trees.java ended early"));
            count += 1;
        }
    });
    assert!(java.wait().unwrap().success());
    assert!(count > 0, "there was nothing to ask");
}
