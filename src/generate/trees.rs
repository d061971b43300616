//! `Arbitrary` for the trees of descriptors and signatures.

use arbitrary::{Arbitrary, Result, Unstructured};

use super::choice::{maybe, name, one_in, pick, up_to};
use super::types::Types;
use crate::grammar::{
    BaseType, ClassSignature, ClassTypeSignature, FieldSignature, FieldType, JavaTypeSignature,
    MethodDescriptor, MethodSignature, ReferenceTypeSignature, SimpleClassTypeSignature, ThrowsSignature,
    TypeArgument, TypeParameter,
};

/// Implements `Arbitrary` for each type, as the expression after it.
macro_rules! arbitrary {
    ($($type:ty: |$u:ident| $value:expr;)*) => {$(
        impl<'a> Arbitrary<'a> for $type {
            fn arbitrary($u: &mut Unstructured<'a>) -> Result<Self> {
                Ok($value)
            }
        }
    )*};
}

pub(super) use arbitrary as implement;

arbitrary! {
    BaseType: |u| pick(u, &Self::ALL)?;
    FieldType<'_>: |u| field_type(u)?;
    MethodDescriptor<'_>: |u| Self { parameters: up_to(u, 5, field_type)?, return_type: u.arbitrary()? };

    JavaTypeSignature<'_>: |u| Types::any().java_type(u)?;
    ReferenceTypeSignature<'_>: |u| Types::any().reference(u)?;
    ClassTypeSignature<'_>: |u| Types::any().class(u)?;
    SimpleClassTypeSignature<'_>: |u| Types::any().simple_class(u)?;
    TypeArgument<'_>: |u| Types::any().type_argument(u)?;
    TypeParameter<'_>: |u| Types::any().type_parameter(u)?;
    ThrowsSignature<'_>: |u| Types::any().class_or_variable(u)?;
    FieldSignature<'_>: |u| Self(u.arbitrary()?);
    ClassSignature<'_>: |u| Self {
        type_parameters: up_to(u, 3, Unstructured::arbitrary)?,
        superclass: u.arbitrary()?,
        superinterfaces: up_to(u, 2, Unstructured::arbitrary)?,
    };
    MethodSignature<'_>: |u| Self {
        type_parameters: up_to(u, 3, Unstructured::arbitrary)?,
        parameters: up_to(u, 4, Unstructured::arbitrary)?,
        result: u.arbitrary()?,
        throws: up_to(u, 2, Unstructured::arbitrary)?,
    };
}

fn field_type(u: &mut Unstructured<'_>) -> Result<FieldType<'static>> {
    let class_name = |u: &mut Unstructured<'_>| {
        let parts: Result<Vec<_>> = (0..u.int_in_range(1..=3)?).map(|_| name(u, ".;[/")).collect();
        Ok(parts?.join("/"))
    };
    let element = match maybe(u, class_name)? {
        Some(name) => FieldType::Class(name.into()),
        None => FieldType::Base(u.arbitrary()?),
    };
    let dimensions: u8 = if one_in(u, 32)? { u.arbitrary()? } else { pick(u, &[0, 0, 1, 2])? };
    Ok((0..dimensions).fold(element, |component, _| FieldType::Array(Box::new(component))))
}
