//! One list of parameters from the descriptor and the tables, which each count them in their own way.
//!
//! `docs/types.md` lists the evidence that is used, and why.

mod alignment;
mod convention;
mod evidence;
mod roles;
mod signature;

pub(super) use alignment::Alignment;
use alignment::RowOwners;
pub(super) use evidence::Evidence;
use signature::Basis;

use super::origin::{Compiler, Scope};
use super::resolver::Resolver;
use super::types::is_contradiction;
use crate::format::{self, AttributeKind, ClassFlags, MethodFlags};
use crate::grammar::{BaseType, FieldType};
use crate::resolve::{Annotation, Parameter};
use crate::{Error, ErrorKind};

/// Where the rows of a method's tables belong.
pub(super) struct Layout {
    pub alignment: Alignment,
    /// Of the signature, if it lines up. One that does not would put types on the wrong parameters.
    signature: Option<RowOwners>,
    /// Of a `MethodParameters` that leaves parameters out, unless the variables' names contradict it.
    short_names: Option<RowOwners>,
    pub is_uncertain: bool,
}

impl<'c> Resolver<'c> {
    pub(super) fn layout(&self, evidence: &Evidence<'_, 'c>) -> Layout {
        let (alignment, total) = (self.alignment(evidence), evidence.descriptor.len());
        let signature = evidence.signature.map(|types| alignment.owners_of(types.len()));
        let annotations = evidence.annotations.iter().flatten().map(|it| alignment.owners_of(it.rows.len()));
        let mut is_certain = alignment.certain && annotations.chain(signature).all(|it| it.is_settled);
        let mut short_names = None;
        if (1..total).contains(&evidence.rows.len()) {
            short_names = self.owners_of_names(evidence, &alignment);
            is_certain &= short_names.map_or(!evidence.names.contains(&None), |it| it.is_settled);
        }
        let is_uncertain = !is_certain || evidence.rows.len() > total;
        Layout { alignment, signature: signature.filter(|it| it.is_settled), short_names, is_uncertain }
    }

    /// The parameters that a short `MethodParameters` describes. The variables' names can show them.
    fn owners_of_names(&self, evidence: &Evidence<'_, 'c>, alignment: &Alignment) -> Option<RowOwners> {
        let (owners, rows) = (alignment.owners_of(evidence.rows.len()), &evidence.rows);
        if owners.is_settled || evidence.names.iter().all(Option::is_none) {
            return Some(owners);
        }
        let agrees = |window: &[_]| {
            let mut pairs = rows.iter().zip(window).filter_map(|(row, &name)| row.name.zip(name)).peekable();
            self.context.budget.spend(rows.len())
                && pairs.peek().is_some()
                && pairs.all(|(one, other)| self.context.budget.spend(one.as_bytes().len()) && one == other)
        };
        let mut starts = evidence.names.windows(rows.len()).enumerate().filter(|(_, window)| agrees(window));
        starts.next().filter(|_| starts.next().is_none()).map(|(start, _)| RowOwners::starting_at(start))
    }

    fn alignment(&self, evidence: &Evidence<'_, 'c>) -> Alignment {
        let (expected, basis) = match evidence.name {
            _ if evidence.descriptor.is_empty() => return Alignment::all_declared(0),
            "<init>" => self.align_constructor(evidence),
            _ => (self.align_method(evidence), Basis::Convention),
        };
        signature::corrected(expected, basis, evidence, &self.context.budget)
    }

    fn align_constructor(&self, evidence: &Evidence<'_, 'c>) -> (Alignment, Basis) {
        let total = evidence.descriptor.len();
        if self.context.class.access_flags.contains(ClassFlags::ENUM)
            && let [FieldType::Class(name), FieldType::Base(BaseType::Int), ..] = evidence.descriptor
            && name == "java/lang/String"
        {
            return (Alignment::between(total, 2, 0), Basis::Convention);
        }
        let (origin, outer_name) = (self.origin(), self.this().outer_name.as_deref());
        let compiler = match origin.compiler {
            Compiler::Java if evidence.name_of(0).is_some_and(|name| name == "$outer") => Compiler::Scala,
            compiler => compiler,
        };
        let by_roles = || roles::align_constructor(&self.context, evidence, (origin, compiler), outer_name);
        match (compiler, origin.scope) {
            (Compiler::Java, Scope::Static) if origin.hidden_fields.is_empty() => {
                (Alignment::all_declared(total), Basis::Convention)
            }
            (Compiler::Java, scope) if scope == Scope::Static || origin.has_other_fields => {
                (by_roles(), Basis::RolesInJava)
            }
            (Compiler::Java, _) => (convention::align(evidence, origin, self.this()), Basis::Convention),
            _ => (by_roles(), Basis::Roles),
        }
    }

    fn align_method(&self, evidence: &Evidence<'_, 'c>) -> Alignment {
        let (method, name, total) = (evidence.method, evidence.name, evidence.descriptor.len());
        let flags = method.access_flags();
        let is_synthetic = flags.contains(MethodFlags::SYNTHETIC);
        if flags.contains(MethodFlags::BRIDGE) || !(is_synthetic || name.as_bytes().contains(&b'$')) {
            return Alignment::all_declared(total);
        }
        if (is_synthetic || name.contains("lambda$") || name.contains("$lambda-"))
            && let (Ok(name), Ok(descriptor)) = (method.name(), method.descriptor())
            && let Some(arity) = self.lambdas().arity(name, descriptor)
        {
            return Alignment::between(total, total.saturating_sub(arity), 0);
        }
        if name.starts_with("lambda$") || name.starts_with("$anonfun$") {
            Alignment::all_declared(total).certain_if(!is_synthetic)
        } else if flags.contains(MethodFlags::FINAL)
            && roles::is_lifted_name(name)
            && self.origin().compiler == Compiler::Scala
        {
            roles::align_lifted_method(evidence)
        } else {
            Alignment::all_declared(total)
        }
    }

    pub(super) fn parameters(&self, evidence: &Evidence<'_, 'c>, layout: &Layout) -> Vec<Parameter> {
        let (context, alignment) = (&self.context, &layout.alignment);
        let generic = layout
            .signature
            .map(|owners| alignment.indices(owners).zip(evidence.signature.unwrap_or_default()));
        let mut generic = generic.into_iter().flatten().peekable();
        let mut parameters =
            context.map_in_budget(evidence.descriptor.iter().enumerate(), |(index, erased)| {
                let generic = generic.next_if(|&(owner, _)| owner == index).map(|(_, ty)| ty);
                let generic = generic.filter(|&it| !is_contradiction(Some(it), Some(erased)));
                Parameter {
                    name: evidence.name_of(index).map(|name| context.budget.text(name).into()),
                    ty: generic.map_or_else(|| context.descriptor_type(erased), |it| context.java_type(it)),
                    hidden: alignment.is_hidden(index),
                    annotations: Vec::new(),
                }
            });
        if let Some(owners) = layout.short_names {
            for (row, index) in evidence.rows.iter().zip(alignment.indices(owners)) {
                if let Some((name, parameter)) = row.name.zip(parameters.get_mut(index)) {
                    parameter.name = Some(context.budget.text(name).into());
                }
            }
        }
        self.for_parameter_annotations(
            evidence,
            layout,
            |_| true,
            |index, annotation| {
                if let Some(parameter) = parameters.get_mut(index) {
                    parameter.annotations.push(annotation);
                }
            },
        );
        parameters
    }

    /// Gives `found` each parameter annotation that `is_wanted`, with the index of its parameter.
    pub(super) fn for_parameter_annotations(
        &self,
        evidence: &Evidence<'_, 'c>,
        layout: &Layout,
        is_wanted: impl Fn(&format::Annotation<'_>) -> bool,
        mut found: impl FnMut(usize, Annotation),
    ) {
        let (context, alignment) = (&self.context, &layout.alignment);
        for table in evidence.annotations.iter().flatten() {
            let (attribute, kind) = (table.attribute, table.kind);
            let visible = kind == AttributeKind::RuntimeVisibleParameterAnnotations;
            for (row, index) in
                table.rows.iter().zip(alignment.indices(alignment.owners_of(table.rows.len())))
            {
                if index >= evidence.descriptor.len() && !row.is_empty() {
                    context.report(Error::new(ErrorKind::CountMismatch, attribute.offset(), kind.name()));
                    continue;
                }
                for raw in row.iter().filter(&is_wanted).take_while(|_| context.budget.left() > 0) {
                    match context.annotation(&raw, visible) {
                        Ok(annotation) => found(index, annotation),
                        Err(error) => context.report(attribute.error_within(kind, error)),
                    }
                }
            }
        }
    }
}
