//! The options that say what to read, which all commands share.

use std::path::PathBuf;
use std::sync::OnceLock;

use clap::Args;
use classnom::classpath::{ClassPath, ErrorKind, Index, Limits, OtherExtensions};
use classnom::hierarchy::Hierarchy;

use crate::console::Console;

#[derive(Args)]
pub struct Input {
    /// Class files, folders, jars and other archives, jmods, runtime images or JDKs; also a.jar:b.jar, lib/*, @argfile,
    /// x.jar!/a/B.class, and - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Classes to consult, but not to print or judge; may be repeated. Also spelled -cp and --classpath
    #[arg(long = "class-path", alias = "classpath", value_name = "PATHS")]
    consulted: Vec<PathBuf>,
    /// Read archives as this Java release does: multi-release entries overlay, and the last duplicate wins
    #[arg(long, value_name = "N")]
    pub release: Option<u32>,
    /// Also read the classes in archives that are not named *.class
    #[arg(long)]
    other_extensions: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = thread_count)]
    jobs: Option<u16>,
    /// The largest class in an archive
    #[arg(long, value_name = "BYTES", help_heading = "Limits", default_value_t = Limits::default().entry_size)]
    max_entry_size: u64,
    /// The largest archive that has to be held in memory
    #[arg(long, value_name = "BYTES", help_heading = "Limits", default_value_t = Limits::default().archive_size)]
    max_archive_size: u64,
    /// Levels of archives within an archive
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().nesting)]
    max_nesting: u32,
    /// What a file of any size may expand to
    #[arg(long, value_name = "BYTES", help_heading = "Limits", default_value_t = Limits::default().expansion)]
    max_expansion: u64,
    /// How many bytes each byte of a file adds to that
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().expansion_ratio)]
    max_expansion_ratio: u64,
    /// The work and output that a file of any size may cost, in steps of about a nanosecond
    #[arg(long, value_name = "STEPS", help_heading = "Limits", default_value_t = Limits::default().work)]
    max_work: u64,
    /// How many steps each byte of a file adds to that
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().work_ratio)]
    max_work_ratio: u64,
    /// The PATHs are expanded once, since a pipe cannot be read again.
    #[arg(skip)]
    expanded: OnceLock<ClassPath>,
}

impl Input {
    /// The PATHs, which give the classes to print or judge, and `--class-path`, which only an index sees.
    pub fn class_path(&self) -> ClassPath {
        self.consulted.iter().fold(self.paths_alone(), ClassPath::consult)
    }

    pub fn paths_alone(&self) -> ClassPath {
        self.expanded.get_or_init(|| self.paths.iter().fold(self.empty(), ClassPath::argument)).clone()
    }

    /// What `--class-path` names, if it was given.
    pub fn consulted(&self) -> Option<ClassPath> {
        (!self.consulted.is_empty()).then(|| self.consulted.iter().fold(self.empty(), ClassPath::consult))
    }

    /// The same, opened for looking classes up. What cannot be opened is reported.
    pub fn consulted_index(&self, console: &mut Console) -> Option<Index> {
        let index = self.consulted()?.index();
        let errors = index.errors().iter().filter(|error| error.kind() != ErrorKind::NoClasses);
        errors.for_each(|error| console.report(error));
        Some(index)
    }

    /// The classes of the PATHs and then those of `--class-path`, if that was given.
    pub fn hierarchy(&self, console: &mut Console) -> Option<Hierarchy<'static>> {
        let consulted = self.consulted_index(console)?;
        Some(Hierarchy::new((self.paths_alone().index(), consulted)))
    }

    /// A class path with the options, and no paths yet.
    fn empty(&self) -> ClassPath {
        let mut limits = Limits::default();
        limits.entry_size = self.max_entry_size;
        limits.archive_size = self.max_archive_size;
        limits.nesting = self.max_nesting;
        limits.expansion = self.max_expansion;
        limits.expansion_ratio = self.max_expansion_ratio;
        limits.work = self.max_work;
        limits.work_ratio = self.max_work_ratio;
        let others = if self.other_extensions { OtherExtensions::Read } else { OtherExtensions::Mention };
        let path =
            ClassPath::new().other_extensions(others).limits(limits).jobs(self.jobs.map_or(0, usize::from));
        self.release.into_iter().fold(path, ClassPath::release)
    }
}

fn thread_count(text: &str) -> Result<u16, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("it must be a number from 1 to 65535")
}
