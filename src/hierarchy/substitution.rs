//! Puts type arguments in the place of type variables.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::generic_class::MemberTexts;
use crate::grammar::{
    ClassTypeSignature, FieldSignature, FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature,
    ReferenceTypeSignature, SimpleClassTypeSignature, ThrowsSignature, TypeArgument, TypeParameter,
};
use crate::limits::MAX_NESTING;

pub(super) type Reference = ReferenceTypeSignature<'static>;

/// What each type variable of one supertype stands for.
pub(super) type Bindings = HashMap<String, Reference>;

/// The bytes that the types for one question may take. `A<T> extends B<Pair<T, T>>` doubles them at each step.
const MAX_SIZE: usize = 64 << 20;

/// What one node of a type takes, beside its text.
const NODE_SIZE: usize = 128;

/// Each method gives none once the types are too large or too deep.
pub(super) struct Substitution {
    room: usize,
    depth: usize,
    /// The type variables that have been copied out of bindings.
    introduced: HashSet<String>,
}

/// A method's own variables, renamed or not, and then its class's.
#[derive(Clone, Copy)]
struct Scope<'b> {
    own: Option<&'b HashMap<&'b str, String>>,
    bindings: Option<&'b Bindings>,
}

impl Substitution {
    pub fn new() -> Self {
        Self { room: MAX_SIZE, depth: 0, introduced: HashSet::new() }
    }

    pub fn spend(&mut self, bytes: usize) -> Option<()> {
        crate::work::charge(NODE_SIZE + bytes);
        self.room = self.room.checked_sub(NODE_SIZE + bytes)?;
        Some(())
    }

    pub fn of_reference(
        &mut self,
        ty: &ReferenceTypeSignature<'_>,
        bindings: &Bindings,
    ) -> Option<Reference> {
        self.reference(ty, Scope { own: None, bindings: Some(bindings) })
    }

    /// The type of a field, which is erased if there are no bindings.
    pub fn field_type(
        &mut self,
        descriptor: &FieldType<'_>,
        texts: &MemberTexts,
        bindings: Option<&Bindings>,
    ) -> Option<JavaTypeSignature<'static>> {
        let generic = texts.signature.as_deref().and_then(|text| FieldSignature::parse(text).ok());
        match generic.zip(bindings) {
            Some((generic, bindings)) => {
                self.of_reference(&generic.0, bindings).map(JavaTypeSignature::Reference)
            }
            None => self.java_type(&raw_type(descriptor), Scope { own: None, bindings: None }),
        }
    }

    /// The type of a method, which is erased if there are no bindings.
    pub fn method_type(
        &mut self,
        descriptor: &MethodDescriptor<'_>,
        texts: &MemberTexts,
        bindings: Option<&Bindings>,
    ) -> Option<MethodSignature<'static>> {
        let generic = texts.signature.as_deref().and_then(|text| MethodSignature::parse(text).ok());
        let mut signature = match generic.zip(bindings) {
            Some((generic, bindings)) => self.of_method(&generic, bindings)?,
            None => {
                let parameters = descriptor.parameters.iter().map(raw_type).collect();
                let result = descriptor.return_type.as_ref().map(raw_type);
                let erased =
                    MethodSignature { type_parameters: Vec::new(), parameters, result, throws: Vec::new() };
                self.method(&erased, Scope { own: None, bindings: None })?
            }
        };
        if signature.throws.is_empty() {
            signature
                .throws
                .extend(texts.exceptions.iter().map(|name| ThrowsSignature::Class(raw_class(name))));
        }
        Some(signature)
    }

    /// The method's own variables are renamed where a type argument brings in one of the same name.
    fn of_method(
        &mut self,
        method: &MethodSignature<'_>,
        bindings: &Bindings,
    ) -> Option<MethodSignature<'static>> {
        let names = method.type_parameters.iter().map(|it| &*it.identifier);
        let mut own: HashMap<&str, String> = names.clone().map(|name| (name, name.to_owned())).collect();
        self.introduced.clear();
        let plain = self.method(method, Scope { own: Some(&own), bindings: Some(bindings) })?;
        let clashing: Vec<&str> = names.filter(|&name| self.introduced.contains(name)).collect();
        if clashing.is_empty() {
            return Some(plain);
        }
        let mut numbers = 1..;
        for name in clashing {
            let is_free = |new: &String| !self.introduced.contains(new) && !own.contains_key(&**new);
            let new = numbers.by_ref().map(|number| format!("{name}{number}")).find(is_free)?;
            own.insert(name, new);
        }
        self.method(method, Scope { own: Some(&own), bindings: Some(bindings) })
    }

    fn method(&mut self, method: &MethodSignature<'_>, scope: Scope<'_>) -> Option<MethodSignature<'static>> {
        Some(MethodSignature {
            type_parameters: all(&method.type_parameters, |it| self.type_parameter(it, scope))?,
            parameters: all(&method.parameters, |it| self.java_type(it, scope))?,
            result: all(method.result.as_slice(), |it| self.java_type(it, scope))?.pop(),
            throws: all(&method.throws, |it| self.reference(&it.clone().into(), scope))?
                .into_iter()
                .filter_map(|thrown| match thrown {
                    Reference::Class(class) => Some(ThrowsSignature::Class(class)),
                    Reference::TypeVariable(name) => Some(ThrowsSignature::TypeVariable(name)),
                    Reference::Array(_) => None,
                })
                .collect(),
        })
    }

    fn type_parameter(
        &mut self,
        parameter: &TypeParameter<'_>,
        scope: Scope<'_>,
    ) -> Option<TypeParameter<'static>> {
        Some(TypeParameter {
            identifier: self.text(scope.own?.get(&*parameter.identifier)?)?,
            class_bound: all(parameter.class_bound.as_slice(), |it| self.reference(it, scope))?.pop(),
            interface_bounds: all(&parameter.interface_bounds, |it| self.reference(it, scope))?,
        })
    }

    fn java_type(
        &mut self,
        ty: &JavaTypeSignature<'_>,
        scope: Scope<'_>,
    ) -> Option<JavaTypeSignature<'static>> {
        match ty {
            JavaTypeSignature::Base(base) => self.spend(0).map(|()| JavaTypeSignature::Base(*base)),
            JavaTypeSignature::Reference(ty) => self.reference(ty, scope).map(JavaTypeSignature::Reference),
        }
    }

    fn reference(&mut self, ty: &ReferenceTypeSignature<'_>, scope: Scope<'_>) -> Option<Reference> {
        self.spend(0).filter(|()| self.depth < MAX_NESTING)?;
        self.depth += 1;
        let result = match ty {
            ReferenceTypeSignature::Class(class) => self.class(class, scope).map(Reference::Class),
            ReferenceTypeSignature::Array(it) => {
                self.java_type(it, scope).map(|it| Reference::Array(Box::new(it)))
            }
            ReferenceTypeSignature::TypeVariable(name) => self.variable(name, scope),
        };
        self.depth -= 1;
        result
    }

    fn variable(&mut self, name: &str, scope: Scope<'_>) -> Option<Reference> {
        if let Some(renamed) = scope.own.and_then(|own| own.get(name)) {
            return self.text(renamed).map(Reference::TypeVariable);
        }
        match scope.bindings.map(|bindings| bindings.get(name)) {
            Some(Some(argument)) => return self.reference(argument, Scope { own: None, bindings: None }),
            Some(None) => {}
            None => drop(self.introduced.insert(name.to_owned())),
        }
        self.text(name).map(Reference::TypeVariable)
    }

    fn class(
        &mut self,
        class: &ClassTypeSignature<'_>,
        scope: Scope<'_>,
    ) -> Option<ClassTypeSignature<'static>> {
        Some(ClassTypeSignature {
            package: self.text(&class.package)?,
            class: self.segment(&class.class, scope)?,
            suffixes: all(&class.suffixes, |it| self.segment(it, scope))?,
        })
    }

    fn segment(
        &mut self,
        segment: &SimpleClassTypeSignature<'_>,
        scope: Scope<'_>,
    ) -> Option<SimpleClassTypeSignature<'static>> {
        let type_arguments = all(&segment.type_arguments, |argument| match argument {
            TypeArgument::Any => self.spend(0).map(|()| TypeArgument::Any),
            TypeArgument::Exact(ty) => self.reference(ty, scope).map(TypeArgument::Exact),
            TypeArgument::Extends(ty) => self.reference(ty, scope).map(TypeArgument::Extends),
            TypeArgument::Super(ty) => self.reference(ty, scope).map(TypeArgument::Super),
        })?;
        Some(SimpleClassTypeSignature { identifier: self.text(&segment.identifier)?, type_arguments })
    }

    fn text(&mut self, text: &str) -> Option<Cow<'static, str>> {
        self.spend(text.len()).map(|()| text.to_owned().into())
    }
}

fn all<T, U>(items: &[T], map: impl FnMut(&T) -> Option<U>) -> Option<Vec<U>> {
    items.iter().map(map).collect()
}

/// A class with no type arguments.
pub(super) fn raw_class(internal_name: &str) -> ClassTypeSignature<'static> {
    let (package, name) = internal_name.rsplit_once('/').unwrap_or(("", internal_name));
    let class = SimpleClassTypeSignature { identifier: name.to_owned().into(), type_arguments: Vec::new() };
    ClassTypeSignature { package: package.to_owned().into(), class, suffixes: Vec::new() }
}

/// The signature that says no more than a descriptor does.
fn raw_type(ty: &FieldType<'_>) -> JavaTypeSignature<'static> {
    match ty {
        FieldType::Base(base) => JavaTypeSignature::Base(*base),
        FieldType::Class(name) => JavaTypeSignature::Reference(Reference::Class(raw_class(name))),
        FieldType::Array(component) => {
            JavaTypeSignature::Reference(Reference::Array(Box::new(raw_type(component))))
        }
    }
}
