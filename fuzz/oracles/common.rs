//! The properties that all structures have.

use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};

use arbitrary::Unstructured;
use classnom::format::{ConstantPool, Encode, Encoder, Structure, Table, parse_all};
use classnom::{ClassFile, Error, ErrorKind};

/// The bytes themselves if they start as a class does, and else the class that they make the generator write.
pub fn class_from(data: &[u8]) -> Cow<'_, [u8]> {
    if data.starts_with(b"\xCA\xFE\xBA\xBE") {
        return data.into();
    }
    Unstructured::new(data).arbitrary::<ClassFile<'_>>().unwrap().to_bytes().unwrap().into()
}

/// What every type of the format is.
pub trait Value: Clone + Debug + Eq + Hash {}

impl<T: Clone + Debug + Eq + Hash> Value for T {}

pub fn assert_same<T: Value>(left: &T, right: &T) {
    let hash = |value: &T| {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        hasher.finish()
    };
    assert_eq!(left, right);
    assert_eq!(hash(left), hash(right), "equal values have different hashes");
}

pub fn assert_within(error: &Error, input: &[u8]) {
    assert!(error.offset() <= input.len(), "{error} lies outside {} bytes", input.len());
    let message = error.to_string();
    assert!(message.contains(&format!("byte {}, in {}", error.offset(), error.structure())), "{message}");
}

/// `value` encodes to `bytes`, both by copying and from its typed values.
pub fn assert_encodes(value: &impl Encode, pool: &ConstantPool<'_>, bytes: &[u8]) {
    assert_eq!(value.to_bytes().as_deref(), Ok(bytes), "copied");
    let mut out = Encoder::from_values(pool);
    assert_eq!(value.encode(&mut out), Ok(()));
    assert_eq!(out.into_bytes(), bytes, "encoded from values");
}

/// Parses a `T` from the start of `data`. It must encode to the bytes that it took, and need all
/// of them and no more.
pub fn round_trip<'a, T: Structure<'a> + Value>(data: &'a [u8]) -> Option<T> {
    let Ok((rest, value)) = T::read(data) else {
        let error = parse_all(T::read, data).unwrap_err();
        assert_within(&error, data);
        T::read(data).err()?.map(|raw| {
            assert!(raw.kind() == error.kind() && raw.to_string().starts_with(&error.kind().to_string()));
        });
        return None;
    };
    let taken = &data[..data.len() - rest.len()];
    assert_encodes(&value, &ConstantPool::new(), taken);
    assert_same(&parse_all(T::read, taken).unwrap(), &value);
    assert_eq!(parse_all(T::read, &taken[..taken.len() - 1]).unwrap_err().kind(), ErrorKind::Truncated);
    if !rest.is_empty() {
        let error = parse_all(T::read, data).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::TrailingBytes, taken.len()));
    }
    Some(value)
}

/// The rows of a parsed table, which must be the same by every way of reaching them.
pub fn rows<'a, T: Structure<'a> + Value>(table: &Table<'a, T>) -> Vec<T> {
    let rows = Vec::from_iter(table);
    assert_eq!((table.len(), table.iter().len()), (rows.len(), rows.len()), "a framed row does not decode");
    assert_eq!(table.is_empty(), rows.is_empty());
    assert_eq!(table.as_bytes(), Some(table.iter().as_bytes()));

    let mut edited = Table::default();
    edited.extend(table);
    assert_eq!(edited.to_bytes(), table.to_bytes());
    assert_eq!(edited.as_bytes(), None);
    for index in [rows.len() / 2, rows.len()] {
        assert_eq!(table.get(index).as_ref(), rows.get(index));
        assert_eq!(edited.get(index).as_ref(), rows.get(index));
    }
    rows
}
