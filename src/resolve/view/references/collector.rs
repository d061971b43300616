//! Gathers references within a budget, and follows constants to them.

use std::borrow::Cow;

use super::{Reference, Referent, Usage};
use crate::format::{Constant, ConstantIndex, Utf8Index};
use crate::grammar::{FieldType, MethodDescriptor};
use crate::limits::max_resolved_size;
use crate::resolve::view::tree::Tree;
use crate::resolve::{Attributes, BootstrapRef};
use crate::{ClassFile, Error, ErrorKind, Mutf8, Result, work};

const MAX_ERRORS: usize = 100;

/// The steps of work for a byte of the class, a byte of text that is parsed, and a constant that is followed.
const CLASS_STEPS: usize = 28;
const TEXT_STEPS: usize = 8;
const CONSTANT_STEPS: usize = 16;

pub(super) struct Collector<'c> {
    pub class: &'c ClassFile<'c>,
    pub usage: Usage,
    pub code_offset: Option<u32>,
    member: Option<(Mutf8<'c>, Mutf8<'c>)>,
    found: Vec<Result<Reference<'c>>>,
    errors: usize,
    /// One text can serve every member, and one bootstrap method every instruction.
    spent: usize,
    budget: usize,
    bootstraps: Vec<BootstrapRef<'c>>,
    /// For each constant, the last walk that reached it, counted from 1.
    reached_by: Vec<usize>,
    walk: usize,
}

impl<'c> Collector<'c> {
    pub fn new(class: &'c ClassFile<'c>) -> Self {
        Self {
            class,
            usage: Usage::Superclass,
            code_offset: None,
            member: None,
            found: Vec::new(),
            errors: 0,
            spent: 0,
            budget: max_resolved_size(class.source().len()),
            // A broken attribute is reported in its turn.
            bootstraps: class.bootstraps().unwrap_or_default(),
            reached_by: vec![0; class.constant_pool.count().into()],
            walk: 1,
        }
    }

    pub fn collect(mut self) -> Vec<Result<Reference<'c>>> {
        let class = self.class;
        self.reach(class.this_class.into());
        self.add_constants(Usage::Superclass, class.super_class);
        self.add_constants(Usage::Interface, &class.interfaces);
        class.fields().for_each(|it| self.add_member(it.name(), it.descriptor(), it.attributes()));
        class.methods().for_each(|it| self.add_member(it.name(), it.descriptor(), it.attributes()));
        self.add_attributes(class.attributes());
        self.add_unused_constants();
        if self.is_spent() {
            self.found.push(Err(Error::new(ErrorKind::TooLarge, 0, "ClassFile")));
        }
        work::charge(self.spent + CLASS_STEPS * class.source().len());
        self.found
    }

    pub fn add_member(
        &mut self,
        name: Result<Mutf8<'c>>,
        descriptor: Result<Mutf8<'c>>,
        attributes: Attributes<'c>,
    ) {
        let (name, descriptor) = (self.or_report(name), self.or_report(descriptor));
        self.member = Some((name.unwrap_or_default(), descriptor.unwrap_or_default()));
        self.usage = Usage::Descriptor;
        descriptor.inspect(|&descriptor| self.add_descriptor(descriptor));
        self.add_attributes(attributes);
        self.member = None;
    }

    fn add_unused_constants(&mut self) {
        // What holds other constants goes first, so that those count as used.
        for holds_others in [true, false] {
            for (index, constant) in self.class.constant_pool.iter() {
                let is_part = matches!(constant, Constant::Class(_) | Constant::NameAndType(_));
                if is_part != holds_others && self.reached_by[usize::from(index.0)] == 0 {
                    self.add_constants(Usage::Pool, [index]);
                }
            }
        }
    }

    pub fn is_spent(&self) -> bool {
        self.spent > self.budget
    }

    /// Whether the budget has room for these steps.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.spent += if self.is_spent() { 0 } else { steps };
        !self.is_spent()
    }

    pub fn or_report<T>(&mut self, result: Result<T>) -> Option<T> {
        let report = |error| {
            self.errors += 1;
            self.found.extend((self.errors <= MAX_ERRORS).then_some(Err(error)));
        };
        result.map_err(report).ok()
    }

    pub fn add(&mut self, target: Referent<'c>) {
        // Twice the size, since the vector grows by doubling.
        if self.spend(2 * size_of::<Reference<'_>>()) {
            let (usage, member, code_offset) = (self.usage, self.member, self.code_offset);
            self.found.push(Ok(Reference { target, usage, member, code_offset }));
        }
    }

    pub fn text(&mut self, index: Utf8Index) -> Option<Mutf8<'c>> {
        self.or_report(self.class.constant_pool.utf8(index))
    }

    pub fn parse<T: Tree<'c>>(&mut self, text: Mutf8<'c>) -> Option<T> {
        if self.spend(TEXT_STEPS * text.len()) {
            self.or_report(T::from_text(self.class, text))
        } else {
            None
        }
    }

    /// For the descriptor of a field or of a method.
    pub fn add_descriptor(&mut self, text: Mutf8<'c>) {
        if !text.starts_with("(") {
            self.parse(text).into_iter().for_each(|tree| self.add_field_type(tree));
        } else if let Some(MethodDescriptor { parameters, return_type }) = self.parse(text) {
            parameters.into_iter().chain(return_type).for_each(|tree| self.add_field_type(tree));
        }
    }

    fn add_field_type(&mut self, tree: FieldType<'c>) {
        match tree {
            FieldType::Base(_) => {}
            FieldType::Class(name) => self.add(Referent::Class(name)),
            FieldType::Array(component) => self.add_field_type(*component),
        }
    }

    pub fn add_class_names(&mut self, names: impl Iterator<Item = String>) {
        names.for_each(|name| self.add(Referent::Class(Cow::Owned(name))));
    }

    /// Adds all that each of these constants refers to.
    pub fn add_constants<I: Into<ConstantIndex>>(
        &mut self,
        usage: Usage,
        indices: impl IntoIterator<Item = I>,
    ) {
        self.usage = usage;
        // Dynamic constants can be arguments of each other, in long chains and in cycles.
        let mut pending = Vec::new();
        for index in indices {
            self.walk += 1;
            let mut next = Some(index.into());
            while let Some(index) = next.filter(|_| self.spend(CONSTANT_STEPS)) {
                let result = self.add_constant(index, &mut pending);
                self.or_report(result);
                next = pending.pop();
            }
        }
    }

    /// Whether this walk meets the constant for the first time.
    fn reach(&mut self, index: ConstantIndex) -> bool {
        let last = self.reached_by.get_mut(usize::from(index.0));
        last.is_none_or(|last| std::mem::replace(last, self.walk) != self.walk)
    }

    /// Leaves the constants within this one in `pending`, the first on top.
    fn add_constant(&mut self, index: ConstantIndex, pending: &mut Vec<ConstantIndex>) -> Result<()> {
        let pool = &self.class.constant_pool;
        if !self.reach(index) {
            return Ok(());
        }
        match pool.get(index)? {
            Constant::Class(name) => match pool.utf8(name)? {
                name if name.starts_with("[") => self.add_descriptor(name),
                name if self.spend(3 * name.len()) => self.add(Referent::Class(name.to_str_lossy())),
                _ => {}
            },
            Constant::Fieldref(info) | Constant::Methodref(info) | Constant::InterfaceMethodref(info) => {
                self.add(Referent::Member(self.class.member_ref(index.0.into())?));
                pending.extend([ConstantIndex::from(info.name_and_type_index), info.class_index.into()]);
            }
            Constant::NameAndType(info) => self.add_descriptor(pool.utf8(info.descriptor_index)?),
            Constant::MethodType(descriptor) => self.add_descriptor(pool.utf8(descriptor)?),
            Constant::MethodHandle(info) => pending.push(info.reference_index.into()),
            Constant::Dynamic(info) | Constant::InvokeDynamic(info) => {
                let below = pending.len();
                if let Some(row) = self.bootstraps.get(usize::from(info.bootstrap_method_attr_index)) {
                    pending.push(row.method_index().into());
                    pending.extend(row.argument_indices());
                }
                pending[below..].reverse();
                self.spend(CONSTANT_STEPS * (pending.len() - below));
                pending.push(info.name_and_type_index.into());
            }
            _ => {}
        }
        Ok(())
    }
}
