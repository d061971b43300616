//! Code that passes the verifier.
//!
//! It is structured, so the types at each branch target are known as it is written. The verifier
//! needs no class for it but the JDK's.

mod expression;
mod frames;
mod objects;
mod slots;
mod statement;

use std::mem;

use arbitrary::{Result, Unstructured};

use super::builder::{Attributes, Builder, OBJECT};
use super::choice::up_to;
use super::class::Shape;
use super::extreme::{Extreme, Limit};
use super::method::Method;
use super::type_annotation::Places;
use crate::format::{
    Attribute, AttributeKind, Code, Encode, Instruction, LineNumber, LocalVariable, LocalVariableType,
    Location, MethodFlags, Opcode, Operands, Table, VerificationType,
};
use crate::grammar::{BaseType, FieldType, MethodDescriptor};
use frames::Frames;

/// From this many bytes on only the simplest code is chosen, which keeps branches in range.
const LONG_ENOUGH: usize = 400;

/// The types that instructions come in, in the order of their opcodes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Int,
    Long,
    Float,
    Double,
    Object,
}

impl Sort {
    const ALL: [Self; 5] = [Self::Int, Self::Long, Self::Float, Self::Double, Self::Object];

    fn of(field_type: &FieldType<'_>) -> Self {
        match field_type {
            FieldType::Base(BaseType::Long) => Self::Long,
            FieldType::Base(BaseType::Float) => Self::Float,
            FieldType::Base(BaseType::Double) => Self::Double,
            FieldType::Base(_) => Self::Int,
            _ => Self::Object,
        }
    }

    fn base_type(self) -> Option<BaseType> {
        [BaseType::Int, BaseType::Long, BaseType::Float, BaseType::Double].get(self as usize).copied()
    }

    fn descriptor(self) -> String {
        self.base_type().map_or(format!("L{OBJECT};"), |base| base.to_string())
    }

    /// This sort's variant of an opcode for `int`.
    fn opcode(self, for_int: Opcode) -> Opcode {
        after(for_int, self as u8)
    }
}

fn after(first: Opcode, distance: u8) -> Opcode {
    Opcode::from_byte(first as u8 + distance).unwrap_or(first)
}

/// The code of one method, as far as it is written.
struct Body<'b> {
    builder: &'b mut Builder,
    code: Code<'static>,
    frames: Frames,
    /// How many more levels of statements and expressions may nest.
    depth: u8,
    shape: Shape,
    is_static: bool,
    lines: Vec<LineNumber>,
    variables: Table<'static, LocalVariable>,
    variable_types: Table<'static, LocalVariableType>,
    places: Places,
}

pub(super) fn code(
    u: &mut Unstructured<'_>,
    builder: &mut Builder,
    shape: Shape,
    method: &Method,
    descriptor: &MethodDescriptor<'_>,
) -> Result<Code<'static>> {
    let is_static = method.flags.contains(MethodFlags::STATIC);
    let this = VerificationType::Object(builder.class.this_class);
    let mut frames = Frames::new(builder.pool().add_class(OBJECT)?);
    if !is_static {
        frames.declare(if method.name == "<init>" { VerificationType::UninitializedThis } else { this });
    }
    for parameter in &descriptor.parameters {
        frames.declare(match parameter {
            FieldType::Base(_) => frames.type_of(Sort::of(parameter)),
            FieldType::Class(name) => VerificationType::Object(builder.pool().add_class(name)?),
            FieldType::Array(_) => {
                VerificationType::Object(builder.pool().add_class(&parameter.to_string())?)
            }
        });
    }
    frames.start();
    let mut body = Body {
        builder,
        code: Code::default(),
        frames,
        depth: 4,
        shape,
        is_static,
        lines: Vec::new(),
        variables: Table::new(),
        variable_types: Table::new(),
        places: Places::default(),
    };
    if method.name == "<init>" {
        body.call_super(u)?;
    }
    // An initializer is run, so it must do no harm.
    if method.name != "<clinit>" {
        body.block(u)?;
    }
    if let Some(extreme) = body.builder.extreme.take() {
        body.approach(u, extreme)?;
    }
    body.leave(u, descriptor.return_type.as_ref().map(Sort::of))?;
    body.finish(u)
}

impl Body<'_> {
    fn pc(&self) -> u16 {
        self.code.code.len() as u16
    }

    /// One of the choices up to `last`, or the first if there is room for nothing else.
    fn choose(&self, u: &mut Unstructured<'_>, last: u8) -> Result<u8> {
        if self.depth == 0 || self.code.code.len() >= LONG_ENOUGH { Ok(0) } else { u.int_in_range(0..=last) }
    }

    fn nested<T>(&mut self, write: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        self.depth = depth.saturating_sub(1);
        let written = write(self);
        self.depth = depth;
        written
    }

    /// Writes an instruction at `pc`: at the end, or over one of the same length.
    fn write(&mut self, pc: u16, opcode: Opcode, operands: Operands<'_>) -> Result<()> {
        let bytes = Instruction { offset: pc.into(), opcode, operands }.to_bytes()?;
        let (code, start) = (self.code.code.to_mut(), usize::from(pc));
        code.splice(start..code.len().min(start + bytes.len()), bytes);
        Ok(())
    }

    /// Appends an instruction that takes `taken` values off the stack, and gives its offset.
    fn emit(&mut self, opcode: Opcode, operands: Operands<'_>, taken: usize) -> Result<u16> {
        let pc = self.pc();
        self.write(pc, opcode, operands)?;
        self.frames.pop(taken);
        Ok(pc)
    }

    fn plain(&mut self, opcode: Opcode, taken: usize) -> Result<u16> {
        self.emit(opcode, Operands::None, taken)
    }

    /// Makes the next instruction a branch target, and gives its offset.
    fn label(&mut self) -> Result<u16> {
        if self.frames.has_frame_at(self.pc()) {
            self.plain(Opcode::Nop, 0)?;
        }
        self.frames.record(self.pc());
        Ok(self.pc())
    }

    /// A branch whose target [`Body::land`] fills in.
    fn branch(&mut self, opcode: Opcode, taken: usize) -> Result<(u16, Opcode)> {
        Ok((self.emit(opcode, Operands::Branch(0), taken)?, opcode))
    }

    fn land(&mut self, (pc, opcode): (u16, Opcode)) -> Result<()> {
        let target = self.label()?;
        self.write(pc, opcode, Operands::Branch((target - pc).into()))
    }

    /// The last statement of a method that comes near a limit.
    fn approach(&mut self, u: &mut Unstructured<'_>, Extreme { limit, margin }: Extreme) -> Result<()> {
        /// What returning takes once only the simplest code is chosen.
        const RETURN: u16 = 4;
        self.depth = 0;
        if limit == Limit::Locals {
            self.frames.max_locals = u16::MAX - margin;
            self.value(u, Sort::Long)?;
            return self.local(u, Opcode::Istore, Sort::Long, self.frames.max_locals - 2);
        }
        let skip = self.condition(u)?;
        self.pad_to(skip.0 + i16::MAX as u16 - margin);
        self.land(skip)?;
        if limit == Limit::Code {
            self.pad_to(u16::MAX - RETURN - margin);
        }
        Ok(())
    }

    fn pad_to(&mut self, pc: u16) {
        self.code.code.to_mut().resize(pc.into(), Opcode::Nop as u8);
    }

    fn finish(mut self, u: &mut Unstructured<'_>) -> Result<Code<'static>> {
        let (builder, mut attributes) = (self.builder, Attributes::new());
        (self.code.max_stack, self.code.max_locals) = (self.frames.max_stack, self.frames.max_locals);
        if builder.has(AttributeKind::StackMapTable) && !self.frames.table.is_empty() {
            builder.attach(&mut attributes, Attribute::StackMapTable(self.frames.table))?;
        }
        // The lines may be spread over several attributes.
        up_to::<_, ()>(u, 2, |u| {
            let rest = self.lines.split_off(u.int_in_range(0..=self.lines.len())?);
            builder.attach(
                &mut attributes,
                Attribute::LineNumberTable(mem::replace(&mut self.lines, rest).into()),
            )
        })?;
        if u.arbitrary()? {
            builder.attach(&mut attributes, Attribute::LocalVariableTable(self.variables))?;
            if !self.variable_types.is_empty() {
                builder.attach(&mut attributes, Attribute::LocalVariableTypeTable(self.variable_types))?;
            }
        }
        self.code.attributes = builder.finish_attributes(u, Location::Code, &self.places, attributes)?;
        Ok(self.code)
    }
}
