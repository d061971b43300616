//! Code whose verdict depends on what an object is: under construction, of a subclass, or `this`.

use arbitrary::{Result, Unstructured};

use super::{Body, Sort};
use crate::format::{FieldFlags, FieldInfo, Opcode, VerificationType};
use crate::generate::builder::OBJECT;
use crate::generate::choice::{one_in, pick};
use crate::generate::class::Kind;

pub(super) const BUFFER: &str = "java/lang/StringBuffer";

/// Two classes of the JDK, and the nearest type that both have.
const RELATIVES: [[&str; 3]; 5] = [
    ["java/lang/Integer", "java/lang/Long", "java/lang/Number"],
    ["java/lang/Error", "java/lang/Exception", "java/lang/Throwable"],
    ["java/util/ArrayList", "java/util/AbstractList", "java/util/AbstractList"],
    ["[Ljava/lang/Integer;", "[Ljava/lang/Long;", "[Ljava/lang/Number;"],
    ["[[I", "[Ljava/lang/String;", "[Ljava/lang/Object;"],
];

impl Body<'_> {
    /// Keeps a new object in a local until a constructor has run.
    pub(super) fn construction(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let class = self.builder.pool().add_class(BUFFER)?;
        let pc = self.with_constant(Opcode::New, class, 0)?;
        self.frames.push(VerificationType::Uninitialized(pc));
        let index = self.frames.declare(VerificationType::Uninitialized(pc));
        self.local(u, Opcode::Istore, Sort::Object, index)?;
        let position = self.frames.locals.len() - 1;
        self.initialize(u, position, index, BUFFER, self.frames.type_of(Sort::Object))
    }

    pub(super) fn call_super(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        // As an inner class stores its enclosing instance.
        if self.shape.kind == Kind::Class && one_in(u, 4)? {
            let field = FieldInfo::new(self.builder.pool(), FieldFlags::PRIVATE, "early", "I")?;
            self.builder.class.fields.push(field);
            let field = self.builder.pool().add_fieldref(self.shape.name(), "early", "I")?;
            self.load_this()?;
            self.value(u, Sort::Int)?;
            self.with_constant(Opcode::Putfield, field, 2)?;
        }
        self.initialize(
            u,
            0,
            0,
            self.shape.superclass,
            VerificationType::Object(self.builder.class.this_class),
        )
    }

    /// Calls a constructor of `class` on a local, now and then in each of two branches.
    fn initialize(
        &mut self,
        u: &mut Unstructured<'_>,
        position: usize,
        index: u16,
        class: &str,
        initialized: VerificationType,
    ) -> Result<()> {
        let uninitialized = self.frames.locals[position];
        let constructor = self.builder.pool().add_methodref(class, "<init>", "(I)V")?;
        let call = |body: &mut Self, u: &mut Unstructured<'_>| {
            body.local(u, Opcode::Iload, Sort::Object, index)?;
            body.frames.push(uninitialized);
            body.value(u, Sort::Int)?;
            body.frames.locals[position] = initialized;
            body.with_constant(Opcode::Invokespecial, constructor, 2).map(drop)
        };
        if !one_in(u, 3)? {
            return call(self, u);
        }
        let otherwise = self.condition(u)?;
        call(self, u)?;
        let end = self.branch(Opcode::Goto, 0)?;
        self.frames.locals[position] = uninitialized;
        self.land(otherwise)?;
        call(self, u)?;
        self.land(end)
    }

    fn load_this(&mut self) -> Result<()> {
        self.plain(Opcode::Aload0, 0)?;
        self.frames.push(self.frames.locals[0]);
        Ok(())
    }

    /// Uses a protected member of a superclass in another package, on a receiver that allows it.
    pub(super) fn protected_access(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let has_this = !self.is_static && !self.shape.is_interface();
        let on_this = has_this && !one_in(u, 4)?;
        if on_this {
            self.load_this()?
        } else {
            self.null()?
        }
        let (opcode, member) = if self.shape.superclass == "java/util/ArrayList" && u.arbitrary()? {
            let class = pick(u, &[self.shape.superclass, "java/util/AbstractList"])?;
            (Opcode::Getfield, self.builder.pool().add_fieldref(class, "modCount", "I")?)
        } else {
            let class = pick(u, &[OBJECT, self.shape.superclass])?;
            let is_special = on_this && u.arbitrary()?;
            let opcode = if is_special { Opcode::Invokespecial } else { Opcode::Invokevirtual };
            (opcode, self.builder.pool().add_methodref(class, "clone", "()Ljava/lang/Object;")?)
        };
        self.with_constant(opcode, member, 1)?;
        self.plain(Opcode::Pop, 0).map(drop)
    }

    /// `use(condition ? (A) value : (B) value)`, where the parameter has the type that both share.
    pub(super) fn merge_of_relatives(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let [first, second, shared] = pick(u, &RELATIVES)?;
        let cast = |body: &mut Self, u: &mut Unstructured<'_>, class| {
            body.value(u, Sort::Object)?;
            let class = body.builder.pool().add_class(class)?;
            body.with_constant(Opcode::Checkcast, class, 1)
        };
        let otherwise = self.condition(u)?;
        cast(self, u, first)?;
        let end = self.branch(Opcode::Goto, 0)?;
        self.land(otherwise)?;
        cast(self, u, second)?;
        self.frames.push(VerificationType::Object(self.builder.pool().add_class(shared)?));
        self.land(end)?;
        let descriptor =
            if shared.starts_with('[') { format!("({shared})V") } else { format!("(L{shared};)V") };
        let method =
            self.builder.pool().add_methodref(crate::generate::constant::OTHER, "use", &descriptor)?;
        self.with_constant(Opcode::Invokestatic, method, 1).map(drop)
    }
}
