//! The jobs in noak, which checks every string in the pool whether or not it is asked for.

use std::hint::black_box;

use noak::error::{DecodeError, DecodeErrorKind};
use noak::reader::attributes::annotations::{
    Annotation, ElementValue, ElementValuePair, TargetInfo, TypeAnnotation,
};
use noak::reader::attributes::{AttributeContent, StackMapFrame};
use noak::reader::cpool::{ConstantPool, Index, Utf8};
use noak::reader::{Attribute, Class};

use crate::tally::{Outcome, Tally, try_visit, visit};

type Decoded<T = ()> = Result<T, DecodeError>;

pub fn scan(bytes: &[u8], tally: &mut Tally) -> Outcome {
    Ok(walk(bytes, tally, scan_attribute)?)
}

pub fn full(bytes: &[u8], tally: &mut Tally) -> Outcome {
    Ok(walk(bytes, tally, decode)?)
}

#[inline]
fn walk<'a>(
    bytes: &'a [u8],
    tally: &mut Tally,
    each: impl Fn(&ConstantPool<'a>, Attribute<'a>, &mut Tally) -> Decoded,
) -> Decoded {
    let class = Class::new(bytes)?;
    let pool = class.pool();
    macro_rules! members {
        ($members:expr) => {
            for member in $members {
                let member = member?;
                tally.members += 1;
                text(pool, member.name(), tally)?;
                text(pool, member.descriptor(), tally)?;
                member.attributes().into_iter().try_for_each(|it| each(pool, it?, tally))?;
            }
        };
    }
    members!(class.fields());
    members!(class.methods());
    class.attributes().into_iter().try_for_each(|it| each(pool, it?, tally))
}

#[inline]
fn text<'a>(pool: &ConstantPool<'a>, index: Index<Utf8<'a>>, tally: &mut Tally) -> Decoded {
    pool.get(index).map(|it| tally.text(it.content.as_bytes()))
}

#[inline]
fn scan_attribute<'a>(pool: &ConstantPool<'a>, attribute: Attribute<'a>, tally: &mut Tally) -> Decoded {
    let name = pool.get(attribute.name())?.content.as_bytes();
    if !matches!(name, b"Signature" | b"RuntimeVisibleAnnotations" | b"RuntimeInvisibleAnnotations") {
        return Ok(());
    }
    let annotations = match attribute.read_content(pool)? {
        AttributeContent::RuntimeVisibleAnnotations(it) => it.annotations(),
        AttributeContent::RuntimeInvisibleAnnotations(it) => it.annotations(),
        AttributeContent::Signature(it) => {
            tally.signatures += 1;
            return text(pool, it.signature(), tally);
        }
        _ => return Ok(()),
    };
    for annotation in annotations {
        tally.annotations += 1;
        text(pool, annotation?.type_(), tally)?;
    }
    Ok(())
}

fn each<T>(rows: impl IntoIterator<Item = Decoded<T>>, mut visit: impl FnMut(&T) -> Decoded) -> Decoded {
    rows.into_iter().try_for_each(|row| visit(black_box(&row?)))
}

fn all<T>(rows: impl IntoIterator<Item = Decoded<T>>) -> Decoded {
    try_visit(rows).map(drop)
}

fn decode<'a>(pool: &ConstantPool<'a>, attribute: Attribute<'a>, tally: &mut Tally) -> Decoded {
    use AttributeContent::*;
    tally.attributes += 1;
    // noak 0.7 fails on this attribute, so its rows are taken from the bytes on noak's behalf.
    if pool.get(attribute.name())?.content.as_bytes() == b"LineNumberTable" {
        let (rows, _) = attribute.content()[2..].as_chunks::<4>();
        tally.lines += visit(rows.iter().map(|&[a, b, c, d]| [[a, b], [c, d]].map(u16::from_be_bytes)));
        return Ok(());
    }
    let content = match attribute.read_content(pool) {
        Err(error) if error.kind() == DecodeErrorKind::UnknownAttributeName => return Ok(()),
        content => content?,
    };
    match &content {
        Code(code) => {
            tally.instructions += try_visit(code.raw_instructions())?;
            visit(code.exception_handlers());
            code.attributes().into_iter().try_for_each(|it| decode(pool, it?, tally))
        }
        Record(it) => each(it.components(), |it| {
            it.attributes().into_iter().try_for_each(|it| decode(pool, it?, tally))
        }),
        StackMapTable(it) => each(it.iter(), |(_, frame)| {
            tally.frames += 1;
            match frame {
                StackMapFrame::Append { locals } => all(locals.clone()),
                StackMapFrame::Full { locals, stack } => {
                    all(locals.clone()).and_then(|()| all(stack.clone()))
                }
                _ => Ok(()),
            }
        }),
        LocalVariableTable(it) => all(it.locals()),
        LocalVariableTypeTable(it) => all(it.locals()),
        InnerClasses(it) => all(it.classes()),
        Exceptions(it) => all(it.exceptions()),
        NestMembers(it) => all(it.classes()),
        PermittedSubclasses(it) => all(it.classes()),
        ModulePackages(it) => all(it.packages()),
        MethodParameters(it) => all(it.parameters()),
        BootstrapMethods(it) => each(it.methods(), |it| all(it.arguments())),
        RuntimeVisibleAnnotations(it) => each(it.annotations(), annotation),
        RuntimeInvisibleAnnotations(it) => each(it.annotations(), annotation),
        RuntimeVisibleParameterAnnotations(it) => {
            each(it.parameters(), |it| each(it.annotations(), annotation))
        }
        RuntimeInvisibleParameterAnnotations(it) => {
            each(it.parameters(), |it| each(it.annotations(), annotation))
        }
        RuntimeVisibleTypeAnnotations(it) => each(it.annotations(), type_annotation),
        RuntimeInvisibleTypeAnnotations(it) => each(it.annotations(), type_annotation),
        AnnotationDefault(it) => value(&it.value()),
        Module(it) => {
            all(it.requires())?;
            all(it.uses())?;
            each(it.exports(), |it| all(it.exports_to()))?;
            each(it.opens(), |it| all(it.opens_to()))?;
            each(it.provides(), |it| all(it.provides_with()))
        }
        other => {
            black_box(other);
            Ok(())
        }
    }
}

fn type_annotation(annotation: &TypeAnnotation<'_>) -> Decoded {
    if let TargetInfo::LocalVariable { table } = annotation.target_info() {
        all(table.clone())?;
    }
    all(annotation.target_path().clone())?;
    each(annotation.pairs(), pair)
}

fn annotation(annotation: &Annotation<'_>) -> Decoded {
    each(annotation.pairs(), pair)
}

fn pair(pair: &ElementValuePair<'_>) -> Decoded {
    value(&pair.value())
}

fn value(element: &ElementValue<'_>) -> Decoded {
    match element {
        ElementValue::Annotation(inner) => annotation(inner),
        ElementValue::Array(values) => each(values.clone(), value),
        _ => Ok(()),
    }
}
