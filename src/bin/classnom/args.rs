//! The command line. Each command declares its own options, beside the code that reads them.

use std::ffi::OsString;

use clap::{Parser, Subcommand};

use crate::check::Check;
use crate::dump::Dump;
use crate::find::Find;
use crate::link::Link;
use crate::show::Show;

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
  classnom link app.jar -cp 'lib/*'
  classnom find --annotation Nullable lib/

Exit status: 0 fine; 1 something could not be read, or check or link found an error; 2 wrong usage."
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
  classnom show --public --short lib.jar
  classnom show --frames --member main Main.class
  classnom show --raw Main.class
  classnom show --raw --html Main.class > Main.html")]
    Show(Show),
    /// Print declarations as JSON Lines, one class a line
    #[command(after_help = "\
Examples:
  classnom dump app.jar > classes.jsonl
  classnom dump app.jar | jq -r 'select(.kind == \"enum\") | .name'")]
    Dump(Dump),
    /// Verify: report what the JVM would refuse (errors), and what else breaks the specification (warnings)
    #[command(after_help = "\
Examples:
  classnom check target/classes
  classnom check --class-path \"$JAVA_HOME\" -cp 'lib/*' app.jar
  classnom check --strict --json app.jar")]
    Check(Check),
    /// Report what loading, linking or running the classes would raise: NoSuchMethodError and its kin
    #[command(after_help = "\
Examples:
  classnom link app.jar -cp 'lib/*'
  classnom link --release 8 app.jar
  classnom link --baseline link.txt app.jar -cp @classpath.txt")]
    Link(Link),
    /// Search for annotations, subtypes, records and the uses of a class or member
    #[command(after_help = "\
Examples:
  classnom find --annotation jakarta.persistence.Entity app.war
  classnom find --subtype-of java.util.Collection app.jar \"$JAVA_HOME\"
  classnom find --uses System#exit app.jar
  classnom find --records --annotation Nullable --json lib/")]
    Find(Find),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(classnom completions bash)")]
    Completions { shell: clap_complete::Shell },
}

impl Arguments {
    /// Wrong usage ends the process.
    pub fn of(arguments: impl Iterator<Item = OsString>) -> Self {
        Self::parse_from(with_long_options(arguments))
    }
}

/// Java spells the class path's option with one hyphen, which clap would take for several short options.
fn with_long_options(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let mut takes_options = true;
    arguments.map(move |argument| {
        takes_options &= argument != "--";
        if takes_options && (argument == "-cp" || argument == "-classpath") {
            "--class-path".into()
        } else {
            argument
        }
    })
}
