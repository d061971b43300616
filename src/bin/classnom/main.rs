//! The `classnom` command: arguments and printing, over the library's public API.

mod args;
mod check;
mod classes;
mod code;
mod console;
mod dump;
mod find;
mod findings;
mod input;
mod json;
mod raw;
mod show;

use std::io;
use std::process::ExitCode;

use args::{Arguments, Command};
use clap::CommandFactory;
use console::Console;

// Declarations are many small allocations, on which the system's allocator spends a quarter of a run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let command = Arguments::of_process().command;
    let mut console = Console::new();
    let result = run(command, &mut console);
    console.finish(result)
}

fn run(command: Command, console: &mut Console) -> io::Result<()> {
    match command {
        Command::Show { selection, code, raw } => selection.print(console, |out, source, class, errors| {
            if raw {
                raw::write(out, source, class, errors)
            } else {
                show::write(out, source, class, code, errors)
            }
        }),
        Command::Dump { selection, code } => selection
            .print(console, |out, source, class, errors| dump::write(out, source, class, code, errors)),
        Command::Check(arguments) => check::run(&arguments, console),
        Command::Find(arguments) => find::run(&arguments, console),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, as on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "classnom", &mut script);
            console.print(|out| out.write_all(&script))
        }
    }
}
