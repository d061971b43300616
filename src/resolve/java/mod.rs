//! Java text, as the `Display` of what is resolved.

mod declaration;
mod literal;
mod module;
mod types;

use std::fmt::{self, Display, Formatter};

pub use literal::escape;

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
