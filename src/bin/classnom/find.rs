//! `find`: one line for each matching class, or for each use of the annotation.

use std::io::{self, Write};

use clap::builder::NonEmptyStringValueParser;
use clap::{ArgGroup, Args};
use classnom::find::{AnnotationUse, Event, Match, MemberKind, Query};
use classnom::resolve::{ClassKind, escape};
use serde::Serialize;

use crate::console::{Console, go_on, json_line, outcome};
use crate::input::Input;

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

#[derive(Serialize)]
struct Line<'l> {
    source: &'l str,
    class: &'l str,
    kind: ClassKind,
    #[serde(flatten)]
    found: Option<&'l AnnotationUse>,
}

pub fn run(arguments: &Find, console: &mut Console) -> io::Result<()> {
    let query = if arguments.records { Query::new().records() } else { Query::new() };
    let query = arguments.annotation.as_deref().into_iter().fold(query, Query::annotation);
    let query = arguments.subtype_of.as_deref().into_iter().fold(query, Query::subtype_of);
    outcome(query.stream(&arguments.input.class_path(), |event| {
        match event {
            Event::Match(found) => return go_on(console.print(|out| write(out, &found, arguments.json))),
            Event::Problem(problem) if problem.is_warning() => console.warning(problem),
            Event::Problem(problem) => console.error(problem),
            Event::Progress(progress) => console.advance(progress),
            _ => {}
        }
        go_on(Ok(()))
    }))
}

fn write(out: &mut dyn Write, class: &Match, json: bool) -> io::Result<()> {
    let mut uses = class.uses.iter().map(Some).chain(class.uses.is_empty().then_some(None));
    if json {
        return uses.try_for_each(|found| {
            json_line(out, &Line { source: &class.source, class: &class.class, kind: class.kind, found })
        });
    }
    let (name, source) = (escape(&class.class).to_string(), format!("\t{}\n", escape(&class.source)));
    uses.try_for_each(|found| {
        out.write_all(name.as_bytes())?;
        found.iter().try_for_each(|found| describe(out, found))?;
        out.write_all(source.as_bytes())
    })
}

/// The place and the annotation, each behind a tab.
fn describe(out: &mut dyn Write, found: &AnnotationUse) -> io::Result<()> {
    match &found.member {
        Some(it) if it.kind == MemberKind::Method => {
            write!(out, "\tmethod {}{}", escape(&it.name), escape(&it.descriptor))
        }
        Some(it) if it.kind == MemberKind::Field => write!(out, "\tfield {}", escape(&it.name)),
        Some(it) => write!(out, "\tcomponent {}", escape(&it.name)),
        None => write!(out, "\tclass"),
    }?;
    found.parameter.iter().try_for_each(|index| write!(out, ", parameter {index}"))?;
    found.target_type.iter().try_for_each(|target| write!(out, ", {target}"))?;
    found.type_text.iter().try_for_each(|ty| write!(out, " {ty}"))?;
    write!(out, "\t{}", found.annotation)
}
