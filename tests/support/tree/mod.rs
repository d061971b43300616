//! Prints what classnom reads as the trees that `tests/conformance/README.md` describes.
//! `tests/java/Trees.java` prints the same trees from what the JDK reads.
#![allow(dead_code)]

mod attribute;
mod class;
mod code;
mod grammar;
pub mod jdk;

use std::collections::BTreeSet;
use std::fmt::{Display, Write};

use classnom::format::*;
use classnom::{Error, Mutf8};
pub use grammar::Goal;

#[derive(Default)]
pub struct Printer<'c> {
    pub text: String,
    /// Each attribute and instruction that did not decode.
    pub errors: Vec<Error>,
    /// Each text that is used as a descriptor or signature.
    pub uses: BTreeSet<(Utf8Index, Goal)>,
    class: Option<&'c ClassFile<'c>>,
}

impl<'c> Printer<'c> {
    pub fn within(class: &'c ClassFile<'c>) -> Self {
        Printer { class: Some(class), ..Printer::default() }
    }

    pub fn print(&mut self, tree: impl Tree) {
        tree.print(self);
    }

    fn class(&self) -> &'c ClassFile<'c> {
        self.class.unwrap()
    }

    fn word(&mut self, word: impl Display) {
        if !matches!(self.text.as_bytes().last(), None | Some(b'(' | b'[')) {
            self.text.push(' ');
        }
        write!(self.text, "{word}").unwrap();
    }

    fn list(&mut self, items: impl IntoIterator<Item = impl Tree>) {
        self.word('[');
        items.into_iter().for_each(|item| item.print(self));
        self.text.push(']');
    }

    fn quoted(&mut self, units: impl IntoIterator<Item = u16>) {
        self.word('"');
        for unit in units {
            match u8::try_from(unit) {
                Ok(byte @ b' '..=b'~') if !b"\"\\".contains(&byte) => self.text.push(byte.into()),
                _ => write!(self.text, "\\u{unit:04x}").unwrap(),
            }
        }
        self.text.push('"');
    }

    fn error(&mut self, error: Error) {
        self.print(("error", Text(&error.to_string())));
        self.errors.push(error);
    }
}

pub trait Tree {
    fn print(&self, out: &mut Printer);
}

pub fn to_text(tree: impl Tree) -> String {
    let mut out = Printer::default();
    out.print(tree);
    out.text
}

/// Gives each type the tree that an expression makes of it.
macro_rules! trees {
    ($($type:ty: |$it:ident, $out:ident| $body:expr;)*) => {$(
        impl $crate::tree::Tree for $type {
            fn print(&self, $out: &mut $crate::tree::Printer) {
                let $it = self;
                $body
            }
        }
    )*};
}
use trees;

/// Gives each record a node of the fields listed.
macro_rules! records {
    ($($type:ty { $($field:ident),+ })*) => {
        $crate::tree::trees!($($type: |it, out| out.print(($(&it.$field,)+));)*);
    };
}
use records;

macro_rules! words {
    ($($type:ty),*) => { trees!($($type: |it, out| out.word(it);)*); };
}
words!(str, u8, u16, u32, u64, i16, i32, i64, ConstantIndex, Utf8Index, ClassIndex, NameAndTypeIndex);
words!(MemberRefIndex, MethodHandleIndex, ModuleIndex, PackageIndex);

macro_rules! numbers {
    ($($type:ty),*) => { trees!($($type: |it, out| out.word(it.0);)*); };
}
numbers!(ClassFlags, FieldFlags, MethodFlags, InnerClassFlags, ParameterFlags, ModuleFlags, RequiresFlags);
numbers!(PackageFlags, ReferenceKind);

struct Text<'a>(&'a str);

trees! {
    Text<'_>: |it, out| out.quoted(it.0.encode_utf16());
    Mutf8<'_>: |it, out| match it.to_utf16() {
        Ok(units) => out.quoted(units),
        Err(_) => out.word("malformed"),
    };
}

macro_rules! nodes {
    ($(($($type:ident $field:tt),+))*) => {$(
        impl<$($type: Tree),+> Tree for ($($type,)+) {
            fn print(&self, out: &mut Printer) {
                out.word('(');
                $(self.$field.print(out);)+
                out.text.push(')');
            }
        }
    )*};
}

nodes! {
    (A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5) (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

impl<T: Tree + ?Sized> Tree for &T {
    fn print(&self, out: &mut Printer) {
        T::print(self, out);
    }
}

impl<T: Tree> Tree for Option<T> {
    fn print(&self, out: &mut Printer) {
        match self {
            Some(tree) => tree.print(out),
            None => out.word("none"),
        }
    }
}

impl<T: Tree> Tree for Vec<T> {
    fn print(&self, out: &mut Printer) {
        out.list(self);
    }
}

impl<'a, T: Structure<'a> + Tree> Tree for Table<'a, T> {
    fn print(&self, out: &mut Printer) {
        out.list(self);
    }
}
