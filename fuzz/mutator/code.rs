//! Mutations that keep code decodable, and so reach the rules on types.

use classnom::format::Instructions;

use super::Mutator;
use super::tree::Tree;

impl Mutator {
    fn pick_instruction(&mut self, tree: &Tree<'_>) -> Option<usize> {
        self.pick(tree, |row| tree.is_instruction(row))
    }

    /// Swaps an opcode for one whose instruction is as long, most often a neighbour.
    pub(super) fn swap_opcode(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let row = self.pick_instruction(tree)?;
        let (old, is_near) = (tree.part(row), self.rng.bool());
        let position = usize::from(old[0] == 0xC4);
        let new = (0..32).find_map(|_| {
            let mut new = old.to_vec();
            new[position] = if is_near {
                old[position].wrapping_add_signed(self.rng.i8(-5..=5))
            } else {
                self.rng.u8(..0xCA)
            };
            let mut decoded = Instructions::new(&new);
            let is_one = decoded.next()?.is_ok() && decoded.next().is_none();
            (is_one && new != old).then_some(new)
        })?;
        tree.replace(row, &new)
    }

    /// Swaps an instruction with the next, or covers it with `nop`s or with short instructions.
    pub(super) fn overwrite_instruction(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let row = self.pick_instruction(tree)?;
        let old = tree.part(row);
        match self.rng.u8(..3) {
            0 => tree.replace(row, &vec![0; old.len()]),
            // Loads, stores and the instructions that only move the stack.
            1 => {
                let mut short =
                    |_| self.rng.choice([0x1A..0x36, 0x3B..0x60, 0x57..0x60]).map(|it| self.rng.u8(it));
                tree.replace(row, &old.iter().map(&mut short).collect::<Option<Vec<_>>>()?)
            }
            _ => {
                let next = (row + 1..tree.items.len()).find(|&it| tree.parent(it) == tree.parent(row))?;
                tree.splice(
                    row,
                    tree.range(row).start..tree.range(next).end,
                    &[tree.part(next), old].concat(),
                )
            }
        }
    }

    /// Moves a branch, or an end of a handler, to another instruction of the method.
    pub(super) fn move_target(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let is_branch = |row: usize| {
            let holder = tree.parent(row).filter(|&it| tree.is_instruction(it) && row > it + 1);
            holder.is_some_and(|it| matches!(tree.part(it)[0], 0x99..=0xA8 | 0xC6..=0xC9))
        };
        let is_offset =
            |row: usize| matches!(tree.items[row].name, "start_pc" | "end_pc" | "handler_pc" | "offset");
        let row = self.pick(tree, |row| is_branch(row) || is_offset(row))?;
        let code = (0..row).rfind(|&it| tree.items[it].name == "code")?;
        let target = tree.items[self.pick(tree, |it| tree.parent(it) == Some(code))?].offset;
        let origin = tree.items[if is_branch(row) { tree.parent(row)? } else { code }].offset;
        tree.with_number(row, target as i64 - origin as i64)
    }
}
