//! Code that leaves one value on the stack.

use arbitrary::{Result, Unstructured};

use super::objects::BUFFER;
use super::{Body, Sort, after};
use crate::format::{
    Constant, ConstantIndex, ConstantKind, Opcode, Operands, TargetInfo, TargetType, VerificationType,
};
use crate::generate::builder::OBJECT;
use crate::generate::choice::{identifier, one_in, pick, up_to};
use crate::generate::constant::{OTHER, primitive};

impl Body<'_> {
    pub(super) fn value(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<()> {
        let choice = self.choose(u, 8)?;
        self.nested(|body| match (choice, sort) {
            (1, _) => body.constant(u, sort),
            (2, _) => body.load(u, sort),
            (3, _) => body.read(u, sort),
            (4, _) => body.invoke(u, sort),
            (5, _) => body.conditional(u, sort),
            (6, Sort::Object) => body.new_object(u),
            (7, Sort::Object) => body.new_array(u),
            (8, Sort::Int | Sort::Object) => body.type_test(u, sort),
            (6.., _) => body.arithmetic(u, sort),
            _ => body.literal(u, sort),
        })?;
        self.frames.push(self.frames.type_of(sort));
        Ok(())
    }

    /// `null`, which suits any class that an instruction asks for.
    pub(super) fn null(&mut self) -> Result<()> {
        self.plain(Opcode::AconstNull, 0)?;
        self.frames.push(VerificationType::Null);
        Ok(())
    }

    /// Writes values and a test of them that branches forwards.
    pub(super) fn condition(&mut self, u: &mut Unstructured<'_>) -> Result<(u16, Opcode)> {
        let (first, variants, sort, count) = pick(
            u,
            &[
                (Opcode::Ifeq, 6, Sort::Int, 1),
                (Opcode::IfIcmpeq, 6, Sort::Int, 2),
                (Opcode::IfAcmpeq, 2, Sort::Object, 2),
                (Opcode::Ifnull, 2, Sort::Object, 1),
            ],
        )?;
        (0..count).try_for_each(|_| self.value(u, sort))?;
        self.branch(after(first, u.int_in_range(0..=variants - 1)?), count)
    }

    /// Loads or stores a local in any of its three forms. `first` is `iload` or `istore`.
    pub(super) fn local(
        &mut self,
        u: &mut Unstructured<'_>,
        first: Opcode,
        sort: Sort,
        index: u16,
    ) -> Result<()> {
        let (implied, taken) =
            if first == Opcode::Iload { (Opcode::Iload0, 0) } else { (Opcode::Istore0, 1) };
        let wide = index > 255 || one_in(u, 8)?;
        if index < 4 && !wide {
            self.plain(after(implied, 4 * sort as u8 + index as u8), taken)?;
        } else {
            self.emit(sort.opcode(first), Operands::Local { index, wide }, taken)?;
        }
        Ok(())
    }

    // Those below leave their result for `value` to put in the frame.

    fn literal(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<()> {
        let (first, last) = match sort {
            Sort::Int => (Opcode::IconstM1, 8),
            Sort::Long => (Opcode::Lconst0, 1),
            Sort::Float => (Opcode::Fconst0, 2),
            Sort::Double => (Opcode::Dconst0, 1),
            Sort::Object => (Opcode::AconstNull, 0),
        };
        let (opcode, operands) = match u.int_in_range(0..=last)? {
            7 => (Opcode::Bipush, Operands::Immediate(u.arbitrary::<i8>()?.into())),
            8 => (Opcode::Sipush, Operands::Immediate(u.arbitrary()?)),
            distance => (after(first, distance), Operands::None),
        };
        self.emit(opcode, operands, 0).map(drop)
    }

    fn constant(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<()> {
        let index = if self.builder.has_constant(ConstantKind::Dynamic) && one_in(u, 4)? {
            let info = self.builder.dynamic(u, &sort.descriptor())?;
            self.builder.pool().add(Constant::Dynamic(info))?
        } else if let Some(base) = sort.base_type() {
            self.builder.pool().add(primitive(u, base)?)?
        } else {
            self.builder.object_constant(u)?
        };
        let opcode = match sort {
            Sort::Long | Sort::Double => Opcode::Ldc2W,
            _ if index.0 > 255 || one_in(u, 4)? => Opcode::LdcW,
            _ => Opcode::Ldc,
        };
        self.with_constant(opcode, index, 0).map(drop)
    }

    pub(super) fn with_constant(
        &mut self,
        opcode: Opcode,
        index: impl Into<ConstantIndex>,
        taken: usize,
    ) -> Result<u16> {
        self.emit(opcode, Operands::Constant(index.into()), taken)
    }

    fn load(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<()> {
        match pick(u, &self.frames.slots_of(sort)) {
            Ok(index) => self.local(u, Opcode::Iload, sort, index),
            Err(_) => self.literal(u, sort),
        }
    }

    /// Reads a field or an element of an array.
    fn read(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<()> {
        let (opcode, taken) = self.place(u, sort, [Opcode::Getstatic, Opcode::Getfield, Opcode::Iaload])?;
        self.access(opcode, sort, taken)
    }

    /// Chooses among the opcodes for a static field, an instance field and an `int` array, and
    /// pushes what leads there. Gives the opcode and the number of values pushed.
    pub(super) fn place(
        &mut self,
        u: &mut Unstructured<'_>,
        sort: Sort,
        opcodes: [Opcode; 3],
    ) -> Result<(Opcode, usize)> {
        let count = u.choose_index(opcodes.len())?;
        if count > 0 {
            self.null()?;
        }
        if count < 2 {
            return Ok((opcodes[count], count));
        }
        self.value(u, Sort::Int)?;
        // The variants for `byte`, `char` and `short` follow that for objects.
        let variant = if sort == Sort::Int { pick(u, &[0, 5, 6, 7])? } else { sort as u8 };
        Ok((after(opcodes[count], variant), count))
    }

    pub(super) fn access(&mut self, opcode: Opcode, sort: Sort, taken: usize) -> Result<()> {
        if opcode < Opcode::Getstatic {
            return self.plain(opcode, taken).map(drop);
        }
        let field = self.builder.pool().add_fieldref(OTHER, "field", &sort.descriptor())?;
        self.with_constant(opcode, field, taken).map(drop)
    }

    fn invoke(&mut self, u: &mut Unstructured<'_>, result: Sort) -> Result<()> {
        use Opcode::*;
        let has_dynamic = self.builder.has_constant(ConstantKind::InvokeDynamic);
        let opcode = pick(
            u,
            &[Invokestatic, Invokevirtual, Invokeinterface, Invokedynamic][..3 + usize::from(has_dynamic)],
        )?;
        let has_receiver = matches!(opcode, Invokevirtual | Invokeinterface);
        if has_receiver {
            self.null()?;
        }
        let sorts: Vec<_> = up_to(u, 2, |u| pick(u, &Sort::ALL))?;
        sorts.iter().try_for_each(|&sort| self.value(u, sort))?;
        let parameters: String = sorts.iter().map(|sort| sort.descriptor()).collect();
        let (name, descriptor) = (identifier(u)?, format!("({parameters}){}", result.descriptor()));
        let operands = match opcode {
            Invokedynamic => {
                let info = self.builder.dynamic(u, &descriptor)?;
                Operands::InvokeDynamic {
                    index: self.builder.pool().add(Constant::InvokeDynamic(info))?,
                    reserved: 0,
                }
            }
            Invokeinterface => {
                let index = self.builder.pool().add_interface_methodref(OTHER, &name, &descriptor)?;
                let count = 1 + sorts.len() + parameters.matches(['J', 'D']).count();
                Operands::InvokeInterface { index, count: count as u8, reserved: 0 }
            }
            _ => Operands::Constant(self.builder.pool().add_methodref(OTHER, &name, &descriptor)?.into()),
        };
        let pc = self.emit(opcode, operands, sorts.len() + usize::from(has_receiver))?;
        if opcode != Invokedynamic {
            self.type_argument(TargetType::MethodInvocationTypeArgument, pc);
        } else if u.arbitrary()? {
            self.places.whole(TargetType::MethodReference, TargetInfo::Offset(pc));
            self.type_argument(TargetType::MethodReferenceTypeArgument, pc);
        } else {
            self.places.whole(TargetType::ConstructorReference, TargetInfo::Offset(pc));
            self.type_argument(TargetType::ConstructorReferenceTypeArgument, pc);
        }
        Ok(())
    }

    fn type_argument(&mut self, target_type: TargetType, offset: u16) {
        self.places.whole(target_type, TargetInfo::TypeArgument { offset, type_argument_index: 0 });
    }

    /// `condition ? value : value`, which puts a stack in a frame.
    fn conditional(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<()> {
        let otherwise = self.condition(u)?;
        self.value(u, sort)?;
        let end = self.branch(Opcode::Goto, 1)?;
        self.land(otherwise)?;
        // Only a long stretch without a frame takes the extended forms.
        if one_in(u, 16)? {
            (0..64).try_for_each(|_| self.plain(Opcode::Nop, 0).map(drop))?;
        }
        self.value(u, sort)?;
        self.land(end)?;
        self.frames.pop(1);
        Ok(())
    }

    fn new_object(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let class = self.builder.pool().add_class(BUFFER)?;
        let pc = self.with_constant(Opcode::New, class, 0)?;
        self.plain(Opcode::Dup, 0)?;
        (0..2).for_each(|_| self.frames.push(VerificationType::Uninitialized(pc)));
        self.value(u, Sort::Int)?;
        let constructor = self.builder.pool().add_methodref(BUFFER, "<init>", "(I)V")?;
        self.with_constant(Opcode::Invokespecial, constructor, 3)?;
        self.places.whole(TargetType::New, TargetInfo::Offset(pc));
        self.type_argument(TargetType::ConstructorInvocationTypeArgument, pc);
        Ok(())
    }

    fn new_array(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let dimensions = u.int_in_range(1..=2)?;
        (0..dimensions).try_for_each(|_| self.value(u, Sort::Int))?;
        let (opcode, operands) = if dimensions > 1 {
            (
                Opcode::Multianewarray,
                Operands::MultiANewArray { index: self.builder.pool().add_class("[[[J")?, dimensions },
            )
        } else if u.arbitrary()? {
            (Opcode::Anewarray, Operands::Constant(self.builder.pool().add_class(OBJECT)?.into()))
        } else {
            (Opcode::Newarray, Operands::NewArray(u.int_in_range(4..=11)?))
        };
        self.emit(opcode, operands, dimensions.into()).map(drop)
    }

    /// `instanceof` for an `int`, and a cast for an object.
    fn type_test(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<()> {
        self.value(u, Sort::Object)?;
        let class = self.builder.pool().add_class(pick(u, &["java/lang/String", "[I"])?)?;
        if sort == Sort::Int {
            let pc = self.with_constant(Opcode::Instanceof, class, 1)?;
            self.places.whole(TargetType::Instanceof, TargetInfo::Offset(pc));
        } else {
            let pc = self.with_constant(Opcode::Checkcast, class, 1)?;
            self.type_argument(TargetType::Cast, pc);
        }
        Ok(())
    }

    fn arithmetic(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<()> {
        let opcodes = (Opcode::Iadd as u8..=Opcode::Dcmpg as u8).filter_map(Opcode::from_byte);
        let fitting: Vec<_> = opcodes.filter(|&it| it != Opcode::Iinc && operation(it).1 == sort).collect();
        let opcode = pick(u, &fitting)?;
        let (operands, _) = operation(opcode);
        operands.iter().try_for_each(|&sort| self.value(u, sort))?;
        self.plain(opcode, operands.len()).map(drop)
    }
}

/// The operands and the result of an arithmetic instruction, which its mnemonic spells out.
fn operation(opcode: Opcode) -> (Vec<Sort>, Sort) {
    let sort = |letter: &str| "ilfd".find(letter).map_or(Sort::Int, |position| Sort::ALL[position]);
    let (first, operation) = opcode.mnemonic().split_at(1);
    let first = sort(first);
    match operation {
        "neg" => (vec![first], first),
        "shl" | "shr" | "ushr" => (vec![first, Sort::Int], first),
        "cmp" | "cmpl" | "cmpg" => (vec![first, first], Sort::Int),
        _ => operation.strip_prefix('2').map_or((vec![first, first], first), |to| (vec![first], sort(to))),
    }
}
