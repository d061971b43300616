//! One parser for each production of JVMS 4.7.9.1.
//!
//! Those that can recurse take the [`Depth`] reached so far, and call each other directly: a
//! combinator between them would add stack frames at each level of nesting in a debug build.

use std::borrow::Cow;

use nom::combinator::map;
use nom::sequence::{delimited, preceded, tuple};

use super::descriptor::base_type;
use super::names::ends_identifier;
use super::token::{
    Expected, GrammarResult, dimensions, expected, expecting, name, parameter_list, qualified_name, repeat,
    symbol, void_or,
};
use super::{
    ClassSignature, ClassTypeSignature, FieldSignature, JavaTypeSignature, MethodSignature,
    ReferenceTypeSignature, SimpleClassTypeSignature, ThrowsSignature, TypeArgument, TypeParameter,
};
use crate::limits::{MAX_NESTING, MAX_TYPE_DEPTH};

#[derive(Clone, Copy)]
struct Depth {
    type_arguments: usize,
    total: usize,
}

const TOP: Depth = Depth { type_arguments: 0, total: 0 };

/// Parses a `ClassSignature`.
pub fn class_signature(input: &str) -> GrammarResult<'_, ClassSignature<'_>> {
    let superinterfaces = repeat(|rest| rest.starts_with('L'), superinterface_signature);
    map(
        tuple((type_parameters, superclass_signature, superinterfaces)),
        |(type_parameters, superclass, superinterfaces)| ClassSignature {
            type_parameters,
            superclass,
            superinterfaces,
        },
    )(input)
}

/// Parses a `MethodSignature`.
pub fn method_signature(input: &str) -> GrammarResult<'_, MethodSignature<'_>> {
    let throws = repeat(|rest| rest.starts_with('^'), throws_signature);
    map(
        tuple((type_parameters, parameter_list(java_type_signature), result, throws)),
        |(type_parameters, parameters, result, throws)| MethodSignature {
            type_parameters,
            parameters,
            result,
            throws,
        },
    )(input)
}

/// Parses a `FieldSignature`.
pub fn field_signature(input: &str) -> GrammarResult<'_, FieldSignature<'_>> {
    map(|input| reference_type_signature(input, TOP), FieldSignature)(input)
}

/// Parses a `JavaTypeSignature`.
pub fn java_type_signature(input: &str) -> GrammarResult<'_, JavaTypeSignature<'_>> {
    nested_java_type_signature(input, TOP)
}

fn nested_java_type_signature(input: &str, depth: Depth) -> GrammarResult<'_, JavaTypeSignature<'_>> {
    if starts_reference_type(input) {
        reference_type_signature(input, depth).map(|(rest, it)| (rest, JavaTypeSignature::Reference(it)))
    } else {
        map(base_type, JavaTypeSignature::Base)(input)
    }
}

fn starts_reference_type(input: &str) -> bool {
    input.starts_with(['L', 'T', '['])
}

fn reference_type_signature(input: &str, depth: Depth) -> GrammarResult<'_, ReferenceTypeSignature<'_>> {
    match input.bytes().next() {
        Some(b'L') => {
            class_type_signature(input, depth).map(|(rest, it)| (rest, ReferenceTypeSignature::Class(it)))
        }
        Some(b'T') => map(type_variable_signature, ReferenceTypeSignature::TypeVariable)(input),
        Some(b'[') => array_type_signature(input, depth),
        _ => expected(input, Expected::ReferenceType),
    }
}

fn class_type_signature(input: &str, depth: Depth) -> GrammarResult<'_, ClassTypeSignature<'_>> {
    let (input, (package, identifier)) =
        preceded(symbol('L', Expected::ClassType), package_and_identifier)(input)?;
    let (mut input, type_arguments) = type_arguments(input, depth)?;
    let class = SimpleClassTypeSignature { identifier: identifier.into(), type_arguments };
    let mut suffixes = Vec::new();
    while input.starts_with('.') {
        let suffix;
        (input, suffix) = class_type_signature_suffix(input, depth)?;
        suffixes.push(suffix);
    }
    let (input, ()) = symbol(';', Expected::Semicolon)(input)?;
    Ok((input, ClassTypeSignature { package: package.into(), class, suffixes }))
}

/// `[PackageSpecifier]` without its last `/`, and the `Identifier` after it.
#[inline]
fn package_and_identifier(input: &str) -> GrammarResult<'_, (&str, &str)> {
    let (rest, (name, start)) = qualified_name(input, ends_identifier)?;
    Ok((rest, (&name[..start.saturating_sub(1)], &name[start..])))
}

fn simple_class_type_signature(input: &str, depth: Depth) -> GrammarResult<'_, SimpleClassTypeSignature<'_>> {
    let (input, identifier) = identifier(input)?;
    let (input, type_arguments) = type_arguments(input, depth)?;
    Ok((input, SimpleClassTypeSignature { identifier, type_arguments }))
}

/// The caller has seen the dot.
fn class_type_signature_suffix(input: &str, depth: Depth) -> GrammarResult<'_, SimpleClassTypeSignature<'_>> {
    simple_class_type_signature(&input[1..], depth)
}

/// `[TypeArguments]`
fn type_arguments(input: &str, depth: Depth) -> GrammarResult<'_, Vec<TypeArgument<'_>>> {
    let mut arguments = Vec::new();
    let Some(mut rest) = input.strip_prefix('<') else { return Ok((input, arguments)) };
    if depth.type_arguments >= MAX_NESTING || depth.total >= MAX_TYPE_DEPTH {
        return expected(input, Expected::LessNesting);
    }
    let depth = Depth { type_arguments: depth.type_arguments + 1, total: depth.total + 1 };
    loop {
        let argument;
        (rest, argument) = type_argument(rest, depth)?;
        arguments.push(argument);
        if let Some(rest) = rest.strip_prefix('>') {
            return Ok((rest, arguments));
        }
    }
}

fn type_argument(input: &str, depth: Depth) -> GrammarResult<'_, TypeArgument<'_>> {
    if let Some(rest) = input.strip_prefix('*') {
        return Ok((rest, TypeArgument::Any));
    }
    let (input, argument) = wildcard_indicator(input)?;
    reference_type_signature(input, depth).map(|(rest, reference)| (rest, argument(reference)))
}

/// `[WildcardIndicator]`, as the variant that it selects.
fn wildcard_indicator<'a>(
    input: &'a str,
) -> GrammarResult<'a, fn(ReferenceTypeSignature<'a>) -> TypeArgument<'a>> {
    match input.bytes().next() {
        Some(b'+') => Ok((&input[1..], TypeArgument::Extends)),
        Some(b'-') => Ok((&input[1..], TypeArgument::Super)),
        _ if starts_reference_type(input) => Ok((input, TypeArgument::Exact)),
        _ => expected(input, Expected::TypeArgument),
    }
}

fn type_variable_signature(input: &str) -> GrammarResult<'_, Cow<'_, str>> {
    delimited(symbol('T', Expected::ReferenceType), identifier, symbol(';', Expected::Semicolon))(input)
}

/// Takes all dimensions at once, so that they cost no recursion.
fn array_type_signature(input: &str, depth: Depth) -> GrammarResult<'_, ReferenceTypeSignature<'_>> {
    let (input, count) = dimensions(input, MAX_TYPE_DEPTH - depth.total)?;
    let (input, element) = nested_java_type_signature(input, Depth { total: depth.total + count, ..depth })?;
    let array_of = |component| ReferenceTypeSignature::Array(Box::new(component));
    Ok((input, (1..count).fold(array_of(element), |array, _| array_of(JavaTypeSignature::Reference(array)))))
}

/// `[TypeParameters]`
fn type_parameters(input: &str) -> GrammarResult<'_, Vec<TypeParameter<'_>>> {
    let Some(list) = input.strip_prefix('<') else { return Ok((input, Vec::new())) };
    let more = |rest: &str| rest.len() == list.len() || !rest.starts_with('>');
    let (rest, parameters) = repeat(more, type_parameter)(list)?;
    Ok((&rest[1..], parameters))
}

fn type_parameter(input: &str) -> GrammarResult<'_, TypeParameter<'_>> {
    let interface_bounds = repeat(|rest| rest.starts_with(':'), interface_bound);
    map(tuple((identifier, class_bound, interface_bounds)), |(identifier, class_bound, interface_bounds)| {
        TypeParameter { identifier, class_bound, interface_bounds }
    })(input)
}

fn class_bound(input: &str) -> GrammarResult<'_, Option<ReferenceTypeSignature<'_>>> {
    let (input, ()) = symbol(':', Expected::Colon)(input)?;
    // In `<A:T:...>`, the `T` names the next parameter: no type has a colon after its first name.
    let names_parameter = || identifier(input).is_ok_and(|(rest, _)| rest.starts_with(':'));
    if starts_reference_type(input) && !names_parameter() {
        map(|input| reference_type_signature(input, TOP), Some)(input)
    } else {
        Ok((input, None))
    }
}

fn interface_bound(input: &str) -> GrammarResult<'_, ReferenceTypeSignature<'_>> {
    preceded(symbol(':', Expected::Colon), |input| reference_type_signature(input, TOP))(input)
}

fn superclass_signature(input: &str) -> GrammarResult<'_, ClassTypeSignature<'_>> {
    class_type_signature(input, TOP)
}

fn superinterface_signature(input: &str) -> GrammarResult<'_, ClassTypeSignature<'_>> {
    class_type_signature(input, TOP)
}

fn result(input: &str) -> GrammarResult<'_, Option<JavaTypeSignature<'_>>> {
    void_or(input, java_type_signature)
}

fn throws_signature<'a>(input: &'a str) -> GrammarResult<'a, ThrowsSignature<'a>> {
    let thrown = |input: &'a str| match input.starts_with('T') {
        true => map(type_variable_signature, ThrowsSignature::TypeVariable)(input),
        false => map(|input| class_type_signature(input, TOP), ThrowsSignature::Class)(input),
    };
    preceded(symbol('^', Expected::End), expecting(Expected::ThrownType, thrown))(input)
}

fn identifier(input: &str) -> GrammarResult<'_, Cow<'_, str>> {
    name(input, ends_identifier).map(|(rest, name)| (rest, name.into()))
}
