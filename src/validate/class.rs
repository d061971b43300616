//! The `ClassFile` structure itself (JVMS 4.1).

use super::Rule;
use super::checker::{Checker, JAVA_12, JAVA_25};
use crate::flow::reused;
use crate::format::Utf8Index;

pub(super) const VERSION_OFFSET: usize = 4;

/// At two releases a year, version 100 is due in 2041. Until then it is a sign of damage.
const IMPLAUSIBLE_MAJOR: u16 = 100;

const OBJECT: &[u8] = b"java/lang/Object";

impl Checker<'_> {
    pub fn check_version(&mut self) {
        let (version, at) = (self.class.version, VERSION_OFFSET);
        if !(45..IMPLAUSIBLE_MAJOR).contains(&version.major) {
            let message = format_args!("no Java has version {version}; Java 1.1 to 25 have 45 to {JAVA_25}");
            self.error(Rule::Version, at, message);
        } else if version.major >= JAVA_12 && version.minor != 0 && !version.is_preview() {
            let message =
                format_args!("the version is {version}; from 56 on, the minor version must be 0 or 65535");
            self.error(Rule::Version, at, message);
        } else if version.major > JAVA_25 {
            let message = format_args!(
                "version {version} needs Java {}; it is checked by the rules of Java 25",
                version.major - 44
            );
            self.warning(Rule::NewerVersion, at, message);
        }
    }

    pub fn check_class(&mut self) {
        self.check_pool();
        self.check_trailing_bytes();
        if self.is_module {
            return self.check_module();
        }
        self.check_class_flags(self.flags_offset());
        self.check_supertypes();
        self.check_members();
        self.check_class_attributes();
        self.check_placement();
    }

    /// Where `access_flags` stands; `this_class`, `super_class` and `interfaces_count` follow it.
    pub fn flags_offset(&self) -> usize {
        self.start(&self.class.interfaces).saturating_sub(8)
    }

    fn check_trailing_bytes(&mut self) {
        let extra = self.class.trailing_bytes;
        if !extra.is_empty() {
            let length = extra.len();
            let message =
                format_args!("the file goes on for {length} bytes; it must end with its last attribute");
            // The module system stops reading at the last attribute.
            self.error_if(!self.is_module, Rule::TrailingBytes, self.offset(extra), message);
        }
    }

    fn check_supertypes(&mut self) {
        let (class, at) = (self.class, self.flags_offset());
        let this = self.class_index(at + 2, "this_class", class.this_class);
        if let Some(name) = this.filter(|&name| self.bytes(name).starts_with(b"[")) {
            self.error(
                Rule::ThisClass,
                at + 2,
                format_args!("the class is \"{}\"; it cannot be an array", self.quote(name)),
            );
        }
        match class.super_class.map(|index| self.class_index(at + 4, "super_class", index)) {
            None if this.is_some_and(|name| self.bytes(name) != OBJECT) => {
                self.error(
                    Rule::SuperClass,
                    at + 4,
                    "there is no superclass; only java/lang/Object has none",
                );
            }
            Some(Some(name)) if self.is_interface() && self.bytes(name) != OBJECT => {
                let name = self.quote(name);
                let message = format_args!(
                    "the superclass is \"{name}\"; that of an interface must be java/lang/Object"
                );
                self.error(Rule::SuperClass, at + 4, message);
            }
            Some(Some(name)) => self.check_supertype(Rule::SuperClass, at + 4, name, this),
            _ => {}
        }
        if !class.interfaces.is_empty() && this.is_some_and(|name| self.bytes(name) == OBJECT) {
            self.error(Rule::Interfaces, at + 6, "java/lang/Object cannot implement an interface");
        }
        let (mut seen, mut names) = (self.nothing_seen(class.interfaces.len()), reused!(Utf8Index));
        for (at, index) in self.rows(&class.interfaces) {
            let Some(name) = self.class_index(at, "an interface", index) else { continue };
            self.check_supertype(Rule::Interfaces, at, name, this);
            if self.repeats(&mut seen, (name, name), || names.iter().map(|&name| (name, name))) {
                self.error(
                    Rule::Interfaces,
                    at,
                    format_args!("\"{}\" is listed again; once is allowed", self.quote(name)),
                );
            }
            names.push(name);
        }
    }

    fn check_supertype(&mut self, rule: Rule, at: usize, name: Utf8Index, this: Option<Utf8Index>) {
        if self.bytes(name).starts_with(b"[") {
            self.error(
                rule,
                at,
                format_args!("a supertype is \"{}\"; it cannot be an array", self.quote(name)),
            );
        } else if this.is_some_and(|this| self.texts.are_equal(this, name)) {
            self.error(rule, at, format_args!("\"{}\" cannot be its own supertype", self.quote(name)));
        }
    }
}
