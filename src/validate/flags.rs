//! The flags that go together (JVMS 4.1, 4.5, 4.6, 4.7.6). Bits without a name are ignored.

use std::fmt::Display;

use super::Rule;
use super::checker::{Checker, JAVA_5, JAVA_6, JAVA_7, JAVA_8, JAVA_9, JAVA_17};
use crate::format::{ClassFlags, FieldFlags, InnerClassFlags, MethodFlags};

/// Whether flags break a demand, the first version in which HotSpot minds, and the demand.
type Demand = (bool, u16, &'static str);

const ALWAYS: u16 = 0;

fn one_access(flags: u16) -> Demand {
    const ACCESS: u16 = FieldFlags::PUBLIC.0 | FieldFlags::PRIVATE.0 | FieldFlags::PROTECTED.0;
    ((flags & ACCESS).count_ones() > 1, ALWAYS, "at most one of PUBLIC, PRIVATE and PROTECTED is allowed")
}

impl Checker<'_> {
    #[inline(always)]
    fn demand(&mut self, rule: Rule, at: usize, flags: impl Display, demands: &[Demand]) {
        for &(_, since, demand) in demands.iter().filter(|(broken, ..)| *broken) {
            self.error_if(self.major >= since, rule, at, format_args!("the flags are {flags}; {demand}"));
        }
    }

    fn class_demands(&self, flags: ClassFlags) -> [Demand; 6] {
        use ClassFlags as F;
        let is_interface = flags.contains(F::INTERFACE);
        // Before version 49 these two bits have no meaning.
        let has = |flag| self.major >= JAVA_5 && flags.contains(flag);
        [
            (
                flags.contains(F::FINAL) && flags.intersects(F::ABSTRACT | F::INTERFACE),
                ALWAYS,
                "an abstract class or an interface cannot be FINAL",
            ),
            (is_interface && !flags.contains(F::ABSTRACT), JAVA_6, "an interface must be ABSTRACT"),
            (is_interface && flags.contains(F::SUPER), JAVA_5, "an interface cannot have SUPER (0x0020)"),
            (is_interface && has(F::ENUM), ALWAYS, "an interface cannot be ENUM"),
            (!is_interface && has(F::ANNOTATION), ALWAYS, "only an interface can be ANNOTATION"),
            (
                self.class.version.has_value_classes()
                    && !flags.intersects(F::IDENTITY | F::INTERFACE | F::FINAL | F::ABSTRACT),
                ALWAYS,
                "a value class, which lacks IDENTITY (0x0020), must be FINAL or ABSTRACT",
            ),
        ]
    }

    pub fn check_class_flags(&mut self, at: usize) {
        let flags = self.class.access_flags;
        self.demand(Rule::ClassFlags, at, flags.display_in(self.class.version), &self.class_demands(flags));
    }

    pub fn check_inner_class_flags(&mut self, at: usize, flags: InnerClassFlags) {
        let as_class = ClassFlags(flags.0);
        self.demand(
            Rule::InnerClassFlags,
            at,
            flags.display_in(self.class.version),
            &self.class_demands(as_class),
        );
        let is_module = self.major >= JAVA_9 && as_class.contains(ClassFlags::MODULE);
        self.demand(
            Rule::InnerClassFlags,
            at,
            flags,
            &[(is_module, ALWAYS, "a class cannot have MODULE (0x8000)")],
        );
    }

    pub fn check_field_flags(&mut self, at: usize, flags: FieldFlags) {
        use FieldFlags as F;
        let in_interface = self.is_interface();
        let demands = [
            one_access(flags.0),
            (flags.contains(F::FINAL | F::VOLATILE), ALWAYS, "a field cannot be both FINAL and VOLATILE"),
            (
                in_interface && !flags.contains(F::PUBLIC | F::STATIC | F::FINAL),
                ALWAYS,
                "a field of an interface must be PUBLIC, STATIC and FINAL",
            ),
            (
                in_interface && flags.contains(F::TRANSIENT),
                ALWAYS,
                "a field of an interface cannot be TRANSIENT",
            ),
            (
                in_interface && self.major >= JAVA_5 && flags.contains(F::ENUM),
                ALWAYS,
                "a field of an interface cannot be ENUM",
            ),
            (
                self.class.is_value_class()
                    && !flags.contains(F::STATIC)
                    && !flags.contains(F::FINAL | F::STRICT_INIT),
                ALWAYS,
                "an instance field of a value class must be FINAL and STRICT_INIT",
            ),
        ];
        self.demand(Rule::FieldFlags, at, flags.display_in(self.class.version), &demands);
    }

    /// Gives the flags that count: those of `<clinit>` are ignored.
    pub fn check_method_flags(&mut self, at: usize, flags: MethodFlags, name: &[u8]) -> MethodFlags {
        use MethodFlags as F;
        let major = self.major;
        let mut demand = |demands: &[Demand]| self.demand(Rule::MethodFlags, at, flags, demands);
        if name == b"<clinit>" {
            demand(&[(major >= JAVA_7 && !flags.contains(F::STATIC), ALWAYS, "<clinit> must be STATIC")]);
            return F::STATIC;
        }
        let (any, is_abstract) = (|set| flags.intersects(set), flags.contains(F::ABSTRACT));
        let is_strict = (46..JAVA_17).contains(&major) && any(F::STRICT);
        let in_interface = self.is_interface();
        // In an old interface HotSpot overlooks these two, as long as the method is public too.
        let access_since = if in_interface { JAVA_5 } else { ALWAYS };
        let locks_a_value = self.class.is_value_class() && any(F::SYNCHRONIZED) && !any(F::STATIC);
        let (mixes_access, _, one_access) = one_access(flags.0);
        let mut demand = |demands: &[Demand]| self.demand(Rule::MethodFlags, at, flags, demands);
        demand(&[
            (mixes_access, access_since, one_access),
            (locks_a_value, ALWAYS, "an instance method of a value class cannot be SYNCHRONIZED"),
            (
                is_abstract && any(F::STATIC | F::FINAL | F::NATIVE),
                ALWAYS,
                "an abstract method cannot be STATIC, FINAL or NATIVE",
            ),
            (is_abstract && any(F::PRIVATE), access_since, "an abstract method cannot be PRIVATE"),
            (
                is_abstract && (any(F::SYNCHRONIZED) || is_strict),
                JAVA_5,
                "an abstract method cannot be SYNCHRONIZED or STRICT",
            ),
        ]);
        if in_interface && major < JAVA_8 {
            let demanded = "before version 52, a method of an interface must be PUBLIC and ABSTRACT";
            demand(&[(!flags.contains(F::PUBLIC | F::ABSTRACT), ALWAYS, demanded)]);
        } else if in_interface {
            demand(&[
                (!any(F::PUBLIC | F::PRIVATE), ALWAYS, "a method of an interface must be PUBLIC or PRIVATE"),
                (
                    !is_abstract && any(F::FINAL | F::SYNCHRONIZED | F::NATIVE),
                    ALWAYS,
                    "a method of an interface cannot be FINAL, SYNCHRONIZED or NATIVE",
                ),
            ]);
        } else if name == b"<init>" {
            demand(&[
                (
                    any(F::STATIC | F::FINAL | F::SYNCHRONIZED | F::NATIVE | F::ABSTRACT),
                    ALWAYS,
                    "<init> cannot be STATIC, FINAL, SYNCHRONIZED, NATIVE or ABSTRACT",
                ),
                (major >= JAVA_5 && any(F::BRIDGE), ALWAYS, "<init> cannot be a BRIDGE"),
            ]);
        }
        flags
    }
}
