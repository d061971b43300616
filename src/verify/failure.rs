//! Why a method fails, and under which rule.

use crate::flow::{Fault, Role, Type, Wanted};
use crate::validate::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    Fault(Fault),
    /// The method is too malformed to verify, which `validate` tells more about.
    Malformed(Rule, &'static str),
    CodeEnd,
    /// A handler catches this type, which is no `Throwable`.
    CatchType(Type),
    /// There is no room on the stack for what a handler catches.
    HandlerStack,
    /// No frame is declared where this edge leads.
    NoFrame(Edge),
    /// No frame is declared at an instruction that the one before does not lead to.
    NoFrameAfterJump,
    /// The frame along this edge does not match the one that is declared there.
    Mismatch(Edge, Difference),
    /// The stack along this edge does not merge with those that came before.
    Unmergeable(Edge, Difference),
    /// `jsr` calls the subroutine at this offset from within itself.
    RecursiveCall(u16),
    /// `ret` returns from the subroutine at this offset, and not all paths here are within it.
    NotInSubroutine(u16),
    /// The subroutine returns by the `ret` at this offset too.
    SecondReturn(u16),
}

/// How execution gets to an offset from the instruction being verified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edge {
    /// From the start of the method to its first instruction.
    Entry,
    Next(u32),
    Branch(u32),
    Handler(u32),
}

impl Edge {
    pub fn target(self) -> u32 {
        match self {
            Self::Entry => 0,
            Self::Next(target) | Self::Branch(target) | Self::Handler(target) => target,
        }
    }
}

/// The first way in which a frame differs from the one that it leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Difference {
    Depth { found: u32, wanted: u32 },
    Local { index: u16, found: Type, wanted: Type },
    Stack { slot: u16, found: Type, wanted: Type },
    ThisUninitialized,
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Failure {
    pub const BROKEN_INSTRUCTION: Self = Self::Malformed(Rule::Instruction, "the code does not decode");
    pub const BROKEN_TARGET: Self =
        Self::Malformed(Rule::BranchTarget, "no instruction starts at its target");
    pub const SUBROUTINE: Self = Self::Malformed(Rule::Instruction, "subroutines end with version 50");
    pub const BROKEN_HANDLER: Self =
        Self::Malformed(Rule::ExceptionHandler, "a handler does not stand at whole instructions");

    /// Whether it belongs to an instruction, rather than to the whole method.
    pub fn has_place(self) -> bool {
        match self {
            Self::Malformed(..) => self == Self::BROKEN_TARGET || self == Self::SUBROUTINE,
            Self::Fault(fault) => {
                !matches!(fault, Fault::UndecodableFrame(_) | Fault::BrokenFrame(..) | Fault::OverBudget)
            }
            _ => true,
        }
    }

    pub fn rule(self) -> Rule {
        match self {
            Self::Fault(fault) => rule_of(fault),
            Self::Malformed(rule, _) => rule,
            Self::CodeEnd => Rule::CodeEnd,
            Self::CatchType(_) => Rule::CatchType,
            Self::HandlerStack => Rule::OperandStack,
            Self::NoFrame(_) | Self::NoFrameAfterJump => Rule::FrameMissing,
            Self::Mismatch(..) => Rule::FrameMismatch,
            Self::Unmergeable(..) => Rule::StackMerge,
            Self::RecursiveCall(_) | Self::NotInSubroutine(_) | Self::SecondReturn(_) => Rule::Subroutine,
        }
    }
}

fn rule_of(fault: Fault) -> Rule {
    let is_uninitialized = |ty: Type| ty.is_reference_or_uninitialized() && !ty.is_reference();
    match fault {
        Fault::BrokenConstant(_) | Fault::BrokenOperand => Rule::Operand,
        Fault::UndecodableFrame(_) | Fault::BrokenFrame(..) => Rule::StackMapFrame,
        Fault::LocalIndex(_) => Rule::LocalIndex,
        Fault::StackUnderflow | Fault::NoOperand { .. } | Fault::StackOverflow | Fault::SplitValue => {
            Rule::OperandStack
        }
        Fault::Operand { wanted: Wanted::Uninitialized, .. } => Rule::Initialization,
        Fault::Operand { wanted: Wanted::Type(wanted), found, .. }
            if wanted.is_reference() && is_uninitialized(found) =>
        {
            Rule::Initialization
        }
        Fault::Operand { role: Role::Result, .. } | Fault::WrongReturn => Rule::ReturnType,
        Fault::Operand { .. } | Fault::FieldOfArray | Fault::TooManyArguments(_) => Rule::OperandType,
        Fault::Local { wanted: Wanted::ReturnAddress, .. } => Rule::Subroutine,
        Fault::Local { .. } => Rule::LocalType,
        Fault::ThisUninitialized | Fault::WrongConstructor(_) => Rule::Initialization,
        Fault::SpecialCall => Rule::SpecialCall,
        Fault::Protected(_) | Fault::ProtectedConstructor => Rule::ProtectedAccess,
        Fault::OverBudget => Rule::NotVerified,
    }
}

/// Whether `validate` has this rule too.
pub(super) fn is_about_format(rule: Rule) -> bool {
    use Rule::*;
    matches!(
        rule,
        ThisClass
            | AttributeBody
            | MethodDescriptor
            | CodeLength
            | MaxLocals
            | ExceptionHandler
            | StackMapFrame
            | Instruction
            | BranchTarget
            | Operand
            | LocalIndex
    )
}
