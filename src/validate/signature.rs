//! `Signature` attributes (JVMS 4.7.9.1): their grammar, and whether they agree with what they refine.

use std::cell::{Cell, OnceCell};

use super::Rule;
use super::checker::Checker;
use super::form::Form;
use super::quick::TypeParameters;
use super::report::Excerpt;
use crate::format::{AttributeKind, ClassFile, ConstantKind, Utf8Index};
use crate::grammar::{
    ClassSignature, FieldSignature, FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature,
    TypeScope,
};
use crate::limits::scaled;
use crate::{Mutf8, work};

/// The steps of work for a byte of text that is compared.
const STEPS_PER_BYTE: usize = 8;

/// The steps for a byte that a tree is built of, which can take an allocation for every few.
const STEPS_PER_PARSED_BYTE: usize = 64;

/// What the signatures of one class share.
pub(super) struct Signatures<'a> {
    /// The text of the class's first `Signature`, which its members need before its turn comes.
    class_text: Option<Mutf8<'a>>,
    /// The class's type parameters, unless its signature needs the plain rules.
    quick_scope: Option<TypeParameters<'a>>,
    class_tree: OnceCell<Option<ClassSignature<'static>>>,
    budget: Budget,
}

impl<'a> Signatures<'a> {
    pub fn new(class: &'a ClassFile<'a>) -> Self {
        let attribute = class.attributes().of_kind(AttributeKind::Signature);
        let index =
            attribute.and_then(|it| it.bytes().first_chunk()).map(|&it| Utf8Index(u16::from_be_bytes(it)));
        let class_text = index.map(|index| class.constant_pool.text(index).unwrap_or_default());
        let quick_scope = match class_text {
            Some(text) => TypeParameters::of_class(class, text.as_bytes()),
            None => Some(TypeParameters::default()),
        };
        let budget = class.source().len().saturating_mul(16).saturating_add(scaled(1 << 20));
        Self { class_text, quick_scope, class_tree: OnceCell::new(), budget: Budget(Cell::new(budget)) }
    }

    fn class_tree(&self) -> Option<&ClassSignature<'static>> {
        self.class_tree.get_or_init(|| self.class_text?.to_str_lossy().parse().ok()).as_ref()
    }

    /// Whether a member's signature erases to its descriptor, unless that is not known.
    fn agrees(&self, form: Form, signature: Mutf8<'_>, descriptor: Mutf8<'_>) -> Option<bool> {
        self.budget.spend(signature.len() + descriptor.len())?;
        work::charge(STEPS_PER_PARSED_BYTE * (signature.len() + descriptor.len()));
        let parameters = self.class_tree().map_or(&[][..], |tree| &tree.type_parameters);
        self.budget.spend(parameters.iter().map(|it| 1 + it.identifier.len()).sum())?;
        let erasures = Erasures { scope: TypeScope::new(parameters), budget: &self.budget };
        let agrees =
            if form == Form::MethodSignature { Erasures::method_agrees } else { Erasures::field_agrees };
        agrees(&erasures, &signature.to_str_lossy(), &descriptor.to_str_lossy())
    }

    /// Whether there is surely no finding on the signature of a member, or of a local variable.
    #[inline]
    fn accepts(&mut self, form: Form, signature: &'a [u8], descriptor: Option<&[u8]>) -> bool {
        let Some(scope) = &mut self.quick_scope else { return false };
        // Other text is decoded before it is compared.
        let is_sound = self.budget.spend(signature.len() + descriptor.map_or(0, <[u8]>::len)).is_some()
            && signature.is_ascii()
            && match (form, descriptor) {
                (Form::MethodSignature, Some(descriptor)) => scope.accepts_method(signature, descriptor),
                _ => scope.accepts_field(signature, descriptor),
            };
        _ = self.budget.spend(scope.compared.take() / STEPS_PER_BYTE);
        is_sound
    }
}

/// The bytes of text still to be compared. Members can pair long texts in quadratically many
/// ways, which no memo helps, so comparing stops far past what a compiler's output needs.
struct Budget(Cell<usize>);

impl Budget {
    #[inline]
    fn spend(&self, bytes: usize) -> Option<()> {
        let left = self.0.get().checked_sub(bytes).filter(|_| !work::is_exhausted());
        self.0.set(left.unwrap_or(0));
        left.map(|_| work::charge(STEPS_PER_BYTE * bytes))
    }
}

/// Compares signatures with descriptors.
struct Erasures<'s> {
    /// The class's type parameters. A variable from an enclosing class or method matches anything.
    scope: TypeScope<'s>,
    budget: &'s Budget,
}

impl Erasures<'_> {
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
        self.budget.spend(size + if let Some(FieldType::Class(name)) = element { name.len() } else { 0 })?;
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
    fn check_signature(&mut self, at: usize, index: Utf8Index, form: Form) -> bool {
        self.index(at, "signature_index", index, ConstantKind::Utf8)
            && self.enforced_if(false, |this| this.form(Rule::SignatureSyntax, at, index, form))
    }

    pub fn check_variable_signature(&mut self, at: usize, signature: Utf8Index) {
        const FORM: Form = Form::FieldSignature;
        if self.is_plain() || !self.signatures.accepts(FORM, self.bytes(signature), None) {
            self.check_signature(at, signature, FORM);
        }
    }

    pub fn check_member_signature(&mut self, at: usize, index: Utf8Index, form: Form, descriptor: Utf8Index) {
        let (signature, descriptor) = (self.quote(index), self.quote(descriptor));
        if !self.is_plain() && self.signatures.accepts(form, signature.bytes(), Some(descriptor.bytes())) {
            return;
        }
        if self.check_signature(at, index, form)
            && self.signatures.agrees(form, signature.0, descriptor.0) == Some(false)
        {
            let message = format_args!(
                "the signature \"{signature}\" does not erase to the descriptor \"{descriptor}\""
            );
            self.warning(Rule::SignatureErasure, at, message);
        }
    }

    /// Only the first of several is compared with the supertypes.
    pub fn check_class_signature(&mut self, at: usize, index: Utf8Index, is_first: bool) {
        if is_first && self.signatures.quick_scope.is_some() && !self.is_plain() {
            return;
        }
        self.check_signature(at, index, Form::ClassSignature);
        let tree = self.signatures.class_tree().filter(|_| is_first);
        if let Some(message) = tree.and_then(|tree| supertype_mismatch(self.class, tree)) {
            self.warning(Rule::SignatureErasure, at, message);
        }
    }
}

/// How the supertypes in the class's signature differ from those in its header.
fn supertype_mismatch(class: &ClassFile<'_>, signature: &ClassSignature<'_>) -> Option<String> {
    let (named, actual) = (signature.superinterfaces.len(), class.interfaces.len());
    if named != actual {
        return Some(format!("the signature has {named} superinterfaces; the class has {actual}"));
    }
    let superclass = class.super_class.map(|index| (&signature.superclass, index));
    let mut pairs = superclass.into_iter().chain(signature.superinterfaces.iter().zip(&class.interfaces));
    pairs.find_map(|(named, index)| {
        let named = named.internal_name();
        let actual =
            class.constant_pool.class_name(index).ok().filter(|actual| actual.to_str_lossy() != named)?;
        let (named, actual) = (Excerpt(Mutf8::new(named.as_bytes())), Excerpt(actual));
        Some(format!("the signature has the supertype \"{named}\" where the class has \"{actual}\""))
    })
}
