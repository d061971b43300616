//! Targets and paths: any that encode, or those that lead to a part of a given type.

use arbitrary::{Arbitrary, Result, Unstructured};

use super::choice::{one_in, pick, up_to};
use super::trees::implement;
use super::types::is_inner;
use crate::format::{LocalvarRange, PathStep, Target, TargetInfo, TargetType, TypeAnnotation, TypePath};
use crate::grammar::{
    ClassTypeSignature, JavaTypeSignature, ReferenceTypeSignature, TypeArgument, TypeParameter,
};

implement! {
    PathStep: |u| match u.int_in_range(0..=3)? {
        3 => Self::type_argument(u.arbitrary()?),
        type_path_kind => Self { type_path_kind, type_argument_index: 0 },
    };
    TypePath<'_>: |u| {
        let most = if one_in(u, 32)? { u8::MAX } else { 4 };
        up_to(u, most, PathStep::arbitrary)?
    };
    Target<'_>: |u| {
        let target_type = pick(u, TargetType::ALL)?;
        Self { target_type, target_info: target_info(u, target_type)? }
    };
    TypeAnnotation<'_>: |u| {
        Self { target: u.arbitrary()?, target_path: u.arbitrary()?, annotation: u.arbitrary()? }
    };
}

fn target_info(u: &mut Unstructured<'_>, target_type: TargetType) -> Result<TargetInfo<'static>> {
    use TargetType::*;
    Ok(match target_type {
        ClassTypeParameter | MethodTypeParameter => TargetInfo::TypeParameter(u.arbitrary()?),
        Supertype => TargetInfo::Supertype(u.arbitrary()?),
        ClassTypeParameterBound | MethodTypeParameterBound => TargetInfo::TypeParameterBound {
            type_parameter_index: u.arbitrary()?,
            bound_index: u.arbitrary()?,
        },
        Field | Return | Receiver => TargetInfo::Empty,
        FormalParameter => TargetInfo::FormalParameter(u.arbitrary()?),
        Throws => TargetInfo::Throws(u.arbitrary()?),
        LocalVariable | ResourceVariable => TargetInfo::Localvar(up_to(u, 3, |u| {
            u.arbitrary().map(|(start_pc, length, index)| LocalvarRange { start_pc, length, index })
        })?),
        ExceptionParameter => TargetInfo::Catch(u.arbitrary()?),
        Instanceof | New | ConstructorReference | MethodReference => TargetInfo::Offset(u.arbitrary()?),
        Cast
        | ConstructorInvocationTypeArgument
        | MethodInvocationTypeArgument
        | ConstructorReferenceTypeArgument
        | MethodReferenceTypeArgument => {
            TargetInfo::TypeArgument { offset: u.arbitrary()?, type_argument_index: u.arbitrary()? }
        }
    })
}

/// The places that the type annotations of one attribute table may stand at.
///
/// It follows JVMS 4.7.20.2 without the help of `resolve`, so that each checks the other.
#[derive(Default)]
pub(super) struct Places(pub Vec<(Target<'static>, Vec<Vec<PathStep>>)>);

impl Places {
    /// A target that is annotated only as a whole.
    pub fn whole(&mut self, target_type: TargetType, target_info: TargetInfo<'static>) {
        self.0.push((Target { target_type, target_info }, vec![Vec::new()]));
    }

    /// Every part of a target that has the type `of`.
    pub fn parts(
        &mut self,
        target_type: TargetType,
        target_info: TargetInfo<'static>,
        of: &JavaTypeSignature<'_>,
    ) {
        let mut paths = Vec::new();
        in_type(of, Vec::new(), &mut paths);
        self.0.push((Target { target_type, target_info }, paths));
    }

    pub fn type_parameters(&mut self, [own, bound]: [TargetType; 2], parameters: &[TypeParameter<'_>]) {
        for (type_parameter_index, parameter) in (0..).zip(parameters) {
            self.whole(own, TargetInfo::TypeParameter(type_parameter_index));
            for (bound_index, of) in (u8::from(parameter.class_bound.is_none())..).zip(parameter.bounds()) {
                let info = TargetInfo::TypeParameterBound { type_parameter_index, bound_index };
                self.parts(bound, info, &JavaTypeSignature::Reference(of.clone()));
            }
        }
    }
}

type Path = Vec<PathStep>;

fn then(path: &[PathStep], step: PathStep) -> Path {
    [path, &[step]].concat()
}

fn in_type(of: &JavaTypeSignature<'_>, path: Path, paths: &mut Vec<Path>) {
    match of {
        JavaTypeSignature::Base(_) => paths.push(path),
        JavaTypeSignature::Reference(reference) => in_reference(reference, path, paths),
    }
}

fn in_reference(of: &ReferenceTypeSignature<'_>, path: Path, paths: &mut Vec<Path>) {
    paths.push(path.clone());
    match of {
        ReferenceTypeSignature::Class(class) => in_class(class, path, paths),
        ReferenceTypeSignature::TypeVariable(_) => {}
        ReferenceTypeSignature::Array(component) => in_type(component, then(&path, PathStep::ARRAY), paths),
    }
}

fn in_class(of: &ClassTypeSignature<'_>, mut path: Path, paths: &mut Vec<Path>) {
    for class in of.classes() {
        for _ in class.identifier.split('$').filter(|name| is_inner(name)) {
            path.push(PathStep::NESTED);
            paths.push(path.clone());
        }
        for (index, argument) in (0..).zip(&class.type_arguments) {
            let path = then(&path, PathStep::type_argument(index));
            match argument {
                TypeArgument::Any => paths.push(path),
                TypeArgument::Exact(exact) => in_reference(exact, path, paths),
                TypeArgument::Extends(bound) | TypeArgument::Super(bound) => {
                    in_reference(bound, then(&path, PathStep::WILDCARD_BOUND), paths);
                    paths.push(path);
                }
            }
        }
    }
}
