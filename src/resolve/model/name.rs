//! Matching the names that people type.

/// Whether `name` means the class `class_name`, which is a binary or internal name.
///
/// `name` is qualified by the whole package or by none of it, and may join nested classes with
/// `.` or `$`.
///
/// ```
/// use classnom::resolve::is_named;
///
/// for name in ["java.util.Map$Entry", "java.util.Map.Entry", "Map.Entry", "Entry"] {
///     assert!(is_named("java/util/Map$Entry", name));
/// }
/// for name in ["util.Map.Entry", "Map", "try"] {
///     assert!(!is_named("java/util/Map$Entry", name));
/// }
/// ```
pub fn is_named(class_name: impl AsRef<[u8]>, name: &str) -> bool {
    let (class_name, name) = (class_name.as_ref(), name.as_bytes());
    let Some((qualifier, tail)) = class_name.len().checked_sub(name.len()).map(|at| class_name.split_at(at))
    else {
        return false;
    };
    let is_dot = |byte: &u8| matches!(byte, b'.' | b'/');
    let is_separator = |byte: &u8| is_dot(byte) || *byte == b'$';
    let is_same = |(own, typed): (&u8, &u8)| own == typed || (is_separator(own) && is_dot(typed));
    tail.iter().zip(name).all(is_same)
        && qualifier
            .last()
            .is_none_or(|last| is_separator(last) && !name.is_empty() && !tail.iter().any(is_dot))
}
