//! Java text, as the `Display` of what is resolved.

mod buffered;
mod code;
mod declaration;
mod escape;
mod literal;
mod member;
mod module;
mod options;
mod types;

use std::fmt::{self, Display, Formatter, Write};

pub use code::Listing;
pub use escape::{escape, is_invisible};
pub use options::TextOptions;

use super::{
    Annotation, ClassType, ComponentDeclaration, FieldDeclaration, MethodDeclaration, Modifier, Type,
    TypeParameter, Value,
};

/// What has a Java text.
trait Java {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result;
}

macro_rules! displays_as_java {
    ($($type:ty: $write:ident),*) => {$(
        impl $type {
            /// Displays it as `Display` does, but with these options.
            pub fn display_as(&self, options: TextOptions<'_>) -> impl Display {
                Text(move |f| self.$write(f, &options))
            }
        }

        impl Display for $type {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                self.$write(f, &TextOptions::default())
            }
        }
    )*};
}

displays_as_java!(Annotation: write, Value: write_padded, Type: write, ClassType: write, TypeParameter: write);
displays_as_java!(ComponentDeclaration: write, FieldDeclaration: write, MethodDeclaration: write);

/// Writes `items` between `open` and `close`, or nothing at all if there are none.
#[inline(always)]
fn list<W: Write, T>(
    f: &mut W,
    [open, separator, close]: [&str; 3],
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut W, T) -> fmt::Result,
) -> fmt::Result {
    let mut any = false;
    for item in items {
        if any { f.write_str(separator) } else { f.write_str(open) }?;
        write(f, item)?;
        any = true;
    }
    if any { f.write_str(close) } else { Ok(()) }
}

/// As [`list`], for items that are written with options.
#[inline(always)]
fn java_list<'i, T: Java + 'i>(
    f: &mut impl Write,
    punctuation: [&str; 3],
    items: impl IntoIterator<Item = &'i T>,
    options: &TextOptions<'_>,
) -> fmt::Result {
    list(f, punctuation, items, |f, item| item.write(f, options))
}

/// Writes each annotation with a space after it.
#[inline]
fn write_annotations(
    f: &mut impl Write,
    annotations: &[Annotation],
    options: &TextOptions<'_>,
) -> fmt::Result {
    java_list(f, ["", " ", " "], annotations, options)
}

/// Writes each modifier with a space after it.
fn write_modifiers(f: &mut impl Write, modifiers: &[Modifier]) -> fmt::Result {
    list(f, ["", " ", " "], modifiers, |f, modifier| f.write_str(modifier.keyword()))
}

/// Displays whatever its closure writes.
struct Text<F: Fn(&mut Formatter<'_>) -> fmt::Result>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Text<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}
