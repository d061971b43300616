//! Java text, as the `Display` of what is resolved.

mod code;
mod declaration;
mod escape;
mod literal;
mod member;
mod module;
mod options;
mod types;

use std::fmt::{self, Display, Formatter};

pub use code::Listing;
pub use escape::{escape, is_invisible};
pub use options::TextOptions;

use super::{
    Annotation, ClassType, ComponentDeclaration, FieldDeclaration, MethodDeclaration, Type, TypeParameter,
    Value,
};

/// What has a Java text.
trait Java {
    fn write(&self, f: &mut Formatter<'_>, options: &TextOptions<'_>) -> fmt::Result;
}

macro_rules! displays_as_java {
    ($($type:ty),*) => {$(
        impl $type {
            /// Displays it as `Display` does, but with these options.
            pub fn display_as(&self, options: TextOptions<'_>) -> impl Display {
                Text(move |f| self.write(f, &options))
            }
        }

        impl Display for $type {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                self.write(f, &TextOptions::default())
            }
        }
    )*};
}

displays_as_java!(Annotation, Value, Type, ClassType, TypeParameter);
displays_as_java!(ComponentDeclaration, FieldDeclaration, MethodDeclaration);

/// As [`list`], for items that are written with options.
#[inline]
fn java_list<'i, T: Java + 'i>(
    f: &mut Formatter<'_>,
    punctuation: [&str; 3],
    items: impl IntoIterator<Item = &'i T>,
    options: &TextOptions<'_>,
) -> fmt::Result {
    list(f, punctuation, items.into_iter().map(|item| Text(move |f| item.write(f, options))))
}

/// Writes each annotation with a space after it.
#[inline]
fn write_annotations(
    f: &mut Formatter<'_>,
    annotations: &[Annotation],
    options: &TextOptions<'_>,
) -> fmt::Result {
    java_list(f, ["", " ", " "], annotations, options)
}

/// Writes `items` between `open` and `close`, or nothing at all if there are none.
fn list<T: Display>(
    f: &mut Formatter<'_>,
    [open, separator, close]: [&str; 3],
    items: impl IntoIterator<Item = T>,
) -> fmt::Result {
    let mut any = false;
    for item in items {
        f.write_str(if any { separator } else { open })?;
        item.fmt(f)?;
        any = true;
    }
    if any { f.write_str(close) } else { Ok(()) }
}

/// Writes each item with a space after it.
fn spaced<T: Display>(f: &mut Formatter<'_>, items: impl IntoIterator<Item = T>) -> fmt::Result {
    list(f, ["", " ", " "], items)
}

/// Displays whatever its closure writes.
struct Text<F: Fn(&mut Formatter<'_>) -> fmt::Result>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Text<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}
