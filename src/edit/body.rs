//! A method's code as a list to edit.

use super::{Label, Op, Text};

/// The code of a method, with labels in place of offsets and names in place of pool indices.
///
/// ```
/// use classnom::edit::{Body, Op};
/// use classnom::format::Opcode::{Invokestatic, Return};
///
/// let mut body = Body::from_iter([Op::Plain(Return)]);
/// body.insert_before(Op::is_return, || [Op::member(Invokestatic, "p/Log", "leave", "()V")]);
/// assert_eq!(body.ops[0].to_string(), "invokestatic p/Log.leave()V");
/// ```
///
/// This leads the calls of one method to another class:
///
/// ```
/// # use classnom::edit::{Body, Op};
/// # use classnom::format::Opcode::Invokestatic;
/// let mut body = Body::from_iter([Op::push(1), Op::member(Invokestatic, "java/lang/System", "exit", "(I)V")]);
/// for op in &mut body.ops {
///     if let Op::Member(_, method) = op && method.class == "java/lang/System" && method.name == "exit" {
///         method.class = "p/Guard".into();
///     }
/// }
/// assert_eq!(body.ops[1].to_string(), "invokestatic p/Guard.exit(I)V");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Body<'a> {
    /// The instructions, with the labels and lines between them.
    pub ops: Vec<Op<'a>>,
    /// The exception handlers, in the order that they are tried. One that covers nothing is not written.
    pub handlers: Vec<Handler<'a>>,
    /// The local variables that a debugger shows. One whose labels are gone is not written.
    pub variables: Vec<Variable<'a>>,
}

/// An exception handler.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Handler<'a> {
    /// Where the instructions that it covers start.
    pub start: Label,
    /// Where they end.
    pub end: Label,
    /// Where its own code starts.
    pub target: Label,
    /// The internal name of what it catches; everything if absent, as for `finally`.
    pub catch_type: Option<Text<'a>>,
}

/// A local variable's rows in `LocalVariableTable` and `LocalVariableTypeTable`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable<'a> {
    /// Where it starts to have a value: [`Label::START`] for a parameter.
    pub start: Label,
    /// Where it goes out of scope.
    pub end: Label,
    /// Its slot.
    pub slot: u16,
    /// Its name.
    pub name: Text<'a>,
    /// Its field descriptor. It is empty if a tool has left only its row in `LocalVariableTypeTable`.
    pub descriptor: Text<'a>,
    /// Its field signature, if its type is generic.
    pub signature: Option<Text<'a>>,
}

impl<'a> Body<'a> {
    /// Inserts `ops` so that they run first, and once: no jump leads to them, and no handler covers them.
    pub fn prepend(&mut self, ops: impl IntoIterator<Item = Op<'a>>) {
        self.ops.splice(..0, ops);
    }

    /// Inserts what `ops` gives before each op that is `wanted`, so that jumps to that op run it too.
    /// `ops` is called for each place, and so can make new labels.
    pub fn insert_before<I: IntoIterator<Item = Op<'a>>>(
        &mut self,
        mut wanted: impl FnMut(&Op<'a>) -> bool,
        mut ops: impl FnMut() -> I,
    ) {
        let old = std::mem::take(&mut self.ops);
        self.ops.reserve(old.len());
        for op in old {
            if wanted(&op) {
                self.ops.extend(ops());
            }
            self.ops.push(op);
        }
    }
}

/// A body with no handlers and no variables.
impl<'a> FromIterator<Op<'a>> for Body<'a> {
    fn from_iter<I: IntoIterator<Item = Op<'a>>>(ops: I) -> Self {
        Self { ops: Vec::from_iter(ops), ..Self::default() }
    }
}
