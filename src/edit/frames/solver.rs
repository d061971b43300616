//! Gives each merge a class that takes all that flows into it, and that suits all its uses.
//!
//! Most need no lookup. A value that is never used as a class can be an `Object`. One that is used as
//! a single class can be that class, since otherwise no frame would make the code valid.

use std::collections::{BTreeSet, HashSet};

use super::Framer;
use crate::edit::{Error, Result};
use crate::flow::{Member, Name};
use crate::format::{Code, ConstantKind, ConstantPool, MethodInfo};
use crate::hierarchy::{self, package_of};

/// The steps that a question to the hierarchy counts as.
const LOOKUP: usize = 100;

type Answer<T> = std::result::Result<T, hierarchy::Error>;

pub(super) struct Solver<'s, 'h> {
    framer: &'s mut Framer<'h>,
    pool: &'s ConstantPool<'s>,
    method: &'s MethodInfo<'s>,
    old_code: &'s Code<'s>,
    /// Pairs of a class and one that the old code uses it as, sorted. They are found on first need.
    old_assignments: Option<Vec<(Name, Name)>>,
    /// For each merge, those that it flows into.
    outputs: Vec<Vec<usize>>,
    /// For each merge, the number of the last walk that came to it.
    visits: Vec<usize>,
    walk: usize,
}

/// What the class of a merge must suit.
#[derive(Default)]
struct Demands {
    uses: BTreeSet<Name>,
    members: Vec<Member>,
}

impl<'s, 'h> Solver<'s, 'h> {
    pub fn new(
        framer: &'s mut Framer<'h>,
        pool: &'s ConstantPool<'s>,
        method: &'s MethodInfo<'s>,
        old_code: &'s Code<'s>,
    ) -> Self {
        let merges = &framer.machine.policy;
        let (mut outputs, visits) = (vec![Vec::new(); merges.all.len()], vec![0; merges.all.len()]);
        for (row, merge) in merges.all.iter().enumerate() {
            merge
                .inputs
                .iter()
                .filter_map(|&input| merges.row(input))
                .for_each(|input| outputs[input].push(row));
        }
        Self { framer, pool, method, old_code, old_assignments: None, outputs, visits, walk: 0 }
    }

    pub fn solve(mut self, code: &[u8]) -> Result<()> {
        // Later merges are mostly further on in the code, and their classes then bound the earlier ones.
        for row in (0..self.outputs.len()).rev() {
            let offset = self.framer.machine.policy.all[row].offset;
            let class = self.class_of(row).map_err(|error| error.at_offset(code, offset))?;
            self.framer.machine.policy.all[row].class = Some(class);
        }
        Ok(())
    }

    fn class_of(&mut self, row: usize) -> Result<Name> {
        let Demands { mut uses, members } = self.demands(row)?;
        self.framer.budget.spend(LOOKUP * (uses.len() + members.len()))?;
        let mut doubt = None;
        for member in &members {
            match self.is_protected_from_here(member) {
                Ok(false) => {}
                Ok(true) => uses.extend(self.framer.machine.this_class.name()),
                Err(error) if !self.has_foreign_source(row, member)? => doubt = Some(error),
                Err(_) => {}
            }
        }
        if uses.len() > 1 {
            // The verifier lets any class pass as an interface.
            uses.retain(|&class| !self.is_interface(class));
        }
        if uses.len() <= 1 && doubt.is_none() {
            return Ok(uses.first().copied().unwrap_or(Name::OBJECT));
        }
        let sources = self.sources(row)?;
        match self.common_superclass(&sources)? {
            Ok(class) => Ok(class),
            Err(missing) => {
                let proven = self.proven_class(&sources, &uses, doubt.is_some())?;
                proven.ok_or_else(|| Error::from(missing))
            }
        }
    }

    /// The uses of a merge, and of those that it flows into.
    fn demands(&mut self, row: usize) -> Result<Demands> {
        let (mut demands, mut pending) = (Demands::default(), self.start_walk(row));
        while let Some(row) = pending.pop() {
            let merge = &self.framer.machine.policy.all[row];
            self.framer
                .budget
                .spend(10 * (1 + merge.uses.len() + merge.members.len()) + self.outputs[row].len())?;
            if let Some(class) = merge.class {
                demands.uses.extend(Some(class).filter(|&class| class != Name::OBJECT));
                continue;
            }
            demands.uses.extend(&merge.uses);
            demands.members.extend(&merge.members);
            let is_new =
                |&&output: &&usize| std::mem::replace(&mut self.visits[output], self.walk) != self.walk;
            pending.extend(self.outputs[row].iter().filter(is_new));
        }
        Ok(demands)
    }

    /// The classes that flow into a merge, also through others.
    fn sources(&mut self, row: usize) -> Result<BTreeSet<Name>> {
        let (mut sources, mut pending) = (BTreeSet::new(), self.start_walk(row));
        let merges = &self.framer.machine.policy;
        while let Some(row) = pending.pop() {
            self.framer.budget.spend(10 * merges.all[row].inputs.len())?;
            for &input in &merges.all[row].inputs {
                match merges.row(input).map(|row| (row, merges.all[row].class)) {
                    None => _ = sources.insert(input),
                    Some((_, Some(class))) => _ = sources.insert(class),
                    Some((row, None)) if self.visits[row] != self.walk => {
                        self.visits[row] = self.walk;
                        pending.push(row);
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(sources)
    }

    fn start_walk(&mut self, row: usize) -> Vec<usize> {
        self.walk += 1;
        self.visits[row] = self.walk;
        vec![row]
    }

    /// Whether `member` may be used only on instances of the current class (JVMS 4.10.1.8).
    fn is_protected_from_here(&mut self, member: &Member) -> Answer<bool> {
        let machine = &self.framer.machine;
        let (Some(class), Some(this), Some(superclass)) =
            (member.class.name(), machine.this_class.name(), machine.super_class.name())
        else {
            return Ok(false);
        };
        let text = |index| self.pool.text(index).unwrap_or_default();
        let (name, descriptor) = (text(member.name_index), text(member.descriptor_index));
        if class == Name::OBJECT || class == this {
            return Ok(class != this && (name == "clone" || name == "finalize"));
        }
        let (hierarchy, names) = (self.framer.hierarchy, &machine.symbols.names);
        let is_inherited = || match hierarchy.is_subtype(names.text(superclass), names.text(class)) {
            _ if superclass == Name::OBJECT => Ok(false),
            answer => answer,
        };
        let is_protected = || {
            let found = match member.kind {
                ConstantKind::Fieldref => hierarchy.resolve_field(names.text(class), name, descriptor)?,
                _ => hierarchy.resolve_method(names.text(class), name, descriptor)?,
            };
            let package = package_of(names.text(this).as_bytes());
            Ok(found.is_some_and(|it| it.is_protected() && it.class().package().as_bytes() != package))
        };
        match is_inherited() {
            Ok(false) => Ok(false),
            is_inherited => Ok(is_protected()? && is_inherited?),
        }
    }

    /// Whether a source is plainly no subclass of the current class. Valid code then cannot be using
    /// `member` as a protected one.
    fn has_foreign_source(&mut self, row: usize, member: &Member) -> Result<bool> {
        let sources = self.sources(row)?;
        let machine = &self.framer.machine;
        let is_platform = |name: Name| machine.symbols.names.text(name).as_bytes().starts_with(b"java/");
        Ok(member.class.name().is_some_and(|class| sources.contains(&class))
            || !machine.this_class.name().is_some_and(is_platform) && sources.into_iter().any(is_platform))
    }

    fn is_interface(&self, class: Name) -> bool {
        let name = self.framer.machine.symbols.names.text(class);
        self.framer.hierarchy.header_of(name.as_bytes()).is_ok_and(|header| header.is_interface())
    }

    /// The class that is being edited need not be in the hierarchy, and goes before what is.
    fn superclass(&mut self, class: Name) -> Answer<Option<Name>> {
        let machine = &mut self.framer.machine;
        if class == Name::OBJECT {
            return Ok(None);
        } else if machine.this_class.name() == Some(class) {
            return Ok(machine.super_class.name());
        }
        let names = &mut machine.symbols.names;
        let header = self.framer.hierarchy.header_of(names.text(class).as_bytes())?;
        Ok(header.super_name().and_then(|name| names.intern(name.as_bytes()).ok()))
    }

    fn common_superclass(&mut self, classes: &BTreeSet<Name>) -> Result<Answer<Name>> {
        let (mut common, mut missing) = (None::<Vec<Name>>, None);
        for &class in classes {
            let mut chain = vec![class];
            while let Some(last) = chain.last().copied().filter(|_| chain.len() <= hierarchy::MAX_DEPTH) {
                self.framer.budget.spend(LOOKUP + common.as_ref().map_or(0, Vec::len))?;
                match self.superclass(last) {
                    Ok(Some(superclass)) => chain.push(superclass),
                    answer => {
                        missing = missing.or(answer.err());
                        break;
                    }
                }
            }
            common.get_or_insert_with(|| chain.clone()).retain(|class| chain.contains(class));
        }
        let nearest = common.and_then(|common| common.first().copied());
        Ok(nearest.map_or_else(|| missing.map_or(Ok(Name::OBJECT), Err), Ok))
    }

    /// The narrowest class that the hierarchy and the old code together show to be right. A use is
    /// right for all sources, unless the value `may_be_protected` and so needs to be narrower.
    fn proven_class(
        &mut self,
        sources: &BTreeSet<Name>,
        uses: &BTreeSet<Name>,
        may_be_protected: bool,
    ) -> Result<Option<Name>> {
        let mut common = None::<BTreeSet<Name>>;
        for &source in sources {
            let above = self.known_supertypes(source)?;
            common
                .get_or_insert_with(|| above.iter().copied().collect())
                .retain(|class| above.contains(class));
        }
        let mut candidates = common.unwrap_or_default();
        if !may_be_protected {
            candidates.extend(uses);
        }
        let mut narrowest = None;
        for candidate in candidates {
            let above = self.known_supertypes(candidate)?;
            let suits_uses = sources.contains(&candidate) || uses.iter().all(|class| above.contains(class));
            if suits_uses && narrowest.is_none_or(|narrowest| above.contains(&narrowest)) {
                narrowest = Some(candidate);
            }
        }
        Ok(narrowest)
    }

    /// `class`, and all that it is known to pass as.
    fn known_supertypes(&mut self, class: Name) -> Result<HashSet<Name>> {
        if self.old_assignments.is_none() {
            self.old_assignments = Some(self.framer.old_assignments(self.pool, self.method, self.old_code));
        }
        let (mut found, mut pending) = (HashSet::new(), vec![class]);
        while let Some(class) = pending.pop() {
            self.framer.budget.spend(LOOKUP)?;
            if found.insert(class) {
                pending.extend(self.superclass(class).unwrap_or_default());
                let pairs = self.old_assignments.as_deref().unwrap_or_default();
                let own = &pairs[pairs.partition_point(|pair| pair.0 < class)..];
                pending.extend(own.iter().take_while(|pair| pair.0 == class).map(|pair| pair.1));
            }
        }
        Ok(found)
    }
}
