//! Tables whose rows are a few `u2` items, such as those of lines and local variables. Most methods have
//! some, so they are read and written without a [`Table`](crate::format::Table) in between.

use super::Result;
use crate::format::fit;

/// The rows in the body of an attribute. A damaged one has none.
#[inline]
pub(super) fn read<const N: usize>(body: &[u8]) -> impl ExactSizeIterator<Item = [u16; N]> {
    let rows = match body.split_first_chunk() {
        Some((count, rows)) if rows.len() == 2 * N * usize::from(u16::from_be_bytes(*count)) => rows,
        _ => &[],
    };
    rows.as_chunks().0.as_chunks().0.iter().map(|row| row.map(u16::from_be_bytes))
}

/// Appends `rows` behind their count.
#[inline]
pub(super) fn write<const N: usize>(out: &mut Vec<u8>, rows: &[[u16; N]]) -> Result<()> {
    out.extend(fit::<u16>("count", rows.len())?.to_be_bytes());
    out.extend(rows.as_flattened().iter().flat_map(|item| item.to_be_bytes()));
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::format::{LineNumber, parse_all, table};

    #[test]
    fn rows_are_those_of_the_plain_parser() {
        for (count, length) in (0..4).flat_map(|count| (0..16).map(move |length| (count, length))) {
            let body = Vec::from_iter([0, count].into_iter().chain(1..).take(length));
            let rows = Vec::from_iter(super::read(&body));
            let plain = parse_all(table::<LineNumber>, &body);
            let plain_rows = plain.iter().flatten().map(|row| [row.start_pc, row.line_number]);
            assert_eq!(rows, Vec::from_iter(plain_rows));
            let mut written = Vec::new();
            super::write(&mut written, &rows).unwrap();
            assert_eq!(written == body, plain.is_ok());
        }
    }
}
