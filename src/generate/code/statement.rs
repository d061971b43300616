//! Code that starts and ends with an empty stack.

use arbitrary::{Result, Unstructured};

use super::{Body, Sort};
use crate::format::{
    ExceptionHandler, LineNumber, LocalVariable, LocalVariableType, LocalvarRange, LookupSwitch, MatchOffset,
    Opcode, Operands, TableSwitch, TargetInfo, TargetType, VerificationType,
};
use crate::generate::choice::{maybe, one_in, pick, up_to};
use crate::generate::field::Variable;
use crate::grammar::JavaTypeSignature;

/// A local variable whose block is not yet at its end.
struct Declared {
    variable: Variable,
    start_pc: u16,
    index: u16,
}

impl Body<'_> {
    /// Statements, whose variables go out of scope at the end.
    pub(super) fn block(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let outer_locals = self.frames.locals.len();
        let declared: Vec<_> = up_to(u, self.depth, |u| self.nested(|body| body.statement(u)))?;
        self.frames.locals.truncate(outer_locals);
        declared.into_iter().flatten().try_for_each(|it| self.end_variable(u, it))
    }

    fn statement(&mut self, u: &mut Unstructured<'_>) -> Result<Option<Declared>> {
        self.lines.push(LineNumber { start_pc: self.pc(), line_number: u.arbitrary::<u8>()?.into() });
        let sort = pick(u, &Sort::ALL)?;
        match self.choose(u, 13)? {
            1 | 2 => return self.declaration(u, sort).map(Some),
            3 => {
                let (opcode, taken) =
                    self.place(u, sort, [Opcode::Putstatic, Opcode::Putfield, Opcode::Iastore])?;
                self.value(u, sort)?;
                self.access(opcode, sort, taken + 1)?;
            }
            4 => {
                let end = self.condition(u)?;
                self.block(u)?;
                self.land(end)?;
            }
            5 => self.repetition(u)?,
            6 => self.switch(u)?,
            7 => self.try_catch(u)?,
            8 if !self.builder.since(50) => self.subroutine(u)?,
            9 => self.construction(u)?,
            10 => self.protected_access(u)?,
            11 => self.merge_of_relatives(u)?,
            12 => self.stack_move(u)?,
            _ => {
                self.value(u, sort)?;
                self.discard(sort)?;
            }
        }
        Ok(None)
    }

    fn declaration(&mut self, u: &mut Unstructured<'_>, sort: Sort) -> Result<Declared> {
        self.value(u, sort)?;
        if one_in(u, 8)? {
            self.frames.declare(VerificationType::Top);
        }
        let index = self.frames.declare(self.frames.type_of(sort));
        self.local(u, Opcode::Istore, sort, index)?;
        // The verifier does not compare the tables for debuggers with the frames.
        let signature = match sort.base_type() {
            Some(base) => JavaTypeSignature::Base(base),
            None => JavaTypeSignature::Reference(self.builder.types(u, self.is_static)?.reference(u)?),
        };
        Ok(Declared { variable: self.builder.variable(u, signature)?, start_pc: self.pc(), index })
    }

    fn end_variable(
        &mut self,
        u: &mut Unstructured<'_>,
        Declared { variable, start_pc, index }: Declared,
    ) -> Result<()> {
        let length = self.pc() - start_pc;
        let pool = self.builder.pool();
        let (name_index, descriptor_index) =
            (pool.add_utf8(&variable.name)?, pool.add_utf8(&variable.descriptor)?);
        self.variables.push(LocalVariable { start_pc, length, name_index, descriptor_index, index });
        if variable.is_generic() {
            let signature_index = pool.add_utf8(&variable.signature.to_string())?;
            self.variable_types.push(LocalVariableType {
                start_pc,
                length,
                name_index,
                signature_index,
                index,
            });
        }
        let target_type = pick(u, &[TargetType::LocalVariable, TargetType::ResourceVariable])?;
        let ranges = [LocalvarRange { start_pc, length, index }].into();
        self.places.parts(target_type, TargetInfo::Localvar(ranges), &variable.signature);
        Ok(())
    }

    /// `while (condition) { block; counter += step; }`
    fn repetition(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let start = self.label()?;
        let end = self.condition(u)?;
        self.block(u)?;
        if let Ok(index) = pick(u, &self.frames.slots_of(Sort::Int)) {
            let value = if u.arbitrary()? { u.arbitrary()? } else { u.arbitrary::<i8>()?.into() };
            let wide = index > 255 || i8::try_from(value).is_err();
            self.emit(Opcode::Iinc, Operands::Increment { index, value, wide }, 0)?;
        }
        let back = Operands::Branch(i32::from(start) - i32::from(self.pc()));
        self.emit(pick(u, &[Opcode::Goto, Opcode::GotoW])?, back, 0)?;
        self.land(end)
    }

    /// A switch whose cases fall through.
    fn switch(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let (is_table, cases): (bool, usize) = (u.arbitrary()?, u.int_in_range(1..=2)?);
        let low = u.arbitrary::<i32>()?.min(i32::MAX - 1);
        let instruction = |distances: &[i32]| {
            let (padding, default, cases) = ([0; 3], distances[cases], distances[..cases].iter().copied());
            if is_table {
                let switch = TableSwitch { padding, default, low, jump_offsets: cases.collect() };
                (Opcode::Tableswitch, Operands::TableSwitch(Box::new(switch)))
            } else {
                let pairs =
                    [low, i32::MAX].into_iter().zip(cases).map(|(key, offset)| MatchOffset { key, offset });
                let switch = LookupSwitch { padding, default, pairs: pairs.collect() };
                (Opcode::Lookupswitch, Operands::LookupSwitch(Box::new(switch)))
            }
        };
        self.value(u, Sort::Int)?;
        let mut distances = vec![0; cases + 1];
        let (opcode, operands) = instruction(&distances);
        let pc = self.emit(opcode, operands, 1)?;
        for distance in &mut distances {
            *distance = (self.label()? - pc).into();
            self.block(u)?;
        }
        self.write(pc, opcode, instruction(&distances).1)
    }

    fn try_catch(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let start_pc = self.plain(Opcode::Nop, 0)?;
        self.block(u)?;
        let end = self.branch(Opcode::Goto, 0)?;
        self.frames.push(self.frames.type_of(Sort::Object));
        let handler_pc = self.label()?;
        self.plain(Opcode::Pop, 1)?;
        let catch_type = maybe(u, |_| Ok(self.builder.pool().add_class("java/lang/Exception")?))?;
        if catch_type.is_some() {
            let row = self.code.exception_table.len() as u16;
            self.places.whole(TargetType::ExceptionParameter, TargetInfo::Catch(row));
        }
        self.code.exception_table.push(ExceptionHandler { start_pc, end_pc: end.0, handler_pc, catch_type });
        self.land(end)
    }

    pub(super) fn discard(&mut self, sort: Sort) -> Result<()> {
        self.plain(if matches!(sort, Sort::Long | Sort::Double) { Opcode::Pop2 } else { Opcode::Pop }, 1)
            .map(drop)
    }

    pub(super) fn leave(&mut self, u: &mut Unstructured<'_>, result: Option<Sort>) -> Result<()> {
        let Some(sort) = result else { return self.plain(Opcode::Return, 0).map(drop) };
        let throws = one_in(u, 8)?;
        if throws || sort == Sort::Object {
            self.null()?
        } else {
            self.value(u, sort)?
        }
        self.plain(if throws { Opcode::Athrow } else { sort.opcode(Opcode::Ireturn) }, 1).map(drop)
    }
}
