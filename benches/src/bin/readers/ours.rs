//! The jobs in classnom.

use std::hint::black_box;

use classnom::format::{Annotation, Attribute, AttributeKind, ElementValue, FrameKind, Location, TargetInfo};
use classnom::resolve::Attributes;
use classnom::{ClassFile, Mutf8};

use crate::tally::{Outcome, Tally, try_visit, visit};

/// With `CHECKED`, each text is checked and taken as a `str`; without, its bytes are used as they are.
pub fn scan<const CHECKED: bool>(bytes: &[u8], tally: &mut Tally) -> Outcome {
    let class = ClassFile::parse(bytes)?;
    for field in class.fields() {
        member::<CHECKED>(field.name()?, field.descriptor()?, tally)?;
        scan_attributes::<CHECKED>(&class, field.attributes(), tally)?;
    }
    for method in class.methods() {
        member::<CHECKED>(method.name()?, method.descriptor()?, tally)?;
        scan_attributes::<CHECKED>(&class, method.attributes(), tally)?;
    }
    scan_attributes::<CHECKED>(&class, class.attributes(), tally)
}

#[inline]
fn text<const CHECKED: bool>(text: Mutf8<'_>, tally: &mut Tally) -> Outcome {
    if CHECKED {
        black_box(&*text.to_str()?);
    }
    tally.text(text.as_bytes());
    Ok(())
}

#[inline]
fn member<const CHECKED: bool>(name: Mutf8<'_>, descriptor: Mutf8<'_>, tally: &mut Tally) -> Outcome {
    tally.members += 1;
    text::<CHECKED>(name, tally)?;
    text::<CHECKED>(descriptor, tally)
}

#[inline]
fn scan_attributes<const CHECKED: bool>(
    class: &ClassFile<'_>,
    attributes: Attributes<'_>,
    tally: &mut Tally,
) -> Outcome {
    use AttributeKind::{RuntimeInvisibleAnnotations, RuntimeVisibleAnnotations, Signature};
    for attribute in attributes {
        if !matches!(
            attribute.kind(),
            Some(Signature | RuntimeVisibleAnnotations | RuntimeInvisibleAnnotations)
        ) {
            continue;
        }
        match attribute.decode()? {
            Attribute::Signature(index) => {
                tally.signatures += 1;
                text::<CHECKED>(class.constant_pool.utf8(index)?, tally)?;
            }
            Attribute::RuntimeVisibleAnnotations(table) | Attribute::RuntimeInvisibleAnnotations(table) => {
                for annotation in &table {
                    tally.annotations += 1;
                    text::<CHECKED>(class.constant_pool.utf8(annotation.type_index)?, tally)?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}

pub fn full(bytes: &[u8], tally: &mut Tally) -> Outcome {
    let class = ClassFile::parse(bytes)?;
    for field in class.fields() {
        member::<true>(field.name()?, field.descriptor()?, tally)?;
        decode_all(&class, field.attributes(), tally)?;
    }
    for method in class.methods() {
        member::<true>(method.name()?, method.descriptor()?, tally)?;
        decode_all(&class, method.attributes(), tally)?;
    }
    decode_all(&class, class.attributes(), tally)
}

fn decode_all(class: &ClassFile<'_>, attributes: Attributes<'_>, tally: &mut Tally) -> Outcome {
    use Attribute::*;
    for attribute in attributes {
        tally.attributes += 1;
        match &attribute.decode()? {
            Code(code) => {
                tally.instructions += try_visit(code.instructions())?;
                visit(&code.exception_table);
                decode_all(class, Attributes::new(class, &code.attributes, Location::Code), tally)?;
            }
            Record(components) => {
                for it in components {
                    decode_all(
                        class,
                        Attributes::new(class, &it.attributes, Location::RecordComponent),
                        tally,
                    )?;
                }
            }
            StackMapTable(frames) => {
                for frame in frames {
                    tally.frames += 1;
                    match &black_box(&frame).kind {
                        FrameKind::Append(locals) => _ = visit(locals),
                        FrameKind::Full { locals, stack } => _ = visit(locals) + visit(stack),
                        _ => {}
                    }
                }
            }
            LineNumberTable(rows) => tally.lines += visit(rows),
            LocalVariableTable(rows) => _ = visit(rows),
            LocalVariableTypeTable(rows) => _ = visit(rows),
            InnerClasses(rows) => _ = visit(rows),
            Exceptions(rows) | NestMembers(rows) | PermittedSubclasses(rows) => _ = visit(rows),
            ModulePackages(rows) => _ = visit(rows),
            MethodParameters(body) => _ = visit(&body.parameters),
            BootstrapMethods(rows) => {
                rows.iter().for_each(|it| _ = visit(&black_box(&it).bootstrap_arguments))
            }
            RuntimeVisibleAnnotations(rows) | RuntimeInvisibleAnnotations(rows) => {
                rows.iter().for_each(|it| annotation(&it))
            }
            RuntimeVisibleParameterAnnotations(body) | RuntimeInvisibleParameterAnnotations(body) => {
                body.parameters.iter().for_each(|rows| rows.iter().for_each(|it| annotation(&it)));
            }
            RuntimeVisibleTypeAnnotations(rows) | RuntimeInvisibleTypeAnnotations(rows) => {
                for row in rows {
                    if let TargetInfo::Localvar(ranges) = &black_box(&row).target.target_info {
                        visit(ranges);
                    }
                    visit(&row.target_path.steps);
                    annotation(&row.annotation);
                }
            }
            AnnotationDefault(default) => value(default),
            Module(module) => {
                visit(&module.requires);
                visit(&module.uses_index);
                module.exports.iter().for_each(|it| _ = visit(&it.exports_to_index));
                module.opens.iter().for_each(|it| _ = visit(&it.opens_to_index));
                module.provides.iter().for_each(|it| _ = visit(&it.provides_with_index));
            }
            other => _ = black_box(other),
        }
    }
    Ok(())
}

fn annotation(annotation: &Annotation<'_>) {
    black_box(annotation).element_value_pairs.iter().for_each(|pair| value(&black_box(&pair).value));
}

fn value(element: &ElementValue<'_>) {
    match black_box(element) {
        ElementValue::Annotation(inner) => annotation(inner),
        ElementValue::Array(values) => values.iter().for_each(|it| value(&it)),
        _ => {}
    }
}
