//! A declaration whose methods are resolved one at a time.

use super::ResolveOptions;
use super::method::Purpose;
use super::resolver::Resolver;
use crate::resolve::{ClassDeclaration, MethodDeclaration};
use crate::{ClassFile, Error};

/// What [`ClassFile::declaration_with`] gives, in three steps: the head, the methods, the errors. A method
/// that is dropped before the next is made leaves it memory that is still in the cache.
///
/// For the command; it may change in any release.
#[doc(hidden)]
pub struct DeclarationStream<'c> {
    /// Without methods and errors.
    pub head: ClassDeclaration,
    resolver: Resolver<'c>,
}

impl<'c> DeclarationStream<'c> {
    pub fn new(class: &'c ClassFile<'c>, options: &ResolveOptions<'c>) -> Self {
        let resolver = Resolver::new(class, *options);
        Self { head: resolver.class_without_methods(), resolver }
    }

    /// The methods, as far as the budget goes. Each call spends it anew, and reports their errors again.
    pub fn methods(&self) -> impl Iterator<Item = MethodDeclaration> {
        self.methods_for(Purpose::Everything)
    }

    pub(in crate::resolve) fn methods_for_text(&self) -> impl Iterator<Item = MethodDeclaration> {
        self.methods_for(Purpose::JavaText)
    }

    fn methods_for(&self, purpose: Purpose) -> impl Iterator<Item = MethodDeclaration> {
        let context = &self.resolver.context;
        let methods =
            context.class.methods().take_while(|_| context.budget.spend(size_of::<MethodDeclaration>()));
        methods.map(move |method| self.resolver.method_for(&method, purpose))
    }

    /// The errors that are named, and the number of the others. Call it once, after the methods.
    pub fn take_errors(&self) -> (Vec<Error>, usize) {
        let errors = self.resolver.finish();
        (errors.named, errors.omitted)
    }

    pub(super) fn into_declaration(self) -> ClassDeclaration {
        let context = &self.resolver.context;
        let room = context.budget.left() / size_of::<MethodDeclaration>();
        let mut methods = Vec::with_capacity(context.class.methods.len().min(room));
        methods.extend(self.methods());
        let (errors, omitted_errors) = self.take_errors();
        ClassDeclaration { methods, errors, omitted_errors, ..self.head }
    }
}

impl std::fmt::Debug for DeclarationStream<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("DeclarationStream").field("head", &self.head).finish_non_exhaustive()
    }
}
