//! Encodes the frames, each in the shortest form that the one before allows (JVMS 4.7.4).

use std::ops::Range;

use super::Framer;
use crate::Mutf8;
use crate::edit::{Error, Result};
use crate::flow::{FrameRef, Kind, Symbols, Type};
use crate::format::{ClassIndex, Constant, ConstantKind, ConstantPool};

const DEAD: FrameRef<'static> =
    FrameRef { locals: &[], stack: &[Type::THROWABLE], this_uninitialized: false };

/// The `frame_type` of each form. Chop and append frames count from `SAME_EXTENDED`.
const SAME_LOCALS_1_STACK_ITEM: u8 = 64;
const SAME_LOCALS_1_STACK_ITEM_EXTENDED: u8 = 247;
const SAME_EXTENDED: u8 = 251;
const FULL: u8 = 255;

#[derive(Default)]
pub(super) struct StackMap {
    /// The locals that the method is entered with.
    entry: Vec<Type>,
    /// The body of the attribute, or nothing.
    table: Vec<u8>,
    /// The pool's `Class` constants, sorted. They are found on first need.
    classes: Vec<(Type, ClassIndex)>,
}

impl StackMap {
    /// Notes the locals that the method is entered with.
    pub fn start(&mut self, locals: &[Type]) {
        self.entry.clear();
        self.entry.extend_from_slice(locals);
    }

    pub fn clear(&mut self) {
        self.table.clear();
    }

    /// The body of the `StackMapTable`, if the method needs one.
    pub fn table(&self) -> Option<&[u8]> {
        Some(&self.table[..]).filter(|table| !table.is_empty())
    }
}

impl Framer<'_> {
    pub(super) fn encode_frames(
        &mut self,
        pool: &mut ConstantPool<'_>,
        code: &[u8],
        dead: &[Range<u16>],
    ) -> Result<()> {
        let StackMap { entry, table: out, classes } = &mut self.stack_map;
        out.reserve(1000);
        out.extend([0, 0]);
        let symbols = &mut self.machine.symbols;
        let mut writer = Writer { out, pool, symbols, classes, previous: entry, next_offset: 0, count: 0 };
        let mut dead = dead.iter().map(|range| u32::from(range.start)).peekable();
        for (block, &start) in self.layout.block_starts.iter().enumerate() {
            let Some(frame) = self.states.frame(block).filter(|_| self.layout.is_target(start)) else {
                continue;
            };
            while let Some(offset) = dead.next_if(|&offset| offset < start) {
                writer.frame(offset, DEAD)?;
            }
            if frame.this_uninitialized {
                check_early_frame(frame, self.has_strict_fields, self.version.major)
                    .map_err(|error| error.at_offset(code, start))?;
            }
            writer.frame(start, frame)?;
        }
        dead.try_for_each(|offset| writer.frame(offset, DEAD))?;
        match writer.count {
            0 => out.clear(),
            count => out[..2].copy_from_slice(&count.to_be_bytes()),
        }
        Ok(())
    }
}

/// Refuses what no frame can say about a constructor that has yet to call another.
fn check_early_frame(frame: FrameRef<'_>, has_strict_fields: bool, major: u16) -> Result<()> {
    let has_this = frame.locals.iter().chain(frame.stack).any(|&ty| ty == Type::UNINITIALIZED_THIS);
    if has_strict_fields {
        Err(Error::invalid("frames before super(…) cannot be computed in a class with strict fields"))
    } else if !has_this && major > super::FRAMES_SINCE {
        Err(Error::invalid("it is reached both before and after the call of super(…) or this(…)"))
    } else {
        Ok(())
    }
}

struct Writer<'w, 'a> {
    out: &'w mut Vec<u8>,
    pool: &'w mut ConstantPool<'a>,
    symbols: &'w mut Symbols,
    classes: &'w mut Vec<(Type, ClassIndex)>,
    /// The locals of the frame before.
    previous: &'w [Type],
    next_offset: u32,
    count: u16,
}

impl<'w> Writer<'w, '_> {
    fn frame(&mut self, offset: u32, FrameRef { locals, stack, .. }: FrameRef<'w>) -> Result<()> {
        let locals = &locals[..locals.iter().rposition(|&ty| ty != Type::TOP).map_or(0, |last| last + 1)];
        let previous = std::mem::replace(&mut self.previous, locals);
        let delta = (offset - self.next_offset) as u16;
        (self.next_offset, self.count) = (offset + 1, self.count + 1);
        let shared = locals.iter().zip(previous).take_while(|(new, old)| new == old).count();
        let (added, dropped) = (&locals[shared..], &previous[shared..]);
        match (values(added), values(dropped), values(stack)) {
            (0, 0, 0) if delta < 64 => self.out.push(delta as u8),
            (0, 0, 1) if delta < 64 => self.out.push(SAME_LOCALS_1_STACK_ITEM + delta as u8),
            (0, 0, 1) => self.tagged(SAME_LOCALS_1_STACK_ITEM_EXTENDED, delta),
            (0, fewer @ 0..=3, 0) => self.tagged(SAME_EXTENDED - fewer as u8, delta),
            (more @ 1..=3, 0, 0) => {
                self.tagged(SAME_EXTENDED + more as u8, delta);
                self.items(added)?;
            }
            (.., depth) => {
                self.tagged(FULL, delta);
                self.out.extend((values(locals) as u16).to_be_bytes());
                self.items(locals)?;
                self.out.extend((depth as u16).to_be_bytes());
            }
        }
        self.items(stack)
    }

    #[inline]
    fn tagged(&mut self, tag: u8, number: u16) {
        let [high, low] = number.to_be_bytes();
        self.out.extend([tag, high, low]);
    }

    /// Writes a `verification_type_info` for each value.
    #[inline]
    fn items(&mut self, slots: &[Type]) -> Result<()> {
        for &ty in slots {
            match ty {
                _ if ty > Type::NULL => self.class_index(ty).map(|index| self.tagged(7, index.0))?,
                Type::HALF => {}
                Type::INT => self.out.push(1),
                Type::FLOAT => self.out.push(2),
                Type::DOUBLE => self.out.push(3),
                Type::LONG => self.out.push(4),
                Type::NULL => self.out.push(5),
                Type::UNINITIALIZED_THIS => self.out.push(6),
                _ => match ty.kind() {
                    Kind::Uninitialized(offset) => self.tagged(8, offset),
                    _ => self.out.push(0),
                },
            }
        }
        Ok(())
    }

    fn class_index(&mut self, ty: Type) -> Result<ClassIndex> {
        let Self { pool, symbols, classes, .. } = self;
        // Nearly all are there already, and this finds them sooner than indexing the whole pool would.
        if classes.is_empty() {
            classes.reserve(64);
            let indices =
                (1..pool.count()).map(ClassIndex).filter(|&it| pool.kind(it) == Some(ConstantKind::Class));
            classes.extend(indices.filter_map(|index| Some((symbols.class(pool, index).ok()?, index))));
            classes.sort_unstable();
        }
        match classes.binary_search_by_key(&ty, |&(ty, _)| ty) {
            Ok(row) => Ok(classes[row].1),
            Err(row) => {
                let name = pool.add(Constant::Utf8(Mutf8::new(&symbols.names.constant_text(ty))))?;
                let index = ClassIndex(pool.add(Constant::Class(name.0.into()))?.0);
                classes.insert(row, (ty, index));
                Ok(index)
            }
        }
    }
}

/// How many values there are in `slots`.
#[inline]
fn values(slots: &[Type]) -> usize {
    slots.iter().filter(|&&ty| ty != Type::HALF).count()
}
