//! The operands of one instruction as text.

use std::fmt::{self, Display, Formatter};

use super::Listing;
use crate::ClassFile;
use crate::format::{ConstantIndex, Instruction, MatchOffset, Opcode, Operands};
use crate::resolve::ConstantRef;
use crate::resolve::java::Text;

impl ClassFile<'_> {
    /// The constant at `index` as [`ConstantRef`] displays it, or as `#7 (invalid)` if it is broken.
    pub fn constant_text(&self, index: impl Into<ConstantIndex>) -> impl Display {
        let index = index.into();
        Text(move |f| match self.constant(index) {
            Ok(constant) => constant.fmt(f),
            Err(_) => write_invalid(f, index),
        })
    }

    /// The operands of `instruction`, whole and on one line, as `classnom dump --code` gives them.
    /// Branch targets are offsets in the code. [`Listing`] has a form for people.
    pub fn operand_text(&self, instruction: &Instruction<'_>) -> impl Display {
        Text(move |f| {
            if let Some(index) = instruction.constant() {
                self.constant_text(index).fmt(f)?;
            }
            let Some(Switch { mut cases, default }) = Switch::of(instruction) else {
                return write_numbers(f, instruction);
            };
            f.write_str("{ ")?;
            cases.try_for_each(|case| write!(f, "{}: {}, ", case.key, target(instruction, case.offset)))?;
            write!(f, "default: {} }}", target(instruction, default))
        })
    }
}

impl Listing<'_> {
    pub(super) fn write_operands(&self, f: &mut Formatter<'_>, instruction: &Instruction<'_>) -> fmt::Result {
        if let Some(index) = instruction.constant() {
            match self.class.constant(index) {
                Ok(ConstantRef::Class(name)) if matches!(instruction.opcode, Opcode::Ldc | Opcode::LdcW) => {
                    write!(f, "{}.class", self.java_class(name))
                }
                Ok(ConstantRef::InvokeDynamic(site) | ConstantRef::Dynamic(site)) => {
                    self.write_call_site(f, site)
                }
                Ok(constant) => self.write_resolved(f, constant),
                Err(_) => write_invalid(f, index),
            }?;
        }
        match Switch::of(instruction).map(|switch| switch.cases.count()) {
            Some(1) => f.write_str("1 case"),
            Some(count) => write!(f, "{count} cases"),
            None => write_numbers(f, instruction),
        }
    }
}

/// Either kind of switch.
pub(super) struct Switch<'i> {
    pub cases: Box<dyn Iterator<Item = MatchOffset> + 'i>,
    pub default: i32,
}

impl<'i> Switch<'i> {
    pub fn of(instruction: &'i Instruction<'_>) -> Option<Self> {
        match &instruction.operands {
            Operands::TableSwitch(it) => Some(Self { cases: Box::new(it.cases()), default: it.default }),
            Operands::LookupSwitch(it) => {
                Some(Self { cases: Box::new(it.pairs.iter()), default: it.default })
            }
            _ => None,
        }
    }
}

/// The offset in the code that lies `distance` from `instruction`.
pub(super) fn target(instruction: &Instruction<'_>, distance: i32) -> i64 {
    i64::from(instruction.offset) + i64::from(distance)
}

pub(super) fn write_invalid(f: &mut Formatter<'_>, index: ConstantIndex) -> fmt::Result {
    write!(f, "{index} (invalid)")
}

/// The operands that are neither a constant nor a switch's table.
fn write_numbers(f: &mut Formatter<'_>, instruction: &Instruction<'_>) -> fmt::Result {
    match instruction.operands {
        Operands::Immediate(value) => value.fmt(f),
        Operands::Local { index, .. } => index.fmt(f),
        Operands::Increment { index, value, .. } => write!(f, "{index}, {value}"),
        Operands::Branch(distance) => target(instruction, distance).fmt(f),
        Operands::NewArray(atype) => match instruction.element_type() {
            Some(element) => element.keyword().fmt(f),
            None => atype.fmt(f),
        },
        Operands::MultiANewArray { dimensions, .. } => write!(f, ", {dimensions}"),
        _ => Ok(()),
    }
}
