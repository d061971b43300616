//! Which classes `show` and `dump` print.

use std::collections::HashSet;
use std::io;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use classnom::classpath::{ClassPath, Entry};
use classnom::resolve::is_named;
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

/// A class to print.
#[derive(Clone, Copy)]
pub struct Subject<'s> {
    pub source: &'s str,
    pub bytes: &'s [u8],
    /// If there is damage, only what comes before it.
    pub class: &'s ClassFile<'s>,
    /// Why the file cannot be framed.
    pub damage: Option<&'s Error>,
}

impl<'s> Subject<'s> {
    pub fn new(entry: &'s Entry, class: &'s ClassFile<'s>, damage: Option<&'s Error>) -> Self {
        Self { source: entry.source(), bytes: entry.bytes(), class, damage }
    }

    fn is_named(&self, name: &str, entry: &Entry) -> bool {
        match self.class.name() {
            Ok(_) => self.class.is_named(name),
            Err(_) => self.damage.is_some() && may_hold(entry.name(), name),
        }
    }
}

/// What a worker made of one entry.
enum Outcome<T> {
    /// With the positions of the names that select it.
    Selected(T, Vec<usize>),
    /// With the damage that may hide its name.
    Passed(Option<Error>),
}

impl Selection {
    /// Runs `map` on each selected class in parallel, and gives the results to `sink` in order.
    pub fn for_each<T: Send>(
        &self,
        console: &mut Console,
        map: impl Fn(&Subject<'_>) -> T + Sync,
        sink: impl FnMut(&mut Console, Entry, T) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut scan = Scan { console, map, sink, earlier_problems: HashSet::new() };
        let mut wanted = self.classes.clone();
        // A class nearly always lies in a file of its name, which the archives' directories tell.
        if !wanted.is_empty() {
            let names = wanted.clone();
            let likely = move |file: &str| names.iter().any(|name| may_hold(file, name));
            wanted = scan.run(&self.input.paths_alone().filter_names(likely).trust_names(true), wanted)?;
            if wanted.is_empty() {
                return Ok(());
            }
        }
        for name in scan.run(&self.input.paths_alone(), wanted)? {
            scan.console.error(format_args!("no class is named {name}"));
        }
        Ok(())
    }
}

struct Scan<'c, M, S> {
    console: &'c mut Console,
    map: M,
    sink: S,
    /// What an earlier run has reported, and a later one does not repeat.
    earlier_problems: HashSet<String>,
}

impl<T: Send, M: Fn(&Subject<'_>) -> T + Sync, S: FnMut(&mut Console, Entry, T) -> io::Result<()>>
    Scan<'_, M, S>
{
    /// Takes the classes with one of `names`, or all if there are none. Gives the names that no class has.
    fn run(&mut self, path: &ClassPath, names: Vec<String>) -> io::Result<Vec<String>> {
        let Self { console, map, sink, earlier_problems } = self;
        let mut is_found = vec![false; names.len()];
        let mut problems = HashSet::new();
        outcome(path.map_in_order(
            |entry| (examine(&entry, &names, &*map), entry),
            |result, progress| {
                console.advance(progress);
                if result.is_ok() {
                    console.saw_class();
                }
                let mut is_new = |problem: String| {
                    let is_new = !earlier_problems.contains(&problem);
                    problems.extend((!names.is_empty()).then_some(problem));
                    is_new
                };
                match result {
                    Ok((Outcome::Selected(result, selected_by), entry)) => {
                        selected_by.into_iter().for_each(|name| is_found[name] = true);
                        console.warn_about(&entry);
                        return go_on(sink(console, entry, result));
                    }
                    Ok((Outcome::Passed(Some(damage)), entry)) if is_new(entry.source().to_owned()) => {
                        console.error(format_args!("{}: {damage}", entry.source()));
                    }
                    Err(error) if is_new(error.to_string()) => console.report(&error),
                    _ => {}
                }
                go_on(Ok(()))
            },
        ))?;
        *earlier_problems = problems;
        Ok(names
            .into_iter()
            .zip(is_found)
            .filter_map(|(name, is_found)| (!is_found).then_some(name))
            .collect())
    }
}

fn examine<T>(entry: &Entry, names: &[String], map: impl Fn(&Subject<'_>) -> T) -> Outcome<T> {
    let (class, damage) = ClassFile::parse_partial(entry.bytes());
    let subject = Subject::new(entry, &class, damage.as_ref());
    let selected_by: Vec<usize> =
        (0..names.len()).filter(|&at| subject.is_named(&names[at], entry)).collect();
    if names.is_empty() || !selected_by.is_empty() {
        Outcome::Selected(map(&subject), selected_by)
    } else {
        Outcome::Passed(damage)
    }
}

/// Whether a class called `name` belongs in `file`, which may lie below any folder, as in a jmod.
fn may_hold(file: &str, name: &str) -> bool {
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let last = name.rsplit(['.', '/', '$']).next().unwrap_or(name);
    let below_folders = stem.match_indices(['/', '\\']).map(|(at, _)| &stem[at + 1..]);
    // scalac numbers a local class after its name.
    let is_numbered = stem.rsplit_once('$').is_some_and(|(before, number)| {
        number.parse::<u32>().is_ok() && before.strip_suffix(name).is_some_and(|outer| outer.ends_with('$'))
    });
    is_numbered
        || (stem.ends_with(last)
            && [stem].into_iter().chain(below_folders).any(|class| is_named(class, name)))
}
