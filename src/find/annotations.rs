//! The uses of one annotation within one class. Only the members that mention it are resolved.

use std::collections::HashSet;
use std::fmt::Display;

use memchr::memmem::Finder;

use super::mentions::Mentions;
use super::{AnnotationUse, MAX_ERRORS, Member, MemberKind, Place};
use crate::format::{AttributeKind, TargetInfo, TargetType};
use crate::resolve::build::Resolver;
use crate::resolve::{
    Annotation, Attributes, Method, MethodDeclaration, ResolveOptions, TypeAnnotation, TypeParameter,
    Unplaced, Value,
};
use crate::{ClassFile, Error, Mutf8, Result};

const ON_DECLARATION: [AttributeKind; 2] =
    [AttributeKind::RuntimeVisibleAnnotations, AttributeKind::RuntimeInvisibleAnnotations];
const ON_PARAMETERS: [AttributeKind; 2] =
    [AttributeKind::RuntimeVisibleParameterAnnotations, AttributeKind::RuntimeInvisibleParameterAnnotations];
const ON_TYPES: [AttributeKind; 2] =
    [AttributeKind::RuntimeVisibleTypeAnnotations, AttributeKind::RuntimeInvisibleTypeAnnotations];

#[derive(Clone, Debug)]
pub(super) struct AnnotationSearch {
    name: String,
    /// The end of any descriptor that can match. Most classes lack it, and are done with at once.
    ending: Finder<'static>,
    type_annotations: Finder<'static>,
}

struct Walk<'w, 'c> {
    name: &'w str,
    resolver: Resolver<'c>,
    mentions: Mentions,
    has_type_annotations: bool,
    /// The member that the walk is in.
    member: Option<MemberName<'c>>,
    uses: Vec<AnnotationUse>,
}

#[derive(Clone)]
struct MemberName<'c> {
    kind: MemberKind,
    name: Result<Mutf8<'c>>,
    descriptor: Result<Mutf8<'c>>,
}

/// Where in a member, or in the class's head, an annotation stands.
#[derive(Clone, Copy, Default)]
struct Position<'p> {
    parameter: Option<usize>,
    parameters_uncertain: bool,
    target_type: Option<TargetType>,
    ty: Option<&'p dyn Display>,
}

impl AnnotationSearch {
    pub fn new(name: &str) -> Self {
        let name = name.strip_prefix('@').unwrap_or(name);
        // A class may spell NUL and supplementary characters as standard UTF-8 does, and still be read.
        let has_two_spellings = |it: char| matches!(it, '.' | '/' | '\0' | '\u{10000}'..);
        let ending = [name.rsplit(has_two_spellings).next().unwrap_or(name), ";"].concat();
        Self {
            name: name.to_owned(),
            ending: Finder::new(ending.as_bytes()).into_owned(),
            type_annotations: Finder::new("TypeAnnotations"),
        }
    }

    /// Whether a class with these bytes in its pool can have a use.
    pub fn may_be_in(&self, pool: &[u8]) -> bool {
        self.ending.find(pool).is_some()
    }

    pub fn uses_in(
        &self,
        class: &ClassFile<'_>,
        options: ResolveOptions<'_>,
        errors: &mut Vec<Error>,
    ) -> Vec<AnnotationUse> {
        let pool = class.constant_pool.parsed_bytes();
        if !self.may_be_in(pool) {
            return Vec::new();
        }
        crate::work::charge(8 * class.source().len());
        let mut walk = Walk {
            name: &self.name,
            resolver: Resolver::new(class, options.max_errors(MAX_ERRORS)),
            mentions: Mentions::new(class, &self.name, self.ending.needle()),
            has_type_annotations: self.type_annotations.find(pool).is_some(),
            member: None,
            uses: Vec::new(),
        };
        walk.class(class);
        // A broken signature hides no annotation, and a member with type annotations is read twice.
        let (met, mut seen) = (walk.resolver.context.into_errors().named.into_iter(), HashSet::new());
        errors
            .extend(met.filter(|it| it.structure() != "Signature" && seen.insert((it.offset(), it.kind()))));
        walk.uses
    }
}

impl<'c> Walk<'_, 'c> {
    fn class(&mut self, class: &'c ClassFile<'c>) {
        self.declaration_annotations(&class.attributes());
        if self.has_on_types(&class.attributes()) {
            let head = self.resolver.class_head();
            for entry in &head.type_annotations {
                let ty = match entry.target_info {
                    TargetInfo::Supertype(TargetInfo::SUPERCLASS) => text(head.extends.as_ref()),
                    TargetInfo::Supertype(index) => text(head.implements.get(usize::from(index))),
                    _ => type_parameter(&head.type_parameters, entry),
                };
                self.type_annotation(entry, Position { ty, ..Position::default() });
            }
        }
        for it in
            self.resolver.context.ok_or_report(class.record_components()).flatten().into_iter().flatten()
        {
            if self.enter(MemberKind::RecordComponent, it.name(), it.descriptor(), &it.attributes()) {
                let component = self.resolver.component(&it);
                self.variable_types(&component.type_annotations, &component.ty);
            }
        }
        for it in class.fields() {
            if self.enter(MemberKind::Field, it.name(), it.descriptor(), &it.attributes()) {
                let field = self.resolver.field(&it);
                self.variable_types(&field.type_annotations, &field.ty);
            }
        }
        class.methods().for_each(|method| self.method(&method));
    }

    /// Goes into a member and takes its declaration annotations. Tells whether its types have some too.
    fn enter(
        &mut self,
        kind: MemberKind,
        name: Result<Mutf8<'c>>,
        descriptor: Result<Mutf8<'c>>,
        attributes: &Attributes<'c>,
    ) -> bool {
        self.member = Some(MemberName { kind, name, descriptor });
        self.declaration_annotations(attributes);
        self.has_on_types(attributes)
    }

    fn method(&mut self, method: &Method<'c>) {
        let attributes = method.attributes();
        let is_in_head = self.enter(MemberKind::Method, method.name(), method.descriptor(), &attributes);
        if self.is_mentioned(&attributes, ON_PARAMETERS) {
            let found =
                self.resolver.parameter_annotations(method, |it| self.mentions.may_be_in_annotation(it));
            for (index, annotation) in &found.annotations {
                let (parameter, parameters_uncertain) = (Some(*index), found.is_uncertain);
                self.add(
                    annotation,
                    None,
                    Position { parameter, parameters_uncertain, ..Position::default() },
                );
            }
        }
        let code = || self.resolver.context.ok_or_report(method.code()).flatten();
        if is_in_head
            || (self.has_type_annotations && code().is_some_and(|it| self.has_on_types(&it.attributes())))
        {
            self.method_types(&self.resolver.method(method));
        }
    }

    fn method_types(&mut self, method: &MethodDeclaration) {
        let declared = method.parameters.iter().enumerate().filter(|(_, it)| !it.hidden);
        let declared: Vec<_> = declared.take(256).collect();
        for entry in &method.type_annotations {
            let mut position = Position::default();
            position.ty = match (entry.target_type, &entry.target_info) {
                (TargetType::Return, _) => text(Some(&method.return_type)),
                (TargetType::Receiver, _) => text(method.receiver_type.as_ref()),
                (_, &TargetInfo::Throws(index)) => text(method.throws.get(usize::from(index))),
                (_, &TargetInfo::FormalParameter(index)) => {
                    let parameter = declared.get(usize::from(index)).filter(|_| !method.parameters_uncertain);
                    position.parameter = parameter.map(|&(index, _)| index);
                    position.parameters_uncertain = method.parameters_uncertain;
                    text(parameter.map(|(_, it)| &it.ty))
                }
                _ => type_parameter(&method.type_parameters, entry),
            };
            self.type_annotation(entry, position);
        }
        let mut types = vec![None; method.code_type_annotations.len()];
        for place in &method.code_types {
            place.entries.iter().for_each(|&entry| types[entry] = text(place.ty.as_ref()));
        }
        for (entry, ty) in method.code_type_annotations.iter().zip(types) {
            self.type_annotation(entry, Position { ty, ..Position::default() });
        }
    }

    fn variable_types(&mut self, entries: &[TypeAnnotation], ty: &dyn Display) {
        entries
            .iter()
            .for_each(|it| self.type_annotation(it, Position { ty: Some(ty), ..Position::default() }));
    }

    fn declaration_annotations(&mut self, attributes: &Attributes<'c>) {
        if self.is_mentioned(attributes, ON_DECLARATION) {
            let found = self
                .resolver
                .context
                .annotations_where(attributes, |it| self.mentions.may_be_in_annotation(it));
            found.iter().for_each(|annotation| self.add(annotation, None, Position::default()));
        }
    }

    fn type_annotation(&mut self, entry: &TypeAnnotation, position: Position<'_>) {
        if entry.unplaced != Some(Unplaced::Duplicate) {
            let ty = position.ty.filter(|_| entry.unplaced.is_none());
            self.add(
                &entry.annotation,
                None,
                Position { target_type: Some(entry.target_type), ty, ..position },
            );
        }
    }

    /// Adds `annotation` if it is the one that is sought, and then those anywhere among its values.
    fn add(&mut self, annotation: &Annotation, container: Option<&str>, position: Position<'_>) {
        let budget = &self.resolver.context.budget;
        if budget.left() > 0
            && annotation.is(self.name)
            && budget.spend(size_of::<AnnotationUse>() + annotation.size() + container.map_or(0, str::len))
        {
            let found = self.new_use(annotation, container, position);
            self.uses.extend(budget.spend(found.type_text.as_ref().map_or(0, String::len)).then_some(found));
        }
        annotation.values.iter().for_each(|(_, value)| self.add_within(value, &annotation.name, position));
    }

    fn add_within(&mut self, value: &Value, container: &str, position: Position<'_>) {
        match value {
            Value::Annotation(annotation) => self.add(annotation, Some(container), position),
            Value::Array(values) => values.iter().for_each(|it| self.add_within(it, container, position)),
            _ => {}
        }
    }

    fn new_use(
        &self,
        annotation: &Annotation,
        container: Option<&str>,
        position: Position<'_>,
    ) -> AnnotationUse {
        let Position { parameter, parameters_uncertain, target_type, ty } = position;
        let text = |name| self.resolver.context.name_or_unknown(name).into_owned();
        let member = self.member.clone().map(|it| Member {
            kind: it.kind,
            name: text(it.name),
            descriptor: text(it.descriptor),
        });
        AnnotationUse {
            place: match (target_type, parameter) {
                (Some(_), _) => Place::Type,
                (None, Some(_)) => Place::Parameter,
                (None, None) => member.as_ref().map_or(Place::Class, |it| it.kind.into()),
            },
            member,
            parameter,
            parameters_uncertain,
            target_type,
            type_text: ty.map(ToString::to_string),
            annotation: annotation.clone(),
            container: container.map(str::to_owned),
        }
    }

    fn has_on_types(&self, attributes: &Attributes<'c>) -> bool {
        self.has_type_annotations && self.is_mentioned(attributes, ON_TYPES)
    }

    /// Whether an attribute of one of these kinds may hold the annotation.
    fn is_mentioned(&self, attributes: &Attributes<'c>, kinds: [AttributeKind; 2]) -> bool {
        let mut found = attributes.clone().filter(|it| it.kind().is_some_and(|kind| kinds.contains(&kind)));
        found.any(|attribute| self.mentions.may_be_in(attribute.bytes()))
            && self.resolver.context.budget.left() > 0
    }
}

fn text(item: Option<&impl Display>) -> Option<&dyn Display> {
    item.map(|item| item as &dyn Display)
}

fn type_parameter<'d>(parameters: &'d [TypeParameter], entry: &TypeAnnotation) -> Option<&'d dyn Display> {
    match entry.target_info {
        TargetInfo::TypeParameter(index)
        | TargetInfo::TypeParameterBound { type_parameter_index: index, .. } => {
            text(parameters.get(usize::from(index)))
        }
        _ => None,
    }
}
