//! Text files as editors and shells save them.

/// UTF-8, or UTF-16 or UTF-32 in either byte order, with or without a mark, which is left out. The error
/// is the number of the first line that is none of these.
pub(crate) fn decode_text(bytes: &[u8]) -> Result<String, usize> {
    let units = |width: usize, is_big_endian: bool| {
        bytes.chunks_exact(width).map(move |unit| {
            let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            if is_big_endian { unit.iter().fold(0, append) } else { unit.iter().rev().fold(0, append) }
        })
    };
    let utf32 = |is_big_endian| units(4, is_big_endian).map(char::from_u32).collect();
    let utf16 = |is_big_endian| {
        char::decode_utf16(units(2, is_big_endian).map(|unit| unit as u16)).map(Result::ok).collect()
    };
    let text: Option<String> = match bytes {
        [0, 0, ..] => utf32(true),
        [_, _, 0, 0, ..] => utf32(false),
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(true),
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(false),
        _ => str::from_utf8(bytes).ok().map(str::to_owned),
    };
    match text {
        Some(text) if !text.trim_end_matches('\0').contains('\0') => {
            Ok(text.trim_start_matches('\u{FEFF}').to_owned())
        }
        _ => Err(1 + bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count())),
    }
}
