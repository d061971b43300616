//! Field and method resolution (JVMS 5.4.3.2 to 5.4.3.4).

use std::sync::Arc;

use super::subtyping::is_about_object;
use super::supertypes::{Order, Walk};
use super::texts::NameAndType;
use super::{Error, Header, Hierarchy, Member, OBJECT, jvm_text};
use crate::format::MethodFlags;

impl Hierarchy<'_> {
    /// The field that a reference leads to (JVMS 5.4.3.2), or none for a `NoSuchFieldError`.
    /// [`Self::can_access_member`] tells whether it may be used.
    ///
    /// # Errors
    /// If a class that has to be searched is not to be had.
    pub fn resolve_field(
        &self,
        class: impl AsRef<[u8]>,
        name: impl AsRef<[u8]>,
        descriptor: impl AsRef<[u8]>,
    ) -> Result<Option<Member>, Error> {
        if class.as_ref().starts_with(b"[") {
            return Ok(None);
        }
        let (name, descriptor) = (jvm_text(name.as_ref()), jvm_text(descriptor.as_ref()));
        self.field_from(&self.header(class)?, NameAndType::new(&name, &descriptor))
    }

    /// The method that a reference leads to, or none for a `NoSuchMethodError`. It follows JVMS 5.4.3.4
    /// if `class` is an interface, and 5.4.3.3 if it is a class or an array type.
    ///
    /// A signature polymorphic method is found under any descriptor, and a constructor only in `class`
    /// itself. Where the JVMS allows any of several interfaces' methods, this gives a maximally specific one.
    ///
    /// # Errors
    /// If a class that has to be searched is not to be had.
    pub fn resolve_method(
        &self,
        class: impl AsRef<[u8]>,
        name: impl AsRef<[u8]>,
        descriptor: impl AsRef<[u8]>,
    ) -> Result<Option<Member>, Error> {
        let class = if class.as_ref().starts_with(b"[") { OBJECT } else { class.as_ref() };
        let (name, descriptor) = (jvm_text(name.as_ref()), jvm_text(descriptor.as_ref()));
        self.method_from(&self.header(class)?, NameAndType::new(&name, &descriptor))
    }

    pub(crate) fn field_from(
        &self,
        class: &Arc<Header>,
        wanted: NameAndType<'_>,
    ) -> Result<Option<Member>, Error> {
        if let Some(field) = class.declared_field(wanted) {
            return Ok(Some(field));
        }
        Walk::above(self, [Arc::clone(class)], Order::InterfacesFirst)
            .filter(|step| !step.as_ref().is_err_and(is_about_object))
            .find_map(|step| step.map(|supertype| supertype.declared_field(wanted)).transpose())
            .transpose()
    }

    pub(crate) fn method_from(
        &self,
        class: &Arc<Header>,
        wanted: NameAndType<'_>,
    ) -> Result<Option<Member>, Error> {
        let own = class.declared_method(wanted);
        if own.is_some() || wanted.name.starts_with(b"<") {
            return Ok(own);
        }
        if class.is_interface() {
            let of_object = self.header_of(OBJECT).map(|object| object.declared_method(wanted));
            let of_object = match of_object {
                Err(error) if is_about_object(&error) && !may_be_declared_by_object(wanted.name) => None,
                found => found?,
            };
            if let Some(method) = of_object.filter(|method| method.is_public() && !method.is_static()) {
                return Ok(Some(method));
            }
        } else if let Some(method) = self.method_in_superclasses(class, wanted)? {
            return Ok(Some(method));
        }
        let candidates = self.maximally_specific(class, wanted)?;
        Ok(candidates.iter().find(|method| !method.is_abstract()).or(candidates.first()).cloned())
    }

    fn method_in_superclasses(
        &self,
        class: &Arc<Header>,
        wanted: NameAndType<'_>,
    ) -> Result<Option<Member>, Error> {
        for class in self.chain_for_method(class, wanted) {
            let class = class?;
            if let Some(method) =
                class.declared_method(wanted).or_else(|| polymorphic_method(&class, wanted.name))
            {
                return Ok(Some(method));
            }
        }
        Ok(None)
    }

    /// `class` and its superclasses, without a missing `Object` that could not declare the method.
    pub(super) fn chain_for_method(
        &self,
        class: &Arc<Header>,
        wanted: NameAndType<'_>,
    ) -> impl Iterator<Item = Result<Arc<Header>, Error>> {
        let is_needless =
            move |error: &Error| is_about_object(error) && !may_be_declared_by_object(wanted.name);
        self.chain_from(Ok(Arc::clone(class))).filter(move |step| !step.as_ref().is_err_and(is_needless))
    }

    /// The methods of the superinterfaces of `class` that no subinterface among them declares again.
    pub(crate) fn maximally_specific(
        &self,
        class: &Arc<Header>,
        wanted: NameAndType<'_>,
    ) -> Result<Vec<Member>, Error> {
        let declared = |supertype: &Arc<Header>| {
            supertype.is_interface().then(|| supertype.declared_method(wanted))?.filter(Member::is_virtual)
        };
        let mut candidates = Vec::new();
        if let Some(supertypes) = self.lineage(class) {
            candidates.extend(supertypes.iter().filter_map(declared));
        } else {
            let steps = Walk::above(self, [Arc::clone(class)], Order::SuperclassFirst);
            for step in steps.filter(|step| !step.as_ref().is_err_and(is_about_object)) {
                candidates.extend(declared(&step?));
            }
        }
        if candidates.len() > 1 {
            let hidden = self.above_classes_of(&candidates);
            candidates.retain(|method| hidden.binary_search(&Arc::as_ptr(method.class())).is_err());
        }
        Ok(candidates)
    }

    /// The supertypes of the classes that declare `methods`, sorted by address.
    fn above_classes_of(&self, methods: &[Member]) -> Vec<*const Header> {
        let declaring = methods.iter().map(Member::class);
        // The lists overlap, so for many classes one walk is shorter.
        let lists = declaring.clone().map(|it| self.lineage(it));
        let mut above = match (methods.len() <= 8).then(|| lists.collect::<Option<Vec<_>>>()).flatten() {
            Some(lineages) => Vec::from_iter(lineages.into_iter().flatten().map(Arc::as_ptr)),
            None => {
                let supertypes = Walk::above(self, declaring.cloned(), Order::SuperclassFirst).flatten();
                supertypes.map(|it| Arc::as_ptr(&it)).collect()
            }
        };
        above.sort_unstable();
        above
    }
}

impl Member {
    /// Whether it is a method that can override, or be overridden.
    pub(crate) fn is_virtual(&self) -> bool {
        !self.is_private() && !self.is_static() && !self.name().as_bytes().starts_with(b"<")
    }
}

/// JLS 4.3.2 fixes the methods of `Object`.
fn may_be_declared_by_object(name: &[u8]) -> bool {
    let names =
        ["clone", "equals", "finalize", "getClass", "hashCode", "notify", "notifyAll", "toString", "wait"];
    names.iter().any(|it| it.as_bytes() == name)
}

/// The method of this name, if it is signature polymorphic (JVMS 2.9.3).
fn polymorphic_method(class: &Arc<Header>, name: &[u8]) -> Option<Member> {
    if !matches!(class.name().as_bytes(), b"java/lang/invoke/MethodHandle" | b"java/lang/invoke/VarHandle") {
        return None;
    }
    let method = class.methods().find(|method| method.name().as_bytes() == name)?;
    let is_polymorphic = method.method_flags()?.contains(MethodFlags::VARARGS | MethodFlags::NATIVE)
        && method.descriptor().as_bytes().starts_with(b"([Ljava/lang/Object;)");
    is_polymorphic.then_some(method)
}
