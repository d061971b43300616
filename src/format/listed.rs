//! How to list the structures that are more than a run of fields.

use super::lister::{Listed, Lister, Listing, Stop, listed_whole};
use super::parse::{ParseResult, Structure, fixed, u1, u2};
use super::*;
use crate::limits::MAX_NESTING;
use crate::{ErrorKind, Mutf8};

listed_whole!(u8, u1);
listed_whole!(u16, u2);
listed_whole!(i32, Structure::read);
listed_whole!(Mutf8<'a>, Structure::read);
listed_whole!(Target<'a>, Structure::read);
listed_whole!(ReferenceKind, |input| u1(input).map(|(rest, kind)| (rest, Self(kind))));

fn u4(input: &[u8]) -> ParseResult<'_, u32> {
    fixed(input, u32::from_be_bytes)
}

impl<'a> Listed<'a> for ClassFile<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        lister.peek(super::class_file::magic)?;
        lister.value("magic", u4)?;
        lister.item::<u16>("minor_version")?;
        lister.item::<u16>("major_version")?;
        lister.item::<ConstantPool<'a>>("constant_pool")?;
        lister.item::<ClassFlags>("access_flags")?;
        lister.item::<ClassIndex>("this_class")?;
        lister.item::<Option<ClassIndex>>("super_class")?;
        lister.item::<Table<'a, ClassIndex>>("interfaces")?;
        lister.location = Location::Field;
        lister.item::<Table<'a, FieldInfo<'a>>>("fields")?;
        lister.location = Location::Method;
        lister.item::<Table<'a, MethodInfo<'a>>>("methods")?;
        lister.location = Location::Class;
        lister.item::<Table<'a, AttributeInfo<'a>>>("attributes")?;
        if lister.rest().is_empty() { Ok(()) } else { lister.remainder("trailing_bytes") }
    }
}

impl<'a> Listed<'a> for ConstantPool<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        let (count, mut index) = (lister.value("constant_pool_count", u2)?, 1);
        while index < count {
            let constant = lister.group("cp_info", |lister| {
                lister.out.mark_constant(index);
                lister.whole(cp_info)
            })?;
            index = index.saturating_add(constant.kind().slots() as u16);
        }
        Ok(())
    }
}

impl<'a> Listed<'a> for AttributeInfo<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        let name = lister.value("attribute_name_index", Utf8Index::read)?;
        let length = lister.value("attribute_length", u4)?;
        let (class, location) = (lister.class, lister.location);
        let is_whole = length as usize <= lister.rest().len();
        let kind = class.constant_pool.text(name).and_then(AttributeKind::from_name);
        // Attributes hold attributes once at most; a hostile file could nest them without end.
        let kind = kind.filter(|_| lister.out.attribute_depth < 2);
        let Some(kind) = kind.filter(|&kind| {
            let decodes = |body| matches!(parse_body_in(class.version, kind, body), Ok(([], _)));
            kind.is_defined(location, class.version)
                || (is_whole && decodes(&lister.rest()[..length as usize]))
        }) else {
            return lister.span(length, |lister| if is_whole { lister.remainder("info") } else { Ok(()) });
        };
        lister.location =
            if kind == AttributeKind::Record { Location::RecordComponent } else { Location::Code };
        lister.out.attribute_depth += 1;
        let listing = lister.span(length, |lister| {
            list_body(kind, lister).map_err(|stop| match stop {
                Stop::Damage(error) => Stop::Damage(error.of(kind)),
                Stop::Full => Stop::Full,
            })
        });
        lister.out.attribute_depth -= 1;
        lister.location = location;
        listing
    }
}

impl<'a> Listed<'a> for Code<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        lister.item::<u16>("max_stack")?;
        lister.item::<u16>("max_locals")?;
        let length = lister.value("code_length", u4)?;
        lister.group("code", |lister| lister.span(length, list_instructions))?;
        lister.item::<Table<'a, ExceptionHandler>>("exception_table")?;
        lister.item::<Table<'a, AttributeInfo<'a>>>("attributes")
    }
}

fn list_instructions(lister: &mut Lister<'_, '_>) -> Listing {
    let start = lister.out.position();
    while !lister.rest().is_empty() {
        let instruction = lister.peek(instruction((lister.out.position() - start) as u32))?;
        lister.group(instruction.opcode.mnemonic(), |lister| lister.whole(|rest| Ok((rest, instruction))))?;
    }
    Ok(())
}

impl<'a> Listed<'a> for ElementValue<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        let list_parts = match lister.rest() {
            [b'@', ..] => Annotation::list,
            [b'[', ..] => Table::<Self>::list,
            _ => return lister.whole(element_value).map(drop),
        };
        if lister.value_depth >= MAX_NESTING {
            return Err(lister.damage(ErrorKind::TooDeep));
        }
        lister.item::<u8>("tag")?;
        lister.value_depth += 1;
        let listing = list_parts(lister);
        lister.value_depth -= 1;
        listing
    }
}

impl<'a> Listed<'a> for StackMapFrame<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        let frame = if lister.class.version.has_value_classes() { stack_map_frame } else { ordinary_frame };
        lister.whole(frame).map(drop)
    }
}

impl<'a> Listed<'a> for ParameterAnnotations<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        lister.table_u1::<Table<'a, Annotation<'a>>>("num_parameters")
    }
}

impl<'a> Listed<'a> for MethodParameters<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        lister.table_u1::<MethodParameter>("parameters_count")
    }
}

impl<'a> Listed<'a> for TypePath<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        lister.table_u1::<PathStep>("path_length")
    }
}
