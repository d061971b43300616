//! Encodes the frames, each in the shortest form that the one before allows (JVMS 4.7.4).

use std::ops::Range;

use super::Framer;
use super::merges::Merges;
use crate::Mutf8;
use crate::edit::{Error, Result};
use crate::flow::{FrameRef, Kind, Machine, Type};
use crate::format::{
    AttributeInfo, AttributeKind, ClassIndex, Code, Constant, ConstantKind, ConstantPool, Encode, Encoder,
    FrameKind, StackMapFrame, Table, Utf8Index, VerificationType,
};

const DEAD: FrameRef<'static> =
    FrameRef { locals: &[], stack: &[Type::THROWABLE], this_uninitialized: false };

#[derive(Default)]
pub(super) struct StackMap {
    /// The locals of the frame before, and those and the stack of this one, with one item for each value.
    previous: Vec<Type>,
    locals: Vec<Type>,
    stack: Vec<Type>,
    /// The pool's `Class` constants, sorted. They are found on first need.
    classes: Vec<(Type, ClassIndex)>,
    /// The attribute's name, also found on first need.
    name: Option<Utf8Index>,
}

impl Framer<'_> {
    /// The body of the `StackMapTable`, if the method needs one.
    pub(super) fn encode_frames(
        &mut self,
        pool: &mut ConstantPool<'_>,
        code: &[u8],
        dead: &[Range<u16>],
    ) -> Result<Option<Vec<u8>>> {
        if self.layout.block_starts.len() == 1 && !self.layout.is_target(0) && dead.is_empty() {
            return Ok(None);
        }
        let starts =
            self.layout.block_starts.iter().enumerate().filter(|&(_, &start)| self.layout.is_target(start));
        let live = starts.filter_map(|(block, &start)| Some((start, self.states.frame(block)?)));
        let mut frames = Vec::with_capacity(self.layout.block_starts.len() + dead.len());
        frames.extend(live.chain(dead.iter().map(|range| (range.start.into(), DEAD))));
        if frames.is_empty() {
            return Ok(None);
        }
        frames.sort_unstable_by_key(|&(offset, _)| offset);
        let (mut out, mut next_offset) = (Encoder::appending_to(Vec::with_capacity(16 * frames.len())), 0);
        (frames.len() as u16).encode(&mut out)?;
        for (offset, frame) in frames {
            if frame.this_uninitialized {
                self.check_early_frame(frame).map_err(|error| error.at_offset(code, offset))?;
            }
            let offset_delta = (offset - next_offset) as u16;
            let kind = self.stack_map.shortest_form(pool, &mut self.machine, frame, offset_delta < 64)?;
            StackMapFrame { offset_delta, kind }.encode(&mut out)?;
            next_offset = offset + 1;
        }
        Ok(Some(out.into_bytes()))
    }

    /// Refuses what no frame can say about a constructor that has yet to call another.
    fn check_early_frame(&self, frame: FrameRef<'_>) -> Result<()> {
        let has_this = frame.locals.iter().chain(frame.stack).any(|&ty| ty == Type::UNINITIALIZED_THIS);
        if self.has_strict_fields {
            Err(Error::invalid("frames before super(…) cannot be computed in a class with strict fields"))
        } else if !has_this && self.version.major > super::FRAMES_SINCE {
            Err(Error::invalid("it is reached both before and after the call of super(…) or this(…)"))
        } else {
            Ok(())
        }
    }
}

impl StackMap {
    /// Starts the table of a method that is entered with these locals.
    pub fn start(&mut self, locals: &[Type]) {
        self.previous.clear();
        self.previous.extend(values(locals));
    }

    /// Sets or removes the attribute, and tells whether it differs from the old one.
    pub fn store(
        &mut self,
        pool: &mut ConstantPool<'_>,
        code: &mut Code<'_>,
        table: Option<Vec<u8>>,
    ) -> Result<bool> {
        let is_stack_map = |it: &AttributeInfo<'_>| it.kind(pool) == Some(AttributeKind::StackMapTable);
        let old = code.attributes.iter().enumerate().find(|(_, it)| is_stack_map(it));
        match (old, table) {
            (None, None) => return Ok(false),
            (Some((_, old)), Some(table)) if old.info == table => return Ok(false),
            (Some((row, _)), Some(table)) => code.attributes.to_mut()[row].info = table.into(),
            (Some(_), None) => code.attributes.to_mut().retain(|it| !is_stack_map(it)),
            (None, Some(table)) => {
                code.attributes
                    .push(AttributeInfo { attribute_name_index: self.name(pool)?, info: table.into() });
            }
        }
        Ok(true)
    }

    /// Adding to the pool first hashes all of it, and most pools have the name already.
    fn name(&mut self, pool: &mut ConstantPool<'_>) -> Result<Utf8Index> {
        let name = AttributeKind::StackMapTable.name();
        let is_name =
            |&index: &Utf8Index| pool.text(index).is_some_and(|it| it.as_bytes() == name.as_bytes());
        let found = self.name.or_else(|| (1..pool.count()).rev().map(Utf8Index).find(is_name));
        Ok(*self.name.insert(found.map_or_else(|| pool.add_utf8(name), Ok)?))
    }

    fn shortest_form(
        &mut self,
        pool: &mut ConstantPool<'_>,
        machine: &mut Machine<Merges>,
        frame: FrameRef<'_>,
        is_near: bool,
    ) -> Result<FrameKind<'static>> {
        let Self { previous, locals, stack, classes, .. } = self;
        let used = frame.locals.iter().rposition(|&ty| ty != Type::TOP).map_or(0, |last| last + 1);
        for (items, slots) in [(&mut *locals, &frame.locals[..used]), (&mut *stack, frame.stack)] {
            items.clear();
            items.extend(values(slots).map(|ty| machine.policy.solved(ty)));
        }
        let mut item = |&ty: &Type| verification_type(pool, machine, classes, ty);
        let mut table = |types: &[Type]| types.iter().map(&mut item).collect::<Result<Table<'_, _>>>();
        let kind = match (&stack[..], locals.len().abs_diff(previous.len())) {
            ([], 0) if locals == previous => {
                if is_near {
                    FrameKind::Same
                } else {
                    FrameKind::SameExtended
                }
            }
            ([ty], 0) if locals == previous && is_near => FrameKind::SameLocals1StackItem(item(ty)?),
            ([ty], 0) if locals == previous => FrameKind::SameLocals1StackItemExtended(item(ty)?),
            ([], fewer @ 1..=3) if previous.starts_with(locals) => FrameKind::Chop(fewer as u8),
            ([], 1..=3) if locals.starts_with(previous) => {
                FrameKind::Append(table(&locals[previous.len()..])?)
            }
            _ => FrameKind::Full { locals: table(locals)?, stack: table(stack)? },
        };
        std::mem::swap(previous, locals);
        Ok(kind)
    }
}

fn values(slots: &[Type]) -> impl Iterator<Item = Type> {
    slots.iter().copied().filter(|&ty| ty != Type::HALF)
}

fn verification_type(
    pool: &mut ConstantPool<'_>,
    machine: &mut Machine<Merges>,
    classes: &mut Vec<(Type, ClassIndex)>,
    ty: Type,
) -> Result<VerificationType> {
    Ok(match (ty, ty.kind()) {
        (Type::INT, _) => VerificationType::Integer,
        (Type::FLOAT, _) => VerificationType::Float,
        (Type::LONG, _) => VerificationType::Long,
        (Type::DOUBLE, _) => VerificationType::Double,
        (_, Kind::Null) => VerificationType::Null,
        (_, Kind::UninitializedThis) => VerificationType::UninitializedThis,
        (_, Kind::Uninitialized(offset)) => VerificationType::Uninitialized(offset),
        (_, Kind::Class(_) | Kind::Array) => {
            VerificationType::Object(class_index(pool, machine, classes, ty)?)
        }
        _ => VerificationType::Top,
    })
}

fn class_index(
    pool: &mut ConstantPool<'_>,
    machine: &mut Machine<Merges>,
    classes: &mut Vec<(Type, ClassIndex)>,
    ty: Type,
) -> Result<ClassIndex> {
    // Nearly all are there already, and this finds them sooner than indexing the whole pool would.
    if classes.is_empty() {
        let indices =
            (1..pool.count()).map(ClassIndex).filter(|&it| pool.kind(it) == Some(ConstantKind::Class));
        classes.extend(indices.filter_map(|index| Some((machine.symbols.class(pool, index).ok()?, index))));
        classes.sort_unstable();
    }
    match classes.binary_search_by_key(&ty, |&(ty, _)| ty) {
        Ok(row) => Ok(classes[row].1),
        Err(row) => {
            let name = pool.add(Constant::Utf8(Mutf8::new(&machine.symbols.names.constant_text(ty))))?;
            let index = ClassIndex(pool.add(Constant::Class(name.0.into()))?.0);
            classes.insert(row, (ty, index));
            Ok(index)
        }
    }
}
