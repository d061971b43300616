//! The constant pool (JVMS 4.4).

use super::Rule;
use super::checker::{Checker, JAVA_8};
use super::form::Form;
use crate::flow::reused;
use crate::format::{
    Constant, ConstantIndex, ConstantKind as Kind, MethodHandleInfo, NameAndTypeInfo, ReferenceKind,
    Utf8Index,
};
use crate::{Mutf8, Mutf8Error};

/// The slots that the parameters of a method may take.
pub(super) const MAX_PARAMETER_SLOTS: u32 = 255;

/// The last version in which HotSpot lets a character take more bytes than it needs.
const LAST_WITH_OVERLONG_UTF8: u16 = 47;

impl Checker<'_> {
    pub fn check_pool(&mut self) {
        let mut doubtful = reused!(ConstantIndex);
        if self.is_plain() {
            doubtful.extend((1..self.pool.count()).map(ConstantIndex));
        } else {
            self.sort_out_constants(&mut doubtful);
        }
        doubtful.iter().for_each(|&index| self.check_entry(index));
    }

    #[inline(never)]
    fn check_entry(&mut self, index: ConstantIndex) {
        let pool = self.pool;
        // The second slot of a `Long` or `Double` has no entry.
        let Some(constant) = pool.kind(index).and_then(|_| pool.get(index).ok()) else { return };
        let (at, kind) = (pool.offset(index).unwrap_or_default(), constant.kind());
        if kind == Kind::Dynamic && self.is_module {
            let message = format_args!("{index} is a {kind}, which the module system cannot read");
            self.error(Rule::ConstantKind, at, message);
        } else if self.major < kind.since().major && kind.since().major > 45 {
            let since = kind.since().major;
            self.error_if(
                !self.is_module,
                Rule::ConstantKind,
                at,
                format_args!("{index} is a {kind}, which needs version {since}"),
            );
        } else if matches!(kind, Kind::Module | Kind::Package) && !self.is_module {
            self.error(
                Rule::ConstantKind,
                at,
                format_args!("{index} is a {kind}, which only a module may have"),
            );
        }
        if usize::from(index.0) + kind.slots() > pool.count().into() {
            self.error_if(
                !self.is_module,
                Rule::PoolCount,
                at,
                format_args!("{index} is a {kind} and takes two slots, but the pool ends after one"),
            );
        }
        // The module system decodes all text, but follows only the indices that it needs.
        self.enforced_if(!self.is_module || kind == Kind::Utf8, |this| {
            this.check_constant(at, index, constant)
        });
    }

    pub fn check_constant(&mut self, at: usize, index: ConstantIndex, constant: Constant<'_>) {
        match constant {
            Constant::Utf8(text) => self.check_utf8(at + 3, text),
            Constant::Class(name) => _ = self.text(at + 1, "name_index", name, Form::ClassName),
            Constant::Module(name) => _ = self.text(at + 1, "name_index", name, Form::ModuleName),
            Constant::Package(name) => _ = self.text(at + 1, "name_index", name, Form::PackageName),
            Constant::String(text) => _ = self.index(at + 1, "string_index", text, Kind::Utf8),
            Constant::MethodType(descriptor) => self.check_referenced_descriptor(at + 1, descriptor),
            Constant::NameAndType(info) => self.check_name_and_type(at, info),
            Constant::MethodHandle(info) => self.check_method_handle(at, info),
            Constant::Fieldref(info) | Constant::Methodref(info) | Constant::InterfaceMethodref(info) => {
                self.index(at + 1, "class_index", info.class_index, Kind::Class);
                self.index(at + 3, "name_and_type_index", info.name_and_type_index, Kind::NameAndType);
                self.check_member(Rule::MemberReference, at, index, constant.kind());
            }
            Constant::Dynamic(info) | Constant::InvokeDynamic(info) => {
                self.index(at + 3, "name_and_type_index", info.name_and_type_index, Kind::NameAndType);
                self.dynamic_constants.push(index);
                self.check_member(Rule::Dynamic, at, index, constant.kind());
            }
            Constant::Integer(_) | Constant::Float(_) | Constant::Long(_) | Constant::Double(_) => {}
        }
    }

    pub fn check_utf8(&mut self, at: usize, text: Mutf8<'_>) {
        match text.check() {
            Err(Mutf8Error::Overlong(position)) => {
                let message = "a character takes more bytes than it needs; only NUL may";
                self.error_if(
                    self.major > LAST_WITH_OVERLONG_UTF8 && !self.is_module,
                    Rule::Utf8,
                    at + position,
                    message,
                );
            }
            Err(Mutf8Error::Malformed(position)) => {
                let byte = text.as_bytes()[position];
                let message =
                    "starts no character of modified UTF-8, which has no zero byte and no four-byte form";
                self.error_if(
                    byte != 0 || !self.is_module,
                    Rule::Utf8,
                    at + position,
                    format_args!("byte {byte:#04x} {message}"),
                );
            }
            _ => {}
        }
    }

    fn check_name_and_type(&mut self, at: usize, info: NameAndTypeInfo) {
        if self.is_for_method(info) {
            self.text(at + 1, "name_index", info.name_index, Form::MethodName);
            self.check_referenced_descriptor(at + 3, info.descriptor_index);
        } else {
            self.text(at + 1, "name_index", info.name_index, Form::UnqualifiedName);
            self.text(at + 3, "descriptor_index", info.descriptor_index, Form::FieldDescriptor);
        }
    }

    fn check_referenced_descriptor(&mut self, at: usize, descriptor: Utf8Index) {
        self.text(at, "descriptor_index", descriptor, Form::MethodDescriptor);
        // One byte of text makes two slots at most, so a short descriptor needs no counting.
        if self.bytes(descriptor).len() > MAX_PARAMETER_SLOTS as usize / 2 {
            let slots = self.texts.parameters(descriptor).map_or(0, |it| it.slots);
            self.enforced_if(false, |this| this.check_parameter_slots(at, slots));
        }
    }

    pub fn check_parameter_slots(&mut self, at: usize, slots: u32) {
        if slots > MAX_PARAMETER_SLOTS {
            let message =
                format_args!("the parameters take {slots} slots; at most {MAX_PARAMETER_SLOTS} are allowed");
            self.error(Rule::ParameterLimit, at, message);
        }
    }

    /// The name and descriptor of a reference, a dynamic constant or a call site.
    fn check_member(&mut self, rule: Rule, at: usize, index: ConstantIndex, kind: Kind) {
        let Some(member) = self.member_of(index) else { return };
        let (name, descriptor) = (self.quote(member.name_index), self.quote(member.descriptor_index));
        let needs_method = !matches!(kind, Kind::Fieldref | Kind::Dynamic);
        if self.is_for_method(member) != needs_method {
            let needed = if needs_method { "method" } else { "field" };
            self.error(
                rule,
                at,
                format_args!("{kind} {index} has \"{descriptor}\"; it needs a {needed} descriptor"),
            );
        } else if kind == Kind::Methodref && name.bytes() == b"<clinit>" {
            self.error(
                rule,
                at,
                format_args!("{kind} {index} names <clinit>; of the special names only <init> is allowed"),
            );
        } else if kind == Kind::Methodref && name.bytes() == b"<init>" && !descriptor.bytes().ends_with(b"V")
        {
            self.error(
                rule,
                at,
                format_args!("{kind} {index} names <init>{descriptor}, which must return void"),
            );
        }
    }

    fn check_method_handle(&mut self, at: usize, info: MethodHandleInfo) {
        use ReferenceKind as Ref;
        let kind = info.reference_kind;
        let Some(kind_name) = kind.name() else {
            return self.error(
                Rule::MethodHandle,
                at + 1,
                format_args!("reference_kind is {}; it must be 1 to 9", kind.0),
            );
        };
        let targets: &[Kind] = match kind {
            Ref::GET_FIELD | Ref::GET_STATIC | Ref::PUT_FIELD | Ref::PUT_STATIC => &[Kind::Fieldref],
            Ref::INVOKE_STATIC | Ref::INVOKE_SPECIAL => self.direct_call_targets(),
            Ref::INVOKE_INTERFACE => &[Kind::InterfaceMethodref],
            _ => &[Kind::Methodref],
        };
        if !self.expect(Rule::MethodHandle, at + 2, kind_name, info.reference_index, targets)
            || targets == [Kind::Fieldref]
        {
            return;
        }
        let Some(member) = self.member_of(info.reference_index.into()) else { return };
        let name = self.quote(member.name_index);
        if kind == Ref::NEW_INVOKE_SPECIAL {
            if name.bytes() != b"<init>" {
                self.error(
                    Rule::MethodHandle,
                    at + 2,
                    format_args!("{kind_name} names \"{name}\"; it must name <init>"),
                );
            }
        } else if name.bytes() == b"<init>" || name.bytes() == b"<clinit>" {
            let refuses = name.bytes() == b"<init>" && kind != Ref::INVOKE_INTERFACE;
            let message = format_args!("{kind_name} names {name}; it must name an ordinary method");
            self.error_if(refuses, Rule::MethodHandle, at + 2, message);
        }
    }

    /// What `invokestatic`, `invokespecial` and their handles may call.
    pub fn direct_call_targets(&self) -> &'static [Kind] {
        if self.major >= JAVA_8 { &[Kind::Methodref, Kind::InterfaceMethodref] } else { &[Kind::Methodref] }
    }

    pub fn is_for_method(&self, info: NameAndTypeInfo) -> bool {
        self.bytes(info.descriptor_index).starts_with(b"(")
    }

    /// The `NameAndType` that the constant is or has, if its two texts exist.
    pub fn member_of(&self, index: ConstantIndex) -> Option<NameAndTypeInfo> {
        let index = match self.pool.get(index).ok()? {
            Constant::Fieldref(info) | Constant::Methodref(info) | Constant::InterfaceMethodref(info) => {
                info.name_and_type_index.into()
            }
            Constant::Dynamic(info) | Constant::InvokeDynamic(info) => info.name_and_type_index.into(),
            _ => index,
        };
        let Ok(Constant::NameAndType(info)) = self.pool.get(index) else { return None };
        self.pool.text(info.name_index).and(self.pool.text(info.descriptor_index)).map(|_| info)
    }
}
