//! Which compiler wrote a class, where it was declared, and in which fields it keeps what it captures.

use std::collections::HashMap;

use super::context::Context;
use super::this_class::ThisClass;
use crate::format::{AttributeKind, FieldFlags, MethodParameters, ParameterFlags};
use crate::resolve::{Field, Method, NestingKind};
use crate::{ClassFile, Mutf8};

/// javac 18 to 20 drop an unused `this$0` field, and do not yet flag the parameter that feeds it.
const MAY_HIDE_OUTER_INSTANCE: std::ops::RangeInclusive<u16> = 62..=64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Compiler {
    /// javac, ecj, or any that has left no sign.
    Java,
    Kotlin,
    Scala,
    Groovy,
}

/// What a class can be given by the code around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// Nothing, as far as the file tells: it is top-level or static.
    Static,
    /// An enclosing instance.
    Member,
    /// That, and variables.
    Local,
    /// The same, and it declares no constructor.
    Anonymous,
}

/// What a parameter, or the field that it is stored in, is there for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Outer,
    Capture,
    Declared,
}

pub(super) struct Origin {
    pub compiler: Compiler,
    pub scope: Scope,
    /// The fields that a compiler added for the enclosing instance and for captures, by name.
    pub hidden_fields: HashMap<Box<[u8]>, Role>,
    /// Whether a field or a mandated parameter shows an enclosing instance.
    pub shows_outer: bool,
    /// The `val$` fields, in which javac and ecj keep captured variables.
    pub val_fields: usize,
    /// Whether some hidden fields are not named as javac and ecj would.
    pub has_other_fields: bool,
    /// Whether the class has an enclosing instance, if the file settles that.
    pub has_outer_instance: Option<bool>,
}

impl Scope {
    pub fn can_capture(self) -> bool {
        matches!(self, Self::Local | Self::Anonymous)
    }
}

impl Origin {
    pub fn new(context: &Context<'_>, this: &ThisClass) -> Self {
        let (class, compiler) = (context.class, Compiler::of(context.class));
        let is_static = context.row(&this.name).is_some_and(|row| row.is_static());
        let scope = match this.enclosing.as_ref().map(|it| it.kind) {
            // kotlinc, and javac before Java 9, mark as static some classes that capture.
            Some(NestingKind::Anonymous) => Scope::Anonymous,
            Some(NestingKind::Local) if !is_static || compiler != Compiler::Java => Scope::Local,
            Some(NestingKind::Member) if !is_static => Scope::Member,
            _ => Scope::Static,
        };
        let hidden_fields: HashMap<Box<[u8]>, Role> = (class.fields())
            .filter_map(|field| Some((field.name().ok()?, field)))
            .take_while(|(name, _)| context.budget.spend(64 + name.as_bytes().len()))
            .filter_map(|(name, field)| {
                Some((name.as_bytes().into(), compiler.role_of_field(&field, name, scope)?))
            })
            .collect();
        let count = |prefix: &[u8]| hidden_fields.keys().filter(|name| name.starts_with(prefix)).count();
        let (val_fields, this_fields) = (count(b"val$"), count(b"this$"));
        let has_other_fields = hidden_fields.len() > val_fields + this_fields;
        let shows_outer = hidden_fields.values().any(|&role| role == Role::Outer)
            || (scope.can_capture() && class.methods().any(|it| takes_outer_instance(&it)));
        let would_show = !MAY_HIDE_OUTER_INSTANCE.contains(&class.version.major) && !has_other_fields;
        let has_outer_instance = match scope {
            Scope::Static => Some(false),
            _ if scope == Scope::Member || shows_outer => Some(true),
            _ => would_show.then_some(false),
        };
        Self { compiler, scope, hidden_fields, shows_outer, val_fields, has_other_fields, has_outer_instance }
    }
}

impl Compiler {
    fn of(class: &ClassFile<'_>) -> Self {
        let mut attributes = class.attributes().filter_map(|it| it.name().ok());

        // A shrinker drops the attributes, and may leave the names.
        let mut synthetic_fields = class.fields().filter(is_synthetic_state).filter_map(|it| it.name().ok());
        if attributes
            .any(|name| matches!(name.as_bytes(), b"Scala" | b"ScalaSig" | b"ScalaInlineInfo" | b"TASTY"))
        {
            Self::Scala
        } else if class
            .annotations()
            .flatten()
            .any(|it| it.descriptor().is_ok_and(|it| it == "Lkotlin/Metadata;"))
        {
            Self::Kotlin
        } else if is_groovy_closure(class)
            || class.fields().any(|it| it.name().is_ok_and(|it| it == "__$stMC"))
        {
            Self::Groovy
        } else {
            let by_field = synthetic_fields.find(|name| name.as_bytes().starts_with(b"$"));
            by_field.map_or(Self::Java, |name| if name == "$outer" { Self::Scala } else { Self::Kotlin })
        }
    }

    /// None for a field that is not there for a hidden parameter.
    fn role_of_field(self, field: &Field<'_>, name: Mutf8<'_>, scope: Scope) -> Option<Role> {
        let by_name = self.role_by_name(name, scope).filter(|&role| role != Role::Declared);
        if self == Self::Scala && !field.access_flags().contains(FieldFlags::STATIC) && by_name.is_some() {
            return by_name;
        }
        // kotlinc keeps a delegate in such a field, and that can be a declared parameter.
        if !is_synthetic_state(field) || name.as_bytes().starts_with(b"$$delegate") {
            return None;
        }
        let may_be_renamed = field.access_flags().contains(FieldFlags::FINAL) && self == Self::Java;
        by_name.or((scope.can_capture() || may_be_renamed).then_some(Role::Capture))
    }

    /// What the name of a constructor's parameter, or of a field, tells.
    pub fn role_by_name(self, name: Mutf8<'_>, scope: Scope) -> Option<Role> {
        let name = name.as_bytes();
        let is_numbered_this =
            name.strip_prefix(b"this$").and_then(<[u8]>::first).is_some_and(u8::is_ascii_digit);
        if is_numbered_this || matches!(name, b"$outer" | b"$p$") {
            return Some(Role::Outer);
        }
        let is_capture = match self {
            // A shrinker can have made up any other name.
            Self::Java | Self::Groovy => return name.starts_with(b"val$").then_some(Role::Capture),
            Self::Kotlin => {
                let is_passed_on = [&b"$super_call_param"[..], b"$completion", b"$constructor_marker"];
                name.starts_with(b"$") && !is_passed_on.iter().any(|start| name.starts_with(start))
            }
            // `evidence$1` is what a context bound declares.
            Self::Scala => without_number(name).is_some_and(|stem| stem != b"evidence"),
        };
        Some(if is_capture && scope.can_capture() { Role::Capture } else { Role::Declared })
    }
}

/// `name` without the `$` and number that scalac adds to what it lifts out of a method.
pub(super) fn without_number(name: &[u8]) -> Option<&[u8]> {
    let digits = name.iter().rev().take_while(|it| it.is_ascii_digit()).count();
    name[..name.len() - digits].strip_suffix(b"$").filter(|_| digits > 0)
}

pub(super) fn is_groovy_closure(class: &ClassFile<'_>) -> bool {
    class.interface_names().flatten().any(|name| name == "org/codehaus/groovy/runtime/GeneratedClosure")
}

fn is_synthetic_state(field: &Field<'_>) -> bool {
    let flags = field.access_flags();
    !flags.intersects(FieldFlags::STATIC | FieldFlags::TRANSIENT)
        && (flags.contains(FieldFlags::SYNTHETIC)
            || field.attributes().of_kind(AttributeKind::Synthetic).is_some())
}

fn takes_outer_instance(method: &Method<'_>) -> bool {
    let table = || method.attributes().body::<MethodParameters<'_>>(AttributeKind::MethodParameters).ok()?;
    let first = || table()?.parameters.get(0);
    method.name().is_ok_and(|name| name == "<init>")
        && first().is_some_and(|first| first.access_flags.contains(ParameterFlags::MANDATED))
}
