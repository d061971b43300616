//! `Arbitrary` for the resolved [`Type`], with annotations on any of its nodes.

use arbitrary::{Arbitrary, Result, Unstructured};

use super::choice::{one_in, subset};
use super::trees::implement;
use super::types::{Types, is_inner};
use crate::grammar::{
    ClassTypeSignature, JavaTypeSignature, ReferenceTypeSignature, TypeArgument, TypeParameter,
};
use crate::resolve::{Annotation, ClassSegment, ClassType, Type, WildcardBound};

// It does without `resolve_type` and `annotate`, so that it can test them.
implement! {
    Type: |u| {
        let scope = ["T", "U"].map(|name| TypeParameter { identifier: name.into(), class_bound: None, interface_bounds: Vec::new() });
        let signature = Types::generic(&scope).java_type(u)?;
        java_type(u, &signature)?
    };
}

/// Different markers, the visible ones first: an order that a class file can keep.
fn annotations(u: &mut Unstructured<'_>) -> Result<Vec<Annotation>> {
    let markers =
        if one_in(u, 2)? { subset(u, &[("A", true), ("p.B", true), ("C", false)])? } else { Vec::new() };
    Ok(markers.into_iter().map(|(name, visible)| Annotation::new(name, visible)).collect())
}

fn java_type(u: &mut Unstructured<'_>, signature: &JavaTypeSignature<'_>) -> Result<Type> {
    match signature {
        &JavaTypeSignature::Base(base) => Ok(Type::Primitive { base, annotations: annotations(u)? }),
        JavaTypeSignature::Reference(signature) => reference(u, signature),
    }
}

fn reference(u: &mut Unstructured<'_>, signature: &ReferenceTypeSignature<'_>) -> Result<Type> {
    Ok(match signature {
        ReferenceTypeSignature::Class(signature) => Type::Class(class(u, signature)?),
        ReferenceTypeSignature::TypeVariable(name) => {
            Type::Variable { name: name.to_string(), annotations: annotations(u)? }
        }
        ReferenceTypeSignature::Array(component) => {
            Type::Array { component: Box::new(java_type(u, component)?), annotations: annotations(u)? }
        }
    })
}

fn class(u: &mut Unstructured<'_>, signature: &ClassTypeSignature<'_>) -> Result<ClassType> {
    let mut qualifier: Vec<&str> = signature.package.split_terminator('/').collect();
    let mut segments: Vec<ClassSegment> = Vec::new();
    for class in signature.classes() {
        for simple_name in class.identifier.split('$') {
            let name = match segments.last() {
                Some(outer) => format!("{}${simple_name}", outer.name),
                None => [&qualifier[..], &[simple_name]].concat().join("."),
            };
            // Only a top-level class holds a static one here, and then it is a mere qualifier.
            if !is_inner(simple_name) && segments.pop().is_some() {
                qualifier.extend(class.identifier.split('$').next());
            }
            segments
                .push(ClassSegment { annotations: annotations(u)?, ..ClassSegment::new(name, simple_name) });
        }
        let arguments = class.type_arguments.iter().map(|it| argument(u, it)).collect::<Result<_>>()?;
        if let Some(segment) = segments.last_mut() {
            segment.arguments = arguments;
        }
    }
    Ok(ClassType { qualifier: qualifier.join("."), segments, is_local: false })
}

fn argument(u: &mut Unstructured<'_>, argument: &TypeArgument<'_>) -> Result<Type> {
    let bound = match argument {
        TypeArgument::Exact(exact) => return reference(u, exact),
        TypeArgument::Any => WildcardBound::None,
        TypeArgument::Extends(bound) => WildcardBound::Extends(Box::new(reference(u, bound)?)),
        TypeArgument::Super(bound) => WildcardBound::Super(Box::new(reference(u, bound)?)),
    };
    Ok(Type::Wildcard { bound, annotations: annotations(u)? })
}
