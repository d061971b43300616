//! What `show` and `dump` share: print the selected classes in parallel, in input order.

use std::io::{self, Write};

use classnom::classpath::Entry;
use classnom::hierarchy::Hierarchy;
use classnom::resolve::{ClassDeclaration, DeclarationStream, ResolveOptions};
use classnom::{ClassFile, Error};

use crate::console::Console;
use crate::output::Output;
use crate::selection::{Selection, Subject};

/// The most errors that are named for one class.
const ERROR_LIMIT: usize = 100;

/// What could not be read of one class.
#[derive(Default)]
pub struct Errors {
    pub named: Vec<Error>,
    pub omitted: usize,
}

impl Errors {
    pub fn only(error: &Error) -> Self {
        Self { named: vec![error.clone()], omitted: 0 }
    }

    pub fn of(declaration: ClassDeclaration) -> Self {
        Self { named: declaration.errors, omitted: declaration.omitted_errors }
    }

    pub fn of_stream(stream: &DeclarationStream<'_>) -> Self {
        let (named, omitted) = stream.take_errors();
        Self { named, omitted }
    }

    pub fn first_of(mut errors: impl Iterator<Item = Error>) -> Self {
        Self { named: errors.by_ref().take(ERROR_LIMIT).collect(), omitted: errors.count() }
    }

    pub fn report(&self, console: &mut Console, source: &str) {
        self.named.iter().for_each(|error| console.error(format_args!("{source}: {error}")));
        if self.omitted > 0 {
            console.error(format_args!("{source}: {} more errors", self.omitted));
        }
    }
}

/// `write` prints one class, and gives what it could not read of it.
pub fn print(
    selection: &Selection,
    console: &mut Console,
    write: impl Fn(&mut Output<'_>, &Subject<'_>) -> io::Result<Errors> + Sync,
) -> io::Result<()> {
    let render = |subject: &Subject<'_>| {
        let mut out = Output::for_worker(3 * subject.bytes.len() + 2048);
        let errors = write(&mut out, subject)?;
        Ok((out.into_text()?, errors))
    };
    selection.for_each(console, render, |console, entry: Entry, rendered: io::Result<_>| {
        // A worker fails only at the limit on output, and the class path reports that itself.
        let Ok((text, errors)) = rendered else { return Ok(()) };
        match text {
            Some(text) if text.is_empty() => {}
            Some(text) => console.print_charged(|out| out.write_all(&text))?,
            None => console.print_charged(|console| {
                let (class, damage) = ClassFile::parse_partial(entry.bytes());
                let mut out = Output::to_console(console);
                write(&mut out, &Subject::new(&entry, &class, damage.as_ref()))?;
                out.flush()
            })?,
        }
        errors.report(console, entry.source());
        Ok(())
    })
}

/// For a declaration whose errors also name the broken attributes and code that it had no need of.
pub fn resolve_options<'h>(with_code: bool, hierarchy: Option<&'h Hierarchy<'h>>) -> ResolveOptions<'h> {
    let options = ResolveOptions::new().max_errors(ERROR_LIMIT).attribute_errors(true).code_errors(with_code);
    hierarchy.map_or(options, |hierarchy| options.hierarchy(hierarchy))
}
