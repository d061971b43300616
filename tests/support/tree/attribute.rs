//! The trees of attributes.

use classnom::format::*;

use super::{Goal, records, trees};

/// An attribute table at its place.
pub(super) struct Attributes<'a>(pub &'a Table<'a, AttributeInfo<'a>>, pub Location);

records! {
    InnerClass { inner_class_info_index, outer_class_info_index, inner_name_index, inner_class_access_flags }
    EnclosingMethod { class_index, method_index }
    LineNumber { start_pc, line_number }
    BootstrapMethod<'_> { bootstrap_method_ref, bootstrap_arguments }
    MethodParameter { name_index, access_flags }
    Module<'_> {
        module_name_index, module_flags, module_version_index, requires, exports, opens, uses_index, provides
    }
    Requires { requires_index, requires_flags, requires_version_index }
    Exports<'_> { exports_index, exports_flags, exports_to_index }
    Opens<'_> { opens_index, opens_flags, opens_to_index }
    Provides<'_> { provides_index, provides_with_index }
    ElementValuePair<'_> { element_name_index, value }
    LocalvarRange { start_pc, length, index }
    PathStep { type_path_kind, type_argument_index }
}

trees! {
    Attributes<'_>: |it, out| {
        out.word('[');
        for info in it.0 {
            let attribute = match info.decode(out.class(), it.1) {
                Ok(attribute) => attribute,
                Err(error) => {
                    out.error(error);
                    continue;
                }
            };
            if let Attribute::Signature(index) = attribute {
                out.uses.insert(match it.1 {
                    Location::Class => (index, Goal::ClassSignature),
                    Location::Method => (index, Goal::MethodSignature),
                    _ => (index, Goal::FieldSignature),
                });
            }
            out.print((attribute.kind().map_or("opaque", AttributeKind::name), info.attribute_name_index, attribute));
        }
        out.text.push(']')
    };
    Attribute<'_>: |it, out| {
        use Attribute::*;
        match it {
            ConstantValue(index) => out.print(index),
            Code(code) => out.print(code),
            StackMapTable(frames) => out.print(frames),
            Exceptions(classes) | NestMembers(classes) | PermittedSubclasses(classes) => out.print(classes),
            InnerClasses(classes) => out.print(classes),
            EnclosingMethod(body) => out.print(body),
            Synthetic | Deprecated => out.word("()"),
            Signature(index) | SourceFile(index) => out.print(index),
            SourceDebugExtension(text) => out.list(text.as_bytes()),
            LineNumberTable(rows) => out.print(rows),
            LocalVariableTable(rows) => out.print(rows),
            LocalVariableTypeTable(rows) => out.print(rows),
            RuntimeVisibleAnnotations(all) | RuntimeInvisibleAnnotations(all) => out.print(all),
            RuntimeVisibleParameterAnnotations(all) | RuntimeInvisibleParameterAnnotations(all) => {
                out.print(&all.parameters)
            }
            RuntimeVisibleTypeAnnotations(all) | RuntimeInvisibleTypeAnnotations(all) => out.print(all),
            AnnotationDefault(value) => out.print(value),
            BootstrapMethods(rows) => out.print(rows),
            MethodParameters(all) => out.print(&all.parameters),
            Module(module) => out.print(&**module),
            ModulePackages(packages) => out.print(packages),
            ModuleMainClass(class) | NestHost(class) => out.print(class),
            Record(components) => out.print(components),
            Opaque(bytes) => out.list(*bytes),
            _ => panic!("no tree for {it:?}"),
        }
    };
    LocalVariable: |it, out| {
        out.print((it.start_pc, it.length, it.name_index, Goal::FieldDescriptor.at(it.descriptor_index), it.index))
    };
    LocalVariableType: |it, out| {
        out.print((it.start_pc, it.length, it.name_index, Goal::FieldSignature.at(it.signature_index), it.index))
    };
    RecordComponentInfo<'_>: |it, out| {
        let descriptor = Goal::FieldDescriptor.at(it.descriptor_index);
        out.print((it.name_index, descriptor, Attributes(&it.attributes, Location::RecordComponent)))
    };
    Annotation<'_>: |it, out| out.print((Goal::FieldDescriptor.at(it.type_index), &it.element_value_pairs));
    ElementValue<'_>: |it, out| match it {
        ElementValue::Primitive(base, index) => out.print((base, index)),
        ElementValue::String(index) => out.print(("string", index)),
        ElementValue::Enum { type_name_index, const_name_index } => {
            out.print(("enum", Goal::FieldDescriptor.at(*type_name_index), const_name_index))
        }
        ElementValue::Class(index) => out.print(("class", index)),
        ElementValue::Annotation(annotation) => out.print(("annotation", annotation)),
        ElementValue::Array(values) => out.print(("array", values)),
        _ => panic!("no tree for {it:?}"),
    };
    TypeAnnotation<'_>: |it, out| {
        let target_type = format!("{:#04x}", it.target.target_type as u8);
        out.print((&*target_type, &it.target.target_info, &it.target_path.steps, &it.annotation))
    };
    TargetInfo<'_>: |it, out| match it {
        TargetInfo::TypeParameter(index) => out.print(("type_parameter", index)),
        TargetInfo::Supertype(index) => out.print(("supertype", index)),
        TargetInfo::TypeParameterBound { type_parameter_index, bound_index } => {
            out.print(("type_parameter_bound", type_parameter_index, bound_index))
        }
        TargetInfo::Empty => out.print(("empty",)),
        TargetInfo::FormalParameter(index) => out.print(("formal_parameter", index)),
        TargetInfo::Throws(index) => out.print(("throws", index)),
        TargetInfo::Localvar(ranges) => out.print(("localvar", ranges)),
        TargetInfo::Catch(index) => out.print(("catch", index)),
        TargetInfo::Offset(offset) => out.print(("offset", offset)),
        TargetInfo::TypeArgument { offset, type_argument_index } => {
            out.print(("type_argument", offset, type_argument_index))
        }
        _ => panic!("no tree for {it:?}"),
    };
}
