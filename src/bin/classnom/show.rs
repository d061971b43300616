//! `show`: declarations as Java, and the options of its other forms.

use std::cell::RefCell;
use std::io::{self, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use clap::Args;
use classnom::ClassFile;
use classnom::hierarchy::Hierarchy;
use classnom::resolve::{ClassDeclaration, DeclarationStream, Listing, TextOptions, escape};
use classnom::verify::Verifier;

use crate::classes::{self, Errors, resolve_options};
use crate::console::Console;
use crate::frames::FrameLines;
use crate::output::Output;
use crate::selection::{Selection, Subject};
use crate::{page, raw};

/// The characters of a value that are shown without `--full`.
const LONGEST_VALUE: usize = 200;

#[derive(Args)]
pub struct Show {
    /// Add each method's instructions
    #[arg(long)]
    code: bool,
    /// Add the instructions, each with the types on the stack and in the locals before it
    #[arg(long, conflicts_with = "raw")]
    frames: bool,
    /// Only the API: what is public or protected, and not synthetic
    #[arg(long, conflicts_with = "raw")]
    public: bool,
    /// Only fields and methods of this name; may be repeated
    #[arg(long = "member", value_name = "NAME", conflicts_with = "raw")]
    members: Vec<String>,
    /// Leave packages out of names
    #[arg(long)]
    short: bool,
    /// Do not cut long values
    #[arg(long)]
    full: bool,
    /// List the constant pool and every structure with its byte offset instead
    #[arg(long)]
    raw: bool,
    /// With --raw, write a web page that maps the bytes of one class
    #[arg(long, requires = "raw")]
    html: bool,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(show: &Show, console: &mut Console) -> io::Result<()> {
    let options = show.text_options();
    if show.html {
        page::run(&show.selection, options, console)
    } else if show.raw {
        classes::print(&show.selection, console, |out, subject| raw::write(out, subject, options))
    } else {
        let hierarchy = show.selection.input.hierarchy(console);
        let is_member_found = show.members.iter().map(|_| AtomicBool::default()).collect();
        let printer = Printer { show, options, hierarchy, is_member_found };
        classes::print(&show.selection, console, |out, subject| printer.write(out, subject))?;
        printer.report_absent_members(console);
        Ok(())
    }
}

impl Show {
    fn has_code(&self) -> bool {
        self.code || self.frames
    }

    fn text_options(&self) -> TextOptions<'_> {
        let mut options = TextOptions::default();
        options.short_names = self.short;
        options.max_value_length = (!self.full || self.html).then_some(LONGEST_VALUE);
        options.hidden_parameters = self.has_code();
        options.public_only = self.public;
        options.members = &self.members;
        options.origin = true;
        options
    }
}

struct Printer<'p> {
    show: &'p Show,
    options: TextOptions<'p>,
    hierarchy: Option<Hierarchy<'static>>,
    /// For each `--member`, whether some class has listed it.
    is_member_found: Vec<AtomicBool>,
}

impl Printer<'_> {
    fn write(&self, out: &mut Output<'_>, subject: &Subject<'_>) -> io::Result<Errors> {
        let Subject { source, class, damage, .. } = *subject;
        if let Some(damage) = damage {
            return Ok(Errors::only(damage));
        }
        let options = resolve_options(self.show.has_code(), self.hierarchy.as_ref());
        let heading =
            |out: &mut Output<'_>| writeln!(out, "// {} (version {})", escape(source), class.version);
        if !self.show.has_code() && !self.show.public && self.show.members.is_empty() {
            let stream = DeclarationStream::new(class, &options);
            heading(out)?;
            writeln!(out, "{}\n", stream.display_as(self.options))?;
            return Ok(Errors::of_stream(&stream));
        }
        let declaration = class.declaration_with(&options);
        if self.options.selects_any(&declaration) {
            self.note_members_of(&declaration);
            heading(out)?;
            if self.show.has_code() {
                self.write_with_code(out, class, &declaration)?;
            } else {
                writeln!(out, "{}", declaration.display_as(self.options))?;
            }
            writeln!(out)?;
        }
        Ok(Errors::of(declaration))
    }

    fn note_members_of(&self, class: &ClassDeclaration) {
        let mut options = self.options;
        for (name, is_found) in self.show.members.chunks(1).zip(&self.is_member_found) {
            options.members = name;
            is_found.fetch_or(options.selects_any(class), Relaxed);
        }
    }

    fn report_absent_members(&self, console: &mut Console) {
        let scope = if self.show.public { " of the API" } else { "" };
        for (name, is_found) in self.show.members.iter().zip(&self.is_member_found) {
            if !is_found.load(Relaxed) {
                console.error(format_args!("no field or method{scope} is named {name}"));
            }
        }
    }

    fn write_with_code(
        &self,
        out: &mut Output<'_>,
        class: &ClassFile<'_>,
        declaration: &ClassDeclaration,
    ) -> io::Result<()> {
        let (listing, no_classes) = (Listing::new(class, self.options), Hierarchy::empty());
        let hierarchy = self.hierarchy.as_ref().unwrap_or(&no_classes);
        let verifier = self.show.frames.then(|| RefCell::new(Verifier::new(class, hierarchy)));
        let methods: Vec<_> = class.methods().collect();
        let text = declaration.display_as_with(self.options, |f, index| {
            let code = match methods[index].code() {
                Ok(Some(code)) => code,
                Ok(None) => return f.write_str(";"),
                Err(error) => {
                    return write!(f, " {{\n        // the code is unread: {}\n    }}", error.kind());
                }
            };
            let frames = verifier.as_ref().map(|verifier| verifier.borrow_mut().frames(&methods[index]));
            let mut lines = FrameLines::new(frames.unwrap_or_default(), self.show.short);
            f.write_str(" {\n")?;
            listing.write_body(f, &code, &declaration.methods[index], |f, offset| {
                lines.write_before(f, offset)
            })?;
            lines.write_failure(f)?;
            f.write_str("    }")
        });
        writeln!(out, "{text}")?;
        // A few members would be lost among the bootstrap methods of all the others.
        if self.show.members.is_empty() { write!(out, "{}", listing.bootstrap_methods()) } else { Ok(()) }
    }
}
