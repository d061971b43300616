//! From signatures to descriptors (JLS 4.6).

use std::collections::HashMap;

use super::{
    FieldSignature, FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature, ReferenceTypeSignature,
    TypeParameter,
};
use crate::limits::MAX_DIMENSIONS;

/// The type variables that are in scope, with what each erases to.
///
/// The default scope is empty. [`TypeScope::with`] adds a class's parameters, then a method's.
#[derive(Clone, Debug, Default)]
pub struct TypeScope<'s> {
    bounds: HashMap<&'s str, Bound<'s>>,
    outer: Option<&'s TypeScope<'s>>,
}

/// The first bound of a variable, after following other variables.
#[derive(Clone, Copy, Debug)]
enum Bound<'s> {
    Object,
    Type(&'s ReferenceTypeSignature<'s>),
    Unknown,
}

impl<'s> TypeScope<'s> {
    /// A scope of `parameters` alone.
    pub fn new(parameters: &'s [TypeParameter<'s>]) -> Self {
        Self::nested(None, parameters)
    }

    /// A scope within this one, where `parameters` hide any others of their names.
    pub fn with(&'s self, parameters: &'s [TypeParameter<'s>]) -> Self {
        Self::nested(Some(self), parameters)
    }

    fn nested(outer: Option<&'s Self>, parameters: &'s [TypeParameter<'s>]) -> Self {
        let mut scope = Self { bounds: HashMap::new(), outer };
        // Taking each out as it is followed ends cycles, and keeps the work linear.
        let mut pending: HashMap<&str, _> = parameters.iter().map(|it| (&*it.identifier, it)).collect();
        for parameter in parameters {
            let mut chain = Vec::new();
            let mut name = &*parameter.identifier;
            let bound = loop {
                let Some(next) = pending.remove(name) else { break scope.bound(name) };
                scope.bounds.insert(name, Bound::Unknown);
                chain.push(name);
                match next.bounds().next() {
                    Some(ReferenceTypeSignature::TypeVariable(variable)) => name = variable,
                    Some(bound) => break Bound::Type(bound),
                    None => break Bound::Object,
                }
            };
            scope.bounds.extend(chain.into_iter().map(|name| (name, bound)));
        }
        scope
    }

    fn bound(&self, variable: &str) -> Bound<'s> {
        let mut scopes = std::iter::successors(Some(self), |scope| scope.outer);
        scopes.find_map(|scope| scope.bounds.get(variable).copied()).unwrap_or(Bound::Unknown)
    }
}

impl ReferenceTypeSignature<'_> {
    /// Its erasure, unless that takes a type variable whose bound `scope` does not know, or has
    /// more dimensions than a descriptor may have.
    pub fn erase(&self, scope: &TypeScope<'_>) -> Option<FieldType<'static>> {
        self.erase_within(scope, MAX_DIMENSIONS)
    }

    fn erase_within(&self, scope: &TypeScope<'_>, dimensions: usize) -> Option<FieldType<'static>> {
        match self {
            Self::Class(class) => Some(FieldType::Class(class.internal_name().into())),
            Self::Array(component) => {
                let dimensions = dimensions.checked_sub(1)?;
                Some(FieldType::Array(Box::new(match &**component {
                    JavaTypeSignature::Base(base) => FieldType::Base(*base),
                    JavaTypeSignature::Reference(reference) => reference.erase_within(scope, dimensions)?,
                })))
            }
            Self::TypeVariable(name) => match scope.bound(name) {
                Bound::Object => Some(FieldType::Class("java/lang/Object".into())),
                // A variable is left in it only in an array, which Java allows as no bound.
                Bound::Type(bound) => bound.erase_within(&TypeScope::default(), dimensions),
                Bound::Unknown => None,
            },
        }
    }
}

impl JavaTypeSignature<'_> {
    /// As [`ReferenceTypeSignature::erase`].
    pub fn erase(&self, scope: &TypeScope<'_>) -> Option<FieldType<'static>> {
        match self {
            Self::Base(base) => Some(FieldType::Base(*base)),
            Self::Reference(reference) => reference.erase(scope),
        }
    }
}

impl FieldSignature<'_> {
    /// As [`ReferenceTypeSignature::erase`].
    pub fn erase(&self, scope: &TypeScope<'_>) -> Option<FieldType<'static>> {
        self.0.erase(scope)
    }
}

impl MethodSignature<'_> {
    /// Its erasure, with its own type parameters added to `scope`. There is none if one of its
    /// types has none, or if it has more than the 255 parameters that a descriptor may have.
    pub fn erase(&self, scope: &TypeScope<'_>) -> Option<MethodDescriptor<'static>> {
        u8::try_from(self.parameters.len()).ok()?;
        let scope = scope.with(&self.type_parameters);
        let parameters =
            self.parameters.iter().map(|parameter| parameter.erase(&scope)).collect::<Option<_>>()?;
        let return_type = match &self.result {
            Some(result) => Some(result.erase(&scope)?),
            None => None,
        };
        Some(MethodDescriptor { parameters, return_type })
    }
}
