//! A plain, slow reading of JVMS 5.3.5 and 5.4, which shares nothing with the library.
//!
//! All but [`Model::loading_errors`] are only for classes that load.

use std::collections::BTreeSet;

use classnom::format::Opcode;

use super::world::{Access, Class, Member, NAMES, Slip, Use};

pub type Errors = BTreeSet<&'static str>;

const NO_CLASS: &str = "NoClassDefFoundError";
const INCOMPATIBLE: &str = "IncompatibleClassChangeError";
const NO_ACCESS: &str = "IllegalAccessError";

pub struct Model<'w>(pub &'w [Class]);

/// What a virtual call runs.
#[derive(Debug, PartialEq, Eq)]
pub enum Selected {
    In(usize),
    Abstract,
    Ambiguous,
}

fn share_package(a: usize, b: usize) -> bool {
    NAMES[a][..1] == NAMES[b][..1]
}

impl Model<'_> {
    fn direct_supertypes(&self, class: usize) -> impl Iterator<Item = usize> {
        self.0[class].interfaces.iter().copied().chain(self.0[class].parent)
    }

    /// Each error that loading could raise. Which of them comes first is the JVM's choice.
    pub fn loading_errors(&self, class: usize) -> Errors {
        self.errors_below(class, &[])
    }

    fn errors_below(&self, class: usize, waiting: &[usize]) -> Errors {
        let own = &self.0[class];
        if own.is_missing {
            return [NO_CLASS].into();
        } else if waiting.contains(&class) {
            return ["ClassCircularityError"].into();
        }
        let mut errors = Errors::new();
        for (position, supertype) in self.direct_supertypes(class).enumerate() {
            errors.extend(self.errors_below(supertype, &[waiting, &[class]].concat()));
            let above = &self.0[supertype];
            let is_permitted = |it| it == class && (own.is_public || share_package(class, supertype));
            let is_wrong_kind = above.is_interface != (position < own.interfaces.len());
            errors.extend(
                (is_wrong_kind || above.is_final || !above.permitted.is_none_or(is_permitted))
                    .then_some(INCOMPATIBLE),
            );
            errors.extend((!self.can_access_class(class, supertype)).then_some(NO_ACCESS));
        }
        // A cycle or a missing class ends the chain of superclasses too early to judge it.
        if errors.is_subset(&[INCOMPATIBLE, NO_ACCESS].into()) {
            let overrides_final = |above: usize, member: usize| {
                self.0[above].members[member].is_some_and(|it: Member| it.is_final && !it.is_static)
                    && self.can_override(class, above, member)
            };
            let is_refused =
                self.superclasses(class).skip(1).any(|above| (1..3).any(|it| overrides_final(above, it)));
            errors.extend(is_refused.then_some(INCOMPATIBLE));
        }
        errors
    }

    /// From the class itself upwards, without `Object`.
    pub fn superclasses(&self, class: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(class), |&it| self.0[it].parent)
    }

    pub fn is_subtype(&self, class: usize, of: usize) -> bool {
        class == of || self.direct_supertypes(class).any(|it| self.is_subtype(it, of))
    }

    /// 5.4.3.2 to 5.4.3.4: the classes whose member the reference may resolve to.
    pub fn resolve(&self, class: usize, member: usize) -> Vec<usize> {
        if member == 0 {
            return Vec::from_iter(self.resolve_field(class));
        } else if let Some(found) = self.superclasses(class).find(|&it| self.0[it].members[member].is_some())
        {
            return vec![found];
        }
        match self.defaults(class, member)[..] {
            [only] => vec![only],
            _ => self.interface_methods(class, member),
        }
    }

    fn resolve_field(&self, class: usize) -> Option<usize> {
        let own = self.0[class].members[0].map(|_| class);
        own.or_else(|| self.direct_supertypes(class).find_map(|it| self.resolve_field(it)))
    }

    fn virtual_method(&self, class: usize, member: usize) -> Option<Member> {
        self.0[class].members[member].filter(|it| it.access != Access::Private && !it.is_static)
    }

    fn interface_methods(&self, class: usize, member: usize) -> Vec<usize> {
        let is_above = |&it: &usize| it != class && self.0[it].is_interface && self.is_subtype(class, it);
        (0..NAMES.len()).filter(is_above).filter(|&it| self.virtual_method(it, member).is_some()).collect()
    }

    /// The maximally specific superinterface methods that are not abstract.
    fn defaults(&self, class: usize, member: usize) -> Vec<usize> {
        let all = self.interface_methods(class, member);
        let is_specific = |&it: &usize| !all.iter().any(|&other| other != it && self.is_subtype(other, it));
        all.iter().copied().filter(is_specific).filter(|&it| !self.member(it, member).is_abstract).collect()
    }

    pub fn member(&self, class: usize, member: usize) -> Member {
        self.0[class].members[member].unwrap()
    }

    /// 5.4.5.
    fn can_override(&self, class: usize, above: usize, member: usize) -> bool {
        let (Some(_), Some(upper)) = (self.virtual_method(class, member), self.virtual_method(above, member))
        else {
            return false;
        };
        let mut between = self.superclasses(class).skip(1).take_while(|&it| it != above);
        upper.access != Access::Package
            || share_package(class, above)
            || between.any(|it| {
                self.is_subtype(it, above)
                    && self.can_override(class, it, member)
                    && self.can_override(it, above, member)
            })
    }

    /// 5.4.6, for the instance method that `resolved` declares.
    pub fn select(&self, receiver: usize, resolved: usize, member: usize) -> Selected {
        let is_private = self.member(resolved, member).access == Access::Private;
        let in_class = self.superclasses(receiver).find(|&it| self.can_override(it, resolved, member));
        match (if is_private { Some(resolved) } else { in_class }, &self.defaults(receiver, member)[..]) {
            (Some(class), _) if self.member(class, member).is_abstract => Selected::Abstract,
            (Some(class), _) | (None, &[class]) => Selected::In(class),
            (None, []) => Selected::Abstract,
            (None, _) => Selected::Ambiguous,
        }
    }

    pub fn can_access_class(&self, from: usize, class: usize) -> bool {
        self.0[class].is_public || share_package(from, class)
    }

    pub fn nest_host(&self, class: usize) -> usize {
        let is_valid = |&host: &usize| {
            !self.0[host].is_missing && share_package(class, host) && self.0[host].nest_member == Some(class)
        };
        self.0[class].nest_host.filter(is_valid).unwrap_or(class)
    }

    /// 5.4.4.
    pub fn can_access(&self, from: usize, through: usize, declaring: usize, member: usize) -> bool {
        let member = self.member(declaring, member);
        let is_subclass = |class, of| self.superclasses(class).any(|it| it == of);
        let is_related = member.is_static || is_subclass(from, through) || is_subclass(through, from);
        match member.access {
            Access::Public => true,
            Access::Protected if is_subclass(from, declaring) && is_related => true,
            Access::Protected | Access::Package => share_package(from, declaring),
            Access::Private => self.nest_host(from) == self.nest_host(declaring),
        }
    }

    /// The classes above `class`, and itself, that have the method as a virtual one.
    fn declaring(&self, class: usize, member: usize) -> impl Iterator<Item = usize> {
        (0..NAMES.len())
            .filter(move |&it| self.is_subtype(class, it) && self.virtual_method(it, member).is_some())
    }

    /// Each error that a call of the method could raise on an instance of exactly this class.
    pub fn errors_of_calls(&self, class: usize, member: usize) -> Errors {
        let calls = self.declaring(class, member);
        // HotSpot loads a class that is not abstract and declares an abstract method, but no compiler writes it.
        let calls = calls.filter(|&above| self.0[above].is_abstract && !self.0[class].is_abstract);
        let error = |above: usize| match self.select(class, above, member) {
            _ if !self.0[above].is_interface && !self.member(above, member).is_abstract => None,
            Selected::Abstract => Some("AbstractMethodError"),
            Selected::Ambiguous => Some(INCOMPATIBLE),
            Selected::In(body) => {
                let is_hidden =
                    self.0[above].is_interface && self.member(body, member).access != Access::Public;
                is_hidden.then_some(NO_ACCESS)
            }
        };
        calls.filter_map(error).collect()
    }

    /// Whether a lambda that implements the method `member` has no body for the other one.
    pub fn lambda_leaves_abstract(&self, interface: usize, member: usize) -> bool {
        let other = 3 - member;
        self.declaring(interface, other).any(|it| {
            self.member(it, other).is_abstract && self.select(interface, it, other) == Selected::Abstract
        })
    }

    /// Each error that resolving the instruction could raise, with the checks of chapter 6.
    pub fn errors_of(&self, from: usize, usage: Use) -> Errors {
        use Opcode::*;
        let Use { opcode, class, member, as_interface, is_handle, slip } = usage;
        let errors = self.loading_errors(class);
        if !errors.is_empty() {
            return errors;
        } else if !self.can_access_class(from, class) {
            return [NO_ACCESS].into();
        } else if opcode == New {
            return Errors::from_iter(self.0[class].is_abstract.then_some("InstantiationError"));
        } else if opcode == Invokedynamic && !self.0[class].is_interface {
            return ["BootstrapMethodError"].into();
        } else if opcode == Invokedynamic {
            return Errors::from_iter(self.0[class].permitted.map(|_| INCOMPATIBLE));
        } else if member != 0 && as_interface != self.0[class].is_interface {
            return [INCOMPATIBLE].into();
        }
        let Some(&declaring) = self.resolve(class, member).first().filter(|_| slip == Slip::None) else {
            return [if member == 0 { "NoSuchFieldError" } else { "NoSuchMethodError" }].into();
        };
        let found = self.member(declaring, member);
        Errors::from_iter(if !self.can_access(from, class, declaring, member) {
            Some(NO_ACCESS)
        } else if found.is_static != matches!(opcode, Getstatic | Putstatic | Invokestatic) {
            Some(if is_handle && member == 0 { NO_ACCESS } else { INCOMPATIBLE })
        } else if matches!(opcode, Putfield | Putstatic) {
            found.is_final.then_some(NO_ACCESS)
        } else if opcode == Invokespecial && self.superclasses(class).any(|it| it == declaring) {
            found.is_abstract.then_some("AbstractMethodError")
        } else if opcode == Invokespecial {
            [Some("AbstractMethodError"), None, Some(INCOMPATIBLE)][self.defaults(class, member).len().min(2)]
        } else if opcode == Invokevirtual && !self.0[class].is_abstract && class != from {
            // A call on an instance of this very class cannot succeed.
            (self.select(class, declaring, member) == Selected::Ambiguous).then_some(INCOMPATIBLE)
        } else {
            None
        })
    }
}
