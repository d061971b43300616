//! What a dynamic call site or constant stands for, where its bootstrap method is well known.

use std::fmt::{self, Display, Formatter};

use super::Listing;
use super::constant::{java_type, start_of};
use crate::Mutf8;
use crate::grammar::MethodDescriptor;
use crate::resolve::{BootstrapRef, ConstantRef, DynamicRef};

/// In the recipe of a concatenation, these stand for an operand and for a further static argument.
const OPERAND: u8 = 1;
const CONSTANT: u8 = 2;

impl Listing<'_> {
    pub(super) fn write_call_site(&self, f: &mut Formatter<'_>, site: DynamicRef<'_>) -> fmt::Result {
        self.write_resolved(f, ConstantRef::InvokeDynamic(site))?;
        let Some(row) = self.bootstraps.get(site.bootstrap_method) else { return Ok(()) };
        let Ok(handle) = row.method() else { return Ok(()) };
        let argument = |index| row.arguments().nth(index).and_then(Result::ok);
        let factory = handle.member;
        f.write_str("  // ")?;
        match (factory.class_name.as_bytes(), argument(0), argument(1)) {
            (b"java/lang/invoke/LambdaMetafactory", _, Some(ConstantRef::MethodHandle(target))) => {
                write!(f, "lambda -> {}", self.member(target.member))
            }
            (b"java/lang/invoke/StringConcatFactory", Some(ConstantRef::String(recipe)), _) => {
                self.write_recipe(f, recipe, site.descriptor, row)
            }
            _ => write!(f, "{}.{}", self.java_class(factory.class_name), self.name(factory.name)),
        }
    }

    /// As in `"at " + {int} + ": " + {String}`.
    fn write_recipe(
        &self,
        f: &mut Formatter<'_>,
        recipe: Mutf8<'_>,
        descriptor: Mutf8<'_>,
        row: &BootstrapRef<'_>,
    ) -> fmt::Result {
        let descriptor = self.whole(descriptor).unwrap_or_default();
        let types = MethodDescriptor::parse(&descriptor).map(|it| it.parameters).unwrap_or_default();
        let (mut types, mut constants) = (types.iter(), row.argument_indices().skip(1));
        let start = self.options.max_value_length.and_then(|limit| start_of(recipe, limit));
        let is_tag = |byte: &u8| matches!(*byte, OPERAND | CONSTANT);
        let parts = start.unwrap_or(recipe).as_bytes().chunk_by(|a, b| !is_tag(a) && !is_tag(b));
        for (index, part) in parts.enumerate() {
            f.write_str(if index > 0 { " + " } else { "" })?;
            match part {
                [OPERAND] => match types.next() {
                    Some(ty) => write!(f, "{{{}}}", java_type(ty, true)),
                    None => f.write_str("{?}"),
                },
                [CONSTANT] => match constants.next() {
                    Some(index) => self.write_constant(f, index),
                    None => f.write_str("?"),
                },
                text => ConstantRef::String(Mutf8::new(text)).fmt(f),
            }?;
        }
        match recipe.as_bytes().len() {
            0 => f.write_str("\"\""),
            length if start.is_some() => write!(f, "... /* {length} bytes */"),
            _ => Ok(()),
        }
    }
}
