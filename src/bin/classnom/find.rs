//! `find`: one line for each matching class, or for each use of the annotation, class or member.

use std::io::{self, Write};

use clap::builder::NonEmptyStringValueParser;
use clap::{ArgGroup, Args};
use classnom::find::{AnnotationUse, Event, Match, Member, MemberKind, Problem, Query, Use};
use classnom::grammar::MethodDescriptor;
use classnom::resolve::{ClassKind, Usage, escape};
use serde::Serialize;

use crate::console::{Console, go_on, json_line, outcome};
use crate::input::Input;

#[derive(Args)]
#[command(group = ArgGroup::new("filter").required(true).multiple(true))]
pub struct Find {
    /// Each use of the annotation of this simple or qualified name
    #[arg(long, value_name = "NAME", group = "filter", value_parser = NonEmptyStringValueParser::new())]
    pub annotation: Option<String>,
    /// Classes that extend or implement this one, through any classes among the paths or on the class path
    #[arg(long, value_name = "NAME", group = "filter", value_parser = NonEmptyStringValueParser::new())]
    pub subtype_of: Option<String>,
    /// Each use of this class, or of its members of this name, also through a subclass: System#exit
    #[arg(long, value_name = "CLASS[#MEMBER]", group = "filter", value_parser = target)]
    pub uses: Option<String>,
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
struct Line<'l, T> {
    source: &'l str,
    class: &'l str,
    kind: ClassKind,
    #[serde(flatten)]
    found: Option<&'l T>,
}

fn target(text: &str) -> Result<String, &'static str> {
    match text.split_once('#').unwrap_or((text, "any")) {
        ("", _) => Err("a class must be named, as in System#exit"),
        (_, member) if member.is_empty() || member.starts_with('(') => {
            Err("a member's name must follow the #")
        }
        (_, member) if member.find('(').is_some_and(|at| !starts_descriptor(&member[at..])) => {
            Err("parameters are written as in a descriptor: String#valueOf(I), List#add(Ljava/lang/Object;)")
        }
        (class, _) if class.contains(['(', ':']) => Err("a # must stand before a member, as in System#exit"),
        _ => Ok(text.to_owned()),
    }
}

fn starts_descriptor(text: &str) -> bool {
    let endings = ["", "I", ")V", "I)V", "A;", "A;)V"];
    endings.iter().any(|ending| MethodDescriptor::parse(&format!("{text}{ending}")).is_ok())
}

/// `System#exit` for `System.exit`: a name in lower case after a class's is seldom that of a class.
fn as_member(target: &str) -> Option<String> {
    let (class, member) = target.rsplit_once('.').filter(|_| !target.contains('#'))?;
    let follows_class = class.rsplit('.').next()?.starts_with(char::is_uppercase);
    (follows_class && member.starts_with(char::is_lowercase)).then(|| format!("{class}#{member}"))
}

pub fn run(arguments: &Find, console: &mut Console) -> io::Result<()> {
    let query = if arguments.records { Query::new().records() } else { Query::new() };
    let query = arguments.annotation.as_deref().into_iter().fold(query, Query::annotation);
    let query = arguments.subtype_of.as_deref().into_iter().fold(query, Query::subtype_of);
    let query = arguments.uses.as_deref().into_iter().fold(query, Query::uses);
    let (path, consulted) = (arguments.input.paths_alone(), arguments.input.hierarchy(console));
    if let Some(member) = arguments.uses.as_deref().and_then(as_member) {
        console.warning(format_args!(
            "--uses takes this for a class; for the member, write {}",
            escape(&member)
        ));
    }
    let mut is_class = true;
    let sink = |event| {
        match event {
            Event::Match(found) => return go_on(console.print(|out| write(out, &found, arguments.json))),
            Event::Problem(Problem::Container(error)) => {
                is_class = false;
                console.report(&error);
            }
            Event::Problem(problem) if problem.is_warning() => console.warning(problem),
            Event::Problem(problem) => console.error(problem),
            Event::Progress(progress) => {
                // Each result ends with its progress, and is a class unless its container failed.
                if std::mem::replace(&mut is_class, true) {
                    console.saw_class();
                }
                console.advance(progress);
            }
            _ => {}
        }
        go_on(Ok(()))
    };
    outcome(match &consulted {
        Some(consulted) => query.stream_with(&path, consulted, sink),
        None => query.stream(&path, sink),
    })
}

fn write(out: &mut dyn Write, class: &Match, json: bool) -> io::Result<()> {
    if class.uses.is_empty() && class.references.is_empty() {
        return write_line(out, class, None::<&Use>, json, describe_use);
    }
    class.uses.iter().try_for_each(|it| write_line(out, class, Some(it), json, describe_annotation))?;
    class.references.iter().try_for_each(|it| write_line(out, class, Some(it), json, describe_use))
}

fn write_line<T: Serialize>(
    out: &mut dyn Write,
    class: &Match,
    found: Option<&T>,
    json: bool,
    describe: fn(&mut dyn Write, &T) -> io::Result<()>,
) -> io::Result<()> {
    if json {
        return json_line(out, &Line { source: &class.source, class: &class.class, kind: class.kind, found });
    }
    write!(out, "{}", escape(&class.class))?;
    found.into_iter().try_for_each(|found| describe(out, found))?;
    writeln!(out, "\t{}", escape(&class.source))
}

/// The place and the annotation, each behind a tab.
fn describe_annotation(out: &mut dyn Write, found: &AnnotationUse) -> io::Result<()> {
    describe_member(out, found.member.as_ref())?;
    found.parameter.iter().try_for_each(|index| write!(out, ", parameter {index}"))?;
    found.target_type.iter().try_for_each(|target| write!(out, ", {target}"))?;
    found.type_text.iter().try_for_each(|ty| write!(out, " {ty}"))?;
    if found.parameters_uncertain {
        write!(out, " (alignment uncertain)")?;
    }
    write!(out, "\t{}", found.annotation)
}

/// The place and what is used there, each behind a tab.
fn describe_use(out: &mut dyn Write, found: &Use) -> io::Result<()> {
    describe_member(out, found.member.as_ref())?;
    match (found.line, found.code_offset) {
        (Some(line), _) => write!(out, ", line {line}"),
        (None, Some(offset)) => write!(out, ", offset {offset}"),
        (None, None) => Ok(()),
    }?;
    if found.usage != Usage::Instruction {
        write!(out, ", {}", found.usage)?;
    }
    write!(out, "\t{}", escape(&found.target))?;
    found.target_member.iter().try_for_each(|it| {
        let descriptor = if it.kind == MemberKind::Method { &it.descriptor } else { "" };
        write!(out, "#{}{}", escape(&it.name), escape(descriptor))
    })
}

fn describe_member(out: &mut dyn Write, member: Option<&Member>) -> io::Result<()> {
    match member {
        Some(it) if it.kind == MemberKind::Method => {
            write!(out, "\tmethod {}{}", escape(&it.name), escape(&it.descriptor))
        }
        Some(it) if it.kind == MemberKind::Field => write!(out, "\tfield {}", escape(&it.name)),
        Some(it) => write!(out, "\tcomponent {}", escape(&it.name)),
        None => write!(out, "\tclass"),
    }
}
