//! Instructions (JVMS 6.5), and the iterator over a method's code.

use std::iter::FusedIterator;

use super::encode::{Encode, EncodeResult, Encoder};
use super::opcode::Form;
use super::parse::{ParseResult, fail, fixed, in_structure, u1, u2, unwrap_error};
use super::switch::{lookup_switch, table_switch};
use super::{ClassIndex, ConstantIndex, LookupSwitch, MemberRefIndex, Opcode, TableSwitch};
use crate::grammar::BaseType;
use crate::{EncodeError, ErrorKind, Result};

/// One instruction. For `wide`, the opcode is the one that is widened, and the operands say so.
///
/// ```
/// use classnom::format::{Instructions, Opcode};
///
/// let load = Instructions::new(&[0xC4, 0x15, 1, 0]).next().unwrap().unwrap();
/// assert_eq!((load.opcode, load.local()), (Opcode::Iload, Some(256)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instruction<'a> {
    /// Where it starts in the code. Branches count from here, and a switch's padding depends on it.
    pub offset: u32,
    /// What it does.
    pub opcode: Opcode,
    /// What it does that with.
    pub operands: Operands<'a>,
}

/// The operands of an instruction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operands<'a> {
    /// None, or only those that the opcode implies.
    None,
    /// The value of `bipush` or `sipush`.
    Immediate(i16),
    /// The local variable of a load, a store or `ret`.
    Local {
        /// Its index.
        index: u16,
        /// Whether `wide` stands before the opcode.
        wide: bool,
    },
    /// Of `iinc`.
    Increment {
        /// The index of the local variable.
        index: u16,
        /// What is added to it.
        value: i16,
        /// Whether `wide` stands before the opcode.
        wide: bool,
    },
    /// The constant, member or class of the instruction.
    Constant(ConstantIndex),
    /// The distance from this instruction to the target.
    Branch(i32),
    /// Of `tableswitch`.
    TableSwitch(Box<TableSwitch<'a>>),
    /// Of `lookupswitch`.
    LookupSwitch(Box<LookupSwitch<'a>>),
    /// Of `invokeinterface`.
    InvokeInterface {
        /// The method.
        index: MemberRefIndex,
        /// The slots that the receiver and the arguments take.
        count: u8,
        /// Zero in a valid class.
        reserved: u8,
    },
    /// Of `invokedynamic`.
    InvokeDynamic {
        /// The call site.
        index: ConstantIndex,
        /// Zero in a valid class.
        reserved: u16,
    },
    /// The `atype` of `newarray`: from 4 for `boolean` to 11 for `long`.
    NewArray(u8),
    /// Of `multianewarray`.
    MultiANewArray {
        /// The array type.
        index: ClassIndex,
        /// How many of its dimensions are created.
        dimensions: u8,
    },
}

/// Parses the instruction that stands `offset` bytes into the code.
#[inline(always)]
pub fn instruction<'a>(offset: u32) -> impl Fn(&'a [u8]) -> ParseResult<'a, Instruction<'a>> {
    #[inline(always)]
    move |input| {
        in_structure(
            &"instruction",
            input,
            #[inline(always)]
            |input| opcode_and_operands(offset, input),
        )
    }
}

#[inline(always)]
fn opcode_and_operands(offset: u32, input: &[u8]) -> ParseResult<'_, Instruction<'_>> {
    let (rest, byte) = u1(input)?;
    let Some(opcode) = Opcode::from_byte(byte) else { return fail(input, ErrorKind::UnknownOpcode(byte)) };
    let index = |high, low| u16::from_be_bytes([high, low]);
    let (rest, operands) = match opcode.form() {
        Form::None => (rest, Operands::None),
        Form::Byte => fixed(rest, |value| Operands::Immediate(i8::from_be_bytes(value).into()))?,
        Form::Short => fixed(rest, |value| Operands::Immediate(i16::from_be_bytes(value)))?,
        Form::Local => fixed(rest, |[index]| Operands::Local { index: index.into(), wide: false })?,
        Form::Increment => fixed(rest, |[index, value]| Operands::Increment {
            index: index.into(),
            value: value.cast_signed().into(),
            wide: false,
        })?,
        Form::NarrowConstant => fixed(rest, |[index]| Operands::Constant(ConstantIndex(index.into())))?,
        Form::Constant => fixed(rest, |[high, low]| Operands::Constant(index(high, low).into()))?,
        Form::Branch => fixed(rest, |distance| Operands::Branch(i16::from_be_bytes(distance).into()))?,
        Form::WideBranch => fixed(rest, |distance| Operands::Branch(i32::from_be_bytes(distance)))?,
        Form::TableSwitch => {
            table_switch(offset, rest).map(|(rest, it)| (rest, Operands::TableSwitch(it)))?
        }
        Form::LookupSwitch => {
            lookup_switch(offset, rest).map(|(rest, it)| (rest, Operands::LookupSwitch(it)))?
        }
        Form::InvokeInterface => fixed(rest, |[high, low, count, reserved]| Operands::InvokeInterface {
            index: index(high, low).into(),
            count,
            reserved,
        })?,
        Form::InvokeDynamic => fixed(rest, |[high, low, third, fourth]| Operands::InvokeDynamic {
            index: index(high, low).into(),
            reserved: index(third, fourth),
        })?,
        Form::NewArray => fixed(rest, |[atype]| Operands::NewArray(atype))?,
        Form::MultiANewArray => fixed(rest, |[high, low, dimensions]| Operands::MultiANewArray {
            index: index(high, low).into(),
            dimensions,
        })?,
        Form::Wide => return widened(offset, rest),
    };
    Ok((rest, Instruction { offset, opcode, operands }))
}

#[inline(always)]
fn widened(offset: u32, input: &[u8]) -> ParseResult<'_, Instruction<'_>> {
    let (rest, byte) = u1(input)?;
    let is_widened = |opcode: &Opcode| matches!(opcode.form(), Form::Local | Form::Increment);
    let Some(opcode) = Opcode::from_byte(byte).filter(is_widened) else {
        return fail(input, ErrorKind::InvalidWide(byte));
    };
    let (rest, index) = u2(rest)?;
    let (rest, operands) = match opcode {
        Opcode::Iinc => {
            fixed(rest, |value| Operands::Increment { index, value: i16::from_be_bytes(value), wide: true })?
        }
        _ => (rest, Operands::Local { index, wide: true }),
    };
    Ok((rest, Instruction { offset, opcode, operands }))
}

impl Instruction<'_> {
    /// The pool entry that it uses.
    pub fn constant(&self) -> Option<ConstantIndex> {
        match self.operands {
            Operands::Constant(index) | Operands::InvokeDynamic { index, .. } => Some(index),
            Operands::InvokeInterface { index, .. } => Some(index.into()),
            Operands::MultiANewArray { index, .. } => Some(index.into()),
            _ => None,
        }
    }

    /// Whether `wide` stands before its opcode.
    pub fn is_wide(&self) -> bool {
        matches!(self.operands, Operands::Local { wide: true, .. } | Operands::Increment { wide: true, .. })
    }

    /// The element type of a `newarray`, if its `atype` is one that the JVMS has.
    pub fn element_type(&self) -> Option<BaseType> {
        use BaseType::*;
        let Operands::NewArray(atype) = self.operands else { return None };
        [Boolean, Char, Float, Double, Byte, Short, Int, Long]
            .get(usize::from(atype).checked_sub(4)?)
            .copied()
    }

    /// The local variable that it uses, also where the opcode implies it, as in `aload_0`.
    pub fn local(&self) -> Option<u16> {
        let implied = |first: Opcode| Some(u16::from(self.opcode as u8 - first as u8) % 4);
        match self.operands {
            Operands::Local { index, .. } | Operands::Increment { index, .. } => Some(index),
            _ if (Opcode::Iload0..=Opcode::Aload3).contains(&self.opcode) => implied(Opcode::Iload0),
            _ if (Opcode::Istore0..=Opcode::Astore3).contains(&self.opcode) => implied(Opcode::Istore0),
            _ => None,
        }
    }
}

impl Encode for Instruction<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        if self.is_wide() {
            out.item("wide", &(Opcode::Wide as u8))?;
        }
        out.item("opcode", &(self.opcode as u8))?;
        match (self.opcode.form(), &self.operands) {
            (Form::None, Operands::None) => Ok(()),
            (Form::Byte, &Operands::Immediate(value)) => out.narrow::<i8>("byte", value),
            (Form::Short, Operands::Immediate(value)) => out.item("value", value),
            (Form::Local, &Operands::Local { index, wide: false }) => out.narrow::<u8>("index", index),
            (Form::Local, Operands::Local { index, wide: true }) => out.item("index", index),
            (Form::Increment, &Operands::Increment { index, value, wide: false }) => {
                out.narrow::<u8>("index", index)?;
                out.narrow::<i8>("const", value)
            }
            (Form::Increment, Operands::Increment { index, value, wide: true }) => {
                out.item("index", index)?;
                out.item("const", value)
            }
            (Form::NarrowConstant, Operands::Constant(index)) => {
                out.narrow::<u8>("index", index.0)?;
                out.mark_constant(index.0);
                Ok(())
            }
            (Form::Constant, Operands::Constant(index)) => out.item("index", index),
            (Form::Branch, &Operands::Branch(distance)) => out.narrow::<i16>("branch", distance),
            (Form::WideBranch, Operands::Branch(distance)) => out.item("branch", distance),
            (Form::TableSwitch, Operands::TableSwitch(switch)) => switch.encode_at(self.offset, out),
            (Form::LookupSwitch, Operands::LookupSwitch(switch)) => switch.encode_at(self.offset, out),
            (Form::InvokeInterface, Operands::InvokeInterface { index, count, reserved }) => {
                out.item("index", index)?;
                out.item("count", count)?;
                out.item("reserved", reserved)
            }
            (Form::InvokeDynamic, Operands::InvokeDynamic { index, reserved }) => {
                out.item("index", index)?;
                out.item("reserved", reserved)
            }
            (Form::NewArray, Operands::NewArray(atype)) => out.item("atype", atype),
            (Form::MultiANewArray, Operands::MultiANewArray { index, dimensions }) => {
                out.item("index", index)?;
                out.item("dimensions", dimensions)
            }
            _ => Err(EncodeError::Inconsistent("instruction")),
        }
    }
}

/// Encodes instructions one after another, as the `code` of a method. Branches are written as given.
///
/// # Errors
/// If operands do not suit their opcode or do not fit, or the code passes 65,535 bytes.
pub fn assemble<'a>(
    instructions: impl IntoIterator<Item = (Opcode, Operands<'a>)>,
) -> Result<Vec<u8>, EncodeError> {
    let mut code = Vec::new();
    for (opcode, operands) in instructions {
        code.extend(Instruction { offset: code.len() as u32, opcode, operands }.to_bytes()?);
        super::encode::fit::<u16>("code_length", code.len())?;
    }
    Ok(code)
}

/// Decodes instructions one at a time. It ends after the first error.
///
/// ```
/// use classnom::format::{Instructions, Opcode, Operands};
///
/// let first = Instructions::new(&[0x10, 42, 0xAC]).next().unwrap()?;
/// assert_eq!((first.opcode, first.operands), (Opcode::Bipush, Operands::Immediate(42)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Instructions<'a> {
    rest: &'a [u8],
    code_length: usize,
    origin: &'a [u8],
}

impl<'a> Instructions<'a> {
    /// The instructions in `code`. The offsets in errors count from the start of `code`.
    #[inline]
    pub fn new(code: &'a [u8]) -> Self {
        Self::with_origin(code, code)
    }

    #[inline]
    pub(crate) fn with_origin(code: &'a [u8], origin: &'a [u8]) -> Self {
        Self { rest: code, code_length: code.len(), origin }
    }
}

impl<'a> Iterator for Instructions<'a> {
    type Item = Result<Instruction<'a>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let input = self.rest;
        if input.is_empty() {
            return None;
        }
        match instruction((self.code_length - input.len()) as u32)(input) {
            Ok((rest, instruction)) => {
                self.rest = rest;
                Some(Ok(instruction))
            }
            Err(error) => {
                self.rest = &[];
                Some(Err(unwrap_error(error, input).locate(self.origin)))
            }
        }
    }
}

impl FusedIterator for Instructions<'_> {}
