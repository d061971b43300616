//! `Signature` attributes (JVMS 4.7.9.1): their grammar, and whether they agree with what they refine.

use std::cell::Cell;

use super::Rule;
use super::checker::Checker;
use super::report::Excerpt;
use super::text::Form;
use crate::format::{ClassFile, ConstantKind, Utf8Index};
use crate::grammar::{
    ClassSignature, FieldSignature, FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature,
    TypeScope,
};
use crate::{Mutf8, work};

/// The steps of work for a byte of text that is compared.
const STEPS_PER_BYTE: usize = 16;

/// Compares signatures with descriptors.
pub(super) struct Erasures<'s> {
    /// The class's type parameters. A variable from an enclosing class or method matches anything.
    scope: TypeScope<'s>,
    /// The bytes of text still to be compared. Members can pair long texts in quadratically many
    /// ways, which no memo helps, so comparing stops far past what a compiler's output needs.
    budget: Cell<usize>,
}

impl<'s> Erasures<'s> {
    pub fn new(class: &ClassFile<'_>, signature: Option<&'s ClassSignature<'s>>) -> Self {
        let scope = signature.map(|it| TypeScope::new(&it.type_parameters)).unwrap_or_default();
        Self {
            scope,
            budget: Cell::new(
                class.source().len().saturating_mul(16).saturating_add(crate::limits::scaled(1 << 20)),
            ),
        }
    }

    fn spend(&self, bytes: usize) -> Option<()> {
        let left = self.budget.get().checked_sub(bytes);
        self.budget.set(left.unwrap_or(0));
        left.map(|_| work::charge(STEPS_PER_BYTE * bytes))
    }

    /// The outer option is the budget, the inner one whether the erasure is known.
    fn erase(
        &self,
        signature: &JavaTypeSignature<'_>,
        scope: &TypeScope<'_>,
    ) -> Option<Option<FieldType<'static>>> {
        let erased = signature.erase(scope);
        let (mut element, mut size) = (erased.as_ref(), 1);
        while let Some(FieldType::Array(component)) = element {
            (element, size) = (Some(&**component), size + 1);
        }
        self.spend(size + if let Some(FieldType::Class(name)) = element { name.len() } else { 0 })?;
        Some(erased)
    }

    fn field_agrees(&self, signature: &str, descriptor: &str) -> Option<bool> {
        let signature = JavaTypeSignature::Reference(FieldSignature::parse(signature).ok()?.0);
        Some(agrees(self.erase(&signature, &self.scope)?.as_ref(), &FieldType::parse(descriptor).ok()?))
    }

    fn method_agrees(&self, signature: &str, descriptor: &str) -> Option<bool> {
        let (signature, descriptor) =
            (MethodSignature::parse(signature).ok()?, MethodDescriptor::parse(descriptor).ok()?);
        let scope = self.scope.with(&signature.type_parameters);
        // Hidden parameters can stand anywhere, so the declared ones need only appear in order.
        let mut actual = descriptor.parameters.iter();
        for parameter in &signature.parameters {
            let erased = self.erase(parameter, &scope)?;
            if !actual.any(|actual| agrees(erased.as_ref(), actual)) {
                return Some(false);
            }
        }
        Some(match (&signature.result, &descriptor.return_type) {
            (Some(result), Some(actual)) => agrees(self.erase(result, &scope)?.as_ref(), actual),
            (result, actual) => result.is_none() && actual.is_none(),
        })
    }
}

fn agrees(erased: Option<&FieldType<'_>>, actual: &FieldType<'_>) -> bool {
    erased.map_or(!matches!(actual, FieldType::Base(_)), |erased| erased == actual)
}

impl Checker<'_> {
    /// HotSpot checks the index, and leaves the text to reflection.
    pub fn check_signature(&mut self, at: usize, index: Utf8Index, form: Form) -> bool {
        self.index(at, "signature_index", index, ConstantKind::Utf8)
            && self.enforced_if(false, |this| this.form(Rule::SignatureSyntax, at, index, form))
    }

    pub fn check_member_signature(
        &mut self,
        at: usize,
        signature: Utf8Index,
        form: Form,
        descriptor: Utf8Index,
        erasures: &Erasures<'_>,
    ) {
        let is_valid = self.check_signature(at, signature, form);
        let (signature, descriptor) = (self.quote(signature), self.quote(descriptor));
        if !is_valid || erasures.spend(signature.bytes().len() + descriptor.bytes().len()).is_none() {
            return;
        }
        let agrees =
            if form == Form::MethodSignature { Erasures::method_agrees } else { Erasures::field_agrees };
        if agrees(erasures, &signature.0.to_str_lossy(), &descriptor.0.to_str_lossy()) == Some(false) {
            let message = format_args!(
                "the signature \"{signature}\" does not erase to the descriptor \"{descriptor}\""
            );
            self.warning(Rule::SignatureErasure, at, message);
        }
    }

    /// Compares the supertypes in the class's signature with those in its header.
    pub fn check_class_erasure(&mut self, at: usize, signature: &ClassSignature<'_>) {
        let (class, pool) = (self.class, self.pool);
        let (named, actual) = (signature.superinterfaces.len(), class.interfaces.len());
        if named != actual {
            let message = format_args!("the signature has {named} superinterfaces; the class has {actual}");
            return self.warning(Rule::SignatureErasure, at, message);
        }
        let superclass = class.super_class.map(|index| (&signature.superclass, index));
        for (named, index) in
            superclass.into_iter().chain(signature.superinterfaces.iter().zip(&class.interfaces))
        {
            let named = named.internal_name();
            if let Some(actual) = pool.class_name(index).ok().filter(|actual| actual.to_str_lossy() != named)
            {
                let (named, actual) = (Excerpt(Mutf8::new(named.as_bytes())), Excerpt(actual));
                let message = format_args!(
                    "the signature has the supertype \"{named}\" where the class has \"{actual}\""
                );
                return self.warning(Rule::SignatureErasure, at, message);
            }
        }
    }
}
