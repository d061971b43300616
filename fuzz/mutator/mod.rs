//! A mutator that knows the structure of classes and jars.
//!
//! Byte mutations seldom keep a count and a length right, and never make a thousand rows. These repeat
//! rows, share one constant among many users and nest, and keep the file readable as they do.

mod code;
mod constants;
mod multiply;
mod rows;
mod shrink;
mod tree;

use classnom::ClassFile;
use classnom::classpath::ClassPath;
use fastrand::Rng;
pub use shrink::shrink;
use tree::Tree;

use crate::archives::{self, Item};
use crate::oracles::{Input, class_from};

/// The most that a class within a jar grows to, which is the limit of an entry when limits are small.
const LARGEST_ENTRY: usize = 1 << 18;

/// The state of one mutation.
struct Mutator {
    rng: Rng,
    /// How many bytes the class may grow by.
    room: usize,
    /// Whether the target looks for cost, and so wants large inputs often.
    seeks_cost: bool,
    mutate_bytes: fn(&[u8]) -> Vec<u8>,
}

type Mutation = fn(&mut Mutator, &Tree<'_>) -> Option<Vec<u8>>;

const MUTATIONS: &[Mutation] = &[
    Mutator::repeat_row,
    Mutator::drop_row,
    Mutator::move_row,
    Mutator::nest,
    Mutator::change_number,
    Mutator::change_version,
    Mutator::damage_item,
    Mutator::share_constant,
    Mutator::swap_constant,
    Mutator::repeat_constant,
    Mutator::stretch_text,
    Mutator::replace_text,
    Mutator::swap_opcode,
    Mutator::move_target,
    Mutator::overwrite_instruction,
];

/// A mutant of at most `max_size` bytes, or none if plain byte mutations should have this turn.
pub fn mutate(
    input: Input,
    data: &[u8],
    max_size: usize,
    seed: u64,
    mutate_bytes: fn(&[u8]) -> Vec<u8>,
) -> Option<Vec<u8>> {
    let (options, file) = match input {
        Input::Bytes => return None,
        Input::Class(options) => data.split_at_checked(options)?,
        Input::ClassOrJar | Input::Costly => data.split_at_checked(1)?,
    };
    let mut mutator =
        Mutator { rng: Rng::with_seed(seed), room: 0, seeks_cost: input == Input::Costly, mutate_bytes };
    let (mut options, max_size) = (options.to_vec(), max_size.checked_sub(options.len())?);
    let is_jar = !matches!(input, Input::Class(_)) && file.starts_with(b"PK");
    let entry =
        if is_jar { ClassPath::new().bytes("x", file).entries().next().and_then(Result::ok) } else { None };
    // A class with no room left to grow is best given to other commands, and then left behind.
    let is_full = entry.as_ref().is_some_and(|it| it.bytes().len() > LARGEST_ENTRY / 2);
    let file = if is_full && mutator.one_in(6) {
        mutator.choices()
    } else if !options.is_empty()
        && (mutator.one_in(if options.len() > 1 { 2 } else { 6 }) || is_full && !mutator.one_in(4))
    {
        let position = mutator.rng.usize(..options.len());
        options[position] = mutator.rng.u8(..);
        file.to_vec()
    } else if mutator.one_in(8) {
        return None;
    } else if is_jar {
        let copies = file.windows(4).filter(|it| it == b"PK\x01\x02").count().max(1);
        mutator.jar(entry?.bytes().to_vec(), copies, max_size)?
    } else if !matches!(input, Input::Class(_)) && mutator.one_in(if mutator.seeks_cost { 2 } else { 4 }) {
        mutator.jar(class_from(file).into_owned(), 1, max_size)?
    } else if file.starts_with(b"\xCA\xFE\xBA\xBE") || mutator.one_in(4) {
        mutator.class(&class_from(file), max_size)?
    } else {
        return None;
    };
    (file.len() <= max_size).then(|| [options, file].concat())
}

impl Mutator {
    fn class(&mut self, bytes: &[u8], max_size: usize) -> Option<Vec<u8>> {
        if self.one_in(64) {
            return Some(self.choices());
        }
        let tree = Tree::of(bytes)?;
        self.room = max_size.saturating_sub(bytes.len());
        if self.one_in(if self.seeks_cost { 2 } else { 32 }) {
            return self.multiply(&tree);
        }
        (0..8).find_map(|_| MUTATIONS[self.rng.usize(..MUTATIONS.len())](self, &tree))
    }

    /// Changes a jar's first class or the number of its entries, which are all alike.
    fn jar(&mut self, mut class: Vec<u8>, mut copies: usize, max_size: usize) -> Option<Vec<u8>> {
        if self.one_in(4) {
            copies = self.times(max_size / 80);
        }
        if !self.one_in(8) {
            class = self.class(&class, if self.seeks_cost { LARGEST_ENTRY } else { max_size })?;
        }
        if !class.starts_with(b"\xCA\xFE\xBA\xBE") || self.one_in(16) {
            return Some(class);
        }
        let name = ClassFile::parse(&class).ok()?.name().ok()?.to_string();
        let first = archives::deflated(format!("{name:.40}.class"), &class);
        let alias = Item { alias_of: Some(0), data: Vec::new(), ..first.clone() };
        Some(archives::zip([first].into_iter().chain(vec![alias; copies - 1])))
    }

    /// Choices for the generator, which a later mutation turns into their class.
    fn choices(&mut self) -> Vec<u8> {
        Vec::from_iter((0..self.rng.usize(..1024)).map(|_| self.rng.u8(..)))
    }

    fn one_in(&mut self, chances: u8) -> bool {
        self.rng.u8(..chances) == 0
    }

    /// A number from 1 to `most`, whose every order of magnitude is as likely.
    fn times(&mut self, most: usize) -> usize {
        ((most as f64 + 1.0).powf(self.rng.f64()) as usize).max(1)
    }

    /// How often to add something of `size` bytes: none if there is no room for it.
    fn copies(&mut self, size: usize, most: usize) -> Option<usize> {
        let most = most.min(self.room / size.max(1));
        (most > 0)
            .then(|| if self.one_in(if self.seeks_cost { 3 } else { 16 }) { most } else { self.times(most) })
    }

    /// The row of an item that `is_wanted`. Each name is as likely, so that rare structures get their turn.
    fn pick(&mut self, tree: &Tree<'_>, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let rows = Vec::from_iter((0..tree.items.len()).filter(|&row| is_wanted(row)));
        let name = |row: usize| match tree.items[row].name {
            // The rows of many tables are called so.
            "index" => tree.parent(row).map_or("", |it| tree.items[it].name),
            name => name,
        };
        let mut names = Vec::new();
        for &row in &rows {
            if !names.contains(&name(row)) {
                names.push(name(row));
            }
        }
        let picked = self.rng.choice(names)?;
        self.rng.choice(Vec::from_iter(rows.into_iter().filter(|&row| name(row) == picked)))
    }
}
