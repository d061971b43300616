//! Small choices. Each gives its simplest answer once the bytes run out, which ends all recursion.

use arbitrary::{Result, Unstructured};

/// Names that every version allows. Some start as a type does, to tempt a parser.
const IDENTIFIERS: [&str; 8] = ["a", "value", "T", "L", "List", "_0", "größe", "名前"];

pub(super) fn one_in(u: &mut Unstructured<'_>, chances: u8) -> Result<bool> {
    Ok(u.int_in_range(1..=chances)? == chances)
}

pub(super) fn pick<T: Clone>(u: &mut Unstructured<'_>, options: &[T]) -> Result<T> {
    u.choose(options).cloned()
}

/// Any of `options`, in their order.
pub(super) fn subset<T: Clone>(u: &mut Unstructured<'_>, options: &[T]) -> Result<Vec<T>> {
    let bits: u8 = u.arbitrary()?;
    Ok((0..8).zip(options).filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, it)| it.clone()).collect())
}

/// Any of the bits of `allowed`.
pub(super) fn bits(u: &mut Unstructured<'_>, allowed: u16) -> Result<u16> {
    Ok(u.arbitrary::<u16>()? & allowed)
}

pub(super) fn maybe<'a, T>(
    u: &mut Unstructured<'a>,
    item: impl FnOnce(&mut Unstructured<'a>) -> Result<T>,
) -> Result<Option<T>> {
    u.arbitrary::<bool>()?.then(|| item(u)).transpose()
}

pub(super) fn up_to<'a, T, C: FromIterator<T>>(
    u: &mut Unstructured<'a>,
    most: u8,
    mut item: impl FnMut(&mut Unstructured<'a>) -> Result<T>,
) -> Result<C> {
    (0..u.int_in_range(0..=most)?).map(|_| item(u)).collect()
}

pub(super) fn identifier(u: &mut Unstructured<'_>) -> Result<String> {
    pick(u, &IDENTIFIERS).map(str::to_owned)
}

/// Any characters, NUL and supplementary ones included.
pub(super) fn text(u: &mut Unstructured<'_>) -> Result<String> {
    up_to(u, 6, |u| if one_in(u, 4)? { u.arbitrary() } else { u.arbitrary::<u8>().map(char::from) })
}

/// At least one character, and none that is `forbidden`.
pub(super) fn name(u: &mut Unstructured<'_>, forbidden: &str) -> Result<String> {
    let mut name = if one_in(u, 4)? { text(u)? } else { String::new() };
    name.retain(|c| !forbidden.contains(c));
    if name.is_empty() { identifier(u) } else { Ok(name) }
}
