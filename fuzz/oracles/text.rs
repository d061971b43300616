//! Modified UTF-8, against the standard library's UTF-8 and UTF-16.

use classnom::{Mutf8, Mutf8Error};

/// The bytes as modified UTF-8, as UTF-16 and as UTF-8.
pub fn mutf8(data: &[u8]) {
    decode(data);

    let units: Vec<_> = data.chunks_exact(2).map(|it| u16::from_be_bytes([it[0], it[1]])).collect();
    let encoded = Mutf8::encode_utf16(units.iter().copied());
    assert_eq!((Mutf8::new(&encoded).check(), Mutf8::new(&encoded).to_utf16()), (Ok(()), Ok(units)));

    let text = String::from_utf8_lossy(data);
    let encoded = Mutf8::encode(&text);
    assert_eq!(*encoded, Mutf8::encode_utf16(text.encode_utf16()));
    assert_eq!(Mutf8::new(&encoded).to_str().as_deref(), Ok(&*text));
    assert!(Mutf8::new(&encoded) == *text);
}

fn decode(data: &[u8]) {
    let text = Mutf8::new(data);
    assert_eq!(text.to_string(), text.to_str_lossy());
    assert_eq!(format!("{text:?}").starts_with('"'), text.to_str().is_ok());
    let units = match text.to_utf16() {
        Ok(units) => units,
        Err(error) => {
            let Mutf8Error::Malformed(at) = error else { panic!("{error}") };
            assert!(at < data.len() && Mutf8::new(&data[..at]).to_utf16().is_ok(), "{error}");
            return assert_eq!((text.check(), text.to_str()), (Err(error), Err(error)));
        }
    };
    assert!(!data.iter().any(|byte| matches!(byte, 0 | 0xF0..)), "JVMS 4.4.7 forbids these bytes");
    assert_eq!(text.check().is_ok(), Mutf8::encode_utf16(units.iter().copied()) == data);
    assert_eq!(text.to_str_lossy(), String::from_utf16_lossy(&units));
    match text.to_str() {
        Ok(decoded) => assert_eq!(decoded, String::from_utf16(&units).unwrap()),
        Err(Mutf8Error::UnpairedSurrogate(at)) => {
            assert!(String::from_utf16(&units).is_err());
            assert!(data[at] == 0xED && Mutf8::new(&data[..at]).to_str().is_ok());
        }
        Err(error) => panic!("{error}"),
    }
}
