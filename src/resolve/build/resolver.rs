//! The ways in: a whole class, or one part of it.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::context::{Context, Errors};
use super::lambda::Lambdas;
use super::nesting::Nesting;
use super::origin::Origin;
use super::placement::LocalDepth;
use super::this_class::ThisClass;
use super::{DeclarationStream, ResolveOptions};
use crate::grammar::JavaTypeSignature;
use crate::resolve::{
    Annotation, AnnotationRef, ClassDeclaration, ComponentDeclaration, Field, FieldDeclaration, Method,
    MethodDeclaration, RecordComponent, Type,
};
use crate::{ClassFile, Result};

/// Resolves a class and its members.
pub(crate) struct Resolver<'c> {
    pub context: Context<'c>,
    facts: Arc<ClassFacts>,
}

/// What the members of one class share. Each part is worked out when it is first needed, with a budget of
/// its own, so it does not depend on which member asked.
#[derive(Default)]
struct ClassFacts {
    nesting: Arc<OnceLock<Nesting>>,
    this: OnceLock<ThisClass>,
    origin: OnceLock<Origin>,
    lambdas: OnceLock<Lambdas>,
    own_depth: OnceLock<Option<usize>>,
}

impl<'c> Resolver<'c> {
    pub fn new(class: &'c ClassFile<'c>, options: ResolveOptions<'c>) -> Self {
        Self::with_facts(class, options, Arc::default())
    }

    /// For one of many calls on a class: what they share is kept in it, unless it has been edited.
    fn remembering(class: &'c ClassFile<'c>) -> Self {
        let kept = class.is_unedited().then(|| {
            let memo = Arc::clone(class.memo.get_or_init(|| Arc::new(ClassFacts::default())));
            (memo as Arc<dyn Any + Send + Sync>).downcast().ok()
        });
        Self::with_facts(class, ResolveOptions::new(), kept.flatten().unwrap_or_default())
    }

    fn with_facts(class: &'c ClassFile<'c>, options: ResolveOptions<'c>, facts: Arc<ClassFacts>) -> Self {
        Self { context: Context::new(class, options, Arc::clone(&facts.nesting)), facts }
    }

    pub(super) fn this(&self) -> &ThisClass {
        self.facts.this.get_or_init(|| ThisClass::new(&self.context.sibling()))
    }

    pub(super) fn origin(&self) -> &Origin {
        self.facts.origin.get_or_init(|| Origin::new(&self.context.sibling(), self.this()))
    }

    pub(super) fn lambdas(&self) -> &Lambdas {
        self.facts.lambdas.get_or_init(|| Lambdas::new(self.context.class))
    }

    /// For the types of the class's own declarations. Only its own depth can be known there.
    pub(super) fn local_depth_outside_code(&self) -> LocalDepth<'_> {
        let this = self.this();
        let (true, [segment]) = (this.ty.is_local, &*this.ty.segments) else { return LocalDepth::Unknown };
        let depth = self.facts.own_depth.get_or_init(|| {
            // Before the superclass's constructor has run there is no enclosing instance, but a path counts one.
            if !this.is_in_constructor() && !this.is_from_ecj && !self.origin().has_outer_instance? {
                return Some(0);
            }
            let outer = self.context.sibling().class_type(this.outer_name.as_ref()?);
            (!outer.is_local).then_some(outer.segments.len())
        });
        depth.map_or(LocalDepth::Unknown, |depth| LocalDepth::Of(&segment.name, depth))
    }

    /// The errors of the whole class, once its members are resolved.
    pub(super) fn finish(&self) -> Errors {
        if let Some(error) = self.facts.lambdas.get().and_then(|it| it.error.clone()) {
            self.context.report(error);
        }
        self.context.report_undecodable();
        self.context.take_errors()
    }

    /// `value`, unless making it met an error.
    fn unless_broken<T>(self, value: T) -> Result<T> {
        self.context.into_errors().named.into_iter().next().map_or(Ok(value), Err)
    }
}

impl ClassFile<'_> {
    /// Resolves the whole class: names, generic types with their annotations, aligned parameters
    /// and constant values. It cannot fail: what is broken goes to [`ClassDeclaration::errors`].
    pub fn declaration(&self) -> ClassDeclaration {
        self.declaration_with(&ResolveOptions::new())
    }

    /// As [`ClassFile::declaration`], with these options.
    pub fn declaration_with(&self, options: &ResolveOptions<'_>) -> ClassDeclaration {
        DeclarationStream::new(self, options).into_declaration()
    }

    /// The entries of the class's own type annotation attributes, placed or not.
    pub(crate) fn class_type_annotations(&self) -> Vec<crate::resolve::TypeAnnotation> {
        Resolver::remembering(self).class_head().type_annotations
    }

    /// The type that `signature` stands for in this class, whose `InnerClasses` tell the nesting.
    /// It has no annotations until [`Type::annotate`] adds them.
    pub fn resolve_type(&self, signature: &JavaTypeSignature<'_>) -> Type {
        Resolver::remembering(self).context.java_type(signature)
    }
}

impl AnnotationRef<'_> {
    /// Looks up its name and all its values.
    ///
    /// # Errors
    /// If an index or descriptor within it is wrong.
    pub fn resolve(&self) -> Result<Annotation> {
        Resolver::remembering(self.class).context.declaration_annotation(self)
    }
}

macro_rules! resolves_alone {
    ($($view:ident $resolve:ident: $declaration:ident,)*) => {$(
        impl $view<'_> {
            /// Resolves it alone, to what [`ClassFile::declaration`] gives for it. A broken part is left out.
            ///
            /// What the members of a parsed class share is worked out once, so a loop over them takes
            /// linear time. After an edit to the class it is worked out for each call.
            pub fn declaration(&self) -> $declaration {
                Resolver::remembering(self.attributes().class()).$resolve(self)
            }

            /// As [`Self::declaration`].
            ///
            /// # Errors
            /// The first part that would be left out.
            pub fn try_declaration(&self) -> Result<$declaration> {
                let resolver = Resolver::remembering(self.attributes().class());
                let declaration = resolver.$resolve(self);
                resolver.unless_broken(declaration)
            }
        }
    )*};
}

resolves_alone! {
    Field field: FieldDeclaration,
    Method method: MethodDeclaration,
    RecordComponent component: ComponentDeclaration,
}
