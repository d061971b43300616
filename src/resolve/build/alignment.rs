//! Which parameters of a descriptor the source declares, and so which rows of each table are whose.
//!
//! `docs/types.md` lists the evidence that is used, and why.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::context::Context;
use crate::Mutf8;
use crate::format::{AttributeKind, ClassFlags, FieldFlags, MethodFlags, MethodParameters, ParameterFlags};
use crate::grammar::{BaseType, FieldType, JavaTypeSignature, ReferenceTypeSignature};
use crate::resolve::{ConstantRef, Enclosing, Method, NestingKind};

/// javac 18 to 20 drop an unused `this$0` field, and do not yet flag the parameter that feeds it.
const MAY_HIDE_OUTER_INSTANCE: std::ops::RangeInclusive<u16> = 62..=64;

/// The run of declared parameters within a descriptor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Alignment {
    total: usize,
    pub leading: usize,
    pub declared: usize,
    pub certain: bool,
}

impl Alignment {
    fn new(total: usize, leading: usize, trailing: usize) -> Self {
        let leading = leading.min(total);
        Self { total, leading, declared: (total - leading).saturating_sub(trailing), certain: true }
    }

    fn certain_if(self, certain: bool) -> Self {
        Self { certain: self.certain && certain, ..self }
    }

    pub fn is_hidden(&self, index: usize) -> bool {
        !(self.leading..self.leading + self.declared).contains(&index)
    }

    /// The parameter that the first of this many rows describes, and whether their number settles it.
    pub fn first_of(&self, rows: usize) -> (usize, bool) {
        if rows >= self.total {
            (0, rows == self.total)
        } else {
            (self.leading.min(self.total - rows), rows == self.declared || rows == self.total - self.leading)
        }
    }
}

/// What one method's own attributes say about its parameters.
pub(super) struct Evidence<'e> {
    pub descriptor: &'e [FieldType<'e>],
    pub signature: Option<&'e [JavaTypeSignature<'e>]>,
    /// The names and flags of `MethodParameters`.
    pub rows: &'e [(Option<Mutf8<'e>>, ParameterFlags)],
    /// The number of rows of parameter annotations.
    pub annotated: Option<usize>,
}

/// What the class says about the parameters of all its methods.
pub(super) struct Aligner<'r, 'c> {
    context: &'r Context<'c>,
    /// Set for a class that can have an enclosing instance.
    inner: Option<Inner>,
    lambdas: OnceCell<HashMap<(Mutf8<'c>, Mutf8<'c>), usize>>,
}

#[derive(Default)]
struct Inner {
    is_member: bool,
    /// In internal form.
    outer_name: Option<String>,
    /// Whether a `this$` field or a mandated parameter shows an enclosing instance.
    shows_outer: bool,
    /// The `val$` fields, in which javac and ecj keep captured variables.
    captures: usize,
    /// Synthetic fields that another compiler or an obfuscator named.
    has_other_fields: bool,
}

impl<'r, 'c> Aligner<'r, 'c> {
    pub fn new(context: &'r Context<'c>, name: &str, enclosing: Option<&Enclosing>) -> Self {
        let is_member = |enclosing: &Enclosing| enclosing.kind == NestingKind::Member;
        // Before Java 9, javac marks anonymous classes in static code as static, though they capture.
        let is_static = |it: &Enclosing| {
            it.kind != NestingKind::Anonymous
                && context.nesting().row(name).is_some_and(|row| row.is_static())
        };
        let inner = enclosing.filter(|it| !is_static(it)).map(|enclosing| {
            let outer_name = enclosing.class.as_ref().map(|name| name.replace('.', "/"));
            let mut inner = Inner { is_member: is_member(enclosing), outer_name, ..Inner::default() };
            for field in context.class.fields() {
                let flags = field.access_flags();
                let is_synthetic =
                    flags.contains(FieldFlags::SYNTHETIC) || field.attributes().has(AttributeKind::Synthetic);
                if is_synthetic && !flags.intersects(FieldFlags::STATIC | FieldFlags::TRANSIENT) {
                    match field.name().unwrap_or_default().as_bytes() {
                        name if name.starts_with(b"this$") => inner.shows_outer = true,
                        name if name.starts_with(b"val$") => inner.captures += 1,
                        _ => inner.has_other_fields = true,
                    }
                }
            }
            inner.shows_outer |=
                !inner.is_member && context.class.methods().any(|it| takes_outer_instance(&it));
            inner
        });
        Self { context, inner, lambdas: OnceCell::new() }
    }

    /// Whether the class has an enclosing instance, if the file settles that.
    pub fn has_outer_instance(&self) -> Option<bool> {
        let Some(inner) = &self.inner else { return Some(false) };
        if inner.is_member || inner.shows_outer {
            return Some(true);
        }
        let would_show = !MAY_HIDE_OUTER_INSTANCE.contains(&self.context.class.version.major);
        (would_show && !inner.has_other_fields).then_some(false)
    }

    pub fn align(&self, method: &Method<'c>, name: &str, evidence: &Evidence<'_>) -> Alignment {
        let total = evidence.descriptor.len();
        let flags = method.access_flags();
        let expected = if name == "<init>" {
            self.constructor(evidence)
        } else if !flags.contains(MethodFlags::BRIDGE)
            && (flags.contains(MethodFlags::SYNTHETIC) || name.contains("lambda$"))
        {
            match self.lambda_arity(method) {
                Some(arity) => Alignment::new(total, total.saturating_sub(arity), 0),
                None => Alignment::new(total, 0, 0).certain_if(
                    total == 0 || !flags.contains(MethodFlags::SYNTHETIC) || !name.starts_with("lambda$"),
                ),
            }
        } else {
            Alignment::new(total, 0, 0)
        };
        match evidence.signature {
            Some(signature) if signature.len() < total => {
                by_signature(expected, evidence.descriptor, signature)
            }
            _ => expected,
        }
    }

    fn constructor(&self, evidence: &Evidence<'_>) -> Alignment {
        let total = evidence.descriptor.len();
        if self.context.class.access_flags.contains(ClassFlags::ENUM)
            && matches!(evidence.descriptor, [FieldType::Class(name), FieldType::Base(BaseType::Int), ..] if name == "java/lang/String")
        {
            return Alignment::new(total, 2, 0);
        }
        let Some(inner) = &self.inner else { return Alignment::new(total, 0, 0) };
        // In a constructor's prologue, the enclosing instance is one from further out.
        let is_outer =
            |name: &str| inner.shows_outer || inner.outer_name.as_ref().is_none_or(|outer| outer == name);
        let starts_with_outer =
            matches!(evidence.descriptor.first(), Some(FieldType::Class(name)) if is_outer(name));
        let known = self.has_outer_instance().map(|has| has && starts_with_outer);

        let is_marked =
            |flags: ParameterFlags| flags.intersects(ParameterFlags::SYNTHETIC | ParameterFlags::MANDATED);
        if evidence.rows.len() == total && evidence.rows.iter().any(|&(_, flags)| is_marked(flags)) {
            let (name, flags) = evidence.rows[0];
            let is_outer = is_marked(flags) && name.is_some_and(|name| name.as_bytes().starts_with(b"this$"));
            let leading = usize::from(is_outer || known == Some(true));
            let captures = evidence.rows[leading..]
                .iter()
                .rev()
                .take_while(|it| it.1.contains(ParameterFlags::SYNTHETIC));
            return Alignment::new(total, leading, captures.count());
        }

        // A table that leaves the hidden parameters out tells how many there are.
        let declared =
            evidence.signature.map(<[_]>::len).or(evidence.annotated).filter(|&count| count < total);
        let by_count =
            declared.and_then(|count| (total - count).checked_sub(inner.captures)).filter(|&it| it <= 1);
        let (leading, certain) = match (known, by_count) {
            _ if !starts_with_outer => (0, true),
            (Some(true), _) => (1, true),
            (_, Some(leading)) => (leading, true),
            (Some(false), None) => (0, true),
            (None, None) => (1, false),
        };
        let is_whole = inner.is_member || !inner.has_other_fields || total == leading;
        // ecj keeps no field for a variable that only the constructor uses.
        let unlisted =
            declared.filter(|_| !inner.is_member).and_then(|count| total.checked_sub(leading + count));
        Alignment::new(total, leading, inner.captures.max(unlisted.unwrap_or(0)))
            .certain_if(certain && is_whole && leading + inner.captures <= total)
    }

    /// The number of parameters of the lambda expression whose body is `method`.
    fn lambda_arity(&self, method: &Method<'c>) -> Option<usize> {
        let lambdas = self.lambdas.get_or_init(|| {
            let (context, class) = (self.context, self.context.class);
            let bootstraps = context.keep(class.bootstrap_methods()).unwrap_or_default();
            let lambdas = bootstraps.iter().filter_map(|bootstrap| {
                let [_, ConstantRef::MethodHandle(body), ConstantRef::MethodType(ty), ..] =
                    bootstrap.arguments[..]
                else {
                    return None;
                };
                let body = body.member;
                let is_lambda = bootstrap.method.member.class_name == "java/lang/invoke/LambdaMetafactory"
                    && context.spend(
                        [body.class_name, body.name, body.descriptor]
                            .iter()
                            .map(|it| it.as_bytes().len())
                            .sum(),
                    )
                    && class.name() == Ok(body.class_name);
                let arity = crate::grammar::MethodDescriptor::parse(&context.text(is_lambda.then_some(ty)?))
                    .ok()?
                    .parameters
                    .len();
                Some(((body.name, body.descriptor), arity))
            });
            lambdas.collect()
        });
        lambdas.get(&(method.name().ok()?, method.descriptor().ok()?)).copied()
    }
}

fn takes_outer_instance(method: &Method<'_>) -> bool {
    let first = || {
        method
            .attributes()
            .body::<MethodParameters<'_>>(AttributeKind::MethodParameters)
            .ok()??
            .parameters
            .get(0)
    };
    method.name().is_ok_and(|name| name == "<init>")
        && first().is_some_and(|first| first.access_flags.contains(ParameterFlags::MANDATED))
}

/// Checks `expected` against a signature that leaves parameters out, and corrects it where the
/// signature fits the descriptor in exactly one place.
fn by_signature(
    expected: Alignment,
    descriptor: &[FieldType<'_>],
    signature: &[JavaTypeSignature<'_>],
) -> Alignment {
    let total = descriptor.len();
    let fits = |&start: &usize| signature.iter().zip(&descriptor[start..]).all(|(a, b)| may_erase_to(a, b));
    let at = |leading| Alignment::new(total, leading, total - leading - signature.len());
    let is_expected = signature.len() == expected.declared || signature.len() == total - expected.leading;
    if is_expected && expected.certain {
        return expected;
    }
    // The JVM takes no more parameters than this, which also keeps the search short.
    let mut starts = (0..=total - signature.len()).filter(|start| total <= 255 && fits(start));
    match (starts.next(), starts.next()) {
        (Some(only), None) => at(only),
        // With no parameter declared, it does not matter where the empty run stands.
        _ if signature.is_empty() => at(expected.leading),
        _ => expected.certain_if(false),
    }
}

/// Whether `signature` can erase to `descriptor`, with any bounds for its type variables.
fn may_erase_to(signature: &JavaTypeSignature<'_>, descriptor: &FieldType<'_>) -> bool {
    use {JavaTypeSignature::*, ReferenceTypeSignature::*};
    match (signature, descriptor) {
        (Base(one), FieldType::Base(other)) => one == other,
        (Reference(Class(class)), FieldType::Class(name)) => class.internal_name() == *name,
        (Reference(TypeVariable(_)), FieldType::Class(_)) => true,
        (Reference(Array(one)), FieldType::Array(other)) => may_erase_to(one, other),
        _ => false,
    }
}
