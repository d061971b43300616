//! Fields and methods (JVMS 4.5, 4.6).

use std::collections::HashSet;

use super::Rule;
use super::checker::{Checker, JAVA_7};
use super::text::Form;
use crate::format::{FieldInfo, MethodFlags, MethodInfo, Utf8Index};

impl<'a> Checker<'a> {
    pub fn check_members(&mut self) {
        let class = self.class;
        let mut seen = HashSet::with_capacity(class.fields.len().max(class.methods.len()));
        for (at, field) in self.rows(&class.fields) {
            self.in_member(field.name_index, field.descriptor_index, |this| {
                if !this.is_new(&mut seen, field.name_index, field.descriptor_index) {
                    this.error(
                        Rule::DuplicateField,
                        at,
                        "an earlier field has this name and descriptor; one must differ",
                    );
                }
                this.check_field(at, &field);
            });
        }
        seen.clear();
        for (at, method) in self.rows(&class.methods) {
            self.in_member(method.name_index, method.descriptor_index, |this| {
                if !this.is_new(&mut seen, method.name_index, method.descriptor_index) {
                    this.error(
                        Rule::DuplicateMethod,
                        at,
                        "an earlier method has this name and descriptor; one must differ",
                    );
                }
                this.check_method(at, &method);
            });
        }
    }

    fn is_new(&mut self, seen: &mut HashSet<(u16, u16)>, name: Utf8Index, descriptor: Utf8Index) -> bool {
        self.texts.identity(name).zip(self.texts.identity(descriptor)).is_none_or(|key| seen.insert(key))
    }

    fn check_field(&mut self, at: usize, field: &FieldInfo<'a>) {
        self.check_field_flags(at, field.access_flags);
        self.text(at + 2, "name_index", field.name_index, Form::UnqualifiedName);
        self.text(at + 4, "descriptor_index", field.descriptor_index, Form::FieldDescriptor);
    }

    fn check_method(&mut self, at: usize, method: &MethodInfo<'a>) {
        let (name, descriptor) = (self.bytes(method.name_index), method.descriptor_index);
        let flags = self.check_method_flags(at, method.access_flags, name);
        self.text(at + 2, "name_index", method.name_index, Form::MethodName);
        if self.text(at + 4, "descriptor_index", descriptor, Form::MethodDescriptor) {
            self.check_initializer(at, name, self.bytes(descriptor));
        }
        let receiver = u32::from(!flags.contains(MethodFlags::STATIC));
        if let Some(parameters) = self.texts.parameters(descriptor) {
            self.check_parameter_slots(at + 4, receiver + parameters.slots);
        }
    }

    fn check_initializer(&mut self, at: usize, name: &[u8], descriptor: &[u8]) {
        let message = match name {
            b"<init>" if self.is_interface() => "an interface cannot have <init>",
            b"<init>" | b"<clinit>" if !descriptor.ends_with(b"V") => "an initializer must return void",
            b"<clinit>" if self.major >= JAVA_7 && descriptor != b"()V" => "<clinit> cannot have parameters",
            _ => return,
        };
        self.error(Rule::Initializer, at, message);
    }
}
