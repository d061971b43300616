//! Methods and constructors, apart from their code.

use arbitrary::{Error, Result, Unstructured};

use super::annotation::Values;
use super::builder::{Attributes, Builder};
use super::choice::{bits, maybe, one_in, pick, up_to};
use super::class::{HOST, Kind, Nesting, Shape};
use super::field::Variable;
use super::type_annotation::Places;
use super::types::Types;
use crate::format::{
    Attribute, AttributeKind, ClassFlags, Location, MethodFlags, MethodInfo, MethodParameter,
    MethodParameters, ParameterAnnotations, ParameterFlags, TargetInfo, TargetType,
};
use crate::grammar::{
    BaseType, FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature, ReferenceTypeSignature,
    TypeScope,
};

const ACCESS: [MethodFlags; 4] =
    [MethodFlags::PUBLIC, MethodFlags(0), MethodFlags::PRIVATE, MethodFlags::PROTECTED];

pub(super) struct Method {
    pub flags: MethodFlags,
    pub name: String,
    /// Without the hidden parameters.
    signature: MethodSignature<'static>,
}

fn returning(result: Option<JavaTypeSignature<'static>>) -> MethodSignature<'static> {
    MethodSignature { type_parameters: Vec::new(), parameters: Vec::new(), result, throws: Vec::new() }
}

impl Builder {
    pub fn methods(&mut self, u: &mut Unstructured<'_>, shape: Shape) -> Result<()> {
        for _ in 0..u.int_in_range(0..=3)? {
            let flags = self.method_flags(u, shape)?;
            let signature = match shape.kind {
                Kind::Annotation => returning(Some(self.types(u, true)?.java_type(u)?)),
                _ => self.method_signature(u, flags)?,
            };
            let name = self.new_name(u)?;
            self.declare_method(u, shape, &Method { flags, name, signature })?;
        }
        if !shape.is_interface() && u.arbitrary()? {
            let flags = pick(u, &ACCESS)?;
            let signature = MethodSignature { result: None, ..self.method_signature(u, flags)? };
            self.declare_method(u, shape, &Method { flags, name: "<init>".to_owned(), signature })?;
        }
        if one_in(u, 8)? {
            let (flags, name) = (MethodFlags::STATIC, "<clinit>".to_owned());
            self.declare_method(u, shape, &Method { flags, name, signature: returning(None) })?;
        }
        Ok(())
    }

    pub fn accessor(&mut self, u: &mut Unstructured<'_>, shape: Shape, component: Variable) -> Result<()> {
        let signature = returning(Some(component.signature));
        self.declare_method(u, shape, &Method { flags: MethodFlags::PUBLIC, name: component.name, signature })
    }

    fn method_flags(&self, u: &mut Unstructured<'_>, shape: Shape) -> Result<MethodFlags> {
        use MethodFlags as F;
        let is_abstract = self.class.access_flags.contains(ClassFlags::ABSTRACT) && u.arbitrary()?;
        Ok(if is_abstract || shape.kind == Kind::Annotation || (shape.is_interface() && !self.since(52)) {
            F::PUBLIC | F::ABSTRACT
        } else if shape.is_interface() {
            pick(u, &[F::PUBLIC, F::PRIVATE])? | F(bits(u, (F::STATIC | F::SYNTHETIC).0)?)
        } else {
            let free = F::STATIC | F::FINAL | F::SYNCHRONIZED | F::BRIDGE | F::STRICT | F::SYNTHETIC;
            let native = if one_in(u, 8)? { F::NATIVE } else { F(0) };
            pick(u, &ACCESS)? | native | F(bits(u, free.0)?)
        })
    }

    fn method_signature(
        &self,
        u: &mut Unstructured<'_>,
        flags: MethodFlags,
    ) -> Result<MethodSignature<'static>> {
        let mut types = self.types(u, flags.contains(MethodFlags::STATIC))?;
        Ok(MethodSignature {
            // The first hides a type parameter of the class.
            type_parameters: types.declare(u, &["T", "X"])?,
            parameters: up_to(u, 3, |u| types.java_type(u))?,
            result: maybe(u, |u| types.java_type(u))?,
            throws: up_to(u, 2, |u| types.class_or_variable(u))?,
        })
    }

    fn declare_method(&mut self, u: &mut Unstructured<'_>, shape: Shape, method: &Method) -> Result<()> {
        let Method { name, signature, .. } = method;
        let class_scope = TypeScope::new(&self.type_parameters);
        let mut descriptor = signature.erase(&class_scope).ok_or(Error::IncorrectFormat)?;
        let scope = class_scope.with(&signature.type_parameters);
        let mut exceptions = Vec::new();
        for thrown in &signature.throws {
            match ReferenceTypeSignature::from(thrown.clone()).erase(&scope) {
                Some(FieldType::Class(name)) => exceptions.push(name),
                _ => return Err(Error::IncorrectFormat),
            }
        }
        let erased = exceptions.iter().fold(descriptor.to_string(), |text, name| format!("{text}^L{name};"));

        let (hidden, hidden_flags) = hidden_parameters(shape, name);
        let mut parameter_flags = vec![hidden_flags; hidden.len()];
        descriptor.parameters.splice(..0, hidden);
        let mut flags = method.flags;
        if matches!(descriptor.parameters.last(), Some(FieldType::Array(_))) && u.arbitrary()? {
            flags |= MethodFlags::VARARGS;
        }
        let mut info = MethodInfo::new(self.pool(), flags, name, &descriptor.to_string())?;

        let mut attributes = Attributes::new();
        if signature.to_string() != erased {
            self.signature(&mut attributes, signature)?;
        }
        if !exceptions.is_empty() {
            let exceptions = self.classes(&exceptions)?;
            self.attach(&mut attributes, Attribute::Exceptions(exceptions))?;
        }
        if shape.kind == Kind::Annotation && name != "<clinit>" && u.arbitrary()? {
            let value = Values::new(Some(self.pool())).element_value(u)?;
            self.attach(&mut attributes, Attribute::AnnotationDefault(value))?;
        }
        parameter_flags
            .resize(descriptor.parameters.len(), ParameterFlags(bits(u, ParameterFlags::FINAL.0)?));
        self.parameter_attributes(u, signature, &parameter_flags, &mut attributes)?;
        let places = places(u, shape, method)?;
        info.attributes = self.finish_attributes(u, Location::Method, &places, attributes)?;
        self.add_code(u, shape, method, &descriptor, &mut info.attributes)?;
        self.class.methods.push(info);
        Ok(())
    }

    fn add_code(
        &mut self,
        u: &mut Unstructured<'_>,
        shape: Shape,
        method: &Method,
        descriptor: &MethodDescriptor<'_>,
        attributes: &mut Attributes,
    ) -> Result<()> {
        if method.flags.intersects(MethodFlags::ABSTRACT | MethodFlags::NATIVE) {
            return Ok(());
        }
        let code = super::code::code(u, self, shape, method, descriptor)?;
        self.attach(attributes, Attribute::Code(code))
    }

    /// As javac writes them: `MethodParameters` counts the hidden parameters, and annotations do not.
    fn parameter_attributes(
        &mut self,
        u: &mut Unstructured<'_>,
        signature: &MethodSignature<'_>,
        flags: &[ParameterFlags],
        attributes: &mut Attributes,
    ) -> Result<()> {
        if self.wants(u, AttributeKind::MethodParameters)? {
            let mut parameters = MethodParameters::default();
            for &access_flags in flags {
                let name = maybe(u, |u| self.new_name(u))?;
                let name_index = name.map(|name| self.pool().add_utf8(&name)).transpose()?;
                parameters.parameters.push(MethodParameter { name_index, access_flags });
            }
            self.attach(attributes, Attribute::MethodParameters(parameters))?;
        }
        for attribute in
            [Attribute::RuntimeVisibleParameterAnnotations, Attribute::RuntimeInvisibleParameterAnnotations]
        {
            if self.wants(u, AttributeKind::RuntimeVisibleParameterAnnotations)? {
                let parameters =
                    signature.parameters.iter().map(|_| self.annotations(u)).collect::<Result<_>>()?;
                self.attach(attributes, attribute(ParameterAnnotations { parameters }))?;
            }
        }
        Ok(())
    }
}

/// What a compiler puts before the declared parameters.
fn hidden_parameters(shape: Shape, method_name: &str) -> (Vec<FieldType<'static>>, ParameterFlags) {
    match (method_name, shape.kind, shape.nesting) {
        ("<init>", Kind::Enum, _) => {
            let name = FieldType::Class("java/lang/String".into());
            (vec![name, FieldType::Base(BaseType::Int)], ParameterFlags::SYNTHETIC)
        }
        ("<init>", _, Nesting::Inner) => {
            (vec![FieldType::Class(HOST.into())], ParameterFlags::FINAL | ParameterFlags::MANDATED)
        }
        _ => (Vec::new(), ParameterFlags(0)),
    }
}

fn places(
    u: &mut Unstructured<'_>,
    shape: Shape,
    Method { flags, name, signature }: &Method,
) -> Result<Places> {
    let mut places = Places::default();
    let target_types = [TargetType::MethodTypeParameter, TargetType::MethodTypeParameterBound];
    places.type_parameters(target_types, &signature.type_parameters);
    for (index, parameter) in (0..).zip(&signature.parameters) {
        places.parts(TargetType::FormalParameter, TargetInfo::FormalParameter(index), parameter);
    }
    for (index, thrown) in (0..).zip(&signature.throws) {
        let thrown = JavaTypeSignature::Reference(thrown.clone().into());
        places.parts(TargetType::Throws, TargetInfo::Throws(index), &thrown);
    }
    let own =
        JavaTypeSignature::Reference(ReferenceTypeSignature::Class(Types::erased().named(u, shape.name())?));
    if let Some(result) = signature.result.as_ref().or((name == "<init>").then_some(&own)) {
        places.parts(TargetType::Return, TargetInfo::Empty, result);
    }
    if name != "<init>" && !flags.contains(MethodFlags::STATIC) {
        places.parts(TargetType::Receiver, TargetInfo::Empty, &own);
    }
    Ok(places)
}
