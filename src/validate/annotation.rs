//! Annotations and their values (JVMS 4.7.16 to 4.7.22), which HotSpot leaves to reflection.

use super::Rule;
use super::checker::Checker;
use super::form::Form;
use crate::format::{
    Annotation, Attribute, ConstantKind, ElementValue, Location, Table, Utf8Index, element_value,
};
use crate::grammar::BaseType;

/// The `u2` that `bytes` start with, and the rest.
fn split_u2(bytes: &[u8]) -> Option<(u16, &[u8])> {
    bytes.split_first_chunk().map(|(&number, rest)| (u16::from_be_bytes(number), rest))
}

impl<'a> Checker<'a> {
    /// Checks `attribute` if it holds annotations. Their rules are the same wherever it stands.
    #[inline(always)]
    pub fn check_annotations(&mut self, attribute: &Attribute<'a>, location: Location) {
        match attribute {
            Attribute::RuntimeVisibleAnnotations(table) | Attribute::RuntimeInvisibleAnnotations(table) => {
                self.check_annotation_table(table);
            }
            Attribute::RuntimeVisibleParameterAnnotations(body)
            | Attribute::RuntimeInvisibleParameterAnnotations(body) => {
                body.parameters.iter().for_each(|table| self.check_annotation_table(&table));
            }
            Attribute::RuntimeVisibleTypeAnnotations(table)
            | Attribute::RuntimeInvisibleTypeAnnotations(table) => {
                for (at, entry) in self.rows(table) {
                    self.check_type_annotation(at, &entry, location);
                    self.check_annotation(&entry.annotation);
                }
            }
            _ => {}
        }
    }

    fn check_annotation_table(&mut self, table: &Table<'a, Annotation<'a>>) {
        table.iter().for_each(|annotation| self.check_annotation(&annotation));
    }

    fn check_annotation(&mut self, annotation: &Annotation<'a>) {
        let pairs = &annotation.element_value_pairs;
        self.check_annotation_type(self.start(pairs) - 4, annotation.type_index);
        self.check_values(pairs.as_bytes().unwrap_or_default(), pairs.len() as u16, true);
    }

    fn check_annotation_type(&mut self, at: usize, index: Utf8Index) {
        self.check_named_type(Rule::AnnotationType, at, "type_index", index);
    }

    /// Checks the `element_value` at `at`, which is known to decode.
    pub fn check_default_value(&mut self, at: usize) {
        self.check_values(&self.class.source()[at..], 1, false);
    }

    /// Checks `count` values or pairs, and gives the bytes after them.
    ///
    /// They have been decoded once, which bounds the depth. Iterating their tables would decode each
    /// value again for every level above it, so this steps over the two nesting tags itself.
    fn check_values(&mut self, mut rest: &'a [u8], count: u16, are_named: bool) -> Option<&'a [u8]> {
        for _ in 0..count {
            if are_named {
                let (at, name);
                (at, (name, rest)) = (self.offset(rest), split_u2(rest)?);
                self.expect(
                    Rule::ElementValue,
                    at,
                    "element_name_index",
                    Utf8Index(name),
                    &[ConstantKind::Utf8],
                );
            }
            let at = self.offset(rest) + 1;
            rest = match rest.split_first()? {
                (b'[', array) => {
                    split_u2(array).and_then(|(count, values)| self.check_values(values, count, false))?
                }
                (b'@', annotation) => {
                    let (type_index, annotation) = split_u2(annotation)?;
                    self.check_annotation_type(at, Utf8Index(type_index));
                    split_u2(annotation).and_then(|(count, pairs)| self.check_values(pairs, count, true))?
                }
                _ => self.check_flat_value(at, rest)?,
            };
        }
        Some(rest)
    }

    fn check_flat_value(&mut self, at: usize, bytes: &'a [u8]) -> Option<&'a [u8]> {
        const RULE: Rule = Rule::ElementValue;
        let (rest, value) = element_value(bytes).ok()?;
        match value {
            ElementValue::Primitive(base, index) => {
                self.expect(RULE, at, base.keyword(), index, &[constant_kind(base)]);
            }
            ElementValue::String(index) => {
                _ = self.expect(RULE, at, "a string", index, &[ConstantKind::Utf8])
            }
            ElementValue::Enum { type_name_index, const_name_index } => {
                self.check_named_type(RULE, at, "type_name_index", type_name_index);
                self.expect(RULE, at + 2, "const_name_index", const_name_index, &[ConstantKind::Utf8]);
            }
            ElementValue::Class(index) if self.bytes(index) != b"V" => {
                self.check_named_type(RULE, at, "class_info_index", index);
            }
            _ => {}
        }
        Some(rest)
    }

    fn check_named_type(&mut self, rule: Rule, at: usize, item: &str, index: Utf8Index) {
        if !self.texts.is_sound(index, Form::FieldDescriptor)
            && self.expect(rule, at, item, index, &[ConstantKind::Utf8])
        {
            self.form(rule, at, index, Form::FieldDescriptor);
        }
    }
}

/// The kind of constant that holds a value of this type (tables 4.7.2-A and 4.7.16.1-A).
pub(super) fn constant_kind(base: BaseType) -> ConstantKind {
    match base {
        BaseType::Long => ConstantKind::Long,
        BaseType::Float => ConstantKind::Float,
        BaseType::Double => ConstantKind::Double,
        _ => ConstantKind::Integer,
    }
}
