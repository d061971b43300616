//! The attributes of a class, apart from those with a file of their own.

use super::Rule;
use super::checker::Checker;
use super::form::Form;
use crate::format::{
    Attribute, AttributeKind, BootstrapMethod, ClassFlags, ClassIndex, Constant, ConstantKind as Kind,
    EnclosingMethod, Location, Table,
};

/// Table 4.4-C.
const LOADABLE: &[Kind] = {
    use Kind::*;
    &[Integer, Float, Long, Double, Class, String, MethodHandle, MethodType, Dynamic]
};

impl<'a> Checker<'a> {
    pub fn check_class_attributes(&mut self) {
        let mut is_first_signature = true;
        let class = self.class;
        let (mut nest, mut bootstrap_methods, mut record) = (0, None, None);
        let kinds =
            self.check_attributes(
                &class.attributes,
                Location::Class,
                |this, at, attribute| match attribute {
                    Attribute::Signature(index) => {
                        this.check_class_signature(at, index, std::mem::take(&mut is_first_signature));
                    }
                    Attribute::EnclosingMethod(body) => this.check_enclosing_method(at, body),
                    Attribute::NestHost(host) => {
                        nest = at;
                        this.index(at, "host_class_index", host, Kind::Class);
                    }
                    Attribute::NestMembers(members) => {
                        nest = at;
                        this.check_class_list("a nest member", &members);
                    }
                    Attribute::PermittedSubclasses(subclasses) => {
                        this.check_permitted_subclasses(at, &subclasses)
                    }
                    Attribute::LoadableDescriptors(descriptors) => {
                        for (at, index) in this.rows(&descriptors) {
                            this.text(at, "a loadable descriptor", index, Form::FieldDescriptor);
                        }
                    }
                    Attribute::BootstrapMethods(methods) => {
                        bootstrap_methods = Some(methods.len());
                        this.check_bootstrap_methods(&methods);
                    }
                    Attribute::Record(components) => {
                        this.check_components(&components);
                        record = Some(components);
                    }
                    other => this.check_source_attribute(at, other),
                },
            );
        if kinds.has(AttributeKind::NestHost) && kinds.has(AttributeKind::NestMembers) {
            self.error(
                Rule::Nest,
                nest,
                "the class has both NestHost and NestMembers; it can be a host or a member",
            );
        }
        // An attribute that does not decode is reported already, and its rows are unknown.
        if bootstrap_methods.is_some() || !kinds.has(AttributeKind::BootstrapMethods) {
            self.check_bootstrap_indices(bootstrap_methods.unwrap_or(0));
        }
        record.inspect(|components| self.check_record_members(components));
    }

    /// Checks the attributes that modules share with classes.
    pub fn check_source_attribute(&mut self, at: usize, attribute: Attribute<'a>) {
        match attribute {
            Attribute::SourceFile(index) => _ = self.index(at, "sourcefile_index", index, Kind::Utf8),
            Attribute::SourceDebugExtension(text) => self.check_utf8(at, text),
            Attribute::InnerClasses(rows) => self.check_inner_classes(&rows),
            _ => {}
        }
    }

    pub fn check_class_list(&mut self, item: &str, classes: &Table<'a, ClassIndex>) {
        for (at, index) in self.rows(classes) {
            self.index(at, item, index, Kind::Class);
        }
    }

    fn check_enclosing_method(&mut self, at: usize, body: EnclosingMethod) {
        self.index(at, "class_index", body.class_index, Kind::Class);
        let method =
            body.method_index.filter(|&index| self.index(at + 2, "method_index", index, Kind::NameAndType));
        if let Some(field) =
            method.and_then(|index| self.member_of(index.into())).filter(|&it| !self.is_for_method(it))
        {
            let descriptor = self.quote(field.descriptor_index);
            let message =
                format_args!("the enclosing method has \"{descriptor}\"; it needs a method descriptor");
            self.warning(Rule::EnclosingMethod, at + 2, message);
        }
    }

    fn check_permitted_subclasses(&mut self, at: usize, subclasses: &Table<'a, ClassIndex>) {
        if self.class.access_flags.contains(ClassFlags::FINAL) {
            self.error(
                Rule::PermittedSubclasses,
                at,
                "the class is FINAL; it cannot have PermittedSubclasses",
            );
        }
        self.check_class_list("a permitted subclass", subclasses);
    }

    fn check_bootstrap_methods(&mut self, methods: &Table<'a, BootstrapMethod<'a>>) {
        for (at, method) in self.rows(methods) {
            self.expect(
                Rule::BootstrapMethod,
                at,
                "bootstrap_method_ref",
                method.bootstrap_method_ref,
                &[Kind::MethodHandle],
            );
            for (at, argument) in self.rows(&method.bootstrap_arguments) {
                self.expect(Rule::BootstrapMethod, at, "a bootstrap argument", argument, LOADABLE);
            }
        }
    }

    fn check_bootstrap_indices(&mut self, rows: usize) {
        for index in std::mem::take(&mut self.dynamic_constants) {
            let Ok(Constant::Dynamic(info) | Constant::InvokeDynamic(info)) = self.pool.get(index) else {
                continue;
            };
            let row = info.bootstrap_method_attr_index;
            if usize::from(row) >= rows {
                let message =
                    format_args!("{index} uses bootstrap method {row}; the class has {rows}, counted from 0");
                self.error(Rule::Dynamic, self.pool.offset(index).unwrap_or_default() + 1, message);
            }
        }
    }
}
