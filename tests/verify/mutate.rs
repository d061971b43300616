//! One change to a method's body that leaves the class well formed, so that it reaches the type rules.

use classnom::ClassFile;
use classnom::format::*;
use fastrand::Rng;

type Change = fn(&mut Target<'_, '_>) -> Option<()>;

/// The ways to change a method. Each gives none where the method has nothing for it to change. Those
/// that stand more than once often leave code that links, which is where false errors show.
const KINDS: [(&str, Change); 16] = [
    ("opcode", |target| swap_opcode(target, 255)),
    ("related opcode", |target| swap_opcode(target, 6)),
    ("next opcode", |target| swap_opcode(target, 1)),
    ("constant", swap_constant),
    ("constant", swap_constant),
    ("class", swap_class),
    ("class", swap_class),
    ("handler", change_handler),
    ("handler", change_handler),
    ("order", swap_neighbours),
    ("local", change_local),
    ("branch", move_branch),
    ("handler", change_handler),
    ("frame", change_frame),
    ("maximum", lower_maximum),
    ("nop", erase_instruction),
];

pub struct Mutant {
    pub class: Vec<u8>,
    pub kind: &'static str,
    pub method: String,
    pub has_subroutine: bool,
}

struct Target<'t, 'c> {
    rng: &'t mut Rng,
    pool: &'t ConstantPool<'c>,
    original: &'t Code<'c>,
    instructions: Vec<Instruction<'t>>,
    code: Code<'c>,
    frames: Vec<StackMapFrame<'c>>,
    /// A constant that the pool lacks.
    added: Option<Constant<'t>>,
}

/// None if the chosen kind of change does not apply, or changes nothing.
pub fn mutate(rng: &mut Rng, bytes: &[u8], major: u16) -> Option<Mutant> {
    let original = ClassFile::parse(bytes).unwrap();
    let index = rng.choice(0..original.methods.len())?;
    let method = original.methods().nth(index)?;
    let Attribute::Code(code) = method.attributes().of_kind(AttributeKind::Code)?.decode().ok()? else {
        return None;
    };
    let frames =
        match method.code().ok()??.attributes().of_kind(AttributeKind::StackMapTable).map(|it| it.decode()) {
            Some(Ok(Attribute::StackMapTable(frames))) if major >= 50 => frames.iter().collect(),
            _ => Vec::new(),
        };
    let instructions: Vec<_> = code.instructions().flatten().collect();
    // Most methods are tiny, and the longer ones have more to go wrong.
    (rng.usize(..24) < instructions.len()).then_some(())?;
    let has_subroutine = instructions.iter().any(|it| it.opcode == Opcode::Jsr);
    let pool = &original.constant_pool;
    let mut target = Target {
        rng,
        pool,
        original: &code,
        instructions,
        code: code.clone(),
        frames: frames.clone(),
        added: None,
    };
    let (kind, change) = KINDS[target.rng.usize(..KINDS.len())];
    change(&mut target)?;
    (target.code != code || target.frames != frames).then_some(())?;

    let mut class = original.clone();
    class.version = Version::new(major, if major == 45 { 3 } else { 0 });
    if let Some(constant) = target.added {
        class.constant_pool.add(constant).ok()?;
    }
    if target.frames != frames {
        target
            .code
            .attributes
            .set(&mut class.constant_pool, &Attribute::StackMapTable(target.frames.into()))
            .ok()?;
    }
    class.methods.to_mut()[index]
        .attributes
        .set(&mut class.constant_pool, &Attribute::Code(target.code))
        .ok()?;
    let method = format!("{}{}", method.name().ok()?, method.descriptor().ok()?);
    Some(Mutant { class: class.to_bytes().ok()?, kind, method, has_subroutine })
}

impl<'t> Target<'t, '_> {
    fn pick(&mut self, test: impl Fn(&Instruction<'_>) -> bool) -> Option<Instruction<'t>> {
        self.rng.choice(Vec::from_iter(self.instructions.iter().filter(|it| test(it)))).cloned()
    }

    fn offset(&mut self) -> u16 {
        self.pick(|_| true).unwrap().offset as u16
    }

    /// Another constant of the same kind.
    fn constant_like(&mut self, kind: ConstantKind) -> Option<ConstantIndex> {
        let alike = self.pool.iter().filter(|(_, constant)| constant.kind() == kind);
        self.rng.choice(Vec::from_iter(alike.map(|(index, _)| index)))
    }

    fn put_constant(&mut self, mut instruction: Instruction<'_>, other: ConstantIndex) -> Option<()> {
        match &mut instruction.operands {
            Operands::Constant(index) | Operands::InvokeDynamic { index, .. } => *index = other,
            Operands::InvokeInterface { index, .. } => index.0 = other.0,
            Operands::MultiANewArray { index, .. } => index.0 = other.0,
            _ => return None,
        }
        self.put(instruction)
    }

    /// Puts `new` in place of the instruction at its offset, if it is as long.
    fn put(&mut self, new: Instruction<'_>) -> Option<()> {
        let old = self.instructions.iter().find(|it| it.offset == new.offset)?.to_bytes().ok()?;
        let bytes = new.to_bytes().ok().filter(|bytes| bytes.len() == old.len())?;
        self.code.code.to_mut()[new.offset as usize..][..old.len()].copy_from_slice(&bytes);
        Some(())
    }
}

/// Opcodes that are within a small `reach` of each other tend to do much the same.
fn swap_opcode(target: &mut Target<'_, '_>, reach: u8) -> Option<()> {
    let old = target.pick(|_| true)?;

    let near = (old.opcode as u8).saturating_sub(reach)..=(old.opcode as u8).saturating_add(reach);
    let others = near.filter_map(Opcode::from_byte).map(|opcode| Instruction { opcode, ..old.clone() });
    let new = target.rng.choice(Vec::from_iter(others.filter(|it| it.to_bytes().is_ok())))?;
    target.put(new)
}

fn swap_constant(target: &mut Target<'_, '_>) -> Option<()> {
    let instruction = target.pick(|it| it.constant().is_some())?;
    let other = target.constant_like(target.pool.kind(instruction.constant()?)?)?;
    target.put_constant(instruction, other)
}

/// A member keeps its name and descriptor, and is sought in another class.
fn swap_class(target: &mut Target<'_, '_>) -> Option<()> {
    let index = target.pick(|it| it.constant().is_some())?.constant()?;
    let class_index = ClassIndex(target.constant_like(ConstantKind::Class)?.0);
    let mut constant = target.pool.get(index).ok()?;
    let (Constant::Fieldref(info) | Constant::Methodref(info) | Constant::InterfaceMethodref(info)) =
        &mut constant
    else {
        return None;
    };
    info.class_index = class_index;
    let added = ConstantIndex(target.pool.count());
    target.added = Some(constant).filter(|_| target.pool.iter().all(|(_, other)| other != constant));
    target.added?;
    let instruction = target.pick(|it| it.constant() == Some(index))?;
    target.put_constant(instruction, added)
}

fn swap_neighbours(target: &mut Target<'_, '_>) -> Option<()> {
    let position = target.rng.choice(1..target.instructions.len())?;
    let start = |position: usize| target.instructions.get(position).map(|it| it.offset as usize);
    let (first, second) = (start(position - 1)?, start(position)?);
    let end = start(position + 1).unwrap_or(target.original.code.len());
    target.code.code.to_mut()[first..end].rotate_left(second - first);
    Some(())
}

fn change_local(target: &mut Target<'_, '_>) -> Option<()> {
    let mut instruction = target.pick(|it| it.local().is_some())?;
    let (old, new) = (instruction.local()?, target.rng.u16(..target.code.max_locals));
    match &mut instruction.operands {
        Operands::Local { index, .. } | Operands::Increment { index, .. } => *index = new,
        _ => instruction.opcode = Opcode::from_byte(instruction.opcode as u8 - old as u8 + new as u8 % 4)?,
    }
    target.put(instruction)
}

/// Half the time the branch goes where another one does, so that it finds a frame.
fn move_branch(target: &mut Target<'_, '_>) -> Option<()> {
    let distance = |instruction: &Instruction<'_>| match &instruction.operands {
        Operands::Branch(distance) => Some(*distance),
        Operands::TableSwitch(switch) => Some(switch.default),
        Operands::LookupSwitch(switch) => Some(switch.default),
        _ => None,
    };
    let mut branch = target.pick(|it| distance(it).is_some())?;
    let other = target.pick(|it| distance(it).is_some())?;
    let offset =
        if target.rng.bool() { other.offset as i32 + distance(&other)? } else { target.offset().into() };
    let new = offset - branch.offset as i32;
    match &mut branch.operands {
        Operands::TableSwitch(switch) => switch.default = new,
        Operands::LookupSwitch(switch) => switch.default = new,
        operands => *operands = Operands::Branch(new),
    }
    target.put(branch)
}

fn change_handler(target: &mut Target<'_, '_>) -> Option<()> {
    let row = target.rng.choice(0..target.code.exception_table.len())?;
    let (offset, class) = (target.offset(), target.constant_like(ConstantKind::Class)?);
    let rows = target.code.exception_table.to_mut();
    match target.rng.u8(..6) {
        0 => rows[row].start_pc = offset,
        1 => rows[row].end_pc = offset,
        2 => rows[row].handler_pc = offset,
        3 => rows[row].handler_pc = target.rng.choice(&*rows)?.handler_pc,
        4 => rows[row].catch_type = target.rng.bool().then_some(ClassIndex(class.0)),
        _ => _ = rows.remove(row),
    }
    Some(())
}

fn change_frame(target: &mut Target<'_, '_>) -> Option<()> {
    use VerificationType::*;
    let row = target.rng.choice(0..target.frames.len())?;
    let class = Object(ClassIndex(target.constant_like(ConstantKind::Class)?.0));
    let new = Uninitialized(target.pick(|it| it.opcode == Opcode::New).map_or(0, |it| it.offset as u16));
    let rng = &mut *target.rng;
    let item = rng.choice([
        Top,
        Top,
        Integer,
        Float,
        Long,
        Double,
        Null,
        UninitializedThis,
        new,
        class,
        class,
        class,
    ])?;
    let frame = &mut target.frames[row];
    match (rng.u8(..8), &mut frame.kind) {
        (0, _) => frame.offset_delta = frame.offset_delta.checked_add_signed(rng.i16(-3..=3))?,
        (1, kind) => {
            *kind =
                rng.choice([FrameKind::SameExtended, FrameKind::Chop(1), FrameKind::Append([item].into())])?
        }
        (_, FrameKind::SameLocals1StackItem(old) | FrameKind::SameLocals1StackItemExtended(old)) => {
            *old = item
        }
        (2 | 3, FrameKind::Full { stack: types, .. })
        | (_, FrameKind::Full { locals: types, .. } | FrameKind::Append(types)) => {
            *rng.choice(types.to_mut().iter_mut())? = item
        }
        _ => return None,
    }
    Some(())
}

fn lower_maximum(target: &mut Target<'_, '_>) -> Option<()> {
    let maximum = match target.rng.u8(..8) {
        0 | 1 => &mut target.code.max_stack,
        2 => &mut target.code.max_locals,
        _ => return None,
    };
    *maximum = maximum.checked_sub(1)?;
    Some(())
}

fn erase_instruction(target: &mut Target<'_, '_>) -> Option<()> {
    let old = target.pick(|_| true)?;
    target.code.code.to_mut()[old.offset as usize..][..old.to_bytes().ok()?.len()].fill(Opcode::Nop as u8);
    Some(())
}
