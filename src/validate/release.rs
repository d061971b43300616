//! Whether one release of Java takes a class's version (JVMS 4.1).

use super::class::VERSION_OFFSET;
use super::{Finding, Rule, Severity};
use crate::format::Version;

/// What Java `release` holds against a class of this version, if anything.
///
/// It is an error if the class is newer, or is a preview of another release. A preview of that very
/// release is a warning, since it loads with `--enable-preview`.
///
/// ```
/// use classnom::format::Version;
/// use classnom::validate::check_release;
///
/// assert!(check_release(Version::new(61, 0), 17).is_none());
/// let finding = check_release(Version::new(65, 0), 17).unwrap();
/// assert_eq!(finding.message, "version 65.0 needs Java 21; Java 17 loads versions up to 61");
/// ```
pub fn check_release(version: Version, release: u16) -> Option<Finding> {
    let (newest, needed) = (release.saturating_add(44), version.major.saturating_sub(44));
    let (severity, message) = if version.major > newest {
        (
            Severity::Error,
            format!("version {version} needs Java {needed}; Java {release} loads versions up to {newest}"),
        )
    } else if version.is_preview() {
        let severity = if needed == release { Severity::Warning } else { Severity::Error };
        let message = format!(
            "version {version} uses preview features; only Java {needed} loads it, with --enable-preview"
        );
        (severity, message)
    } else if version.major == newest && version.minor != 0 && (2..12).contains(&release) {
        // From Java 12 on, `validate` refuses such a minor version whatever the release.
        (Severity::Error, format!("the version is {version}; Java {release} loads versions up to {newest}.0"))
    } else {
        return None;
    };
    Some(Finding::new(severity, Rule::Release, VERSION_OFFSET, message))
}
