//! The references within attributes.

use super::collector::Collector;
use super::{Referent, Usage};
use crate::format::{
    Annotation, Attribute, ConstantKind, ElementValue, FrameKind, Location, Table, Utf8Index,
    VerificationType,
};
use crate::grammar::{ClassSignature, FieldSignature, MethodSignature};
use crate::resolve::{Attributes, MemberRef, MethodCode, RecordComponent};

impl<'c> Collector<'c> {
    pub fn add_attributes(&mut self, attributes: Attributes<'c>) {
        for attribute in attributes {
            // Only in their places do attributes nest, and there no deeper than one level.
            let location = attribute.location();
            if attribute.kind().is_some_and(|kind| kind.locations().contains(&location)) && !self.is_spent() {
                self.or_report(attribute.decode())
                    .into_iter()
                    .for_each(|it| self.add_attribute(it, location));
            }
        }
    }

    fn add_attribute(&mut self, attribute: Attribute<'c>, location: Location) {
        use Attribute::*;
        match attribute {
            Code(code) => self.add_code(&MethodCode::new(self.class, code)),
            StackMapTable(frames) => frames.iter().for_each(|frame| self.add_frame(&frame.kind)),
            Exceptions(classes) => self.add_constants(Usage::Throws, &classes),
            Signature(index) => self.add_signature(Usage::Signature, index, location),
            InnerClasses(rows) => {
                let classes =
                    rows.iter().flat_map(|it| [Some(it.inner_class_info_index), it.outer_class_info_index]);
                self.add_constants(Usage::Nesting, classes.flatten());
            }
            EnclosingMethod(body) => {
                self.add_constants(Usage::Nesting, [body.class_index]);
                self.add_constants(Usage::Nesting, body.method_index);
            }
            NestHost(host) => self.add_constants(Usage::Nesting, [host]),
            NestMembers(classes) => self.add_constants(Usage::Nesting, &classes),
            PermittedSubclasses(classes) => self.add_constants(Usage::Permits, &classes),
            LoadableDescriptors(descriptors) => {
                descriptors.iter().for_each(|index| self.add_descriptor_at(Usage::Descriptor, index));
            }
            Module(module) => {
                self.add_constants(Usage::Module, &module.uses_index);
                for provides in &module.provides {
                    self.add_constants(Usage::Module, [provides.provides_index]);
                    self.add_constants(Usage::Module, &provides.provides_with_index);
                }
            }
            ModuleMainClass(class) => self.add_constants(Usage::Module, [class]),
            Record(components) => {
                for it in RecordComponent::all(self.class, components.parsed()) {
                    self.add_member(it.name(), it.descriptor(), it.attributes());
                }
            }
            LocalVariableTable(_) | LocalVariableTypeTable(_) => self.add_variables(attribute),
            _ => self.add_annotation_attribute(attribute),
        }
    }

    fn add_code(&mut self, code: &MethodCode<'c>) {
        for instruction in code.instructions() {
            let Some(instruction) = self.or_report(instruction) else { break };
            self.code_offset = Some(instruction.offset);
            self.add_constants(Usage::Instruction, instruction.constant());
        }
        for handler in code.exception_table() {
            self.code_offset = Some(handler.handler_pc.into());
            self.add_constants(Usage::Catch, handler.catch_type);
        }
        self.code_offset = None;
        self.add_attributes(code.attributes());
    }

    fn add_variables(&mut self, attribute: Attribute<'c>) {
        if let Attribute::LocalVariableTable(rows) = attribute {
            for row in &rows {
                self.code_offset = Some(row.start_pc.into());
                self.add_descriptor_at(Usage::LocalVariable, row.descriptor_index);
            }
        } else if let Attribute::LocalVariableTypeTable(rows) = attribute {
            for row in &rows {
                self.code_offset = Some(row.start_pc.into());
                self.add_signature(Usage::LocalVariable, row.signature_index, Location::Code);
            }
        }
        self.code_offset = None;
    }

    fn add_frame(&mut self, frame: &FrameKind<'c>) {
        let class = |item| if let VerificationType::Object(class) = item { Some(class) } else { None };
        match frame {
            &FrameKind::SameLocals1StackItem(item) | &FrameKind::SameLocals1StackItemExtended(item) => {
                self.add_constants(Usage::Frame, class(item));
            }
            FrameKind::Append(locals) => self.add_constants(Usage::Frame, locals.iter().filter_map(class)),
            FrameKind::Full { locals, stack } => {
                self.add_constants(Usage::Frame, locals.iter().chain(stack).filter_map(class));
            }
            FrameKind::EarlyLarval { unset_fields, base } => {
                self.add_constants(Usage::Frame, unset_fields);
                self.add_frame(base);
            }
            FrameKind::Same | FrameKind::SameExtended | FrameKind::Chop(_) => {}
        }
    }

    fn add_descriptor_at(&mut self, usage: Usage, index: Utf8Index) {
        self.usage = usage;
        // A class literal can be `void.class`.
        self.text(index).filter(|text| *text != "V").inspect(|&text| self.add_descriptor(text));
    }

    fn add_signature(&mut self, usage: Usage, index: Utf8Index, location: Location) {
        self.usage = usage;
        let Some(text) = self.text(index) else { return };
        match location {
            Location::Class => {
                self.parse(text).map(|it: ClassSignature<'_>| self.add_class_names(it.class_names()))
            }
            Location::Method => {
                self.parse(text).map(|it: MethodSignature<'_>| self.add_class_names(it.class_names()))
            }
            _ => self.parse(text).map(|it: FieldSignature<'_>| self.add_class_names(it.class_names())),
        };
    }

    fn add_annotation_attribute(&mut self, attribute: Attribute<'c>) {
        use Attribute::*;
        match attribute {
            RuntimeVisibleAnnotations(table) | RuntimeInvisibleAnnotations(table) => {
                self.add_annotations(&table)
            }
            RuntimeVisibleParameterAnnotations(body) | RuntimeInvisibleParameterAnnotations(body) => {
                body.parameters.iter().for_each(|table| self.add_annotations(&table));
            }
            RuntimeVisibleTypeAnnotations(table) | RuntimeInvisibleTypeAnnotations(table) => {
                table.iter().for_each(|entry| self.add_annotation(&entry.annotation));
            }
            AnnotationDefault(value) => self.add_value(&value),
            _ => {}
        }
    }

    fn add_annotations(&mut self, table: &Table<'c, Annotation<'c>>) {
        table.iter().for_each(|annotation| self.add_annotation(&annotation));
    }

    fn add_annotation(&mut self, annotation: &Annotation<'c>) {
        self.add_descriptor_at(Usage::Annotation, annotation.type_index);
        if self.spend_on_decoding(annotation.element_value_pairs.as_bytes()) {
            annotation.element_value_pairs.iter().for_each(|pair| self.add_value(&pair.value));
        }
    }

    /// A value is decoded again for each level above it.
    fn spend_on_decoding(&mut self, rows: Option<&[u8]>) -> bool {
        self.spend(4 * rows.map_or(0, <[u8]>::len))
    }

    fn add_value(&mut self, value: &ElementValue<'c>) {
        match *value {
            ElementValue::Enum { type_name_index, const_name_index } => {
                self.usage = Usage::Annotation;
                let Some((descriptor, name)) = self.text(type_name_index).zip(self.text(const_name_index))
                else {
                    return;
                };
                if let Some(class_name) = descriptor.strip_prefix("L").and_then(|it| it.strip_suffix(";")) {
                    self.add(Referent::Member(MemberRef {
                        kind: ConstantKind::Fieldref,
                        class_name,
                        name,
                        descriptor,
                    }));
                }
                self.add_descriptor(descriptor);
            }
            ElementValue::Class(index) => self.add_descriptor_at(Usage::Annotation, index),
            ElementValue::Annotation(ref annotation) => self.add_annotation(annotation),
            ElementValue::Array(ref values) if self.spend_on_decoding(values.as_bytes()) => {
                values.iter().for_each(|value| self.add_value(&value));
            }
            _ => {}
        }
    }
}
