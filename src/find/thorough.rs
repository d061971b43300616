//! Finds an annotation anywhere in a resolved declaration.

use std::fmt::Display;

use super::uses::{AnnotationUse, Member, MemberKind, Place, matches, new_use};
use crate::format::{TargetInfo, TargetType};
use crate::resolve::build::context::Context;
use crate::resolve::{
    Annotation, ClassDeclaration, MethodDeclaration, TypeAnnotation, TypeParameter, Unplaced,
};

pub(super) struct Thorough<'s, 'c> {
    pub name: &'s str,
    /// For its budget: each use repeats its member's name and its type's text.
    pub context: Context<'c>,
    pub uses: Vec<AnnotationUse>,
}

type Named<'d> = Option<(MemberKind, &'d str, &'d str)>;

impl Thorough<'_, '_> {
    pub fn class(&mut self, class: &ClassDeclaration) {
        self.declared(Place::Class, None, None, &class.annotations);
        self.on_types(None, &class.type_annotations, |entry| match entry.target_info {
            TargetInfo::Supertype(TargetInfo::SUPERCLASS) => (text(class.extends.as_ref()), None),
            TargetInfo::Supertype(index) => (text(class.implements.get(usize::from(index))), None),
            _ => (type_parameter(&class.type_parameters, entry), None),
        });
        let components = class.record_components.iter().flatten().map(|it| {
            (
                MemberKind::RecordComponent,
                &it.name,
                &it.descriptor,
                &it.annotations,
                &it.type_annotations,
                &it.ty,
            )
        });
        let fields = class.fields.iter().map(|it| {
            (MemberKind::Field, &it.name, &it.descriptor, &it.annotations, &it.type_annotations, &it.ty)
        });
        for (kind, name, descriptor, annotations, type_annotations, ty) in components.chain(fields) {
            self.declared(kind.into(), Some((kind, name, descriptor)), None, annotations);
            self.on_types(Some((kind, name, descriptor)), type_annotations, |_| (text(Some(ty)), None));
        }
        class.methods.iter().for_each(|method| self.method(method));
    }

    fn method(&mut self, method: &MethodDeclaration) {
        let member = Some((MemberKind::Method, &*method.name, &*method.descriptor));
        self.declared(Place::Method, member, None, &method.annotations);
        for (index, parameter) in method.parameters.iter().enumerate() {
            self.declared(Place::Parameter, member, Some(index), &parameter.annotations);
        }
        let leading = method.parameters.iter().take_while(|it| it.hidden).count();
        self.on_types(member, &method.type_annotations, |entry| {
            match (entry.target_type, &entry.target_info) {
                (TargetType::Return, _) => (text(Some(&method.return_type)), None),
                (TargetType::Receiver, _) => (text(method.receiver_type.as_ref()), None),
                (_, &TargetInfo::Throws(index)) => (text(method.throws.get(usize::from(index))), None),
                (_, &TargetInfo::FormalParameter(index)) => {
                    let index = leading + usize::from(index);
                    let parameter =
                        method.parameters.get(index).filter(|it| !it.hidden && !method.parameters_uncertain);
                    (text(parameter.map(|it| &it.ty)), parameter.map(|_| index))
                }
                _ => (type_parameter(&method.type_parameters, entry), None),
            }
        });
        let mut types = vec![None; method.code_type_annotations.len()];
        for place in &method.code_types {
            place.entries.iter().for_each(|&entry| types[entry] = place.ty.as_ref());
        }
        for (entry, ty) in method.code_type_annotations.chunks(1).zip(types) {
            self.on_types(member, entry, |_| (text(ty), None));
        }
    }

    fn declared(
        &mut self,
        place: Place,
        member: Named<'_>,
        parameter: Option<usize>,
        annotations: &[Annotation],
    ) {
        for (annotation, container) in annotations.iter().flat_map(|it| matches(it, self.name)) {
            self.add(place, member, annotation, container, |found| found.parameter = parameter);
        }
    }

    /// `locate` gives an entry's type, and the index of its parameter.
    fn on_types<'d>(
        &mut self,
        member: Named<'_>,
        entries: &[TypeAnnotation],
        locate: impl Fn(&TypeAnnotation) -> (Option<&'d dyn Display>, Option<usize>),
    ) {
        for entry in entries.iter().filter(|entry| entry.unplaced != Some(Unplaced::Duplicate)) {
            for (annotation, container) in matches(&entry.annotation, self.name) {
                self.add(Place::Type, member, annotation, container, |found| {
                    let (ty, parameter) = locate(entry);
                    found.type_text = ty.filter(|_| entry.unplaced.is_none()).map(ToString::to_string);
                    found.parameter = parameter;
                    found.target_type = Some(entry.target_type);
                });
            }
        }
    }

    fn add(
        &mut self,
        place: Place,
        member: Named<'_>,
        annotation: &Annotation,
        container: Option<&str>,
        complete: impl FnOnce(&mut AnnotationUse),
    ) {
        let names = member.map_or(0, |(_, name, descriptor)| name.len() + descriptor.len());
        if self.context.spend(size_of::<AnnotationUse>() + names + container.map_or(0, str::len)) {
            let member = member.map(|(kind, name, descriptor)| Member {
                kind,
                name: name.into(),
                descriptor: descriptor.into(),
            });
            let mut found = new_use(place, member, annotation.clone(), container);
            complete(&mut found);
            self.context.spend(found.type_text.as_ref().map_or(0, String::len));
            self.uses.push(found);
        }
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
