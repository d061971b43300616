//! `target_type` and `target_info` (JVMS 4.7.20, 4.7.20.1).

use nom::combinator::map;
use nom::number::complete::{be_u8, be_u16};
use nom::sequence::pair;
use nom_derive::NomBE;

use super::Location;
use crate::format::encode::{Encode, EncodeResult, Encoder};
use crate::format::parse::{ParseResult, derived, fail, in_structure, structure};
use crate::format::{Table, table};
use crate::{EncodeError, ErrorKind};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    TypeParameter,
    Supertype,
    TypeParameterBound,
    Empty,
    FormalParameter,
    Throws,
    Localvar,
    Catch,
    Offset,
    TypeArgument,
}

macro_rules! target_types {
    ($($(#[$doc:meta])* $name:ident = $value:literal $words:literal, $form:ident, in $($location:ident)+;)*) => {
        /// A `target_type` (tables 4.7.20-A and B). `target_type as u8` is its value, and
        /// `Display` names it in a few words.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        #[non_exhaustive]
        pub enum TargetType {
            $($(#[$doc])* $name = $value,)*
        }

        impl TargetType {
            /// All of them, by value.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The target type with this value.
            pub const fn from_byte(byte: u8) -> Option<Self> {
                match byte {
                    $($value => Some(Self::$name),)*
                    _ => None,
                }
            }

            /// Whose attributes may hold it (table 4.7.20-C).
            pub const fn locations(self) -> &'static [Location] {
                match self {
                    $(Self::$name => &[$(Location::$location),+],)*
                }
            }

            const fn form(self) -> Form {
                match self {
                    $(Self::$name => Form::$form,)*
                }
            }
        }

        impl std::fmt::Display for TargetType {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self {
                    $(Self::$name => $words,)*
                })
            }
        }
    };
}

target_types! {
    /// `class C<@A T>`
    ClassTypeParameter = 0x00 "class type parameter", TypeParameter, in Class;
    /// `<@A T> void m()`
    MethodTypeParameter = 0x01 "method type parameter", TypeParameter, in Method;
    /// `extends @A B implements @A I`
    Supertype = 0x10 "supertype", Supertype, in Class;
    /// `class C<T extends @A B>`
    ClassTypeParameterBound = 0x11 "class type parameter bound", TypeParameterBound, in Class;
    /// `<T extends @A B> void m()`
    MethodTypeParameterBound = 0x12 "method type parameter bound", TypeParameterBound, in Method;
    /// The type of a field or record component.
    Field = 0x13 "field type", Empty, in Field RecordComponent;
    /// The return type of a method, or the class that a constructor builds.
    Return = 0x14 "return type", Empty, in Method;
    /// `void m(@A C this)`
    Receiver = 0x15 "receiver type", Empty, in Method;
    /// The type of a parameter of a method, constructor or lambda.
    FormalParameter = 0x16 "parameter type", FormalParameter, in Method;
    /// `throws @A E`
    Throws = 0x17 "thrown type", Throws, in Method;
    /// The type of a local variable.
    LocalVariable = 0x40 "local variable", Localvar, in Code;
    /// `try (@A R r = open())`
    ResourceVariable = 0x41 "resource variable", Localvar, in Code;
    /// `catch (@A E e)`
    ExceptionParameter = 0x42 "exception parameter", Catch, in Code;
    /// `o instanceof @A C`
    Instanceof = 0x43 "instanceof", Offset, in Code;
    /// `new @A C()`
    New = 0x44 "new", Offset, in Code;
    /// `@A C::new`
    ConstructorReference = 0x45 "constructor reference", Offset, in Code;
    /// `@A C::m`
    MethodReference = 0x46 "method reference", Offset, in Code;
    /// `(@A C) o`
    Cast = 0x47 "cast", TypeArgument, in Code;
    /// `new <@A T> C()`
    ConstructorInvocationTypeArgument = 0x48 "constructor type argument", TypeArgument, in Code;
    /// `o.<@A T>m()`
    MethodInvocationTypeArgument = 0x49 "method type argument", TypeArgument, in Code;
    /// `C::<@A T>new`
    ConstructorReferenceTypeArgument = 0x4A "constructor reference type argument", TypeArgument, in Code;
    /// `C::<@A T>m`
    MethodReferenceTypeArgument = 0x4B "method reference type argument", TypeArgument, in Code;
}

/// A `target_info`: which of the types of its target type is meant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TargetInfo<'a> {
    /// The index of a type parameter.
    TypeParameter(u8),
    /// The index of an interface, or [`TargetInfo::SUPERCLASS`].
    Supertype(u16),
    /// A bound of a type parameter.
    TypeParameterBound {
        /// Which type parameter.
        type_parameter_index: u8,
        /// Which bound. The class bound is 0 even when there is none.
        bound_index: u8,
    },
    /// There is only one such type.
    Empty,
    /// The index of a parameter, which need not count the hidden ones.
    FormalParameter(u8),
    /// An index into the `Exceptions` attribute.
    Throws(u16),
    /// Where a local variable lives.
    Localvar(Table<'a, LocalvarRange>),
    /// An index into the `exception_table`.
    Catch(u16),
    /// The offset of an instruction.
    Offset(u16),
    /// A type argument, or a type in a cast.
    TypeArgument {
        /// The offset of the instruction.
        offset: u16,
        /// Which type argument, or which part of an intersection type.
        type_argument_index: u8,
    },
}

impl TargetInfo<'_> {
    /// The `supertype_index` of the superclass.
    pub const SUPERCLASS: u16 = u16::MAX;

    const fn form(&self) -> Form {
        match self {
            Self::TypeParameter(_) => Form::TypeParameter,
            Self::Supertype(_) => Form::Supertype,
            Self::TypeParameterBound { .. } => Form::TypeParameterBound,
            Self::Empty => Form::Empty,
            Self::FormalParameter(_) => Form::FormalParameter,
            Self::Throws(_) => Form::Throws,
            Self::Localvar(_) => Form::Localvar,
            Self::Catch(_) => Form::Catch,
            Self::Offset(_) => Form::Offset,
            Self::TypeArgument { .. } => Form::TypeArgument,
        }
    }

    /// A copy that borrows nothing.
    pub fn to_static(&self) -> TargetInfo<'static> {
        match *self {
            Self::TypeParameter(index) => TargetInfo::TypeParameter(index),
            Self::Supertype(index) => TargetInfo::Supertype(index),
            Self::TypeParameterBound { type_parameter_index, bound_index } => {
                TargetInfo::TypeParameterBound { type_parameter_index, bound_index }
            }
            Self::Empty => TargetInfo::Empty,
            Self::FormalParameter(index) => TargetInfo::FormalParameter(index),
            Self::Throws(index) => TargetInfo::Throws(index),
            Self::Localvar(ref ranges) => TargetInfo::Localvar(ranges.iter().collect()),
            Self::Catch(index) => TargetInfo::Catch(index),
            Self::Offset(offset) => TargetInfo::Offset(offset),
            Self::TypeArgument { offset, type_argument_index } => {
                TargetInfo::TypeArgument { offset, type_argument_index }
            }
        }
    }
}

/// A row of a `localvar_target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct LocalvarRange {
    /// The first instruction at which the variable has a value.
    pub start_pc: u16,
    /// For how many bytes of code it has one.
    pub length: u16,
    /// Its slot.
    pub index: u16,
}

derived!(localvar_range -> LocalvarRange, size 6, { start_pc, length, index });

/// Parses one `target_type`.
#[inline]
pub fn target_type(input: &[u8]) -> ParseResult<'_, TargetType> {
    in_structure(&"target_type", input, |input| {
        let (rest, byte) = be_u8(input)?;
        match TargetType::from_byte(byte) {
            Some(target_type) => Ok((rest, target_type)),
            None => fail(input, ErrorKind::UnknownTargetType(byte)),
        }
    })
}

/// Parses the `target_info` that goes with `target_type`.
#[inline]
pub fn target_info<'a>(target_type: TargetType) -> impl Fn(&'a [u8]) -> ParseResult<'a, TargetInfo<'a>> {
    move |input| {
        in_structure(&"target_info", input, |input| match target_type.form() {
            Form::TypeParameter => map(be_u8, TargetInfo::TypeParameter)(input),
            Form::Supertype => map(be_u16, TargetInfo::Supertype)(input),
            Form::TypeParameterBound => map(pair(be_u8, be_u8), |(type_parameter_index, bound_index)| {
                TargetInfo::TypeParameterBound { type_parameter_index, bound_index }
            })(input),
            Form::Empty => Ok((input, TargetInfo::Empty)),
            Form::FormalParameter => map(be_u8, TargetInfo::FormalParameter)(input),
            Form::Throws => map(be_u16, TargetInfo::Throws)(input),
            Form::Localvar => map(table, TargetInfo::Localvar)(input),
            Form::Catch => map(be_u16, TargetInfo::Catch)(input),
            Form::Offset => map(be_u16, TargetInfo::Offset)(input),
            Form::TypeArgument => map(pair(be_u16, be_u8), |(offset, type_argument_index)| {
                TargetInfo::TypeArgument { offset, type_argument_index }
            })(input),
        })
    }
}

impl Encode for TargetInfo<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        match self {
            Self::TypeParameter(index) => out.item("type_parameter_index", index),
            Self::Supertype(index) => out.item("supertype_index", index),
            Self::TypeParameterBound { type_parameter_index, bound_index } => {
                out.item("type_parameter_index", type_parameter_index)?;
                out.item("bound_index", bound_index)
            }
            Self::Empty => Ok(()),
            Self::FormalParameter(index) => out.item("formal_parameter_index", index),
            Self::Throws(index) => out.item("throws_type_index", index),
            Self::Localvar(ranges) => ranges.encode(out),
            Self::Catch(index) => out.item("exception_table_index", index),
            Self::Offset(offset) => out.item("offset", offset),
            Self::TypeArgument { offset, type_argument_index } => {
                out.item("offset", offset)?;
                out.item("type_argument_index", type_argument_index)
            }
        }
    }
}

/// The whole type that a type annotation is somewhere in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Target<'a> {
    /// The kind of place.
    pub target_type: TargetType,
    /// Which place of that kind. Its form must be the one that the target type has.
    pub target_info: TargetInfo<'a>,
}

/// Parses a `target_type` and its `target_info`.
#[inline]
pub fn target(input: &[u8]) -> ParseResult<'_, Target<'_>> {
    let (input, target_type) = target_type(input)?;
    map(target_info(target_type), move |target_info| Target { target_type, target_info })(input)
}

structure!(Target<'a>, "target", target);

impl Target<'_> {
    pub(crate) fn encode_info(&self, out: &mut Encoder<'_>) -> EncodeResult {
        if self.target_type.form() != self.target_info.form() {
            return Err(EncodeError::Inconsistent("target_info"));
        }
        self.target_info.encode(out)
    }
}

impl Encode for Target<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        out.item("target_type", &(self.target_type as u8))?;
        self.encode_info(out)
    }
}
