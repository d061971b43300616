//! The `Record` attribute (JVMS 4.7.30).

use super::Rule;
use super::checker::Checker;
use super::form::Form;
use crate::format::hash::{QuickMap, QuickSet};
use crate::format::{Attribute, FieldFlags, Location, MethodFlags, RecordComponentInfo, Table};

type Components<'a> = Table<'a, RecordComponentInfo<'a>>;

impl<'a> Checker<'a> {
    pub fn check_components(&mut self, components: &Components<'a>) {
        for (at, RecordComponentInfo { name_index, descriptor_index, attributes }) in self.rows(components) {
            self.in_member(name_index, descriptor_index, |this| {
                this.text(at, "name_index", name_index, Form::UnqualifiedName);
                this.text(at + 2, "descriptor_index", descriptor_index, Form::FieldDescriptor);
                this.check_attributes(&attributes, Location::RecordComponent, |this, at, attribute| {
                    if let Attribute::Signature(index) = attribute {
                        this.check_member_signature(at, index, Form::FieldSignature, descriptor_index);
                    }
                });
            });
        }
    }

    /// What reflection and serialization expect of a record. With another superclass it is none.
    pub fn check_record_members(&mut self, components: &Components<'a>) {
        let class = self.class;
        if class.super_class.is_none_or(|index| self.quote_class(index).0 != "java/lang/Record") {
            return;
        }
        let fields = class.fields.iter().filter(|field| !field.access_flags.contains(FieldFlags::STATIC));
        let fields: QuickSet<_> =
            fields.filter_map(|field| self.texts.key(field.name_index, field.descriptor_index)).collect();
        let accessors = self.accessors(components);
        let mut names = QuickSet::default();
        for (at, component) in self.rows(components) {
            let Some(key) = self.texts.key(component.name_index, component.descriptor_index) else {
                continue;
            };
            let problems = [
                (!names.insert(key.0), "an earlier component has this name; each needs its own"),
                (
                    !fields.contains(&key),
                    "the component needs an instance field of its name and type, and has none",
                ),
                (
                    !accessors.contains(&key),
                    "the component needs an instance method of its name that returns its type, and has none",
                ),
            ];
            self.in_member(component.name_index, component.descriptor_index, |this| {
                for (_, message) in problems.into_iter().filter(|&(found, _)| found) {
                    this.warning(Rule::RecordComponent, at, message);
                }
            });
        }
    }

    /// The name and return type of each instance method that could be an accessor.
    fn accessors(&mut self, components: &Components<'a>) -> QuickSet<(u16, u16)> {
        let types: QuickSet<_> =
            components.iter().filter_map(|it| self.texts.identity(it.descriptor_index)).collect();
        let types: QuickMap<_, _> =
            types.into_iter().map(|identity| (self.bytes(identity.into()), identity)).collect();
        // Many methods can share one long descriptor, so each is looked up once.
        let mut returned = QuickMap::default();
        let methods =
            self.class.methods.iter().filter(|method| !method.access_flags.contains(MethodFlags::STATIC));
        methods
            .filter_map(|method| {
                let descriptor = self.bytes(method.descriptor_index).strip_prefix(b"()")?;
                let returns = *returned
                    .entry(method.descriptor_index)
                    .or_insert_with(|| types.get(descriptor).copied());
                self.texts.identity(method.name_index).zip(returns)
            })
            .collect()
    }
}
