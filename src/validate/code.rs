//! The `Code` attribute (JVMS 4.7.3), with its handlers and line numbers.

use std::mem;

use super::Rule;
use super::checker::Checker;
use super::instruction::Branch;
use super::local_variable::Variables;
use super::member::Entry;
use crate::flow::{Reused, reused};
use crate::format::{
    Attribute, AttributeKind, Code, ConstantKind, ExceptionHandler, LineNumber, Location, table,
};

const MAX_CODE_LENGTH: usize = 65_535;

/// Room that each method uses in its turn.
pub(super) struct Buffers {
    starts: Reused<bool>,
    branches: Reused<Branch>,
    pub variables: Variables,
    /// For [`Slots`](super::stack_map::Slots).
    pub locals: Reused<u32>,
}

impl Buffers {
    pub fn new() -> Self {
        Self {
            starts: reused!(bool),
            branches: reused!(Branch),
            variables: Variables::new(),
            locals: reused!(u32),
        }
    }
}

/// What the tables of a `Code` attribute are checked against.
pub(super) struct Layout<'c> {
    pub code: &'c Code<'c>,
    /// Whether an instruction starts at each offset; none if the code does not decode.
    pub starts: Option<&'c [bool]>,
}

impl Layout<'_> {
    pub fn len(&self) -> usize {
        self.code.code.len()
    }

    /// Whether `pc` is known to lie within an instruction, past its opcode.
    pub fn splits(&self, pc: impl Into<usize>) -> bool {
        self.starts.and_then(|starts| starts.get(pc.into())) == Some(&false)
    }
}

impl<'a> Checker<'a> {
    /// `entry` is absent if the method's descriptor is broken.
    pub fn check_code(&mut self, at: usize, code: &Code<'a>, entry: Option<Entry>) {
        let (max_locals, length) = (code.max_locals, code.code.len());
        if let Some(slots) = entry.map(Entry::slots).filter(|&slots| slots > max_locals.into()) {
            self.error(
                Rule::MaxLocals,
                at + 2,
                format_args!("max_locals is {max_locals}; the parameters need {slots}"),
            );
        }
        if !(1..=MAX_CODE_LENGTH).contains(&length) {
            self.error(
                Rule::CodeLength,
                at + 4,
                format_args!("code_length is {length}; it must be 1 to {MAX_CODE_LENGTH}"),
            );
        }
        let (mut starts, mut branches) =
            (mem::take(&mut *self.buffers.starts), mem::take(&mut *self.buffers.branches));
        starts.clear();
        starts.resize(length, false);
        branches.clear();
        let decodes = self.check_instructions(at + 8, code, &mut starts, &mut branches);
        self.check_code_tables(code, Layout { code, starts: decodes.then_some(&starts) }, entry);
        (*self.buffers.starts, *self.buffers.branches) = (starts, branches);
    }

    fn check_code_tables(&mut self, code: &Code<'a>, layout: Layout<'_>, entry: Option<Entry>) {
        let length = layout.len();
        for (at, handler) in self.rows(&code.exception_table) {
            self.check_handler(at, handler, &layout);
        }
        let shortcut =
            |this: &mut Self, kind, body: &'a [u8]| this.check_usual_table(kind, body, &layout, entry);
        self.check_attributes_with(shortcut, None, &code.attributes, Location::Code, |this, _, attribute| {
            match attribute {
                Attribute::LineNumberTable(lines) => {
                    for (at, line) in
                        this.rows(&lines).filter(|(_, line)| usize::from(line.start_pc) >= length)
                    {
                        let message = format_args!(
                            "line {} starts at {}; the code ends at {length}",
                            line.line_number, line.start_pc
                        );
                        this.error(Rule::LineNumber, at, message);
                    }
                }
                Attribute::LocalVariableTable(rows) => this.check_variables(&rows, &layout),
                Attribute::LocalVariableTypeTable(rows) => this.check_variable_types(&rows, &layout),
                Attribute::StackMapTable(frames) => this.check_frames(&frames, &layout, entry),
                _ => {}
            }
        });
        self.match_variables();
    }

    /// Checks the tables that most code has, without making an `Attribute` of them.
    /// It says whether it did, which it does only if their length is right.
    #[inline(always)]
    fn check_usual_table(
        &mut self,
        kind: AttributeKind,
        body: &'a [u8],
        layout: &Layout<'_>,
        entry: Option<Entry>,
    ) -> bool {
        match kind {
            AttributeKind::LineNumberTable => matches!(table::<LineNumber>(body), Ok(([], lines))
                if lines.parsed().all(|line| usize::from(line.start_pc) < layout.len())),
            AttributeKind::LocalVariableTable => {
                let Ok(([], rows)) = table(body) else { return false };
                self.check_variables(&rows, layout);
                true
            }
            AttributeKind::LocalVariableTypeTable => {
                let Ok(([], rows)) = table(body) else { return false };
                self.check_variable_types(&rows, layout);
                true
            }
            AttributeKind::StackMapTable => self
                .with_first_locals(entry, |this, locals| this.sound_frames(body, layout, locals))
                .flatten()
                .is_some(),
            _ => false,
        }
    }

    fn check_handler(&mut self, at: usize, handler: ExceptionHandler, layout: &Layout<'_>) {
        let ExceptionHandler { start_pc, end_pc, handler_pc, catch_type } = handler;
        let length = layout.len();
        if start_pc >= end_pc || usize::from(end_pc) > length {
            let message = format_args!(
                "a handler covers {start_pc} to {end_pc}; it must cover some of 0 to {length}, and no more"
            );
            self.error(Rule::ExceptionHandler, at, message);
        }
        if usize::from(handler_pc) >= length {
            self.error(
                Rule::ExceptionHandler,
                at + 4,
                format_args!("handler_pc is {handler_pc}; the code ends at {length}"),
            );
        }
        for (at, item, pc) in
            [(at, "start_pc", start_pc), (at + 2, "end_pc", end_pc), (at + 4, "handler_pc", handler_pc)]
        {
            if layout.splits(pc) {
                self.error(
                    Rule::ExceptionHandler,
                    at,
                    format_args!("{item} is {pc}, where no instruction starts"),
                );
            }
        }
        if let Some(index) = catch_type {
            self.index(at + 6, "catch_type", index, ConstantKind::Class);
        }
    }
}
