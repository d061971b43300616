//! Fields and methods (JVMS 4.5, 4.6), with their attributes.

use super::Rule;
use super::annotation::constant_kind;
use super::checker::{Checker, JAVA_7};
use super::form::Form;
use super::text::Parameters;
use crate::format::{
    Attribute, AttributeKind, ConstantIndex, ConstantKind, FieldFlags, FieldInfo, Location, MethodFlags,
    MethodInfo, Utf8Index, code_attribute,
};
use crate::grammar::BaseType;

/// The local variables that a method starts with.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub has_receiver: bool,
    pub parameters: Parameters,
}

impl Entry {
    pub fn slots(self) -> u32 {
        u32::from(self.has_receiver) + self.parameters.slots
    }
}

impl<'a> Checker<'a> {
    pub fn check_members(&mut self) {
        let class = self.class;
        let mut seen = self.nothing_seen(class.fields.len());
        for (position, (at, field)) in self.rows(&class.fields).enumerate() {
            let earlier =
                || class.fields.parsed().take(position).map(|it| (it.name_index, it.descriptor_index));
            self.in_member(field.name_index, field.descriptor_index, |this| {
                if this.repeats(&mut seen, (field.name_index, field.descriptor_index), earlier) {
                    let message = "an earlier field has this name and descriptor; one must differ";
                    this.error(Rule::DuplicateField, at, message);
                }
                this.check_field(at, &field);
            });
        }
        drop(seen);
        let mut seen = self.nothing_seen(class.methods.len());
        for (position, (at, method)) in self.rows(&class.methods).enumerate() {
            let earlier =
                || class.methods.parsed().take(position).map(|it| (it.name_index, it.descriptor_index));
            self.in_member(method.name_index, method.descriptor_index, |this| {
                if this.repeats(&mut seen, (method.name_index, method.descriptor_index), earlier) {
                    let message = "an earlier method has this name and descriptor; one must differ";
                    this.error(Rule::DuplicateMethod, at, message);
                }
                this.check_method(at, &method);
            });
        }
    }

    fn check_field(&mut self, at: usize, field: &FieldInfo<'a>) {
        let descriptor = field.descriptor_index;
        self.check_field_flags(at, field.access_flags);
        self.text(at + 2, "name_index", field.name_index, Form::UnqualifiedName);
        self.text(at + 4, "descriptor_index", descriptor, Form::FieldDescriptor);
        let is_static = field.access_flags.contains(FieldFlags::STATIC);
        let ignored = (!is_static).then_some(AttributeKind::ConstantValue);
        self.check_attributes_with(
            |_, _, _| false,
            ignored,
            &field.attributes,
            Location::Field,
            |this, at, attribute| match attribute {
                Attribute::ConstantValue(value) if is_static => {
                    this.check_constant_value(at, value, descriptor)
                }
                Attribute::Signature(index) => {
                    this.check_member_signature(at, index, Form::FieldSignature, descriptor)
                }
                _ => {}
            },
        );
    }

    fn check_constant_value(&mut self, at: usize, value: ConstantIndex, descriptor: Utf8Index) {
        let kind = match *self.bytes(descriptor) {
            [base] => BaseType::from_descriptor(base.into()).map(constant_kind),
            ref text => (text == b"Ljava/lang/String;").then_some(ConstantKind::String),
        };
        match kind {
            Some(kind) => _ = self.expect(Rule::ConstantValue, at, "constantvalue_index", value, &[kind]),
            None => self.error(
                Rule::ConstantValue,
                at,
                "the field has a ConstantValue; only a primitive or a String may",
            ),
        }
    }

    fn check_method(&mut self, at: usize, method: &MethodInfo<'a>) {
        let (name, descriptor) = (self.bytes(method.name_index), method.descriptor_index);
        let flags = self.check_method_flags(at, method.access_flags, name);
        self.text(at + 2, "name_index", method.name_index, Form::MethodName);
        if self.text(at + 4, "descriptor_index", descriptor, Form::MethodDescriptor) {
            self.check_initializer(at, name, self.bytes(descriptor));
        }
        let has_receiver = !flags.contains(MethodFlags::STATIC);
        let entry = self.texts.parameters(descriptor).map(|parameters| Entry { has_receiver, parameters });
        self.check_parameter_slots(at + 4, entry.map_or(0, Entry::slots));
        let count = entry.map(|entry| usize::from(entry.parameters.count));

        let kinds = self.check_attributes_with(
            |this, kind, body| this.check_usual_attribute(kind, body, descriptor, entry),
            None,
            &method.attributes,
            Location::Method,
            |this, at, attribute| match attribute {
                Attribute::Code(code) => this.check_code(at, &code, entry),
                Attribute::Exceptions(classes) => this.check_class_list("a thrown class", &classes),
                Attribute::Signature(index) => {
                    this.check_member_signature(at, index, Form::MethodSignature, descriptor)
                }
                Attribute::AnnotationDefault(_) => this.check_default_value(at),
                Attribute::MethodParameters(body) => {
                    this.enforced_if(false, |this| this.check_parameter_rows(at, &body, count))
                }
                Attribute::RuntimeVisibleParameterAnnotations(body) => {
                    this.check_annotated_count(at, body.parameters.len(), count, Some(name));
                }
                Attribute::RuntimeInvisibleParameterAnnotations(body) => {
                    this.check_annotated_count(at, body.parameters.len(), count, None);
                }
                _ => {}
            },
        );
        match (kinds.has(AttributeKind::Code), flags.intersects(MethodFlags::ABSTRACT | MethodFlags::NATIVE))
        {
            (true, true) => {
                self.error(Rule::CodePresence, at, "the method has Code; an abstract or native one cannot")
            }
            (false, false) => self.error(
                Rule::CodePresence,
                at,
                "the method has no Code; only an abstract or native one may lack it",
            ),
            _ => {}
        }
    }

    /// Checks the two attributes that most methods have, without making an `Attribute` of them.
    /// It says whether it did, which it does only if their length is right.
    #[inline(always)]
    fn check_usual_attribute(
        &mut self,
        kind: AttributeKind,
        body: &'a [u8],
        descriptor: Utf8Index,
        entry: Option<Entry>,
    ) -> bool {
        let at = self.offset(body);
        match (kind, body) {
            (AttributeKind::Code, _) => {
                let Ok(([], code)) = code_attribute(body) else { return false };
                self.check_code(at, &code, entry);
            }
            (AttributeKind::Signature, &[high, low]) => {
                let index = Utf8Index(u16::from_be_bytes([high, low]));
                self.check_member_signature(at, index, Form::MethodSignature, descriptor);
            }
            _ => return false,
        }
        true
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
