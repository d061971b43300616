//! Types and type parameters: any that the grammar allows, or those that one class can use.

use arbitrary::{Result, Unstructured};

use super::choice::{maybe, name, one_in, pick, up_to};
use crate::grammar::{
    BaseType, ClassTypeSignature, JavaTypeSignature, ReferenceTypeSignature, SimpleClassTypeSignature,
    ThrowsSignature, TypeArgument, TypeParameter,
};

/// The nested classes that a generated class mentions. [`is_inner`] tells which are not static.
pub(super) const NESTED_CLASSES: [&str; 4] =
    ["p/Outer$Static", "p/Outer$Inner", "p/Outer$Static$Inner", "p/Outer$Inner$InnerMost"];

const TOP_LEVEL_CLASSES: [&str; 6] =
    ["java/lang/String", "java/lang/Object", "java/util/List", "java/util/Map", "p/Outer", "Unpackaged"];

/// What no identifier of a signature holds (JVMS 4.7.9.1).
const SEPARATORS: &str = ".;[/<>:";

/// The type arguments and dimensions that one tree may have.
const FUEL: u8 = 24;

pub(super) fn is_inner(simple_name: &str) -> bool {
    simple_name.starts_with("Inner")
}

/// Makes the types of one descriptor or signature.
#[derive(Clone)]
pub(super) struct Types {
    /// The type variables in scope. Without a scope, any name will do for a variable or a class.
    scope: Option<Vec<String>>,
    is_generic: bool,
    fuel: u8,
}

impl Types {
    pub fn any() -> Self {
        Self { scope: None, is_generic: true, fuel: FUEL }
    }

    /// Types that a descriptor says in full.
    pub fn erased() -> Self {
        Self { is_generic: false, ..Self::generic(&[]) }
    }

    pub fn generic(scope: &[TypeParameter<'_>]) -> Self {
        Self { scope: Some(scope.iter().map(|it| it.identifier.to_string()).collect()), ..Self::any() }
    }

    pub fn is_generic(&self) -> bool {
        self.is_generic
    }

    fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    pub fn java_type(&mut self, u: &mut Unstructured<'_>) -> Result<JavaTypeSignature<'static>> {
        Ok(match u.int_in_range(0..=2)? {
            0 => JavaTypeSignature::Base(pick(u, &BaseType::ALL)?),
            _ => JavaTypeSignature::Reference(self.reference(u)?),
        })
    }

    pub fn reference(&mut self, u: &mut Unstructured<'_>) -> Result<ReferenceTypeSignature<'static>> {
        if one_in(u, 5)? && self.spend() {
            return Ok(ReferenceTypeSignature::Array(Box::new(self.java_type(u)?)));
        }
        self.class_or_variable(u).map(Into::into)
    }

    pub fn class_or_variable(&mut self, u: &mut Unstructured<'_>) -> Result<ThrowsSignature<'static>> {
        Ok(match (one_in(u, 4)?, self.scope.as_deref()) {
            (true, None) => ThrowsSignature::TypeVariable(name(u, SEPARATORS)?.into()),
            (true, Some(scope @ [_, ..])) => ThrowsSignature::TypeVariable(pick(u, scope)?.into()),
            _ => ThrowsSignature::Class(self.class(u)?),
        })
    }

    pub fn class(&mut self, u: &mut Unstructured<'_>) -> Result<ClassTypeSignature<'static>> {
        if self.scope.is_some() {
            let names: &[&str] = if one_in(u, 3)? { &NESTED_CLASSES } else { &TOP_LEVEL_CLASSES };
            let name = pick(u, names)?;
            return self.named(u, name);
        }
        Ok(ClassTypeSignature {
            package: up_to::<_, Vec<_>>(u, 2, |u| name(u, SEPARATORS))?.join("/").into(),
            class: self.simple_class(u)?,
            suffixes: up_to(u, 2, |u| self.simple_class(u))?,
        })
    }

    /// The class of this internal name as javac writes it: with `$` up to the first class that has
    /// type arguments, and with dots from there on.
    pub fn named(&mut self, u: &mut Unstructured<'_>, name: &str) -> Result<ClassTypeSignature<'static>> {
        let (package, name) = name.rsplit_once('/').unwrap_or(("", name));
        let mut classes: Vec<SimpleClassTypeSignature<'_>> = Vec::new();
        let mut parts = name.split('$').peekable();
        while let Some(part) = parts.next() {
            // The class before a static one only names it.
            let is_type = parts.peek().is_none_or(|next| is_inner(next));
            let type_arguments = if is_type { self.type_arguments(u)? } else { Vec::new() };
            let identifier = match &classes[..] {
                [first] if first.type_arguments.is_empty() => {
                    format!("{}${part}", classes.remove(0).identifier)
                }
                _ => part.to_owned(),
            };
            classes.push(SimpleClassTypeSignature { identifier: identifier.into(), type_arguments });
        }
        Ok(ClassTypeSignature {
            package: package.to_owned().into(),
            class: classes.remove(0),
            suffixes: classes,
        })
    }

    pub fn simple_class(&mut self, u: &mut Unstructured<'_>) -> Result<SimpleClassTypeSignature<'static>> {
        let identifier = name(u, SEPARATORS)?.into();
        Ok(SimpleClassTypeSignature { identifier, type_arguments: self.type_arguments(u)? })
    }

    fn type_arguments(&mut self, u: &mut Unstructured<'_>) -> Result<Vec<TypeArgument<'static>>> {
        let mut arguments = Vec::new();
        while self.is_generic && one_in(u, 3)? && self.spend() {
            arguments.push(self.type_argument(u)?);
        }
        Ok(arguments)
    }

    pub fn type_argument(&mut self, u: &mut Unstructured<'_>) -> Result<TypeArgument<'static>> {
        Ok(match u.int_in_range(0..=4)? {
            0 => TypeArgument::Any,
            1 => TypeArgument::Extends(self.reference(u)?),
            2 => TypeArgument::Super(self.reference(u)?),
            _ => TypeArgument::Exact(self.reference(u)?),
        })
    }

    /// Any type parameter that the grammar allows.
    pub fn type_parameter(&mut self, u: &mut Unstructured<'_>) -> Result<TypeParameter<'static>> {
        Ok(TypeParameter {
            identifier: name(u, SEPARATORS)?.into(),
            class_bound: maybe(u, |u| self.reference(u))?,
            interface_bounds: up_to(u, 2, |u| self.reference(u))?,
        })
    }

    /// Declares the first few of `names`, and brings them into scope. A bound uses only what is
    /// declared before it, so none is circular.
    pub fn declare(
        &mut self,
        u: &mut Unstructured<'_>,
        names: &[&str],
    ) -> Result<Vec<TypeParameter<'static>>> {
        let names = &names[..if self.is_generic { u.int_in_range(0..=names.len())? } else { 0 }];
        self.scope.get_or_insert_default().retain(|outer| !names.contains(&outer.as_str()));
        let mut parameters = Vec::new();
        for &name in names {
            let mut class_bound = Some(self.class_or_variable(u)?.into());
            let mut interface_bounds = Vec::new();
            if let Some(ReferenceTypeSignature::Class(_)) = class_bound {
                interface_bounds = up_to(u, 2, |u| self.class(u).map(ReferenceTypeSignature::Class))?;
                if !interface_bounds.is_empty() && u.arbitrary()? {
                    class_bound = None;
                }
            }
            parameters.push(TypeParameter {
                identifier: name.to_owned().into(),
                class_bound,
                interface_bounds,
            });
            self.scope.get_or_insert_default().push(name.to_owned());
        }
        Ok(parameters)
    }
}
