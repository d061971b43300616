//! What `show` and `dump` share: print the selected classes in parallel, in input order.

use std::collections::HashSet;
use std::io::{self, Write};

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use classnom::classpath::Entry;
use classnom::resolve::{ClassDeclaration, is_named};
use classnom::{ClassFile, Error};

use crate::console::{Console, go_on, outcome};
use crate::input::Input;

#[derive(Args)]
pub struct Selection {
    /// Only classes of this simple or qualified name; may be repeated
    #[arg(long = "class", value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub classes: Vec<String>,
    #[command(flatten)]
    pub input: Input,
}

/// The most text that a worker holds for one class. A larger class is printed straight to the
/// output when its turn comes, so memory stays bounded however much a class expands.
const BUFFER_LIMIT: usize = 1 << 20;

/// The most errors that are named for one class.
const ERROR_LIMIT: usize = 100;

struct Buffer(Vec<u8>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.0.len() + bytes.len() > BUFFER_LIMIT {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Default)]
struct Report {
    /// Which of the `--class` names the class has.
    selected_by: Vec<usize>,
    errors: Vec<Error>,
    more_errors: usize,
}

impl Selection {
    /// `write` prints one class, and adds what it could not read to the errors.
    pub fn print(
        &self,
        console: &mut Console,
        write: impl Fn(&mut dyn Write, &str, &ClassFile<'_>, &mut Vec<Error>) -> io::Result<()> + Sync,
    ) -> io::Result<()> {
        let render = |out: &mut dyn Write, entry: &Entry| -> io::Result<Report> {
            let mut report = Report::default();
            match ClassFile::parse(entry.bytes()) {
                Ok(class) => {
                    report.selected_by = self.names_of(&class);
                    if self.classes.is_empty() || !report.selected_by.is_empty() {
                        write(out, entry.source(), &class, &mut report.errors)?;
                    }
                }
                Err(error) => report.errors.push(error),
            }
            report.more_errors = report.errors.len().saturating_sub(ERROR_LIMIT);
            report.errors.truncate(ERROR_LIMIT);
            Ok(report)
        };
        let mut is_found = vec![false; self.classes.len()];
        let mut emit = |console: &mut Console, entry: Entry, buffered: Option<(Buffer, Report)>| {
            let mut report = Report::default();
            match buffered {
                Some((Buffer(text), done)) if text.is_empty() => report = done,
                Some((Buffer(text), done)) => {
                    console.print(|out| out.write_all(&text)).map(|()| report = done)?
                }
                None => console.print(|out| render(out, &entry).map(|done| report = done))?,
            }
            console.warn_about(&entry);
            report.selected_by.iter().for_each(|&name| is_found[name] = true);
            report.errors.iter().for_each(|error| console.error(format_args!("{}: {error}", entry.source())));
            if report.more_errors > 0 {
                console.error(format_args!("{}: {} more errors", entry.source(), report.more_errors));
            }
            Ok(())
        };
        outcome(self.input.class_path().map_in_order(
            |entry| {
                let mut buffer = Buffer(Vec::with_capacity(entry.bytes().len().min(BUFFER_LIMIT)));
                let buffered = render(&mut buffer, &entry).ok().map(|report| (buffer, report));
                (entry, buffered)
            },
            |result, progress| {
                console.advance(progress);
                go_on(match result {
                    Ok((entry, buffered)) => emit(console, entry, buffered),
                    Err(error) => {
                        console.error(error);
                        Ok(())
                    }
                })
            },
        ))?;
        for (name, _) in self.classes.iter().zip(is_found).filter(|&(_, is_found)| !is_found) {
            console.error(format_args!("no class is named {name}"));
        }
        Ok(())
    }

    fn names_of(&self, class: &ClassFile<'_>) -> Vec<usize> {
        let own = class.name().unwrap_or_default();
        (0..self.classes.len())
            .filter(|&index| is_named(&*own.to_str_lossy(), &self.classes[index]))
            .collect()
    }
}

/// The declaration, whose errors also name the broken attributes and code that it had no need of.
pub fn declaration(class: &ClassFile<'_>, with_code: bool) -> ClassDeclaration {
    let mut declaration = class.declaration();
    let known: HashSet<_> = declaration.errors.iter().map(|error| (error.offset(), error.kind())).collect();
    let others = undecodable(class, with_code).into_iter();
    declaration.errors.extend(others.filter(|error| !known.contains(&(error.offset(), error.kind()))));
    declaration
}

/// The errors of decoding every attribute and, if asked, every instruction.
pub fn undecodable(class: &ClassFile<'_>, with_code: bool) -> Vec<Error> {
    let mut errors: Vec<Error> = class.all_attributes().filter_map(|it| it.decode().err()).collect();
    if with_code {
        let bodies = class.methods().filter_map(|method| method.code().ok()?);
        errors.extend(bodies.filter_map(|code| code.instructions().find_map(Result::err)));
        errors.extend(crate::code::operand_errors(class));
    }
    errors
}
