//! One running JVM that judges classes.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

pub const LINKED: &str = "linked";
pub const DIED: &str = "died";

pub struct Jvm {
    home: PathBuf,
    program: PathBuf,
    child: Child,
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
        let child = java.arg(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("java");
        Self { home: home.to_owned(), program: program.to_owned(), child }
    }

    /// [`LINKED`], the error's name and message, or [`DIED`] if the class ended the JVM. Another then starts.
    pub fn judge(&mut self, class: &[u8]) -> String {
        let request = [&u32::try_from(class.len()).unwrap().to_be_bytes(), class].concat();
        let mut answer = String::new();
        // It writes one line for each class, so the reader's buffer holds nothing more.
        let exchange = self.child.stdin.as_mut().unwrap().write_all(&request);
        let exchange = exchange
            .and_then(|()| BufReader::new(self.child.stdout.as_mut().unwrap()).read_line(&mut answer));
        if exchange.is_ok() && answer.ends_with('\n') {
            return answer.trim_end().to_owned();
        }
        *self = Self::start(&self.home, &self.program);
        DIED.to_owned()
    }
}

impl Drop for Jvm {
    /// Waiting closes its input, which ends it.
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}
