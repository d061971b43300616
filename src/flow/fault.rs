//! Why an instruction cannot run in a frame. A fault is a few words; text is made only for a report.

use super::Type;
use crate::format::ConstantIndex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The constant is malformed, or of a kind that the instruction does not take.
    BrokenConstant(ConstantIndex),
    /// An operand within the instruction is impossible, such as the `atype` of `newarray`.
    BrokenOperand,
    /// The `StackMapTable` does not decode from this row on.
    UndecodableFrame(u16),
    /// The frame in this row of the `StackMapTable` does not suit the method, for this reason.
    BrokenFrame(u16, &'static str),
    /// This slot is not below `max_locals`.
    LocalIndex(u32),
    /// The stack has too few slots for an instruction that takes any type.
    StackUnderflow,
    /// The stack ends before this operand.
    NoOperand {
        role: Role,
        wanted: Wanted,
    },
    StackOverflow,
    /// It would take one slot of a `long` or `double`, or a slot with no value.
    SplitValue,
    Operand {
        role: Role,
        wanted: Wanted,
        found: Type,
    },
    Local {
        index: u16,
        wanted: Wanted,
        found: Type,
    },
    /// The return instruction is not the one for the method's result.
    WrongReturn,
    /// A constructor returns, and has called no other.
    ThisUninitialized,
    /// The constructor is of another class than this uninitialized object.
    WrongConstructor(Type),
    /// `invokespecial` names a class that it may not.
    SpecialCall,
    /// A protected member is used on this type.
    Protected(Type),
    /// The object of a `new` gets a protected constructor of another package.
    ProtectedConstructor,
    /// `getfield` or `putfield` names an array type.
    FieldOfArray,
    /// A call passes this many values, with its object, which is more than 255.
    TooManyArguments(u32),
    OverBudget,
}

/// What an operand is to its instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Operand,
    Receiver,
    /// Counted from 1.
    Argument(u16),
    Array,
    Index,
    /// What is stored.
    Value,
    Result,
}

/// What an instruction takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Type(Type),
    /// Any reference, initialized or not.
    Reference,
    Array,
    /// Of `baload` and `bastore`.
    ByteOrBooleanArray,
    Uninitialized,
    ReturnAddress,
}
