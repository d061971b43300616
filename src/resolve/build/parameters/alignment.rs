//! Which parameters of a descriptor the source declares, and so which rows of each table are whose.

use std::ops::Range;

/// The hidden and the declared parameters of one descriptor.
#[derive(Clone, Debug)]
pub(in crate::resolve::build) struct Alignment {
    total: usize,
    /// For each parameter; empty if none is hidden.
    hidden: Vec<bool>,
    /// The parameter that is the enclosing instance.
    pub outer: Option<usize>,
    /// The parameters that a table describes if it leaves out only some of the hidden ones.
    pub partial_table: Range<usize>,
    pub certain: bool,
}

/// The parameters that the rows of one table describe.
#[derive(Clone, Copy)]
pub(super) struct RowOwners {
    first: usize,
    skips_hidden: bool,
    /// Whether the number of rows settles this.
    pub is_settled: bool,
}

impl RowOwners {
    pub fn starting_at(first: usize) -> Self {
        Self { first, skips_hidden: false, is_settled: true }
    }
}

impl Alignment {
    #[inline]
    pub fn all_declared(total: usize) -> Self {
        Self { total, hidden: Vec::new(), outer: None, partial_table: 0..total, certain: true }
    }

    /// With this many hidden parameters at each end. One alone at the start is the enclosing instance.
    pub fn between(total: usize, leading: usize, trailing: usize) -> Self {
        let leading = leading.min(total);
        let mut alignment = Self::all_declared(total);
        (alignment.outer, alignment.partial_table) = ((leading == 1).then_some(0), leading..total);
        alignment.hide_outside(leading..total.saturating_sub(trailing));
        alignment
    }

    pub fn hide(&mut self, index: usize) {
        self.hidden.resize(self.total, false);
        self.hidden[index] = true;
    }

    pub fn hide_outside(&mut self, range: Range<usize>) {
        (0..self.total).filter(|index| !range.contains(index)).for_each(|index| self.hide(index));
    }

    pub fn certain_if(self, certain: bool) -> Self {
        Self { certain: self.certain && certain, ..self }
    }

    #[inline]
    pub fn is_hidden(&self, index: usize) -> bool {
        self.hidden.get(index) == Some(&true)
    }

    /// The index of the declared parameter that a `formal_parameter_target` means. None is looked for past
    /// the 255 that the JVM takes.
    pub fn nth_declared(&self, position: u8) -> Option<usize> {
        (0..self.total.min(256)).filter(|&index| !self.is_hidden(index)).nth(position.into())
    }

    /// The indices of the declared parameters.
    fn declared(&self) -> impl Iterator<Item = usize> {
        (0..self.total).filter(|&index| !self.is_hidden(index))
    }

    #[inline]
    pub(super) fn owners_of(&self, rows: usize) -> RowOwners {
        if rows >= self.total {
            RowOwners { is_settled: rows == self.total, ..RowOwners::starting_at(0) }
        } else if rows == self.declared().count() {
            RowOwners { skips_hidden: true, ..RowOwners::starting_at(0) }
        } else if rows == self.partial_table.len() {
            RowOwners::starting_at(self.partial_table.start)
        } else {
            let first = self.declared().next().unwrap_or(self.partial_table.start).min(self.total - rows);
            RowOwners { is_settled: false, ..RowOwners::starting_at(first) }
        }
    }

    /// The index of each row's parameter. It goes on past the last parameter.
    #[inline]
    pub(super) fn indices(&self, owners: RowOwners) -> impl Iterator<Item = usize> {
        (owners.first..).filter(move |&index| !(owners.skips_hidden && self.is_hidden(index)))
    }
}
