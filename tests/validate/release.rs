//! `check_release`. The verdicts are those of JVMS 4.1 and its table 4.1-A.

use classnom::format::Version;
use classnom::validate::{Rule, Severity, check_release};

#[test]
fn a_release_takes_older_versions_and_only_its_own_preview() {
    let (error, warning) = (Some(Severity::Error), Some(Severity::Warning));
    for (major, minor, release, expected) in [
        (45, 3, 1, None),
        (52, 0, 8, None),
        (51, 9, 8, None),
        (52, 1, 8, error),
        (53, 0, 8, error),
        (55, 65535, 17, None),
        (61, 0, 17, None),
        (62, 0, 17, error),
        (60, 65535, 17, error),
        (61, 65535, 17, warning),
        (65, 65535, 17, error),
        (69, 0, u16::MAX, None),
    ] {
        let finding = check_release(Version::new(major, minor), release);
        assert_eq!(finding.as_ref().map(|it| it.severity), expected, "{major}.{minor} on {release}");
        assert!(finding.is_none_or(|it| (it.rule, it.offset) == (Rule::Release, 4)));
    }
}
