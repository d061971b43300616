//! From a method to its declaration.

use super::alignment::{Aligner, Alignment, Evidence};
use super::context::Context;
use super::modifier;
use super::placement::{LocalDepth, Site};
use super::types::variable;
use crate::format::{
    AttributeKind, ClassFlags, LocalVariable, MethodFlags, MethodParameters, ParameterAnnotations,
    ParameterFlags, Table, TargetInfo, TargetType,
};
use crate::grammar::{FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature};
use crate::resolve::{
    Attributes, ClassType, Enclosing, Method, MethodCode, MethodDeclaration, Parameter, Type, TypeAnnotation,
    TypeParameter, Unplaced,
};
use crate::{Error, ErrorKind, Mutf8};

/// What the methods of one class share.
pub(super) struct MethodResolver<'r, 'c> {
    context: &'r Context<'c>,
    aligner: Aligner<'r, 'c>,
    /// In internal form.
    class_name: &'r str,
    this: ClassType,
    type_variables: Vec<String>,
    /// The internal name of the class around this one.
    outer_name: Option<String>,
}

impl<'r, 'c> MethodResolver<'r, 'c> {
    pub fn new(
        context: &'r Context<'c>,
        class_name: &'r str,
        enclosing: Option<&Enclosing>,
        type_parameters: &[TypeParameter],
    ) -> Self {
        Self {
            context,
            aligner: Aligner::new(context, class_name, enclosing),
            class_name,
            this: context.class_type(class_name),
            type_variables: type_parameters.iter().map(|parameter| parameter.name.clone()).collect(),
            outer_name: enclosing.and_then(|it| Some(it.class.as_ref()?.replace('.', "/"))),
        }
    }

    /// For the types of the class's own declarations. Only its own depth can be known there.
    pub fn local_depth_outside_code(&self) -> LocalDepth<'_> {
        let (true, [this]) = (self.this.is_local, &*self.this.segments) else { return LocalDepth::Unknown };
        let outer = self.outer_name.as_ref().map(|name| self.context.class_type(name));
        match (self.aligner.has_outer_instance(), outer) {
            (Some(false), _) => LocalDepth::Of(&this.name, 0),
            (Some(true), Some(outer)) if !outer.is_local => LocalDepth::Of(&this.name, outer.segments.len()),
            _ => LocalDepth::Unknown,
        }
    }

    /// For the types within a method, whose local classes are declared in this class unless it is local too.
    fn local_depth(&self, name: &str, flags: MethodFlags) -> LocalDepth<'_> {
        let depth = self.this.segments.len();
        match flags.contains(MethodFlags::STATIC) {
            _ if self.this.is_local => self.local_depth_outside_code(),
            // A static lambda can come from an instance method.
            true if name.starts_with("lambda$") => LocalDepth::Either(0, depth),
            true => LocalDepth::Either(0, 0),
            false => LocalDepth::Either(depth, depth),
        }
    }

    pub fn resolve(&self, method: &Method<'c>) -> MethodDeclaration {
        let name = self.context.name_or_unknown(method.name());
        self.context.within("method", &name, || self.declaration(method, &name))
    }

    fn declaration(&self, method: &Method<'c>, name: &str) -> MethodDeclaration {
        let (context, flags, attributes) = (self.context, method.access_flags(), method.attributes());
        let descriptor_text = context.source(method.descriptor().map(Some));
        let descriptor =
            descriptor_text.as_ref().and_then(|it| context.parse(it, "descriptor", MethodDescriptor::parse));
        let signature_text = context.source(method.signature());
        let signature =
            signature_text.as_ref().and_then(|it| context.parse(it, "Signature", MethodSignature::parse));
        let code = context.keep(method.code()).flatten();

        let erased = descriptor.as_ref().map_or(&[][..], |it| &it.parameters);
        let (mut parameters, alignment, parameters_uncertain) =
            self.parameters(method, name, erased, signature.as_ref());
        if let Some(code) = &code {
            self.name_from_locals(&mut parameters, erased, flags, code);
        }
        let default_value =
            attributes.resolve(AttributeKind::AnnotationDefault, |value| context.value(&value, true));
        let mut declaration = MethodDeclaration {
            name: name.to_owned(),
            descriptor: descriptor_text.as_ref().map_or("?", |(_, text)| text).to_owned(),
            access_flags: flags,
            modifiers: modifier::of_method(flags, context.class.access_flags.contains(ClassFlags::INTERFACE)),
            type_parameters: signature
                .as_ref()
                .map_or(Vec::new(), |it| context.type_parameters(&it.type_parameters)),
            receiver_type: self.receiver_type(
                name,
                flags,
                parameters.first().filter(|_| alignment.leading == 1),
            ),
            parameters,
            parameters_uncertain,
            return_type: match (&signature, &descriptor) {
                _ if name == "<init>" => Type::Class(context.class_type(self.class_name)),
                (Some(it), erased)
                    if erased.as_ref().is_none_or(|erased| {
                        !is_contradiction(it.result.as_ref(), erased.return_type.as_ref())
                    }) =>
                {
                    it.result.as_ref().map_or(Type::Void, |it| context.java_type(it))
                }
                (_, Some(it)) => it.return_type.as_ref().map_or(Type::Void, |it| context.descriptor_type(it)),
                _ => Type::Unknown,
            },
            throws: self.throws(method, signature.as_ref()),
            default_value: context.keep(default_value).flatten(),
            signature: signature_text.as_ref().map(|(_, text)| text.to_string()),
            annotations: context.annotations(&attributes),
            type_annotations: Vec::new(),
            code_types: Vec::new(),
            code_type_annotations: Vec::new(),
            deprecated: attributes.has(AttributeKind::Deprecated),
            synthetic: flags.contains(MethodFlags::SYNTHETIC) || attributes.has(AttributeKind::Synthetic),
        };

        // javac writes no signature for a lambda's body or a bridge, but does copy their annotations.
        let erased = signature.is_none() && (signature_text.is_some() || declaration.synthetic);
        let site = Site { erased, local_depth: self.local_depth(name, flags) };
        declaration.type_annotations =
            context.type_annotations(&attributes, |entry| declaration.place(entry, alignment, site));
        if let Some(code) = &code {
            (declaration.code_types, declaration.code_type_annotations) =
                context.code_types(code, site.local_depth);
        }
        declaration
    }

    fn receiver_type(&self, name: &str, flags: MethodFlags, outer: Option<&Parameter>) -> Option<Type> {
        if flags.contains(MethodFlags::STATIC) || name == "<clinit>" {
            return None;
        } else if name == "<init>" {
            return outer.filter(|_| self.outer_name.is_some()).map(|outer| outer.ty.clone());
        }
        let mut this = self.context.class_type(self.class_name);
        let arguments = self.type_variables.iter().take_while(|name| self.context.spend(name.len()));
        this.segments.last_mut()?.arguments = self.context.each(arguments, |name| variable(name));
        Some(Type::Class(this))
    }

    fn throws(&self, method: &Method<'c>, signature: Option<&MethodSignature<'_>>) -> Vec<Type> {
        let context = self.context;
        let erased = context.keep(method.exceptions()).unwrap_or_default();
        match signature.filter(|it| !it.throws.is_empty() && it.throws.len() >= erased.len()) {
            Some(signature) => {
                context.each(&signature.throws, |it| context.reference_type(&it.clone().into()))
            }
            None => context.each(erased, |name| context.named_type(name)),
        }
    }

    /// The aligned parameters, their alignment, and whether anything about them is uncertain.
    fn parameters(
        &self,
        method: &Method<'c>,
        name: &str,
        descriptor: &[FieldType<'_>],
        signature: Option<&MethodSignature<'_>>,
    ) -> (Vec<Parameter>, Alignment, bool) {
        let (context, attributes) = (self.context, method.attributes());
        let rows = self.named_rows(&attributes);
        let tables = [
            (AttributeKind::RuntimeVisibleParameterAnnotations, true),
            (AttributeKind::RuntimeInvisibleParameterAnnotations, false),
        ]
        .map(|(kind, visible)| {
            let attribute = attributes.of_kind(kind)?;
            let table: ParameterAnnotations<'c> = context.keep(attribute.body(kind))??;
            Some((attribute, kind, visible, table.parameters))
        });
        let signature = signature.map(|it| &*it.parameters);
        let annotated = tables.iter().flatten().map(|(.., table)| table.len()).min();
        let alignment =
            self.aligner.align(method, name, &Evidence { descriptor, signature, rows: &rows, annotated });

        let mut certain = alignment.certain;
        let mut first_of = |rows: usize| {
            let (first, is_settled) = alignment.first_of(rows);
            certain &= is_settled;
            (first, is_settled)
        };
        // A signature that does not line up would put types on the wrong parameters.
        let generic =
            signature.and_then(|types| Some((types, Some(first_of(types.len())).filter(|it| it.1)?.0)));
        let mut parameters = context.each(descriptor.iter().enumerate(), |(index, erased)| {
            let generic = generic.and_then(|(types, first)| types.get(index.checked_sub(first)?));
            let generic = generic.filter(|&it| !is_contradiction(Some(it), Some(erased)));
            let ty = generic.map_or_else(|| context.descriptor_type(erased), |it| context.java_type(it));
            Parameter { name: None, ty, hidden: alignment.is_hidden(index), annotations: Vec::new() }
        });
        if !rows.is_empty() {
            for (parameter, (name, _)) in parameters.iter_mut().skip(first_of(rows.len()).0).zip(&rows) {
                parameter.name = name.map(|name| context.text(name).into());
            }
        }
        for (attribute, kind, visible, table) in tables.into_iter().flatten() {
            for (row, index) in table.iter().zip(first_of(table.len()).0..) {
                let resolve = |it| {
                    context.keep(context.annotation(&it, visible).map_err(|it| attribute.blame(kind, it)))
                };
                match parameters.get_mut(index) {
                    Some(parameter) => parameter.annotations.extend(row.iter().filter_map(resolve)),
                    None if row.is_empty() => {}
                    None => {
                        context.report(Error::new(ErrorKind::CountMismatch, attribute.offset(), kind.name()))
                    }
                }
            }
        }
        (parameters, alignment, !certain)
    }

    fn named_rows(&self, attributes: &Attributes<'c>) -> Vec<(Option<Mutf8<'c>>, ParameterFlags)> {
        let pool = &self.context.class.constant_pool;
        let rows = attributes.resolve(AttributeKind::MethodParameters, |body: MethodParameters<'c>| {
            let rows = body.parameters.iter();
            rows.map(|row| Ok((row.name_index.map(|it| pool.utf8(it)).transpose()?, row.access_flags)))
                .collect()
        });
        self.context.keep(rows).flatten().unwrap_or_default()
    }

    /// Names the parameters that `MethodParameters` did not, after the variables that start in their slots.
    fn name_from_locals(
        &self,
        parameters: &mut [Parameter],
        descriptor: &[FieldType<'_>],
        flags: MethodFlags,
        code: &MethodCode<'c>,
    ) {
        if parameters.iter().all(|parameter| parameter.name.is_some()) {
            return;
        }
        let mut next = usize::from(!flags.contains(MethodFlags::STATIC));
        let slots: Vec<usize> = descriptor
            .iter()
            .map(|it| {
                next += it.slots();
                next - it.slots()
            })
            .collect();
        let locals: Vec<Table<'c, LocalVariable>> =
            self.context.tables(&code.attributes(), AttributeKind::LocalVariableTable);
        for local in locals.iter().flatten().filter(|local| local.start_pc == 0) {
            let parameter =
                slots.binary_search(&local.index.into()).ok().and_then(|at| parameters.get_mut(at));
            if let Some(parameter @ Parameter { name: None, .. }) = parameter {
                parameter.name = self.context.utf8(local.name_index).ok().map(String::from);
            }
        }
    }
}

/// Whether only one of the two is `void` or some primitive. The JVM goes by the descriptor.
fn is_contradiction(signature: Option<&JavaTypeSignature<'_>>, descriptor: Option<&FieldType<'_>>) -> bool {
    match (signature, descriptor) {
        (Some(JavaTypeSignature::Base(one)), Some(FieldType::Base(other))) => one != other,
        (Some(JavaTypeSignature::Reference(_)), Some(FieldType::Class(_) | FieldType::Array(_)))
        | (None, None) => false,
        _ => true,
    }
}

impl MethodDeclaration {
    fn place(
        &mut self,
        entry: &TypeAnnotation,
        alignment: Alignment,
        site: Site<'_>,
    ) -> Result<(), Unplaced> {
        match (entry.target_type, &entry.target_info) {
            (TargetType::MethodTypeParameter | TargetType::MethodTypeParameterBound, _) => {
                entry.place_on_parameter(&mut self.type_parameters, site)
            }
            (TargetType::Return, _) => {
                let site = match &self.return_type {
                    // A constructor's name is a simple one, so the path leads to the innermost class.
                    Type::Class(class) if self.name == "<init>" => {
                        let depth = (entry.path.len() + 1).saturating_sub(class.segments.len());
                        Site { local_depth: LocalDepth::Either(depth, depth), ..site }
                    }
                    _ => site,
                };
                entry.place_on(Some(&mut self.return_type), site)
            }
            (TargetType::Receiver, _) => {
                let is_nested = matches!(&self.receiver_type, Some(Type::Class(it)) if it.segments.len() > 1);
                let erased = is_nested || self.is_constructor();
                entry.place_on(self.receiver_type.as_mut(), Site { erased, ..site })
            }
            (_, TargetInfo::FormalParameter(_)) if !alignment.certain => Err(Unplaced::UncertainParameters),
            (_, &TargetInfo::FormalParameter(index)) => {
                let parameter = self.parameters.get_mut(alignment.leading + usize::from(index));
                entry.place_on(parameter.filter(|it| !it.hidden).map(|it| &mut it.ty), site)
            }
            (_, &TargetInfo::Throws(index)) => entry.place_on(self.throws.get_mut(usize::from(index)), site),
            _ => Err(Unplaced::WrongLocation),
        }
    }
}
