//! Access control and nests (JVMS 5.4.4).

use std::sync::Arc;

use super::{Error, Header, Hierarchy, Member, jvm_text};
use crate::format::ClassFlags;

impl Hierarchy<'_> {
    /// Whether code in `from` may refer to `class`, which can be an array type. Modules are not considered.
    ///
    /// # Errors
    /// If `class` is not to be had.
    pub fn can_access_class(&self, from: impl AsRef<[u8]>, class: impl AsRef<[u8]>) -> Result<bool, Error> {
        let Some(element) = element_class(class.as_ref()) else { return Ok(true) };
        let class = self.header(element)?;
        Ok(class.access_flags().contains(ClassFlags::PUBLIC)
            || class.package().as_bytes() == super::package_of(&jvm_text(from.as_ref())))
    }

    /// Whether code in `from` may use `member`, through a reference that names the class `through`.
    ///
    /// What a protected member further asks of the object that it is used on is the verifier's to check.
    ///
    /// # Errors
    /// If the answer depends on a class that is not to be had.
    pub fn can_access_member(
        &self,
        from: impl AsRef<[u8]>,
        through: impl AsRef<[u8]>,
        member: &Member,
    ) -> Result<bool, Error> {
        Ok(member.is_public()
            || self.is_accessible(&self.header(from)?, &jvm_text(through.as_ref()), member)?)
    }

    /// The host of the nest that `class` belongs to. That is the class itself, unless it names a host in
    /// its own package that lists it.
    ///
    /// # Errors
    /// If the class, or the host that it names, is not to be had.
    pub fn nest_host(&self, class: impl AsRef<[u8]>) -> Result<Arc<Header>, Error> {
        self.host_of(&self.header(class)?)
    }

    pub(crate) fn is_accessible(
        &self,
        from: &Arc<Header>,
        through: &[u8],
        member: &Member,
    ) -> Result<bool, Error> {
        let declaring = member.class();
        let is_array = through.starts_with(b"[");
        if member.is_public() || from.name() == declaring.name() || (is_array && member.name() == "clone") {
            return Ok(true);
        } else if from.package() == declaring.package() {
            return Ok(!member.is_private() || self.host_of(from)?.name() == self.host_of(declaring)?.name());
        } else if !member.is_protected() || !self.is_subclass(from, declaring.name().as_bytes())? {
            return Ok(false);
        }
        Ok(member.is_static()
            || self.is_subclass(from, through)?
            || (!is_array && self.is_subclass(&self.header_of(through)?, from.name().as_bytes())?))
    }

    fn host_of(&self, class: &Arc<Header>) -> Result<Arc<Header>, Error> {
        let in_package =
            |name: &crate::Mutf8<'_>| super::package_of(name.as_bytes()) == class.package().as_bytes();
        let Some(name) = class.claimed_nest_host().filter(in_package) else { return Ok(Arc::clone(class)) };
        let host = self.header_of(name.as_bytes())?;
        Ok(if host.lists_nest_member(class.name()) { host } else { Arc::clone(class) })
    }
}

/// The class that is loaded for the name in a `Class` constant; none for an array of a primitive type.
pub(crate) fn element_class(name: &[u8]) -> Option<&[u8]> {
    match name.iter().take_while(|&&byte| byte == b'[').count() {
        0 => Some(name),
        dimensions => name[dimensions..].strip_prefix(b"L")?.strip_suffix(b";"),
    }
}
