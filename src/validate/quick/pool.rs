//! Sound constants, and the instructions that may use each.

use super::Text;
use crate::flow::reused;
use crate::format::{ConstantIndex, ConstantKind as Kind, Opcode, Utf8Index};
use crate::limits::MAX_DIMENSIONS;
use crate::validate::checker::{Checker, JAVA_5, JAVA_8};
use crate::validate::form::Form;
use crate::validate::pool::MAX_PARAMETER_SLOTS;

const UTF8: u8 = Kind::Utf8.tag();
const INTEGER: u8 = Kind::Integer.tag();
const FLOAT: u8 = Kind::Float.tag();
const CLASS: u8 = Kind::Class.tag();
const STRING: u8 = Kind::String.tag();
const FIELDREF: u8 = Kind::Fieldref.tag();
const METHODREF: u8 = Kind::Methodref.tag();
const INTERFACE_METHODREF: u8 = Kind::InterfaceMethodref.tag();
const NAME_AND_TYPE: u8 = Kind::NameAndType.tag();

const LOAD: u8 = 1;
const ACCESS: u8 = 1 << 1;
const CALL_VIRTUAL: u8 = 1 << 2;
const CALL_SPECIAL: u8 = 1 << 3;
const CALL_STATIC: u8 = 1 << 4;
const TEST: u8 = 1 << 5;
const CREATE: u8 = 1 << 6;
const CREATE_ARRAY: u8 = 1 << 7;

/// The instructions that surely may use a constant.
#[derive(Clone, Copy, Default)]
pub(in crate::validate) struct Operand {
    /// A bit for each group of opcodes.
    pub(super) groups: u8,
    /// The `count` that an `invokeinterface` of it must have; zero if there may be none.
    pub(super) interface_count: u8,
}

impl Operand {
    /// The group of an opcode whose only operand is a constant; zero if it is in none.
    pub(super) const fn group(opcode: Opcode) -> u8 {
        use Opcode::*;
        match opcode {
            Ldc | LdcW => LOAD,
            Getstatic | Putstatic | Getfield | Putfield => ACCESS,
            Invokevirtual => CALL_VIRTUAL,
            Invokespecial => CALL_SPECIAL,
            Invokestatic => CALL_STATIC,
            Checkcast | Instanceof => TEST,
            New => CREATE,
            Anewarray => CREATE_ARRAY,
            _ => 0,
        }
    }

    fn of(groups: u8) -> Self {
        Self { groups, interface_count: 0 }
    }
}

fn index<I: From<u16>>(high: u8, low: u8) -> I {
    u16::from_be_bytes([high, low]).into()
}

impl Checker<'_> {
    /// Notes what may use each constant that is surely sound, and adds the others to `doubtful`.
    ///
    /// It takes the constants kind by kind, since no processor predicts the order of their kinds.
    pub fn sort_out_constants(&mut self, doubtful: &mut Vec<ConstantIndex>) {
        let count = self.pool.count();
        // For each tag, a list that is linked through `next` and ends in zero.
        let (mut firsts, mut next) = ([0; 32], reused!(u16).filled(count.into(), 0));
        for position in (1..count).rev() {
            let tag = self.pool.entry(position).first().map_or(0, |&tag| usize::from(tag) % firsts.len());
            next[usize::from(position)] = std::mem::replace(&mut firsts[tag], position);
        }
        // Tag zero stands for the second slot of a `Long` or `Double`.
        for mut position in firsts.into_iter().skip(1) {
            while position != 0 {
                match self.sound_constant(position) {
                    Some(operand) => self.operands[usize::from(position)] = operand,
                    None => doubtful.push(ConstantIndex(position)),
                }
                position = next[usize::from(position)];
            }
        }
        doubtful.sort_unstable_by_key(|index| index.0);
    }

    /// What may use the entry at `position`, if there is surely no finding on it.
    #[inline(always)]
    fn sound_constant(&mut self, position: u16) -> Option<Operand> {
        match *self.pool.entry(position) {
            [UTF8, ..] => Text::at(self.class, position.into())?.is_plain_ascii().then(Operand::default),
            [INTEGER | FLOAT, ..] => Some(Operand::of(LOAD)),
            [STRING, high, low, ..] => self.has_tag(index(high, low), UTF8).then_some(Operand::of(LOAD)),
            [CLASS, high, low, ..] => self.sound_class(index(high, low)),
            [NAME_AND_TYPE, a, b, c, d, ..] => {
                self.is_sound_member(index(a, b), index(c, d)).then(Operand::default)
            }
            [tag @ FIELDREF..=INTERFACE_METHODREF, a, b, c, d, ..] if self.has_tag(index(a, b), CLASS) => {
                let [NAME_AND_TYPE, a, b, c, d, ..] = *self.pool.entry(index(c, d)) else { return None };
                self.sound_reference(tag, index(a, b), index(c, d))
            }
            _ => None,
        }
    }

    #[inline]
    pub(super) fn has_tag(&self, index: u16, tag: u8) -> bool {
        self.pool.entry(index).first() == Some(&tag)
    }

    #[inline]
    fn sound_class(&mut self, name: Utf8Index) -> Option<Operand> {
        let creations = match self.pool.text(name)?.as_bytes() {
            text @ [b'[', ..] if text.len() > MAX_DIMENSIONS => 0,
            [b'[', ..] => CREATE_ARRAY,
            _ => CREATE | CREATE_ARRAY,
        };
        let load = if self.major >= JAVA_5 { LOAD } else { 0 };
        self.texts.is_sound(name, Form::ClassName).then_some(Operand::of(TEST | creations | load))
    }

    #[inline]
    fn is_sound_member(&mut self, name: Utf8Index, descriptor: Utf8Index) -> bool {
        let text = self.bytes(descriptor);
        if !text.starts_with(b"(") {
            return self.texts.is_sound(name, Form::UnqualifiedName)
                && self.texts.is_sound(descriptor, Form::FieldDescriptor);
        }
        self.texts.is_sound(name, Form::MethodName)
            && self.texts.is_sound(descriptor, Form::MethodDescriptor)
            && (text.len() <= MAX_PARAMETER_SLOTS as usize / 2
                || self.texts.parameters(descriptor).is_some_and(|it| it.slots <= MAX_PARAMETER_SLOTS))
    }

    #[inline]
    fn sound_reference(&mut self, tag: u8, name: Utf8Index, descriptor: Utf8Index) -> Option<Operand> {
        let text = self.pool.text(descriptor)?.as_bytes();
        if tag == FIELDREF {
            return (!text.starts_with(b"(")).then_some(Operand::of(ACCESS));
        }
        match (tag, self.pool.text(name)?.as_bytes()) {
            _ if !text.starts_with(b"(") => None,
            (METHODREF, name @ [b'<', ..]) => {
                (name == b"<init>" && text.ends_with(b"V")).then_some(Operand::of(CALL_SPECIAL))
            }
            (METHODREF, _) => Some(Operand::of(CALL_VIRTUAL | CALL_SPECIAL | CALL_STATIC)),
            (_, [b'<', ..]) => None,
            _ => Some(Operand {
                groups: if self.major >= JAVA_8 { CALL_SPECIAL | CALL_STATIC } else { 0 },
                interface_count: u8::try_from(1 + self.texts.parameters(descriptor)?.slots).ok()?,
            }),
        }
    }
}
