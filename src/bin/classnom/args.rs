//! The command line.

use std::path::PathBuf;

use clap::builder::NonEmptyStringValueParser;
use clap::{ArgGroup, Args, Parser, Subcommand};
use classnom::classpath::{ClassPath, Limits};
use classnom::validate::Rule;

/// Reads JVM class files, with no JVM.
#[derive(Parser)]
#[command(
    version,
    after_help = "\
Examples:
  classnom show app.jar
  classnom show --code --class java.util.Optional \"$JAVA_HOME\"
  classnom dump app.jar | jq -r .name
  classnom check target/classes
  classnom find --annotation Nullable lib/

Exit status: 0 fine; 1 something could not be read, or check found an error; 2 wrong usage."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print declarations as Java
    #[command(after_help = "\
Examples:
  classnom show app.jar
  classnom show --code --class Map.Entry \"$JAVA_HOME\"
  classnom show --raw Main.class")]
    Show {
        /// Add each method's instructions
        #[arg(long)]
        code: bool,
        /// List the constant pool and every structure with its byte offset instead
        #[arg(long)]
        raw: bool,
        #[command(flatten)]
        selection: Selection,
    },
    /// Print declarations as JSON Lines, one class a line
    #[command(after_help = "\
Examples:
  classnom dump app.jar > classes.jsonl
  classnom dump app.jar | jq -r 'select(.kind == \"enum\") | .name'")]
    Dump {
        /// Add each method's instructions
        #[arg(long)]
        code: bool,
        #[command(flatten)]
        selection: Selection,
    },
    /// Report what the JVM would refuse (errors), and what else breaks the specification (warnings)
    #[command(after_help = "\
Examples:
  classnom check target/classes
  classnom check --strict --json app.jar")]
    Check(Check),
    /// Search for annotations, subtypes and records
    #[command(after_help = "\
Examples:
  classnom find --annotation jakarta.persistence.Entity app.war
  classnom find --subtype-of java.util.Collection app.jar \"$JAVA_HOME\"
  classnom find --records --annotation Nullable --json lib/")]
    Find(Find),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(classnom completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Selection {
    /// Only classes of this simple or qualified name; may be repeated
    #[arg(long = "class", value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub classes: Vec<String>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct Check {
    /// Print one JSON object for each finding
    #[arg(long)]
    pub json: bool,
    /// Fail on warnings too
    #[arg(long)]
    pub strict: bool,
    /// Leave out the findings of this rule; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule)]
    pub allow: Vec<Rule>,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
#[command(group = ArgGroup::new("filter").required(true).multiple(true))]
pub struct Find {
    /// Each use of the annotation of this simple or qualified name
    #[arg(long, value_name = "NAME", group = "filter", value_parser = NonEmptyStringValueParser::new())]
    pub annotation: Option<String>,
    /// Classes that extend or implement this one, through any classes among the paths
    #[arg(long, value_name = "NAME", group = "filter", value_parser = NonEmptyStringValueParser::new())]
    pub subtype_of: Option<String>,
    /// Records
    #[arg(long, group = "filter")]
    pub records: bool,
    /// Print one JSON object for each result
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub input: Input,
}

#[derive(Args)]
pub struct Input {
    /// Class files, folders, jars and other archives, jmods, runtime images or JDKs; - is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Read archives as this Java release does: multi-release entries overlay, and the last duplicate wins
    #[arg(long, value_name = "N")]
    release: Option<u32>,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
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
}

impl Input {
    pub fn class_path(&self) -> ClassPath {
        let mut limits = Limits::default();
        limits.entry_size = self.max_entry_size;
        limits.archive_size = self.max_archive_size;
        limits.nesting = self.max_nesting;
        limits.expansion = self.max_expansion;
        limits.expansion_ratio = self.max_expansion_ratio;
        let path = ClassPath::new().paths(&self.paths).limits(limits).jobs(self.jobs.map_or(0, usize::from));
        self.release.into_iter().fold(path, ClassPath::release)
    }
}

fn rule(name: &str) -> Result<Rule, String> {
    Rule::from_name(name).ok_or_else(|| {
        let names: Vec<&str> = Rule::ALL.iter().map(|rule| rule.name()).collect();
        format!("the rules are {}", names.join(", "))
    })
}
