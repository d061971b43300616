//! `dump`: declarations as JSON Lines.

mod code;
mod without;

use std::io;

use clap::Args;
use classnom::hierarchy::Hierarchy;
use serde::Serialize;

use crate::classes::{self, Errors, declaration};
use crate::console::Console;
use crate::json::json_line;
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
        let declaration = declaration(class, self.code, hierarchy);
        if self.code {
            json_line(out, &Line { source, class: code::class_with_code(class, &declaration) })?;
        } else {
            json_line(out, &Line { source, class: &declaration })?;
        }
        Ok(Errors::of(declaration))
    }
}
