//! The first bytes of each kind of file.

const CLASS_MAGIC: &[u8] = b"\xCA\xFE\xBA\xBE";
pub(super) const LOCAL_SIGNATURE: &[u8] = b"PK\x03\x04";
pub(super) const JMOD_MAGIC: &[u8] = b"JM\x01\x00";
pub(super) const IMAGE_MAGIC: u32 = 0xCAFE_DADA;

pub(super) fn starts_like_class(bytes: &[u8]) -> bool {
    match bytes.strip_prefix(CLASS_MAGIC) {
        // A universal binary counts its architectures where a class has its version, which is 45 or
        // more, and has a zero where a class has its first tag.
        Some([0, 0, 0, 1..45, rest @ ..]) => rest.get(2).is_some_and(|&tag| tag != 0),
        Some(_) => true,
        None => !bytes.is_empty() && CLASS_MAGIC.starts_with(bytes),
    }
}

pub(super) fn starts_like_image(bytes: &[u8]) -> bool {
    bytes.starts_with(&IMAGE_MAGIC.to_le_bytes()) || bytes.starts_with(&IMAGE_MAGIC.to_be_bytes())
}

pub(super) fn starts_like_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(LOCAL_SIGNATURE) || bytes.starts_with(JMOD_MAGIC) || starts_like_image(bytes)
}
