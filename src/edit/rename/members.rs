//! Which rule applies to a member that is named through some class.

use std::sync::Arc;

use super::{MemberRule, Renaming};
use crate::edit::Result;
use crate::hierarchy::{Error, Header, Hierarchy};

impl Renaming {
    pub(super) fn has_member_rules(&self) -> bool {
        !self.fields.is_empty() || !self.methods.is_empty()
    }

    /// The name of a field that `class` itself declares.
    pub(super) fn new_own_field<'n>(&'n self, class: &[u8], name: &'n [u8]) -> &'n [u8] {
        let rule = self.fields.get(name).and_then(|rules| rules.iter().rfind(|rule| rule.class == class));
        rule.map_or(name, |rule| &rule.new_name)
    }

    /// The name of an element of the annotation interface `class`.
    pub(super) fn new_element<'n>(&'n self, class: &[u8], name: &'n [u8]) -> &'n [u8] {
        let applies = |rule: &&MemberRule| rule.class == class && rule.descriptor.starts_with(b"()");
        self.methods
            .get(name)
            .and_then(|rules| rules.iter().rfind(applies))
            .map_or(name, |rule| &rule.new_name)
    }

    /// The name of a field or method that `class` declares or inherits.
    pub(super) fn new_member<'n>(
        &'n self,
        hierarchy: &Hierarchy<'_>,
        class: &[u8],
        name: &'n [u8],
        descriptor: &[u8],
    ) -> Result<&'n [u8]> {
        let is_method = descriptor.starts_with(b"(");
        let rules = if is_method { &self.methods } else { &self.fields }.get(name).into_iter().flatten();
        let rules = rules.filter(|rule| !is_method || rule.descriptor == descriptor);
        let rule_of =
            |class: &[u8]| rules.clone().rfind(|rule| rule.class == class).map(|rule| &rule.new_name[..]);
        if let Some(new_name) = rule_of(class) {
            return Ok(new_name);
        } else if rules.clone().next().is_none() || class.starts_with(b"[") {
            return Ok(name);
        }
        let mut missing = None;
        for step in [hierarchy.header(class)].into_iter().chain(hierarchy.supertypes(class)) {
            match step {
                Ok(class) if !is_method && class.field(name, descriptor).is_some() => {
                    return Ok(rule_of(class.name().as_bytes()).unwrap_or(name));
                }
                Ok(class) => match rule_of(class.name().as_bytes()) {
                    Some(new_name) if is_method && is_inherited(&class, name, descriptor) => {
                        return Ok(new_name);
                    }
                    _ => {}
                },
                // The platform's classes inherit from no others, so the hierarchy need not have them.
                Err(Error::Missing(class)) if class.starts_with("java/") => {
                    if let Some(new_name) = rule_of(class.as_bytes()) {
                        return Ok(new_name);
                    }
                }
                Err(error) => missing = missing.or(Some(error)),
            }
        }
        missing.map_or(Ok(name), |error| Err(error.into()))
    }
}

fn is_inherited(class: &Arc<Header>, name: &[u8], descriptor: &[u8]) -> bool {
    !class
        .method(name, descriptor)
        .is_some_and(|it| it.is_private() || it.is_static() && class.is_interface())
}
