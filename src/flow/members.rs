//! The effect of the instructions that use a field or call a method.

use super::machine::Effect;
use super::{Fault, Kind, Machine, Member, Policy, Role, Type, Wanted};
use crate::format::{ConstantIndex, ConstantKind, ConstantPool};

impl<P: Policy> Machine<P> {
    pub(super) fn getstatic(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Effect {
        let field = self.field(pool, index)?;
        self.push(field.descriptor.result)
    }

    pub(super) fn putstatic(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Effect {
        let field = self.field(pool, index)?;
        self.pop(Role::Value, field.descriptor.result).map(drop)
    }

    pub(super) fn getfield(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Effect {
        let field = self.instance_field(pool, index)?;
        self.pop_receiver(&field)?;
        self.push(field.descriptor.result)
    }

    /// A constructor may set the fields that its class declares before it calls another.
    pub(super) fn putfield(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Effect {
        let field = self.instance_field(pool, index)?;
        // HotSpot's inference is as lenient with the value as with the object.
        if self.policy.infers() {
            self.admit_uninitialized_this(&field);
        }
        self.pop(Role::Value, field.descriptor.result)?;
        self.admit_uninitialized_this(&field);
        self.pop_receiver(&field)
    }

    /// Takes an `uninitializedThis` on top of the stack for this class, if that declares `field`.
    #[inline]
    fn admit_uninitialized_this(&mut self, field: &Member) {
        if let Some(top @ &mut Type::UNINITIALIZED_THIS) = self.frame.stack.last_mut()
            && field.class == self.this_class
            && self.policy.declares(field)
        {
            *top = self.this_class;
        }
    }

    pub(super) fn invokevirtual(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Effect {
        let method = self.pop_arguments(pool, index)?;
        self.pop_receiver(&method)?;
        self.push_result(&method)
    }

    pub(super) fn invokeinterface(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Effect {
        let method = self.pop_arguments(pool, index)?;
        self.pop(Role::Receiver, method.class)?;
        self.push_result(&method)
    }

    /// Also `invokedynamic`.
    pub(super) fn invokestatic(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Effect {
        let method = self.pop_arguments(pool, index)?;
        self.push_result(&method)
    }

    pub(super) fn invokespecial(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Effect {
        let method = self.pop_arguments(pool, index)?;
        if method.is_constructor {
            return self.initialize(&method);
        }
        if !self.policy.may_call_special(&mut self.symbols.names, &method) {
            return Err(Fault::SpecialCall);
        }
        self.pop(Role::Receiver, self.this_class)?;
        self.push_result(&method)
    }

    fn initialize(&mut self, constructor: &Member) -> Effect {
        let class = constructor.class;
        let object = self.pop_any(Role::Receiver, Wanted::Uninitialized)?;
        match object.kind() {
            Kind::UninitializedThis if class == self.this_class || class == self.super_class => {
                self.frame.this_uninitialized = false;
                self.replace(object, self.this_class);
            }
            Kind::Uninitialized(offset) if self.policy.creates(&mut self.symbols, offset, class) => {
                self.check_access(constructor, class).map_err(|_| Fault::ProtectedConstructor)?;
                self.replace(object, class);
            }
            Kind::UninitializedThis | Kind::Uninitialized(_) => return Err(Fault::WrongConstructor(object)),
            _ => {
                return Err(Fault::Operand {
                    role: Role::Receiver,
                    wanted: Wanted::Uninitialized,
                    found: object,
                });
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn field(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Result<Member, Fault> {
        let field = self.symbols.member(pool, index)?;
        if field.kind == ConstantKind::Fieldref { Ok(field) } else { Err(Fault::BrokenConstant(index)) }
    }

    #[inline(always)]
    fn instance_field(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Result<Member, Fault> {
        let field = self.field(pool, index)?;
        if field.class.is_array() && !self.policy.infers() { Err(Fault::FieldOfArray) } else { Ok(field) }
    }

    /// Gives the method whose arguments they were.
    #[inline(always)]
    fn pop_arguments(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Result<Member, Fault> {
        let method = self.symbols.member(pool, index)?;
        if !method.descriptor.is_method {
            return Err(Fault::BrokenConstant(index));
        }
        self.work += method.descriptor.slots as usize;
        for slot in (0..method.descriptor.slots as usize).rev() {
            let wanted = self.symbols.parameters(method.descriptor)[slot];
            if wanted != Type::HALF {
                self.pop(Role::Operand, wanted).map_err(|fault| self.blame_argument(fault, &method, slot))?;
            }
        }
        Ok(method)
    }

    #[cold]
    fn blame_argument(&self, fault: Fault, method: &Member, slot: usize) -> Fault {
        let slots = &self.symbols.parameters(method.descriptor)[..=slot];
        let number = slots.iter().filter(|&&ty| ty != Type::HALF).count();
        let role = Role::Argument(number as u16);
        match fault {
            Fault::Operand { wanted, found, .. } => Fault::Operand { role, wanted, found },
            Fault::NoOperand { wanted, .. } => Fault::NoOperand { role, wanted },
            other => other,
        }
    }

    #[inline(always)]
    fn pop_receiver(&mut self, member: &Member) -> Effect {
        let receiver = self.pop(Role::Receiver, member.class)?;
        self.check_access(member, receiver)
    }

    #[inline(always)]
    fn check_access(&mut self, member: &Member, receiver: Type) -> Effect {
        let is_allowed = receiver == self.this_class
            || receiver == Type::NULL
            || self.policy.may_access(&mut self.symbols.names, member, receiver);
        if is_allowed { Ok(()) } else { Err(Fault::Protected(receiver)) }
    }

    #[inline(always)]
    fn push_result(&mut self, method: &Member) -> Effect {
        if method.descriptor.result == Type::TOP { Ok(()) } else { self.push(method.descriptor.result) }
    }
}
