//! Resolves a field or method for one way of using it (JVMS 5.4.3.2 to 5.4.3.4, and each instruction of 6.5).

use std::sync::Arc;

use super::candidate::nearest_candidate;
use super::cause::{Cause, Resolved, Stop};
use super::class::Linking;
use super::implementations::unselected;
use super::words::{self, MemberName};
use crate::format::{ClassFlags, ConstantKind, ReferenceKind};
use crate::hierarchy::{Error, Header, Member, NameAndType, Selection};
use crate::resolve::MemberRef;
use crate::validate::Rule;

/// How a member is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Use {
    /// The kind of method handle that behaves as the instruction does.
    pub kind: ReferenceKind,
    /// Whether it stands where its class may set a final field of that kind.
    pub may_initialize: bool,
    pub is_handle: bool,
}

impl Use {
    fn is_static(self) -> bool {
        matches!(
            self.kind,
            ReferenceKind::GET_STATIC | ReferenceKind::PUT_STATIC | ReferenceKind::INVOKE_STATIC
        )
    }
}

impl Linking<'_> {
    /// `class` is the one that `reference` names, or `Object` for an array type.
    pub(super) fn resolve_member(
        &self,
        class: &Arc<Header>,
        reference: MemberRef<'_>,
        usage: Use,
    ) -> Resolved {
        let named = MemberName {
            class: reference.class_name,
            name: reference.name,
            descriptor: reference.descriptor,
        };
        // The `new` before it has failed, and that is the one finding.
        if class.is_interface() && named.name == "<init>" && !usage.is_handle {
            return Ok(());
        }
        let member = self.look_up(class, named, reference.kind)?;
        self.check_access(named, &member)?;
        if member.is_static() != usage.is_static() {
            let problem = if member.is_static() { "is static" } else { "is not static" };
            // HotSpot leaves a field's handle to `java.lang.invoke`, which has another error for this.
            let is_field_handle = usage.is_handle && !named.is_method();
            let rule = if is_field_handle { Rule::Access } else { Rule::IncompatibleChange };
            return Cause::of_member(rule, named, problem).raise();
        }
        match usage.kind {
            ReferenceKind::PUT_FIELD | ReferenceKind::PUT_STATIC if member.is_final() => {
                let is_allowed = usage.may_initialize && member.class().name() == self.header.name();
                if is_allowed {
                    Ok(())
                } else {
                    Cause::of_member(Rule::Access, named, "is final, but is assigned").raise()
                }
            }
            ReferenceKind::NEW_INVOKE_SPECIAL => instantiable(class),
            // For an instruction, the verifier has refused this already.
            ReferenceKind::INVOKE_SPECIAL if usage.is_handle && self.is_indirect_interface(class) => {
                Cause::of_member(Rule::IncompatibleChange, named, "is not of a direct superinterface").raise()
            }
            ReferenceKind::INVOKE_SPECIAL if member.is_virtual() => {
                self.select_special(class, named, &member)
            }
            // A signature polymorphic call has a method type of its own.
            _ if member.descriptor() != named.descriptor => self.resolve_descriptor(named.descriptor),
            ReferenceKind::INVOKE_VIRTUAL => self.select_virtual(class, &member),
            _ => Ok(()),
        }
    }

    fn is_indirect_interface(&self, class: &Header) -> bool {
        crate::work::charge(20 * self.header.interface_names().len());
        let mut direct = self.header.interface_names().chain([self.header.name()]);
        class.is_interface() && !direct.any(|name| name == class.name())
    }

    fn look_up(&self, class: &Arc<Header>, named: MemberName<'_>, kind: ConstantKind) -> Resolved<Member> {
        let (hierarchy, wanted) =
            (self.linker.hierarchy, NameAndType::new(named.name.as_bytes(), named.descriptor.as_bytes()));
        let (found, rule) = if kind == ConstantKind::Fieldref {
            (hierarchy.field_from(class, wanted), Rule::MissingField)
        } else if class.is_interface() == (kind == ConstantKind::InterfaceMethodref) {
            (hierarchy.method_from(class, wanted), Rule::MissingMethod)
        } else {
            let other = if class.is_interface() { "a class" } else { "an interface" };
            let message = format!("{} is called as {other}", words::class(class));
            return Cause::of_class(Rule::IncompatibleChange, class.name().as_bytes(), message).raise();
        };
        // The class has loaded, so what is not to be had above it is the JDK's, and not judged.
        found.map_err(|_| Stop::NotJudged)?.map(Ok).unwrap_or_else(|| {
            let hint = nearest_candidate(hierarchy, class, named).map(|hint| format!("; {hint}"));
            Cause::of_member(rule, named, &format!("is missing{}", hint.unwrap_or_default())).raise()
        })
    }

    fn check_access(&self, named: MemberName<'_>, member: &Member) -> Resolved {
        match self.linker.hierarchy.is_accessible(self.header, named.class.as_bytes(), member) {
            Ok(true) => return Ok(()),
            // A class whose nest host is missing is a nest by itself.
            Ok(false) => {}
            Err(Error::Missing(_)) if member.is_private() => {}
            Err(_) => return Err(Stop::NotJudged),
        }
        let problem = match member {
            _ if member.is_private() => "is private",
            _ if member.is_protected() => "is protected",
            _ => "is package-private",
        };
        Cause::of_member(Rule::Access, named, problem).raise()
    }

    /// A call of a superclass's method looks for it from the direct superclass, whichever class it names.
    fn select_special(&self, class: &Arc<Header>, named: MemberName<'_>, resolved: &Member) -> Resolved {
        let start = match self.header.super_name() {
            Some(name) if !class.is_interface() && class.name() != self.header.name() => {
                self.linker.load(name.as_bytes())?
            }
            _ => class,
        };
        let hierarchy = self.linker.hierarchy;
        let nearest =
            hierarchy.method_from(start, resolved.name_and_type()).ok().flatten().ok_or(Stop::NotJudged)?;
        let is_own_or_of_class = !nearest.class().is_interface() || nearest.class().name() == start.name();
        let selection = match is_own_or_of_class {
            true if nearest.is_abstract() => Selection::Abstract,
            true => return Ok(()),
            false => hierarchy.select_default(start, &nearest).map_err(|_| Stop::NotJudged)?,
        };
        match selection {
            Selection::Method(_) => Ok(()),
            Selection::Abstract => {
                Cause::of_member(Rule::AbstractMethod, named, "is abstract, but is called with super").raise()
            }
            ambiguous => unselected(start, resolved, &ambiguous).map_or(Ok(()), Cause::raise),
        }
    }

    /// A class that can have instances must have a body for what is called on it.
    fn select_virtual(&self, class: &Arc<Header>, resolved: &Member) -> Resolved {
        let is_in_doubt = resolved.is_abstract() || resolved.class().is_interface();
        // The class's own lack is reported once, and not at each call.
        if !is_in_doubt || !can_have_instances(class) || class.name() == self.header.name() {
            return Ok(());
        }
        let selection = self.linker.hierarchy.select_from(class, resolved).map_err(|_| Stop::NotJudged)?;
        unselected(class, resolved, &selection).map_or(Ok(()), Cause::raise)
    }
}

pub(super) fn can_have_instances(class: &Header) -> bool {
    !class.access_flags().intersects(ClassFlags::ABSTRACT | ClassFlags::INTERFACE)
}

pub(super) fn instantiable(class: &Header) -> Resolved {
    if can_have_instances(class) {
        return Ok(());
    }
    let message = format!("{} is abstract, but is instantiated", words::class(class));
    Cause::of_class(Rule::Instantiation, class.name().as_bytes(), message).raise()
}
