//! `dump`: declarations as JSON Lines.

mod code;
mod lazy;
mod quick;
mod without;

use std::cell::LazyCell;
use std::io;

use clap::Args;
use classnom::hierarchy::Hierarchy;
use classnom::resolve::{ClassDeclaration, DeclarationStream};
use serde::Serialize;

use self::lazy::{Later, List};
use self::quick::quick_json_line;
use self::without::Without;
use crate::classes::{self, Errors, resolve_options};
use crate::console::Console;
use crate::output::Output;
use crate::selection::{Selection, Subject};

#[derive(Args)]
pub struct Dump {
    /// Add each method's instructions
    #[arg(long)]
    code: bool,
    #[command(flatten)]
    selection: Selection,
}

#[derive(Serialize)]
struct Line<'l, C> {
    source: &'l str,
    #[serde(flatten)]
    class: C,
}

/// A declaration, whose last keys are made as they are written.
#[derive(Serialize)]
struct Streamed<'s, M, E, O> {
    #[serde(flatten)]
    head: Without<'s, ClassDeclaration>,
    methods: M,
    errors: E,
    omitted_errors: O,
}

pub fn run(dump: &Dump, console: &mut Console) -> io::Result<()> {
    let hierarchy = dump.selection.input.hierarchy(console);
    classes::print(&dump.selection, console, |out, subject| dump.write(out, subject, hierarchy.as_ref()))
}

impl Dump {
    fn write(
        &self,
        out: &mut Output<'_>,
        subject: &Subject<'_>,
        hierarchy: Option<&Hierarchy<'_>>,
    ) -> io::Result<Errors> {
        let Subject { source, class, damage, .. } = *subject;
        if let Some(damage) = damage {
            return Ok(Errors::only(damage));
        }
        let options = resolve_options(self.code, hierarchy);
        if self.code {
            let declaration = class.declaration_with(&options);
            quick_json_line(out, &Line { source, class: code::class_with_code(class, &declaration) })?;
            return Ok(Errors::of(declaration));
        }
        let stream = DeclarationStream::new(class, &options);
        let errors = LazyCell::new(|| Errors::of_stream(&stream));
        let class = Streamed {
            head: Without { keys: &["methods", "errors", "omitted_errors"], value: &stream.head },
            methods: List(|| stream.methods()),
            errors: Later(|| &errors.named),
            omitted_errors: Later(|| errors.omitted),
        };
        quick_json_line(out, &Line { source, class })?;
        Ok(Errors { named: errors.named.clone(), omitted: errors.omitted })
    }
}
