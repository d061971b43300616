//! Instructions and their constants as text.

mod body;
mod call_site;
mod constant;
mod operands;
mod variables;

use std::fmt::{self, Display, Formatter};

use super::{Text, TextOptions};
use crate::ClassFile;
use crate::format::{ConstantIndex, Instruction};
use crate::resolve::{BootstrapRef, ConstantRef, MethodCode, MethodDeclaration};

/// The code of one class as text for people, as `classnom show --code` prints it. The wording may
/// change between releases; that of [`ClassFile::operand_text`] does not.
///
/// ```
/// use classnom::resolve::{Listing, TextOptions};
///
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// let listing = Listing::new(&class, TextOptions::default());
/// let getter = class.methods().find(|method| method.name().is_ok_and(|name| name == "x")).unwrap();
/// let second = getter.code()?.unwrap().instructions().nth(1).unwrap()?;
/// assert_eq!(listing.operands(&second).to_string(), "sample/Point.x:I");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Listing<'c> {
    class: &'c ClassFile<'c>,
    options: TextOptions<'c>,
    bootstraps: Vec<BootstrapRef<'c>>,
}

impl<'c> Listing<'c> {
    /// A listing of `class`. Whatever is broken in it is marked or left out.
    pub fn new(class: &'c ClassFile<'c>, options: TextOptions<'c>) -> Self {
        Self { class, options, bootstraps: class.bootstraps().unwrap_or_default() }
    }

    /// The constant at `index`.
    pub fn constant(&self, index: impl Into<ConstantIndex>) -> impl Display {
        let index = index.into();
        Text(move |f| self.write_constant(f, index))
    }

    /// The operands of `instruction` on one line, with a lambda's target or a concatenation's recipe.
    /// A switch gives only the number of its cases.
    pub fn operands(&self, instruction: &Instruction<'_>) -> impl Display {
        Text(move |f| self.write_operands(f, instruction))
    }

    /// Writes the lines of a method's body, indented for a method within a class: its instructions with
    /// their source lines, variables and annotated types, and then its handlers. `before` is given the
    /// offset of each instruction, and may write whole lines above it.
    /// For the command; it may change in any release.
    ///
    /// # Errors
    /// Only those of `f` and `before`.
    #[doc(hidden)]
    pub fn write_body(
        &self,
        f: &mut Formatter<'_>,
        code: &MethodCode<'_>,
        method: &MethodDeclaration,
        mut before: impl FnMut(&mut Formatter<'_>, u32) -> fmt::Result,
    ) -> fmt::Result {
        body::Body { listing: self, code, method }.write(f, &mut before)
    }

    /// The class's bootstrap methods, each with its arguments, as lines of comment.
    /// For the command; it may change in any release.
    #[doc(hidden)]
    pub fn bootstrap_methods(&self) -> impl Display {
        Text(|f| {
            self.bootstraps.iter().enumerate().try_for_each(|(index, row)| {
                write!(f, "// bootstrap {index}: ")?;
                match row.method() {
                    Ok(method) => self.write_resolved(f, ConstantRef::MethodHandle(method)),
                    Err(_) => f.write_str("(invalid)"),
                }?;
                row.argument_indices().try_for_each(|it| write!(f, "\n//     {}", self.constant(it)))?;
                f.write_str("\n")
            })
        })
    }
}
