//! Bytes written as text.

/// The bytes of hexadecimal digits, with white space anywhere between them.
pub fn hex(text: &str) -> Vec<u8> {
    let digits = Vec::from_iter(text.split_whitespace().flat_map(str::chars));
    assert!(digits.len() % 2 == 0, "an odd number of digits: {text}");
    digits.chunks(2).map(|pair| u8::from_str_radix(&String::from_iter(pair), 16).unwrap()).collect()
}
