//! The parameters of other compilers and of shrinkers, each judged by its own evidence.

use super::super::context::Context;
use super::super::origin::{Compiler, Origin, Role, Scope, is_groovy_closure, without_number};
use super::{Alignment, Evidence};
use crate::format::ParameterFlags;
use crate::grammar::FieldType;

/// The role of each parameter, where something shows it.
struct Roles<'r, 'e, 'c> {
    roles: Vec<Option<Role>>,
    evidence: &'r Evidence<'e, 'c>,
    origin: &'r Origin,
    compiler: Compiler,
}

pub(super) fn align_constructor<'c>(
    context: &Context<'c>,
    evidence: &Evidence<'_, 'c>,
    (origin, compiler): (&Origin, Compiler),
    outer_name: Option<&str>,
) -> Alignment {
    let mut roles = Roles { roles: evidence.roles_by_stores(context, origin), evidence, origin, compiler };
    roles.add_names_and_flags();
    let starts_with_outer = outer_name.is_some_and(|outer| has_class(evidence, 0, outer));
    let is_settled = match origin.scope {
        // A closure that initializes a field counts as a member.
        _ if compiler == Compiler::Groovy && is_groovy_closure(context.class) => {
            roles.fill(|index| Some(if index == 0 { Role::Outer } else { Role::Capture }));
            true
        }
        Scope::Static => roles.hidden() >= origin.hidden_fields.len() || roles.are_all_known(),
        Scope::Member => roles.add_outer_of_member(starts_with_outer),
        Scope::Local | Scope::Anonymous => roles.add_captures(starts_with_outer),
    };
    roles.alignment().certain_if(is_settled)
}

/// A method that scalac lifted out of another takes what it captures under numbered names.
pub(super) fn align_lifted_method(evidence: &Evidence<'_, '_>) -> Alignment {
    let mut alignment = Alignment::all_declared(evidence.descriptor.len());
    for index in 0..evidence.descriptor.len() {
        match evidence.name_of(index) {
            Some(name)
                if name == "$this"
                    || Compiler::Scala.role_by_name(name, Scope::Local) != Some(Role::Declared) =>
            {
                alignment.hide(index);
            }
            Some(_) => {}
            None => alignment.certain = false,
        }
    }
    alignment
}

/// Whether scalac names a method so when it lifts it. The getter of a default value is numbered too.
pub(super) fn is_lifted_name(name: &str) -> bool {
    without_number(name.as_bytes()).is_some_and(|stem| !stem.ends_with(b"$default"))
}

impl Roles<'_, '_, '_> {
    fn add_names_and_flags(&mut self) {
        let (evidence, compiler, scope) = (self.evidence, self.compiler, self.origin.scope);
        self.fill(|index| {
            compiler.role_by_name(evidence.name_of(index)?, scope).filter(|&it| it != Role::Declared)
        });
        // In a static class these are the parameters of a compact constructor, or an enum's.
        if let Some(rows) = evidence.flagged_rows().filter(|_| scope != Scope::Static) {
            self.fill(|index| match rows[index].flags {
                flags if flags.contains(ParameterFlags::SYNTHETIC) && scope.can_capture() => {
                    Some(Role::Capture)
                }
                _ if rows[index].is_flagged() && index == 0 => Some(Role::Outer),
                // scalac does not flag its captures.
                _ => (compiler == Compiler::Java).then_some(Role::Declared),
            });
        }
        self.fill(|index| compiler.role_by_name(evidence.name_of(index)?, scope));
    }

    /// Tells whether that settles all roles.
    fn add_outer_of_member(&mut self, starts_with_outer: bool) -> bool {
        let is_reference = matches!(self.evidence.descriptor.first(), Some(FieldType::Class(_)));
        match self.roles.first_mut() {
            Some(first @ None) if is_reference => *first = Some(Role::Outer),
            // A shrinker cannot tell what the field was for, but a member captures nothing else.
            Some(first @ Some(Role::Capture)) => return first.replace(Role::Outer).is_some(),
            _ => return true,
        }
        starts_with_outer || self.origin.shows_outer
    }

    /// Tells whether that settles all roles. If not, the rest are the likeliest.
    fn add_captures(&mut self, starts_with_outer: bool) -> bool {
        let (evidence, is_anonymous) = (self.evidence, self.origin.scope == Scope::Anonymous);
        let has_class = |index, name| has_class(evidence, index, name);
        match self.compiler {
            Compiler::Groovy => {
                self.fill(|index| match index {
                    0 => Some(Role::Outer),
                    _ if has_class(index, "groovy/lang/Reference") => Some(Role::Capture),
                    _ => Some(Role::Declared),
                });
            }
            // The arguments for the superclass are computed within the constructor.
            Compiler::Scala if is_anonymous => {
                self.fill(|index| {
                    Some(if index == 0 && starts_with_outer { Role::Outer } else { Role::Capture })
                });
            }
            Compiler::Kotlin => {
                let last = evidence.descriptor.len().wrapping_sub(1);
                let continuations =
                    ["kotlin/coroutines/Continuation", "kotlin/coroutines/experimental/Continuation"];
                let is_completion = continuations.iter().any(|name| has_class(last, name));
                self.fill(|index| (is_anonymous && is_completion && index == last).then_some(Role::Declared));
            }
            Compiler::Java | Compiler::Scala => {}
        }
        if self.compiler == Compiler::Java && starts_with_outer && self.roles[0] == Some(Role::Capture) {
            self.roles[0] = Some(Role::Outer);
        }
        // Parameter annotations have a row for each parameter, or for each declared one.
        let is_counted = |rows| rows < self.roles.len() && rows + self.hidden() == self.roles.len();
        if self.are_all_known() || evidence.annotated().is_some_and(is_counted) {
            return true;
        }
        let (compiler, fields) = (self.compiler, self.origin.hidden_fields.len());
        self.fill(|index| match compiler {
            Compiler::Kotlin => (index < fields).then_some(Role::Capture),
            _ => (index == 0 && starts_with_outer).then_some(Role::Outer),
        });
        false
    }

    fn alignment(&self) -> Alignment {
        let total = self.roles.len();
        let mut alignment = Alignment::all_declared(total);
        (0..total).filter(|&index| is_hidden(self.roles[index])).for_each(|index| alignment.hide(index));
        alignment.outer = self.roles.iter().position(|&role| role == Some(Role::Outer));
        // scalac's signatures leave out only the captures, and the others' only the enclosing instance.
        alignment.partial_table = match self.compiler {
            Compiler::Scala => {
                0..total - self.roles.iter().rev().take_while(|&&it| it == Some(Role::Capture)).count()
            }
            _ => usize::from(alignment.outer == Some(0))..total,
        };
        alignment
    }

    /// Gives the parameters that have no role yet the one that `role` finds.
    fn fill(&mut self, role: impl Fn(usize) -> Option<Role>) {
        for (index, known) in self.roles.iter_mut().enumerate() {
            *known = known.or_else(|| role(index));
        }
    }

    fn hidden(&self) -> usize {
        self.roles.iter().filter(|&&role| is_hidden(role)).count()
    }

    fn are_all_known(&self) -> bool {
        !self.roles.contains(&None)
    }
}

fn is_hidden(role: Option<Role>) -> bool {
    matches!(role, Some(Role::Outer | Role::Capture))
}

fn has_class(evidence: &Evidence<'_, '_>, parameter: usize, name: &str) -> bool {
    matches!(evidence.descriptor.get(parameter), Some(FieldType::Class(own)) if own == name)
}
