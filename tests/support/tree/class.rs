//! The tree of a whole class, which decodes everything in it.

use classnom::format::*;

use super::attribute::Attributes;
use super::{Goal, Printer, trees};

impl<'c> Printer<'c> {
    /// The class, and then each descriptor and signature that it uses.
    pub fn whole(class: &'c ClassFile<'c>) -> Self {
        let mut out = Printer::within(class);
        out.print((class.version.major, class.version.minor, class.constant_pool.count()));
        out.list(class.constant_pool.iter());
        out.print((class.access_flags, class.this_class, class.super_class, &class.interfaces));
        out.print((&class.fields, &class.methods, Attributes(&class.attributes, Location::Class)));
        for (index, goal) in out.uses.clone() {
            let parsed = goal.parse(&class.constant_pool.utf8(index).unwrap().to_str().unwrap());
            out.print((index, parsed.as_ref().map_or("rejected", |parsed| &parsed.tree)));
        }
        out
    }
}

trees! {
    FieldInfo<'_>: |it, out| {
        let descriptor = Goal::FieldDescriptor.at(it.descriptor_index);
        out.print((it.access_flags, it.name_index, descriptor, Attributes(&it.attributes, Location::Field)))
    };
    MethodInfo<'_>: |it, out| {
        let descriptor = Goal::MethodDescriptor.at(it.descriptor_index);
        out.print((it.access_flags, it.name_index, descriptor, Attributes(&it.attributes, Location::Method)))
    };
    Constant<'_>: |it, out| {
        out.word(it.kind());
        match *it {
            Constant::Utf8(text) => out.print(text),
            Constant::Integer(value) => out.print(value),
            Constant::Float(bits) => out.print(bits as i32),
            Constant::Long(value) => out.print(value),
            Constant::Double(bits) => out.print(bits as i64),
            Constant::Class(text) | Constant::String(text) => out.print(text),
            Constant::Module(name) | Constant::Package(name) => out.print(name),
            Constant::Fieldref(info) | Constant::Methodref(info) | Constant::InterfaceMethodref(info) => {
                out.print((info.class_index, info.name_and_type_index))
            }
            Constant::NameAndType(info) => {
                let descriptor = out.class().constant_pool.utf8(info.descriptor_index).unwrap();
                let is_method = descriptor.as_bytes().starts_with(b"(");
                let goal = if is_method { Goal::MethodDescriptor } else { Goal::FieldDescriptor };
                out.print((info.name_index, goal.at(info.descriptor_index)))
            }
            Constant::MethodHandle(info) => out.print((info.reference_kind, info.reference_index)),
            Constant::MethodType(descriptor) => out.print(Goal::MethodDescriptor.at(descriptor)),
            Constant::Dynamic(info) | Constant::InvokeDynamic(info) => {
                out.print((info.bootstrap_method_attr_index, info.name_and_type_index))
            }
            _ => panic!("no tree for {it:?}"),
        }
    };
}
