//! Runs the command on an input.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::Write;

use classnom::ClassFile;
use classnom::classpath::ClassPath;

use super::{Cost, class_from, find};
use crate::host;

/// What a command line printed.
pub struct Printed {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub succeeded: bool,
}

/// The command lines, without their path. `?` stands for an annotation that the input uses.
pub const COMMANDS: &[&str] = &[
    "check",
    "check --json",
    "show",
    "show --code",
    "show --raw",
    "dump",
    "dump --code",
    "find --annotation ?",
    "find --json --annotation ?",
    "find --subtype-of Object",
    "find --uses Object",
    "show --code --frames --full",
    "show --public --short",
    "show --raw --html",
    "link",
    "link --json",
];

/// An input of the kind [`ClassOrJar`](super::Input::ClassOrJar).
pub struct Invocation<'d> {
    pub selector: u8,
    pub file: Cow<'d, [u8]>,
}

impl<'d> Invocation<'d> {
    pub fn of(data: &'d [u8]) -> Option<Self> {
        let (&selector, file) = data.split_first()?;
        Some(Self { selector, file: if file.starts_with(b"PK") { file.into() } else { class_from(file) } })
    }

    pub fn is_jar(&self) -> bool {
        self.file.starts_with(b"PK")
    }

    /// The selector's low bits, as one of `count` choices.
    pub fn choice(&self, count: usize) -> usize {
        usize::from(self.selector & 0x7F) % count
    }

    /// The selector's high bit adds a thread, whose results have to wait for their turn.
    pub fn threads(&self) -> usize {
        1 + usize::from(self.is_jar() && self.selector >= 0x80)
    }

    pub fn run(&self, command: &str) -> (Printed, Option<Cost>) {
        let mut file =
            tempfile::NamedTempFile::with_suffix(if self.is_jar() { ".jar" } else { ".class" }).unwrap();
        file.write_all(&self.file).unwrap();
        let word = |word: &str| if word == "?" { self.annotation().into() } else { OsString::from(word) };
        let mut arguments = Vec::from_iter(command.split(' ').map(word));
        arguments.push(format!("-j{}", self.threads()).into());
        arguments.push(file.path().into());
        host::run_command(arguments)
    }

    /// The mutator makes all classes of a jar alike.
    pub fn with_first_class<T>(&self, task: impl FnOnce(&ClassFile<'_>) -> T) -> Option<T> {
        let entry = ClassPath::new().bytes("x", &*self.file).entries().next()?.ok()?;
        ClassFile::parse(entry.bytes()).ok().as_ref().map(task)
    }

    fn annotation(&self) -> String {
        let declaration = self.with_first_class(|class| class.declaration());
        let names = declaration.iter().flat_map(find::annotations).map(|it| &it.name);
        let is_argument = |name: &&String| name.starts_with(char::is_alphabetic) && !name.contains('\0');
        names.into_iter().find(is_argument).map_or("A", |name| name).to_owned()
    }
}
