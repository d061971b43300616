//! From a method to its declaration.

use super::attributes::{AttributeSet, CodeParts};
use super::modifier;
use super::parameters::{Alignment, Evidence};
use super::placement::{LocalDepth, PathReading};
use super::resolver::Resolver;
use super::types::is_contradiction;
use crate::format::{AttributeKind, ClassFlags, MethodFlags, TargetInfo, TargetType};
use crate::grammar::{MethodDescriptor, MethodSignature};
use crate::resolve::{Method, MethodDeclaration, Parameter, Type, TypeAnnotation, Unplaced};

/// The descriptor, signature and code of a method, as far as they can be read.
struct MethodParts<'p, 'c> {
    descriptor_text: Option<&'p str>,
    descriptor: Option<&'p MethodDescriptor<'p>>,
    signature_text: Option<&'p str>,
    signature: Option<&'p MethodSignature<'p>>,
    evidence: Evidence<'p, 'c>,
}

/// What a method's declaration is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Everything,
    /// Unless it has type annotations, that needs no receiver type, nor the descriptor's or signature's text.
    JavaText,
}

/// Some of the annotations on a method's parameters.
#[cfg(feature = "classpath")]
pub(crate) struct ParameterAnnotations {
    /// Each with the index of its parameter in the descriptor.
    pub annotations: Vec<(usize, crate::resolve::Annotation)>,
    /// As [`MethodDeclaration::parameters_uncertain`].
    pub is_uncertain: bool,
}

impl<'c> Resolver<'c> {
    pub fn method(&self, method: &Method<'c>) -> MethodDeclaration {
        self.method_for(method, Purpose::Everything)
    }

    pub(super) fn method_for(&self, method: &Method<'c>, purpose: Purpose) -> MethodDeclaration {
        self.with_parts(method, |parts| {
            let layout = self.layout(&parts.evidence);
            let parameters = self.parameters(&parts.evidence, &layout);
            let mut declaration = self.method_as_shown(parts, parameters);
            if purpose == Purpose::Everything || parts.evidence.attributes.has_type_annotations() {
                let outer = layout.alignment.outer.and_then(|index| declaration.parameters.get(index));
                declaration.receiver_type = self.receiver_type(&parts.evidence, outer);
                declaration.descriptor = parts.descriptor_text.unwrap_or("?").to_owned();
                declaration.signature = parts.signature_text.map(str::to_owned);
            }
            declaration.parameters_uncertain = layout.is_uncertain;
            self.add_type_annotations(&mut declaration, parts, &layout.alignment);
            declaration
        })
    }

    /// The parameter annotations that `is_wanted`, with no type resolved.
    #[cfg(feature = "classpath")]
    pub fn parameter_annotations(
        &self,
        method: &Method<'c>,
        is_wanted: impl Fn(&crate::format::Annotation<'_>) -> bool,
    ) -> ParameterAnnotations {
        self.with_parts(method, |MethodParts { evidence, .. }| {
            let (layout, mut annotations) = (self.layout(evidence), Vec::new());
            self.for_parameter_annotations(evidence, &layout, is_wanted, |index, it| {
                annotations.push((index, it))
            });
            annotations.sort_by_key(|&(index, _)| index);
            ParameterAnnotations { annotations, is_uncertain: layout.is_uncertain }
        })
    }

    /// Parses the method for `resolve`, and names it in the errors of both.
    #[inline]
    fn with_parts<T>(&self, method: &Method<'c>, resolve: impl FnOnce(&MethodParts<'_, 'c>) -> T) -> T {
        let context = &self.context;
        let name = context.name_or_unknown(method.name());
        context.naming_errors("method", &name, || {
            let descriptor_text = context.grammar_text(method.descriptor().map(Some));
            let descriptor = context.parse(descriptor_text.as_ref(), "descriptor", MethodDescriptor::parse);
            let attributes = AttributeSet::new(method.attributes());
            let signature_text =
                context.grammar_text(attributes.read_if_has(AttributeKind::Signature, || method.signature()));
            let signature = context.parse(signature_text.as_ref(), "Signature", MethodSignature::parse);
            let code = context.ok_or_report(method.code()).flatten();
            let code = code.map(|code| CodeParts { attributes: AttributeSet::new(code.attributes()), code });
            let (descriptor, signature) = (descriptor.as_ref(), signature.as_ref());
            resolve(&MethodParts {
                descriptor_text: descriptor_text.as_ref().map(|it| &*it.text),
                descriptor,
                signature_text: signature_text.as_ref().map(|it| &*it.text),
                signature,
                evidence: Evidence::gather(
                    context,
                    method,
                    &name,
                    &attributes,
                    descriptor,
                    signature,
                    code.as_ref(),
                ),
            })
        })
    }

    /// What the Java text shows of a method without type annotations.
    #[inline]
    fn method_as_shown(&self, parts: &MethodParts<'_, 'c>, parameters: Vec<Parameter>) -> MethodDeclaration {
        let (context, method) = (&self.context, parts.evidence.method);
        let (flags, attributes) = (method.access_flags(), parts.evidence.attributes);
        let default_value =
            attributes.resolve(AttributeKind::AnnotationDefault, |it| context.value(&it, true));
        MethodDeclaration {
            name: parts.evidence.name.to_owned(),
            descriptor: String::new(),
            access_flags: flags,
            modifiers: modifier::of_method(flags, context.class.access_flags.contains(ClassFlags::INTERFACE)),
            type_parameters: parts
                .signature
                .map_or(Vec::new(), |it| context.type_parameters(&it.type_parameters)),
            receiver_type: None,
            parameters,
            parameters_uncertain: false,
            return_type: self.return_type(parts),
            throws: self.throws(parts),
            default_value: context.ok_or_report(default_value).flatten(),
            signature: None,
            annotations: context.annotations(attributes),
            type_annotations: Vec::new(),
            code_types: Vec::new(),
            code_type_annotations: Vec::new(),
            deprecated: attributes.has(AttributeKind::Deprecated),
            synthetic: flags.contains(MethodFlags::SYNTHETIC) || attributes.has(AttributeKind::Synthetic),
        }
    }

    fn add_type_annotations(
        &self,
        declaration: &mut MethodDeclaration,
        parts: &MethodParts<'_, 'c>,
        alignment: &Alignment,
    ) {
        let (attributes, code) = (parts.evidence.attributes, parts.evidence.code);
        let code = code.filter(|it| it.attributes.has_type_annotations());
        if !attributes.has_type_annotations() && code.is_none() {
            return;
        }
        // javac writes no signature for a lambda's body or a bridge, but does copy their annotations.
        let erased = parts.signature.is_none() && (parts.signature_text.is_some() || declaration.synthetic);
        let local_depth = self.local_depth_in(&declaration.name, declaration.access_flags);
        let reading = PathReading { erased, local_depth };
        declaration.type_annotations =
            self.context.type_annotations(attributes, |it| declaration.place(it, alignment, reading));
        if let Some(code) = code {
            let body = self.context.body_types(code, local_depth);
            (declaration.code_types, declaration.code_type_annotations) = (body.places, body.entries);
        }
    }

    /// For the types within a method, whose local classes are declared in this class unless it is local too.
    fn local_depth_in(&self, name: &str, flags: MethodFlags) -> LocalDepth<'_> {
        let this = &self.this().ty;
        let depth = this.segments.len();
        match flags.contains(MethodFlags::STATIC) {
            _ if this.is_local => self.local_depth_outside_code(),
            // A static lambda can come from an instance method.
            true if name.starts_with("lambda$") || self.this().is_from_ecj => LocalDepth::Either(0, depth),
            true => LocalDepth::Either(0, 0),
            false => LocalDepth::Either(depth, depth),
        }
    }

    fn receiver_type(&self, evidence: &Evidence<'_, 'c>, outer: Option<&Parameter>) -> Option<Type> {
        let this = self.this();
        match evidence.name {
            name if name == "<clinit>" || evidence.method.access_flags().contains(MethodFlags::STATIC) => {
                None
            }
            "<init>" => outer.filter(|_| this.outer_name.is_some()).map(|outer| outer.ty.clone()),
            _ => self.context.budget.spend(this.type_size).then(|| Type::Class(this.ty.clone())),
        }
    }

    fn return_type(&self, parts: &MethodParts<'_, 'c>) -> Type {
        let context = &self.context;
        let agrees = |signature: &&MethodSignature<'_>| {
            parts
                .descriptor
                .is_none_or(|it| !is_contradiction(signature.result.as_ref(), it.return_type.as_ref()))
        };
        match (parts.signature.filter(agrees), parts.descriptor) {
            _ if parts.evidence.name == "<init>" => Type::Class(context.class_type(&self.this().name)),
            (Some(it), _) => it.result.as_ref().map_or(Type::Void, |it| context.java_type(it)),
            (None, Some(it)) => it.return_type.as_ref().map_or(Type::Void, |it| context.descriptor_type(it)),
            (None, None) => Type::Unknown,
        }
    }

    fn throws(&self, MethodParts { signature, evidence, .. }: &MethodParts<'_, 'c>) -> Vec<Type> {
        let context = &self.context;
        let erased =
            evidence.attributes.read_if_has(AttributeKind::Exceptions, || evidence.method.exceptions());
        let erased = context.ok_or_report(erased).unwrap_or_default();
        match signature.filter(|it| !it.throws.is_empty() && it.throws.len() >= erased.len()) {
            Some(it) => context.map_in_budget(&it.throws, |it| context.reference_type(&it.clone().into())),
            None => context.map_in_budget(erased, |name| context.named_type(name)),
        }
    }
}

impl MethodDeclaration {
    fn place(
        &mut self,
        entry: &TypeAnnotation,
        alignment: &Alignment,
        reading: PathReading<'_>,
    ) -> Result<(), Unplaced> {
        match (entry.target_type, &entry.target_info) {
            (TargetType::MethodTypeParameter | TargetType::MethodTypeParameterBound, _) => {
                entry.place_on_parameter(&mut self.type_parameters, reading)
            }
            (TargetType::Return, _) => {
                let reading = match &self.return_type {
                    // A constructor's name is a simple one, so the path leads to the innermost class.
                    Type::Class(class) if self.name == "<init>" => {
                        let depth = (entry.path.len() + 1).saturating_sub(class.segments.len());
                        PathReading { local_depth: LocalDepth::Either(depth, depth), ..reading }
                    }
                    _ => reading,
                };
                entry.place_on(Some(&mut self.return_type), reading)
            }
            (TargetType::Receiver, _) => {
                let is_nested = matches!(&self.receiver_type, Some(Type::Class(it)) if it.segments.len() > 1);
                let erased = is_nested || self.is_constructor();
                entry.place_on(self.receiver_type.as_mut(), PathReading { erased, ..reading })
            }
            (_, TargetInfo::FormalParameter(_)) if !alignment.certain => Err(Unplaced::UncertainParameters),
            (_, &TargetInfo::FormalParameter(index)) => {
                let parameter = alignment.nth_declared(index).and_then(|it| self.parameters.get_mut(it));
                entry.place_on(parameter.map(|it| &mut it.ty), reading)
            }
            (_, &TargetInfo::Throws(index)) => {
                entry.place_on(self.throws.get_mut(usize::from(index)), reading)
            }
            _ => Err(Unplaced::WrongLocation),
        }
    }
}
