//! Instructions with symbolic operands, and the labels between them.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Dynamic, Member, Text, Value};
use crate::format::Opcode;
use crate::grammar::BaseType;

/// A place in a body, which [`Op::Label`] marks. A label that was read shows its old offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u64);

impl Label {
    /// Before the first op. It needs no placing.
    pub const START: Self = Self(1 << 32);
    /// After the last op. It needs no placing.
    pub const END: Self = Self(Self::START.0 + 1);

    /// A label that differs from all others.
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(Label::END.0 + 1);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// The label that reading puts at this offset.
    pub(super) fn at(offset: usize) -> Self {
        Self(offset as u64)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::START => f.write_str("START"),
            Self::END => f.write_str("END"),
            Self(offset) if offset < Self::START.0 => write!(f, "L{offset}"),
            Self(serial) => write!(f, "N{}", serial - Self::END.0),
        }
    }
}

/// An instruction, a label or the start of a line. It holds no pool index and no offset.
///
/// Instructions that differ only in their encoding are one op: `aload_0` is read as
/// `Local(Aload, 0)`, `iconst_1` as `Push(Integer(1))`, and `goto_w` as `Jump(Goto, _)`.
///
/// ```
/// use classnom::edit::Op;
/// use classnom::format::Opcode::{Getstatic, Invokevirtual};
///
/// let print = [
///     Op::member(Getstatic, "java/lang/System", "out", "Ljava/io/PrintStream;"),
///     Op::push("Hello"),
///     Op::member(Invokevirtual, "java/io/PrintStream", "println", "(Ljava/lang/String;)V"),
/// ];
/// assert_eq!(print[1].to_string(), "push \"Hello\"");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op<'a> {
    /// Places a label before the next instruction.
    Label(Label),
    /// Says that this source line starts at the next instruction.
    Line(u16),
    /// An instruction without operands, such as `iadd` or `return`.
    Plain(Opcode),
    /// Pushes a constant, by the shortest of `iconst_0`, `bipush`, `ldc` and their like.
    Push(Value<'a>),
    /// A load, a store or `ret`, with its slot.
    Local(Opcode, u16),
    /// `iinc`, with the slot and what is added to it.
    Increment(u16, i16),
    /// A conditional jump, `goto` or `jsr`, over any distance.
    Jump(Opcode, Label),
    /// `tableswitch`.
    TableSwitch {
        /// The key of the first target. Each further target has the next key.
        low: i32,
        /// Where the keys lead.
        targets: Vec<Label>,
        /// Where all other keys lead.
        default: Label,
    },
    /// `lookupswitch`.
    LookupSwitch {
        /// The keys and where they lead, in any order.
        cases: Vec<(i32, Label)>,
        /// Where all other keys lead.
        default: Label,
    },
    /// Gets or puts a field, or invokes a method.
    Member(Opcode, Member<'a>),
    /// `invokedynamic`.
    InvokeDynamic(Box<Dynamic<'a>>),
    /// `new`, `anewarray`, `checkcast` or `instanceof`, with an internal name or an array's descriptor.
    Class(Opcode, Text<'a>),
    /// `newarray`, with the type of the elements.
    NewArray(BaseType),
    /// `multianewarray`, with the array's descriptor and the number of dimensions that are created.
    MultiANewArray(Text<'a>, u8),
}

impl<'a> Op<'a> {
    /// An [`Op::Push`] of a number, a string or any other [`Value`].
    pub fn push(value: impl Into<Value<'a>>) -> Self {
        Self::Push(value.into())
    }

    /// An [`Op::Member`]. For a static or private method of an interface, see [`Member::of_interface`].
    pub fn member(
        opcode: Opcode,
        class: impl Into<Text<'a>>,
        name: impl Into<Text<'a>>,
        descriptor: impl Into<Text<'a>>,
    ) -> Self {
        let is_interface = opcode == Opcode::Invokeinterface;
        Self::Member(opcode, Member { is_interface, ..Member::new(class, name, descriptor) })
    }

    /// Whether it is one of the six instructions that return from the method.
    pub fn is_return(&self) -> bool {
        matches!(self, Self::Plain(opcode) if (Opcode::Ireturn..=Opcode::Return).contains(opcode))
    }
}

impl fmt::Display for Op<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Label(label) => write!(f, "{label}:"),
            Self::Line(line) => write!(f, "line {line}"),
            Self::Plain(opcode) => write!(f, "{opcode}"),
            Self::Push(value) => write!(f, "push {value}"),
            Self::Local(opcode, slot) => write!(f, "{opcode} {slot}"),
            Self::Increment(slot, amount) => write!(f, "iinc {slot}, {amount}"),
            Self::Jump(opcode, target) => write!(f, "{opcode} {target}"),
            Self::TableSwitch { low, targets, default } => {
                write!(f, "tableswitch from {low}: ")?;
                targets.iter().try_for_each(|target| write!(f, "{target}, "))?;
                write!(f, "default: {default}")
            }
            Self::LookupSwitch { cases, default } => {
                f.write_str("lookupswitch ")?;
                cases.iter().try_for_each(|(key, target)| write!(f, "{key}: {target}, "))?;
                write!(f, "default: {default}")
            }
            Self::Member(opcode, member) => write!(f, "{opcode} {member}"),
            Self::InvokeDynamic(site) => write!(f, "invokedynamic {site}"),
            Self::Class(opcode, name) => write!(f, "{opcode} {name}"),
            Self::NewArray(element) => write!(f, "newarray {}", element.keyword()),
            Self::MultiANewArray(array, dimensions) => write!(f, "multianewarray {array}, {dimensions}"),
        }
    }
}
