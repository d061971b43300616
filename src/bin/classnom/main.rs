//! The `classnom` command: arguments and printing, over the library's public API.

mod args;
mod check;
mod classes;
mod console;
mod dump;
mod find;
mod findings;
mod frames;
mod input;
mod json;
mod judge;
mod link;
mod output;
mod page;
mod raw;
mod selection;
mod show;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use args::{Arguments, Command};
use clap::CommandFactory;
use console::Console;

// Declarations are many small allocations, on which the system's allocator spends a quarter of a run.
// The fuzzers compile this file without the feature, with an allocator that counts.
#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    execute(std::env::args_os())
}

/// Runs one command line. The fuzzers call it too.
pub fn execute(arguments: impl Iterator<Item = OsString>) -> ExitCode {
    let command = Arguments::of(arguments).command;
    let mut console = Console::new();
    let result = run(command, &mut console);
    console.finish(result)
}

fn run(command: Command, console: &mut Console) -> io::Result<()> {
    match command {
        Command::Show(arguments) => show::run(&arguments, console),
        Command::Dump(arguments) => dump::run(&arguments, console),
        Command::Check(arguments) => check::run(&arguments, console),
        Command::Link(arguments) => link::run(&arguments, console),
        Command::Find(arguments) => find::run(&arguments, console),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, as on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "classnom", &mut script);
            console.print(|out| out.write_all(&script))
        }
    }
}
