//! The broken parts of a class that its declaration has no need of.

use std::collections::HashSet;

use super::context::Context;
use crate::format::{AttributeKind, ConstantIndex, Location};
use crate::resolve::{AttributeRef, Attributes};
use crate::{ClassFile, Error, work};

/// The steps of work for decoding one byte of attributes or code.
const DECODING_COST: usize = 4;

impl ClassFile<'_> {
    /// The error of each attribute that does not decode. With `with_code`, these are followed by the first
    /// broken instruction of each method, and by the broken constants that code and bootstrap methods use.
    ///
    /// The errors are made as they are asked for: a class can have millions.
    /// For the command; it may change in any release.
    #[doc(hidden)]
    pub fn decoding_errors(&self, with_code: bool) -> impl Iterator<Item = Error> {
        work::charge(DECODING_COST * self.source().len());
        let in_attributes = self.all_attributes().filter_map(|it| it.decode().err());
        let in_code = with_code.then(|| self.code_errors()).into_iter().flatten();
        in_attributes.chain(in_code).inspect(|_| work::charge(128))
    }

    /// At most one error for each method and each constant.
    fn code_errors(&self) -> Vec<Error> {
        work::charge(DECODING_COST * self.source().len());
        let (mut errors, mut is_used) = (Vec::new(), vec![false; self.constant_pool.count().into()]);
        let mut mark = |index: ConstantIndex| {
            if is_used.len() <= index.0.into() {
                is_used.resize(1 << u16::BITS, false);
            }
            is_used[usize::from(index.0)] = true;
        };
        for code in self.methods().filter_map(|method| method.code().ok()?) {
            for instruction in code.instructions() {
                match instruction {
                    Ok(instruction) => instruction.constant().into_iter().for_each(&mut mark),
                    Err(error) => errors.push(error),
                }
            }
            code.exception_table().iter().filter_map(|it| it.catch_type).for_each(|it| mark(it.into()));
        }
        let bootstraps = self.bootstraps().unwrap_or_default();
        bootstraps.iter().flat_map(|it| it.argument_indices()).for_each(mark);
        errors.extend(bootstraps.iter().find_map(|it| it.method().err()));
        let used = (0..=u16::MAX).zip(is_used).filter(|&(_, is_used)| is_used);
        errors.extend(used.filter_map(|(index, _)| self.constant(ConstantIndex(index)).err()));
        errors
    }
}

impl Context<'_> {
    /// Adds the errors that the options ask for, after all else is resolved.
    pub(super) fn report_undecodable(&self) {
        let (class, known) = (self.class, HashSet::<_>::from_iter(self.reported()));
        let report = |error: Error| {
            if !known.contains(&(error.offset(), error.kind())) {
                self.report(error);
            }
        };
        let check = |attributes| {
            let unread = unread(attributes).take_while(|_| self.budget.left() > 0);
            unread.filter_map(|it| it.decode().err()).for_each(report);
        };
        if self.options.attribute_errors {
            work::charge(DECODING_COST * class.source().len());
            check(class.attributes());
            class
                .record_components()
                .ok()
                .flatten()
                .into_iter()
                .flatten()
                .for_each(|it| check(it.attributes()));
            class.fields().for_each(|field| check(field.attributes()));
            for method in class.methods() {
                check(method.attributes());
                method.code().into_iter().flatten().for_each(|code| check(code.attributes()));
            }
        }
        if self.options.code_errors {
            class.code_errors().into_iter().for_each(report);
        }
    }
}

/// The attributes but for the large ones that a declaration has decoded already.
fn unread(attributes: Attributes<'_>) -> impl Iterator<Item = AttributeRef<'_>> {
    use AttributeKind::*;
    let mut has_seen_code = false;
    attributes.filter(move |attribute| match attribute.kind() {
        Some(RuntimeVisibleAnnotations | RuntimeInvisibleAnnotations) => false,
        Some(RuntimeVisibleTypeAnnotations | RuntimeInvisibleTypeAnnotations) => false,
        Some(Code) if attribute.location() == Location::Method => std::mem::replace(&mut has_seen_code, true),
        _ => true,
    })
}
