//! A method's body with its operands resolved, for `show --code` and `dump --code`.

use std::fmt::{self, Display, Formatter};

use classnom::format::{Attribute, ConstantIndex, Instruction, LineNumber, MatchOffset, Operands};
use classnom::resolve::MethodCode;
use classnom::{ClassFile, Error};

/// The operands of an instruction as text. Branch targets are offsets in the code.
pub struct OperandText<'i>(pub &'i ClassFile<'i>, pub &'i Instruction<'i>);

impl Display for OperandText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(class, instruction) = self;
        if let Some(index) = instruction.constant() {
            ConstantText(class, index).fmt(f)?;
        }
        let target = |distance: i32| i64::from(instruction.offset) + i64::from(distance);
        let mut switch = |cases: &mut dyn Iterator<Item = MatchOffset>, default| {
            f.write_str("{ ")?;
            for case in cases {
                write!(f, "{}: {}, ", case.key, target(case.offset))?;
            }
            write!(f, "default: {} }}", target(default))
        };
        match &instruction.operands {
            Operands::TableSwitch(table) => switch(&mut table.cases(), table.default),
            Operands::LookupSwitch(lookup) => switch(&mut lookup.pairs.iter(), lookup.default),
            Operands::Immediate(value) => value.fmt(f),
            Operands::Local { index, .. } => index.fmt(f),
            Operands::Increment { index, value, .. } => write!(f, "{index}, {value}"),
            &Operands::Branch(distance) => target(distance).fmt(f),
            &Operands::NewArray(atype) => match instruction.element_type() {
                Some(element) => element.keyword().fmt(f),
                None => atype.fmt(f),
            },
            Operands::MultiANewArray { dimensions, .. } => write!(f, ", {dimensions}"),
            _ => Ok(()),
        }
    }
}

/// A constant as text; only its index if it is broken.
pub struct ConstantText<'c>(pub &'c ClassFile<'c>, pub ConstantIndex);

impl Display for ConstantText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.constant(self.1) {
            Ok(constant) => constant.fmt(f),
            Err(_) => write!(f, "{} (invalid)", self.1),
        }
    }
}

/// The rows of all `LineNumberTable`s, by offset.
pub fn line_numbers(code: &MethodCode<'_>) -> Vec<LineNumber> {
    let mut lines = Vec::new();
    for attribute in code.attributes() {
        if let Ok(Attribute::LineNumberTable(table)) = attribute.decode() {
            lines.extend(&table);
        }
    }
    lines.sort_by_key(|line: &LineNumber| line.start_pc);
    lines
}

/// The errors of the constants that instructions and handlers use.
pub fn operand_errors(class: &ClassFile<'_>) -> Vec<Error> {
    let mut used = Vec::new();
    for code in class.methods().filter_map(|method| method.code().ok()?) {
        used.extend(code.instructions().filter_map(|instruction| instruction.ok()?.constant()));
        used.extend(code.exception_table().iter().filter_map(|it| it.catch_type.map(ConstantIndex::from)));
    }
    used.sort_unstable();
    used.dedup();
    used.into_iter().filter_map(|index| class.constant(index).err()).collect()
}
