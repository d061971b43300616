//! Method overriding and selection (JVMS 5.4.5, 5.4.6).

use std::sync::Arc;

use super::{Error, Header, Hierarchy, Member};

/// What a virtual call runs, from [`Hierarchy::select_method`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Selection {
    /// This method, which is not abstract.
    Method(Member),
    /// Nothing: the call throws `AbstractMethodError`.
    Abstract,
    /// Nothing, because these default methods clash: the call throws `IncompatibleClassChangeError`.
    Ambiguous(Vec<Member>),
}

impl Hierarchy<'_> {
    /// What `invokevirtual` or `invokeinterface` runs for an object of the class `receiver`, given the
    /// method that the reference [resolved](Self::resolve_method) to (JVMS 5.4.6).
    ///
    /// # Errors
    /// If a class that has to be searched is not to be had.
    pub fn select_method(&self, receiver: impl AsRef<[u8]>, resolved: &Member) -> Result<Selection, Error> {
        let receiver = if receiver.as_ref().starts_with(b"[") { super::OBJECT } else { receiver.as_ref() };
        self.select_from(&self.header(receiver)?, resolved)
    }

    pub(crate) fn select_from(&self, receiver: &Arc<Header>, resolved: &Member) -> Result<Selection, Error> {
        let in_class = if resolved.is_virtual() {
            self.lowest_override(receiver, resolved)?
        } else {
            Some(resolved.clone())
        };
        if let Some(method) = in_class {
            return Ok(if method.is_abstract() { Selection::Abstract } else { Selection::Method(method) });
        }
        self.select_default(receiver, resolved)
    }

    /// The last step of selection, which looks at the superinterfaces alone.
    pub(crate) fn select_default(
        &self,
        receiver: &Arc<Header>,
        resolved: &Member,
    ) -> Result<Selection, Error> {
        let mut defaults = self.maximally_specific(receiver, resolved.name_and_type())?;
        defaults.retain(|method| !method.is_abstract());
        Ok(match defaults.len() {
            0 | 1 => defaults.pop().map_or(Selection::Abstract, Selection::Method),
            _ => Selection::Ambiguous(defaults),
        })
    }

    /// The method nearest to `receiver` in its superclasses that is `resolved`, or can override it.
    fn lowest_override(&self, receiver: &Arc<Header>, resolved: &Member) -> Result<Option<Member>, Error> {
        let is_open = |method: &Member| method.is_public() || method.is_protected();
        let package = resolved.class().package();
        // A package-private method is overridden from another package only through a public or protected
        // override in its own, so the lowest method of all counts only if one of those stands above it.
        let (mut lowest, mut lowest_in_package) = (None, None);
        for class in self.chain_for_method(receiver, resolved.name_and_type()) {
            let class = class?;
            let Some(method) = class.declared_method(resolved.name_and_type()).filter(Member::is_virtual)
            else {
                continue;
            };
            let lowest = lowest.get_or_insert_with(|| method.clone());
            if is_open(resolved) || (class.package() == package && is_open(&method)) {
                return Ok(Some(lowest.clone()));
            } else if class.package() == package {
                lowest_in_package.get_or_insert(method);
            }
            if class.name() == resolved.class().name() {
                break;
            }
        }
        Ok(lowest_in_package)
    }
}
