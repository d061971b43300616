//! `check`.

use classnom::format::FieldFlags;

use crate::run::{command, fine, finish, piped};
use crate::support::shapes::Shape;

/// HotSpot loads a class whose signature is broken.
fn with_warning() -> Shape {
    let mut shape = Shape::new(61);
    let signature = shape.signature("Z");
    shape.field(FieldFlags::PUBLIC, "f", "Z", vec![signature]);
    shape
}

#[test]
fn a_sound_class_gives_only_the_summary() {
    assert_eq!(fine("check sample/Point.class").out, "1 class checked: 0 errors, 0 warnings\n");
    assert_eq!(fine("check --json sample/Point.class").out, "");
}

#[test]
fn a_warning_fails_only_with_strict_and_can_be_allowed() {
    let bytes = with_warning().bytes();
    let run = piped("check --json -", &bytes);
    let [finding] = &run.json()[..] else { panic!("{}", run.out) };
    assert_eq!(
        (run.status, &finding["severity"], &finding["section"]),
        (0, &"warning".into(), &"4.7.9.1".into())
    );
    assert!(finding["source"].is_string() && finding["offset"].is_u64() && finding["message"].is_string());

    assert_eq!(piped("check --strict -", &bytes).status, 1);
    let allowed = piped(&format!("check --strict --allow {} -", finding["rule"].as_str().unwrap()), &bytes);
    assert_eq!((allowed.status, &*allowed.out), (0, "1 class checked: 0 errors, 0 warnings\n"));
}

#[test]
fn all_findings_come_at_once() {
    let mut shape = with_warning();
    shape.field(FieldFlags::PUBLIC | FieldFlags::PRIVATE, "a;b", "I", vec![]);
    let run = piped("check -", &shape.bytes());
    assert_eq!((run.status, run.out.lines().last()), (1, Some("1 class checked: 2 errors, 1 warning")));
}

#[test]
fn a_file_too_broken_to_parse_is_an_error_finding() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Cut.class"), &Shape::new(61).bytes()[..20]).unwrap();
    std::fs::write(folder.path().join("Empty.class"), "").unwrap();
    std::fs::write(folder.path().join("Text.class"), "public class Text {}").unwrap();
    let run = finish(command("check --json").arg(folder.path()), &[]);
    assert_eq!(run.status, 1);
    assert_eq!(run.json().iter().map(|it| it["severity"].as_str()).collect::<Vec<_>>(), [Some("error"); 3]);
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let is_coloured = |settings: &[&str]| {
        let settings = settings.iter().map(|name| (name, "1"));
        finish(command("check -").envs(settings), &with_warning().bytes()).out.contains('\u{1b}')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}
