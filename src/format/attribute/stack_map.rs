//! The frames of a `StackMapTable` (JVMS 4.7.4).

use crate::format::encode::{Encode, EncodeResult, Encoder};
use crate::format::parse::{ParseResult, fail, in_structure, structure, u1, u2};
use crate::format::{ClassIndex, NameAndTypeIndex, Table, table};
use crate::{EncodeError, ErrorKind};

/// A `verification_type_info`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VerificationType {
    /// No usable value.
    Top,
    /// An `int`, or a narrower type.
    Integer,
    /// A `float`.
    Float,
    /// A `double`.
    Double,
    /// A `long`.
    Long,
    /// `null`.
    Null,
    /// `this` in a constructor, before it calls another.
    UninitializedThis,
    /// A reference to this class or array type.
    Object(ClassIndex),
    /// The object of the `new` at this offset, before its constructor is called.
    Uninitialized(u16),
}

/// The types that are only a tag, by that tag.
const PLAIN_TYPES: [VerificationType; 7] = {
    use VerificationType::*;
    [Top, Integer, Float, Double, Long, Null, UninitializedThis]
};

/// Parses one `verification_type_info`.
#[inline(always)]
pub fn verification_type_info(input: &[u8]) -> ParseResult<'_, VerificationType> {
    in_structure(
        &"verification_type_info",
        input,
        #[inline(always)]
        |input| match u1(input)? {
            (rest, tag @ 0..=6) => Ok((rest, PLAIN_TYPES[usize::from(tag)])),
            (rest, 7) => u2(rest).map(|(rest, class)| (rest, VerificationType::Object(ClassIndex(class)))),
            (rest, 8) => u2(rest).map(|(rest, offset)| (rest, VerificationType::Uninitialized(offset))),
            (_, tag) => fail(input, ErrorKind::UnknownVerificationType(tag)),
        },
    )
}

structure!(VerificationType, "verification_type_info", verification_type_info);

impl Encode for VerificationType {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        match self {
            Self::Object(class) => out.item("tag", &7u8).and_then(|()| out.item("cpool_index", class)),
            Self::Uninitialized(offset) => out.item("tag", &8u8).and_then(|()| out.item("offset", offset)),
            plain => out.narrow::<u8>("tag", PLAIN_TYPES.iter().take_while(|it| *it != plain).count()),
        }
    }
}

/// A `stack_map_frame`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StackMapFrame<'a> {
    /// The offset of the first frame; for a later one, the distance from the frame before, less one.
    pub offset_delta: u16,
    /// How it differs from the frame before.
    pub kind: FrameKind<'a>,
}

/// The forms of a `stack_map_frame`. The two that are not extended have room for deltas up to 63.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FrameKind<'a> {
    /// The same locals, and an empty stack.
    Same,
    /// The same, with a `u2` delta.
    SameExtended,
    /// The same locals, and this on the stack.
    SameLocals1StackItem(VerificationType),
    /// The same, with a `u2` delta.
    SameLocals1StackItemExtended(VerificationType),
    /// One to three locals fewer, and an empty stack.
    Chop(u8),
    /// One to three locals more, and an empty stack.
    Append(Table<'a, VerificationType>),
    /// Everything anew.
    Full {
        /// The local variables.
        locals: Table<'a, VerificationType>,
        /// The operand stack.
        stack: Table<'a, VerificationType>,
    },
    /// A frame in a constructor that has not yet set all its `STRICT_INIT` fields. It decodes only
    /// in a preview class of version 72 or later, which has value classes.
    EarlyLarval {
        /// The fields that are not yet set.
        unset_fields: Table<'a, NameAndTypeIndex>,
        /// The locals and the stack, in any of the other forms.
        base: Box<FrameKind<'a>>,
    },
}

const EARLY_LARVAL: u8 = 246;

/// The `frame_type` of `same_frame_extended`, from which chop and append frames count.
const SAME_EXTENDED: u8 = 251;

/// Parses one `stack_map_frame`.
#[inline(always)]
pub fn stack_map_frame(input: &[u8]) -> ParseResult<'_, StackMapFrame<'_>> {
    match input {
        [EARLY_LARVAL, rest @ ..] => early_larval_frame(rest),
        _ => ordinary_frame(input),
    }
}

#[cold]
fn early_larval_frame(input: &[u8]) -> ParseResult<'_, StackMapFrame<'_>> {
    let (rest, unset_fields) = in_structure(&"stack_map_frame", input, table)?;
    let (rest, StackMapFrame { offset_delta, kind }) = ordinary_frame(rest)?;
    Ok((
        rest,
        StackMapFrame { offset_delta, kind: FrameKind::EarlyLarval { unset_fields, base: kind.into() } },
    ))
}

/// The body of a `StackMapTable` in a class without value classes.
#[inline]
pub(super) fn ordinary_frames(input: &[u8]) -> ParseResult<'_, Table<'_, StackMapFrame<'_>>> {
    let (input, len) = u2(input)?;
    Table::frame(input, len.into(), ordinary_frame)
}

#[inline(always)]
pub(in crate::format) fn ordinary_frame(input: &[u8]) -> ParseResult<'_, StackMapFrame<'_>> {
    in_structure(
        &"stack_map_frame",
        input,
        #[inline(always)]
        |input| {
            let (rest, frame_type) = u1(input)?;
            let (rest, offset_delta) = match frame_type {
                0..=127 => (rest, u16::from(frame_type % 64)),
                128..=246 => return fail(input, ErrorKind::UnknownFrameType(frame_type)),
                247.. => u2(rest)?,
            };
            let (rest, kind) = match frame_type {
                0..=63 => (rest, FrameKind::Same),
                64..=246 => verification_type_info(rest)
                    .map(|(rest, item)| (rest, FrameKind::SameLocals1StackItem(item)))?,
                247 => verification_type_info(rest)
                    .map(|(rest, item)| (rest, FrameKind::SameLocals1StackItemExtended(item)))?,
                248..SAME_EXTENDED => (rest, FrameKind::Chop(SAME_EXTENDED - frame_type)),
                SAME_EXTENDED => (rest, FrameKind::SameExtended),
                252..=254 => {
                    let (rest, locals) =
                        Table::frame(rest, (frame_type - SAME_EXTENDED).into(), verification_type_info)?;
                    (rest, FrameKind::Append(locals))
                }
                255 => {
                    let (rest, locals) = table(rest)?;
                    let (rest, stack) = table(rest)?;
                    (rest, FrameKind::Full { locals, stack })
                }
            };
            Ok((rest, StackMapFrame { offset_delta, kind }))
        },
    )
}

structure!(StackMapFrame<'a>, "stack_map_frame", stack_map_frame);

impl StackMapFrame<'_> {
    /// The `frame_type` that encodes it.
    ///
    /// # Errors
    /// If the delta or the number of locals does not fit the form.
    pub fn frame_type(&self) -> Result<u8, EncodeError> {
        self.kind.frame_type(self.offset_delta)
    }
}

impl FrameKind<'_> {
    fn frame_type(&self, offset_delta: u16) -> Result<u8, EncodeError> {
        let fitted = |item, value: usize, range: std::ops::RangeInclusive<u8>| {
            let fitted = u8::try_from(value).ok().filter(|value| range.contains(value));
            fitted.ok_or(EncodeError::OutOfRange { item, value: value as i64 })
        };
        let delta = || fitted("offset_delta", offset_delta.into(), 0..=63);
        Ok(match self {
            FrameKind::Same => delta()?,
            FrameKind::SameLocals1StackItem(_) => 64 + delta()?,
            FrameKind::SameLocals1StackItemExtended(_) => 247,
            &FrameKind::Chop(count) => SAME_EXTENDED - fitted("chop_frame", count.into(), 1..=3)?,
            FrameKind::SameExtended => SAME_EXTENDED,
            FrameKind::Append(locals) => SAME_EXTENDED + fitted("append_frame", locals.len(), 1..=3)?,
            FrameKind::Full { .. } => 255,
            FrameKind::EarlyLarval { .. } => EARLY_LARVAL,
        })
    }

    fn encode(&self, offset_delta: u16, out: &mut Encoder<'_>) -> EncodeResult {
        let frame_type = self.frame_type(offset_delta)?;
        out.item("frame_type", &frame_type)?;
        if frame_type > EARLY_LARVAL {
            out.item("offset_delta", &offset_delta)?;
        }
        match self {
            FrameKind::EarlyLarval { base, .. } if matches!(**base, FrameKind::EarlyLarval { .. }) => {
                Err(EncodeError::Inconsistent("early_larval_frame"))
            }
            FrameKind::EarlyLarval { unset_fields, base } => {
                out.item("unset_fields", unset_fields)?;
                out.group("base_frame", |out| FrameKind::encode(base, offset_delta, out))
            }
            FrameKind::Same | FrameKind::SameExtended | FrameKind::Chop(_) => Ok(()),
            FrameKind::SameLocals1StackItem(item) | FrameKind::SameLocals1StackItemExtended(item) => {
                out.item("stack", item)
            }
            FrameKind::Append(locals) => locals.encode_rows(out),
            FrameKind::Full { locals, stack } => {
                out.item("locals", locals).and_then(|()| out.item("stack", stack))
            }
        }
    }
}

impl Encode for StackMapFrame<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        self.kind.encode(self.offset_delta, out)
    }
}
