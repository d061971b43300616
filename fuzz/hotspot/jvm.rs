//! One running JVM that judges classes.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

pub const LINKED: &str = "linked";

/// How long the first answer may take, for which the JVM starts and compiles the judge, and each later one.
const FIRST_PATIENCE: Duration = Duration::from_secs(120);
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Jvm {
    home: PathBuf,
    program: PathBuf,
    child: Child,
    answers: Receiver<String>,
    patience: Duration,
}

impl Jvm {
    pub fn start(home: &Path, program: &Path) -> Self {
        let mut java = Command::new(home.join("bin/java"));
        java.args([
            "--enable-preview",
            "--source",
            "25",
            "-Xmx256m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
        ]);
        java.args(["-XX:+SuppressFatalErrorMessage", "-XX:-CreateCoredumpOnCrash", "-Xlog:disable"]);
        let mut child = java.arg(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("java");
        let (lines, (sender, answers)) =
            (BufReader::new(child.stdout.take().unwrap()).lines(), mpsc::channel());
        thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { home: home.to_owned(), program: program.to_owned(), child, answers, patience: FIRST_PATIENCE }
    }

    /// [`LINKED`], or the error's name and message. It is `died` or `hung` if the class ended the JVM or
    /// kept it from answering, and another JVM then starts.
    pub fn judge(&mut self, class: &[u8]) -> String {
        let request = [&u32::try_from(class.len()).unwrap().to_be_bytes(), class].concat();
        // If this fails, the JVM is gone, and the lack of an answer shows it.
        let _ = self.child.stdin.as_mut().unwrap().write_all(&request);
        let fate = match self.answers.recv_timeout(std::mem::replace(&mut self.patience, PATIENCE)) {
            Ok(answer) => return answer.trim_end().to_owned(),
            Err(RecvTimeoutError::Timeout) => "hung",
            Err(RecvTimeoutError::Disconnected) => "died",
        };
        let _ = self.child.kill();
        *self = Self::start(&self.home, &self.program);
        fate.to_owned()
    }
}

impl Drop for Jvm {
    /// Waiting closes its input, which ends it.
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}
