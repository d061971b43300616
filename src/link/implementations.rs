//! Whether a class that can have instances has one body for each method that it inherits (JVMS 5.4.6).

use std::collections::HashSet;
use std::sync::Arc;

use super::cause::Cause;
use super::class::Linking;
use super::members::can_have_instances;
use super::words::{self, MemberName};
use crate::format::MethodFlags;
use crate::hierarchy::{Header, Member, Selection};
use crate::validate::Rule;
use crate::work;

impl Linking<'_> {
    /// The inherited methods whose call on an instance of this class would fail.
    pub(super) fn unimplemented_methods(&self) -> Vec<Cause> {
        if !can_have_instances(self.header) {
            return Vec::new();
        }
        let hierarchy = self.linker.hierarchy;
        let supertypes = hierarchy.known_supertypes(self.header);
        let all = [self.header].into_iter().chain(supertypes.iter());
        let (interfaces, classes): (Vec<_>, Vec<_>) = all.partition(|it| it.is_interface());
        let inherited =
            classes.iter().chain(&interfaces).filter(|it| !can_have_instances(it)).flat_map(|it| {
                work::charge(10 * it.methods().size_hint().0);
                it.instance_methods_with(if it.is_interface() {
                    MethodFlags(0)
                } else {
                    MethodFlags::ABSTRACT
                })
            });
        let (mut causes, mut reported) = (Vec::new(), HashSet::new());
        for method in inherited.take_while(|_| !work::is_exhausted()) {
            if !needs_selection(&method, &classes, &interfaces) {
                continue;
            }
            let Ok(selection) = hierarchy.select_from(self.header, &method) else { continue };
            let cause = unselected(self.header, &method, &selection);
            causes.extend(
                cause.filter(|_| {
                    reported.insert((method.name().to_string(), method.descriptor().to_string()))
                }),
            );
        }
        causes
    }
}

/// Whether more than a glance is needed to tell that a call of `method`, which is abstract or an interface's,
/// finds a body.
fn needs_selection(method: &Member, classes: &[&Arc<Header>], interfaces: &[&Arc<Header>]) -> bool {
    if !method.is_virtual() {
        return false;
    }
    let wanted = method.name_and_type();
    let declared = |class: &&Arc<Header>| {
        work::charge(30 + wanted.descriptor.len() / 8);
        class.declared_method(wanted).filter(Member::is_virtual)
    };
    match classes.iter().find_map(declared) {
        Some(lowest) if method.is_public() => lowest.is_abstract() || !lowest.is_public(),
        Some(_) => true,
        None => method.is_abstract() || interfaces.iter().filter_map(declared).nth(1).is_some(),
    }
}

/// What goes wrong when `method` is called on an instance of `class`, and `selection` is what is found.
pub(super) fn unselected(class: &Header, method: &Member, selection: &Selection) -> Option<Cause> {
    let cause = |rule, problem: String| Cause::of_member(rule, MemberName::of(method), &problem);
    match selection {
        Selection::Method(body) if method.class().is_interface() && !body.is_public() => {
            let problem =
                format!("is implemented in {} by a method that is not public", words::class(body.class()));
            Some(cause(Rule::Access, problem).into_warning())
        }
        Selection::Method(_) => None,
        Selection::Abstract => Some(
            cause(Rule::AbstractMethod, format!("has no body in {}", words::class(class))).into_warning(),
        ),
        Selection::Ambiguous(defaults) => {
            let owners: Vec<_> =
                defaults.iter().take(2).map(|it| words::class_name(it.class().name().as_bytes())).collect();
            let problem =
                format!("has clashing defaults in {}, from {}", words::class(class), owners.join(" and "));
            Some(cause(Rule::IncompatibleChange, problem))
        }
    }
}
