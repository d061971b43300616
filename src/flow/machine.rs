//! The state in which instructions run, and the steps that their effects are made of.

use super::{Fault, Frame, LocalMap, Member, Names, Role, Symbols, Type, Wanted};
use crate::ClassFile;
use crate::format::{ConstantPool, MethodFlags, Utf8Index};

pub(super) type Effect = Result<(), Fault>;

/// What a [`Machine`] cannot tell from the frame and the pool. The defaults allow everything.
pub(crate) trait Policy {
    /// Whether the rules are those of type inference (JVMS 4.10.2), which differ in a few details.
    fn infers(&self) -> bool {
        false
    }

    /// Whether `found` can be used as `wanted`. They are different classes or arrays, and `wanted`
    /// is not `Object`.
    fn is_assignable(&mut self, names: &mut Names, found: Type, wanted: Type) -> bool;

    /// Whether the rule for protected members (JVMS 4.10.1.8) lets `member` be used on `receiver`,
    /// which is neither null nor the current class.
    fn may_access(&mut self, _names: &mut Names, _member: &Member, _receiver: Type) -> bool {
        true
    }

    /// Whether `invokespecial` may name the class of `method`, which is no constructor.
    fn may_call_special(&mut self, _names: &mut Names, _method: &Member) -> bool {
        true
    }

    /// Whether the current class declares a field of this name and descriptor.
    fn declares(&mut self, _field: &Member) -> bool {
        true
    }

    /// Whether the `new` at `offset` makes a `class`.
    fn creates(&mut self, _symbols: &mut Symbols, _offset: u16, _class: Type) -> bool {
        true
    }

    /// Hears of each slot of the locals that is read or written.
    fn touch(&mut self, _slot: usize) {}
}

/// Runs the instructions of one class's methods on types. It borrows nothing from the class.
pub(crate) struct Machine<P> {
    pub policy: P,
    pub symbols: Symbols,
    pub frame: Frame,
    pub this_class: Type,
    /// [`Type::TOP`] if there is none.
    pub super_class: Type,
    /// What the method returns; [`Type::TOP`] for `void`.
    pub result: Type,
    pub max_stack: usize,
    pub max_locals: usize,
    pub local_map: LocalMap,
    /// Set when an instruction changes the locals, and never cleared here.
    pub locals_changed: bool,
    /// The slots that were walked since the method was entered, for those who keep a budget.
    pub work: usize,
    pub(super) in_constructor: bool,
}

impl<P: Policy> Machine<P> {
    pub fn new(class: &ClassFile<'_>, policy: P) -> Result<Self, Fault> {
        let pool = &class.constant_pool;
        let mut symbols = Symbols::new(pool);
        Ok(Self {
            policy,
            this_class: symbols.class(pool, class.this_class)?,
            super_class: class.super_class.map_or(Ok(Type::TOP), |index| symbols.class(pool, index))?,
            symbols,
            frame: Frame {
                locals: Vec::with_capacity(32),
                stack: Vec::with_capacity(16),
                this_uninitialized: false,
            },
            result: Type::TOP,
            max_stack: 0,
            max_locals: 0,
            local_map: LocalMap::default(),
            locals_changed: false,
            work: 0,
            in_constructor: false,
        })
    }

    /// Sets up the frame at the start of a method. Both maxima are 65,535 until they are lowered.
    pub fn enter(
        &mut self,
        pool: &ConstantPool<'_>,
        flags: MethodFlags,
        name: Utf8Index,
        descriptor: Utf8Index,
    ) -> Effect {
        let broken = Fault::BrokenConstant(descriptor.into());
        let descriptor = self.symbols.descriptor(pool, descriptor)?;
        if !descriptor.is_method || descriptor.slots > 255 {
            return Err(broken);
        }
        let name = pool.text(name).unwrap_or_default().as_bytes();
        // Before version 51, the JVM takes `<clinit>` for static whatever its flags say.
        let has_this = !flags.contains(MethodFlags::STATIC) && name != b"<clinit>";
        self.in_constructor = name == b"<init>";
        let frame = &mut self.frame;
        frame.this_uninitialized = has_this && self.in_constructor && self.this_class != Type::OBJECT;
        let this = if frame.this_uninitialized { Type::UNINITIALIZED_THIS } else { self.this_class };
        frame.stack.clear();
        frame.locals.clear();
        frame.locals.push(this);
        frame.locals.truncate(has_this.into());
        frame.locals.extend_from_slice(self.symbols.parameters(descriptor));
        (self.result, self.work) = (descriptor.result, 0);
        (self.max_stack, self.max_locals) = (u16::MAX.into(), u16::MAX.into());
        self.local_map = LocalMap::default();
        Ok(())
    }

    /// Whether a slot that holds `found` can be used as `wanted`.
    #[inline(always)]
    pub fn is_assignable(&mut self, found: Type, wanted: Type) -> bool {
        // Which of these holds is hard to predict, so they make one branch.
        let are_references = found.is_reference() & (wanted > Type::NULL);
        let is_trivial = (found == Type::NULL) | (wanted == Type::OBJECT);
        ((found == wanted) | (wanted == Type::TOP) | (are_references & is_trivial))
            || are_references && self.policy.is_assignable(&mut self.symbols.names, found, wanted)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, ty: Type) -> Effect {
        self.frame.stack.push(ty);
        if ty.is_wide() {
            self.frame.stack.push(Type::HALF);
        }
        self.check_depth()
    }

    #[inline(always)]
    pub(super) fn check_depth(&self) -> Effect {
        if self.frame.stack.len() > self.max_stack { Err(Fault::StackOverflow) } else { Ok(()) }
    }

    /// Pops one value, which takes two slots if it is a `long` or `double`.
    #[inline(always)]
    pub(super) fn pop_any(&mut self, role: Role, wanted: Wanted) -> Result<Type, Fault> {
        match self.frame.stack.pop() {
            Some(Type::HALF) => self.frame.stack.pop().ok_or(Fault::SplitValue),
            // A declared frame can keep the first slot of a value and make the second `top`.
            Some(found) if found.is_wide() => Err(Fault::SplitValue),
            found => found.ok_or(Fault::NoOperand { role, wanted }),
        }
    }

    /// Pops a value that can be used as `wanted`, and gives its own type.
    #[inline(always)]
    pub(super) fn pop(&mut self, role: Role, wanted: Type) -> Result<Type, Fault> {
        let found = self.pop_any(role, Wanted::Type(wanted))?;
        if self.is_assignable(found, wanted) {
            return Ok(found);
        }
        Err(Fault::Operand { role, wanted: Wanted::Type(wanted), found })
    }

    /// Pops a value that passes `test`, which `wanted` describes.
    #[inline(always)]
    pub(super) fn pop_if(
        &mut self,
        role: Role,
        wanted: Wanted,
        test: impl FnOnce(Type) -> bool,
    ) -> Result<Type, Fault> {
        let found = self.pop_any(role, wanted)?;
        if test(found) { Ok(found) } else { Err(Fault::Operand { role, wanted, found }) }
    }

    /// The place in the frame of local `index`, for a value of one slot or two.
    #[inline(always)]
    fn slot(&mut self, index: u16, is_wide: bool) -> Result<usize, Fault> {
        let last = usize::from(index) + usize::from(is_wide);
        if last >= self.max_locals {
            return Err(Fault::LocalIndex(last as u32));
        }
        let slot = self.local_map.slot(index);
        self.policy.touch(slot);
        if is_wide {
            self.policy.touch(slot + 1);
        }
        Ok(slot)
    }

    /// The type of a local that passes `test`, which `wanted` describes.
    #[inline(always)]
    pub(super) fn local_if(
        &mut self,
        index: u16,
        wanted: Wanted,
        test: impl FnOnce(Type) -> bool,
    ) -> Result<Type, Fault> {
        let slot = self.slot(index, matches!(wanted, Wanted::Type(ty) if ty.is_wide()))?;
        let mut found = self.frame.local(slot);
        if found.is_wide() && self.frame.local(slot + 1) != Type::HALF {
            found = Type::TOP;
        }
        if test(found) { Ok(found) } else { Err(Fault::Local { index, wanted, found }) }
    }

    /// Stores a value. A `long` or `double` that loses one slot to it loses the other too.
    #[inline(always)]
    pub(super) fn set_local(&mut self, index: u16, ty: Type) -> Effect {
        let slot = self.slot(index, ty.is_wide())?;
        let end = slot + 1 + usize::from(ty.is_wide());
        let locals = &mut self.frame.locals;
        if locals.len() < end {
            self.work += end - locals.len();
            locals.resize(end, Type::TOP);
        }
        self.locals_changed |= locals[slot] != ty || ty.is_wide() && locals[slot + 1] != Type::HALF;
        if slot > 0 && locals[slot - 1].is_wide() {
            locals[slot - 1] = Type::TOP;
        }
        if locals.get(end) == Some(&Type::HALF) {
            locals[end] = Type::TOP;
        }
        locals[end - 1] = Type::HALF;
        locals[slot] = ty;
        Ok(())
    }

    /// Puts `new` wherever the frame has `old`.
    pub(super) fn replace(&mut self, old: Type, new: Type) {
        self.work += self.frame.locals.len() + self.frame.stack.len();
        for (slot, local) in self.frame.locals.iter_mut().enumerate().filter(|(_, local)| **local == old) {
            *local = new;
            self.locals_changed = true;
            self.policy.touch(slot);
        }
        self.frame.stack.iter_mut().filter(|item| **item == old).for_each(|item| *item = new);
    }
}
