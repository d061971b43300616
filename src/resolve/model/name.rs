//! Matching the names that people type.

/// Whether `name` means the class `class_name`, which is a binary or internal name.
///
/// `name` is qualified by the whole package or by none of it, and may join nested classes with
/// `.` or `$`. It may leave out the number that javac puts before the name of a local class.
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
/// assert!(is_named("p/Main$1Point", "Point") && is_named("p/Main$1Point", "p.Main.Point"));
/// ```
pub fn is_named(class_name: impl AsRef<[u8]>, name: &str) -> bool {
    let (mut own, mut has_package) = (class_name.as_ref(), false);
    let mut parts = name.as_bytes().rsplit(|byte| matches!(byte, b'.' | b'/')).peekable();
    while let Some(part) = parts.next() {
        let Some(before) = own.strip_suffix(part) else { return false };
        let Some((&separator, rest)) = without_local_number(before, part).split_last() else {
            return parts.peek().is_none();
        };
        if !matches!(separator, b'.' | b'/' | b'$') {
            return false;
        } else if parts.peek().is_none() {
            return !has_package && !name.is_empty();
        }
        (own, has_package) = (rest, has_package || separator != b'$');
    }
    false
}

/// `before` without the digits at its end, if they stand between a `$` and the name `part`.
fn without_local_number<'n>(before: &'n [u8], part: &[u8]) -> &'n [u8] {
    match before.iter().rposition(|byte| !byte.is_ascii_digit()) {
        Some(at) if before[at] == b'$' && part.first().is_some_and(|it| !it.is_ascii_digit()) => {
            &before[..=at]
        }
        _ => before,
    }
}
