//! The effect of each instruction on the frame. Fields and calls are in `members.rs`.

use super::machine::Effect;
use super::{Fault, Kind, Machine, Op, Policy, Role, Type, Wanted};
use crate::format::{ClassIndex, ConstantIndex, ConstantPool, Opcode};

const INT: Type = Type::INT;
const LONG: Type = Type::LONG;
const FLOAT: Type = Type::FLOAT;
const DOUBLE: Type = Type::DOUBLE;

/// What `newarray` makes an array of.
fn element_type(atype: u16) -> Option<Type> {
    let types = [Type::BOOLEAN, Type::CHAR, FLOAT, DOUBLE, Type::BYTE, Type::SHORT, INT, LONG];
    types.get(usize::from(atype).checked_sub(4)?).copied()
}

impl<P: Policy> Machine<P> {
    /// Turns the frame before `op` into the frame after it. A fault leaves it half done.
    #[inline(always)]
    pub fn execute(&mut self, pool: &ConstantPool<'_>, op: Op) -> Effect {
        use Opcode::*;
        let (local, constant, class) = (op.operand, ConstantIndex(op.operand), ClassIndex(op.operand));
        match op.opcode {
            Nop | Goto | GotoW => Ok(()),
            AconstNull => self.push(Type::NULL),
            IconstM1 | Iconst0 | Iconst1 | Iconst2 | Iconst3 | Iconst4 | Iconst5 => self.push(INT),
            Bipush | Sipush => self.push(INT),
            Lconst0 | Lconst1 => self.push(LONG),
            Fconst0 | Fconst1 | Fconst2 => self.push(FLOAT),
            Dconst0 | Dconst1 => self.push(DOUBLE),
            Ldc | LdcW | Ldc2W => self.ldc(pool, constant, op.opcode == Ldc2W),

            Iload | Iload0 | Iload1 | Iload2 | Iload3 => self.load(local, INT),
            Lload | Lload0 | Lload1 | Lload2 | Lload3 => self.load(local, LONG),
            Fload | Fload0 | Fload1 | Fload2 | Fload3 => self.load(local, FLOAT),
            Dload | Dload0 | Dload1 | Dload2 | Dload3 => self.load(local, DOUBLE),
            Aload | Aload0 | Aload1 | Aload2 | Aload3 => self.aload(local),
            Istore | Istore0 | Istore1 | Istore2 | Istore3 => self.store(local, INT),
            Lstore | Lstore0 | Lstore1 | Lstore2 | Lstore3 => self.store(local, LONG),
            Fstore | Fstore0 | Fstore1 | Fstore2 | Fstore3 => self.store(local, FLOAT),
            Dstore | Dstore0 | Dstore1 | Dstore2 | Dstore3 => self.store(local, DOUBLE),
            Astore | Astore0 | Astore1 | Astore2 | Astore3 => self.astore(local),
            Iinc => self.iinc(local),

            Iaload => self.array_load(INT),
            Laload => self.array_load(LONG),
            Faload => self.array_load(FLOAT),
            Daload => self.array_load(DOUBLE),
            Aaload => self.array_load(Type::OBJECT),
            Baload => self.array_load(Type::BYTE),
            Caload => self.array_load(Type::CHAR),
            Saload => self.array_load(Type::SHORT),
            Iastore => self.array_store(INT),
            Lastore => self.array_store(LONG),
            Fastore => self.array_store(FLOAT),
            Dastore => self.array_store(DOUBLE),
            Aastore => self.array_store(Type::OBJECT),
            Bastore => self.array_store(Type::BYTE),
            Castore => self.array_store(Type::CHAR),
            Sastore => self.array_store(Type::SHORT),
            Arraylength => self.arraylength(),

            Pop => self.discard(1),
            Pop2 => self.discard(2),
            Dup => self.dup(1, 0),
            DupX1 => self.dup(1, 1),
            DupX2 => self.dup(1, 2),
            Dup2 => self.dup(2, 0),
            Dup2X1 => self.dup(2, 1),
            Dup2X2 => self.dup(2, 2),
            Swap => self.swap(),

            Iadd | Isub | Imul | Idiv | Irem | Iand | Ior | Ixor => self.binary(INT, INT, INT),
            Ladd | Lsub | Lmul | Ldiv | Lrem | Land | Lor | Lxor => self.binary(LONG, LONG, LONG),
            Fadd | Fsub | Fmul | Fdiv | Frem => self.binary(FLOAT, FLOAT, FLOAT),
            Dadd | Dsub | Dmul | Ddiv | Drem => self.binary(DOUBLE, DOUBLE, DOUBLE),
            Ishl | Ishr | Iushr => self.binary(INT, INT, INT),
            Lshl | Lshr | Lushr => self.binary(LONG, INT, LONG),
            Lcmp => self.binary(LONG, LONG, INT),
            Fcmpl | Fcmpg => self.binary(FLOAT, FLOAT, INT),
            Dcmpl | Dcmpg => self.binary(DOUBLE, DOUBLE, INT),
            Ineg | I2b | I2c | I2s => self.unary(INT, INT),
            Lneg => self.unary(LONG, LONG),
            Fneg => self.unary(FLOAT, FLOAT),
            Dneg => self.unary(DOUBLE, DOUBLE),
            I2l => self.unary(INT, LONG),
            I2f => self.unary(INT, FLOAT),
            I2d => self.unary(INT, DOUBLE),
            L2i => self.unary(LONG, INT),
            L2f => self.unary(LONG, FLOAT),
            L2d => self.unary(LONG, DOUBLE),
            F2i => self.unary(FLOAT, INT),
            F2l => self.unary(FLOAT, LONG),
            F2d => self.unary(FLOAT, DOUBLE),
            D2i => self.unary(DOUBLE, INT),
            D2l => self.unary(DOUBLE, LONG),
            D2f => self.unary(DOUBLE, FLOAT),

            Ifeq | Ifne | Iflt | Ifge | Ifgt | Ifle | Tableswitch | Lookupswitch => self.consume(INT),
            IfIcmpeq | IfIcmpne | IfIcmplt | IfIcmpge | IfIcmpgt | IfIcmple => self.if_icmp(),
            IfAcmpeq | IfAcmpne => self.if_acmp(),
            Ifnull | Ifnonnull => self.consume_reference(),
            Jsr | JsrW => self.push(Type::return_address((op.offset as u16).wrapping_add(op.operand))),
            Ret => self.ret(local),
            Ireturn => self.return_value(self.result == INT),
            Lreturn => self.return_value(self.result == LONG),
            Freturn => self.return_value(self.result == FLOAT),
            Dreturn => self.return_value(self.result == DOUBLE),
            Areturn => self.return_value(self.result.is_reference()),
            Return => self.return_void(),
            Athrow => self.consume(Type::THROWABLE),

            Getstatic => self.getstatic(pool, constant),
            Putstatic => self.putstatic(pool, constant),
            Getfield => self.getfield(pool, constant),
            Putfield => self.putfield(pool, constant),
            Invokevirtual => self.invokevirtual(pool, constant),
            Invokespecial => self.invokespecial(pool, constant),
            Invokestatic | Invokedynamic => self.invokestatic(pool, constant),
            Invokeinterface => self.invokeinterface(pool, constant),

            New => self.new_object(op.offset as u16),
            Newarray => self.newarray(element_type(op.operand)),
            Anewarray => self.anewarray(pool, class),
            Multianewarray => self.multianewarray(pool, class, op.dimensions),
            Checkcast => self.checkcast(pool, class),
            Instanceof => self.unary(Type::OBJECT, INT),
            Monitorenter | Monitorexit => self.consume_identity(),
            Wide => Err(Fault::BrokenOperand),
        }
    }

    fn ldc(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex, is_wide: bool) -> Effect {
        let ty = self.symbols.loadable(pool, index)?;
        if ty.is_wide() == is_wide { self.push(ty) } else { Err(Fault::BrokenConstant(index)) }
    }

    #[inline(always)]
    fn load(&mut self, index: u16, ty: Type) -> Effect {
        self.local_if(index, Wanted::Type(ty), |found| found == ty)?;
        self.push(ty)
    }

    #[inline(always)]
    fn aload(&mut self, index: u16) -> Effect {
        let found = self.local_if(index, Wanted::Reference, Type::is_reference_or_uninitialized)?;
        self.push(found)
    }

    fn store(&mut self, index: u16, ty: Type) -> Effect {
        self.pop(Role::Value, ty)?;
        self.set_local(index, ty)
    }

    fn astore(&mut self, index: u16) -> Effect {
        let found = self.pop_if(Role::Value, Wanted::Reference, |found| {
            found.is_reference_or_uninitialized() || matches!(found.kind(), Kind::ReturnAddress(_))
        })?;
        self.set_local(index, found)
    }

    fn iinc(&mut self, index: u16) -> Effect {
        self.local_if(index, Wanted::Type(INT), |found| found == INT).map(drop)
    }

    /// Pops an index and an array, and gives the type of the component. `Object` stands for any
    /// reference and `byte` for `boolean` too.
    fn pop_component(&mut self, component: Type) -> Result<Type, Fault> {
        self.pop(Role::Index, INT)?;
        let wanted = match component {
            Type::BYTE => Wanted::ByteOrBooleanArray,
            _ => Wanted::Type(component.with_dimensions(1)),
        };
        let array = self.pop_if(Role::Array, wanted, |array| match (component, array.component()) {
            (_, None) => array == Type::NULL,
            (Type::OBJECT, Some(found)) => found.is_reference(),
            (_, Some(found)) => found == component || (component, found) == (Type::BYTE, Type::BOOLEAN),
        })?;
        Ok(if component == Type::OBJECT { array.component().unwrap_or(Type::NULL) } else { component })
    }

    fn array_load(&mut self, component: Type) -> Effect {
        let found = self.pop_component(component)?;
        self.push(found.promoted())
    }

    fn array_store(&mut self, component: Type) -> Effect {
        self.pop(Role::Value, component.promoted())?;
        self.pop_component(component).map(drop)
    }

    fn arraylength(&mut self) -> Effect {
        self.pop_if(Role::Operand, Wanted::Array, |found| found.is_array() || found == Type::NULL)?;
        self.push(INT)
    }

    /// Where the `slots` below `end` start, if they hold whole values.
    #[inline]
    fn values_below(&self, end: usize, slots: usize) -> Result<usize, Fault> {
        let start = end.checked_sub(slots).ok_or(Fault::StackUnderflow)?;
        let is_value = |ty: Type| ty >= INT || ty == Type::TOP && self.policy.infers();
        match self.frame.stack[start..end] {
            [first, Type::HALF] if first.is_wide() => Ok(start),
            ref values if values.iter().copied().all(is_value) => Ok(start),
            _ => Err(Fault::SplitValue),
        }
    }

    #[inline]
    fn discard(&mut self, slots: usize) -> Effect {
        let start = self.values_below(self.frame.stack.len(), slots)?;
        self.frame.stack.truncate(start);
        Ok(())
    }

    /// Copies the top `slots` to below the `skipped` slots under them.
    #[inline(always)]
    fn dup(&mut self, slots: usize, skipped: usize) -> Effect {
        let start = self.values_below(self.frame.stack.len(), slots)?;
        let place = self.values_below(start, skipped)?;
        (start..start + slots).for_each(|slot| self.frame.stack.push(self.frame.stack[slot]));
        if skipped > 0 {
            self.frame.stack[place..].rotate_right(slots);
        }
        self.check_depth()
    }

    fn swap(&mut self) -> Effect {
        let upper = self.values_below(self.frame.stack.len(), 1)?;
        let lower = self.values_below(upper, 1)?;
        self.frame.stack.swap(lower, upper);
        Ok(())
    }

    fn consume(&mut self, operand: Type) -> Effect {
        self.pop(Role::Operand, operand).map(drop)
    }

    fn unary(&mut self, operand: Type, result: Type) -> Effect {
        self.consume(operand)?;
        self.push(result)
    }

    fn binary(&mut self, left: Type, right: Type, result: Type) -> Effect {
        self.consume(right)?;
        self.unary(left, result)
    }

    fn consume_reference(&mut self) -> Effect {
        self.pop_if(Role::Operand, Wanted::Reference, Type::is_reference_or_uninitialized).map(drop)
    }

    /// Pops an object to compare or to lock. Only type checking lets it be uninitialized.
    fn consume_identity(&mut self) -> Effect {
        if self.policy.infers() { self.consume(Type::OBJECT) } else { self.consume_reference() }
    }

    fn if_icmp(&mut self) -> Effect {
        self.consume(INT)?;
        self.consume(INT)
    }

    fn if_acmp(&mut self) -> Effect {
        self.consume_identity()?;
        self.consume_identity()
    }

    fn ret(&mut self, index: u16) -> Effect {
        let is_address = |found: Type| matches!(found.kind(), Kind::ReturnAddress(_));
        self.local_if(index, Wanted::ReturnAddress, is_address).map(drop)
    }

    fn return_value(&mut self, suits_result: bool) -> Effect {
        if suits_result { self.pop(Role::Result, self.result).map(drop) } else { Err(Fault::WrongReturn) }
    }

    fn return_void(&mut self) -> Effect {
        match self.result {
            Type::TOP if self.in_constructor && self.frame.this_uninitialized => {
                Err(Fault::ThisUninitialized)
            }
            Type::TOP => Ok(()),
            _ => Err(Fault::WrongReturn),
        }
    }

    fn new_object(&mut self, offset: u16) -> Effect {
        let object = Type::uninitialized(offset);
        if self.policy.infers() {
            self.replace(object, Type::TOP);
        }
        self.push(object)
    }

    fn newarray(&mut self, component: Option<Type>) -> Effect {
        self.unary(INT, component.and_then(Type::array).ok_or(Fault::BrokenOperand)?)
    }

    fn anewarray(&mut self, pool: &ConstantPool<'_>, class: ClassIndex) -> Effect {
        let component = self.symbols.class(pool, class)?;
        self.newarray(Some(component))
    }

    fn multianewarray(&mut self, pool: &ConstantPool<'_>, index: ClassIndex, dimensions: u8) -> Effect {
        let array = self.symbols.class(pool, index)?;
        (0..dimensions).try_for_each(|_| self.consume(INT))?;
        self.push(array)
    }

    fn checkcast(&mut self, pool: &ConstantPool<'_>, class: ClassIndex) -> Effect {
        let class = self.symbols.class(pool, class)?;
        self.unary(Type::OBJECT, class)
    }
}
