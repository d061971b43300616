//! Baselines, and their stored format.

use classnom::linkage::Baseline;

use crate::findings;
use crate::workspace::Workspace;

const APP: &str = "class app/Über | z()V = new opt/B, new opt/A | lambda$z$0()V = getstatic app/Über.x:I";

/// Every later release has to read this.
const FORMAT_1: &str = "classnom-link-baseline 1
missing-class app.Über#z()V -> opt.A
missing-class app.Über#z()V -> opt.B
missing-field app.Über#lambda$z()V -> app.Über#x:I
";

fn workspace() -> Workspace {
    let workspace = Workspace::new(&[("app-1.jar", APP)]);
    workspace.write("known", FORMAT_1);
    workspace
}

#[test]
fn a_baseline_is_sorted_lines_behind_a_version() {
    let workspace = workspace();
    assert_eq!(workspace.link("app-1.jar --write-baseline new").status, 0);
    assert_eq!(workspace.read("new"), FORMAT_1);

    let (mut baseline, found) = (Baseline::new(), findings("", APP));
    assert!(found.iter().all(|it| !baseline.contains(it) && baseline.insert(it) && !baseline.insert(it)));
    assert_eq!((baseline.len(), baseline), (3, Baseline::read(workspace.path("known")).unwrap()));
}

#[test]
fn only_new_findings_fail() {
    let workspace = workspace();
    let moved = "class app/Über | lambda$z$7()V = ldc [I, getstatic app/Über.x:I | z()V = ldc [I, new opt/A";
    workspace.jar("lib/app-2.jar", moved);
    let run = workspace.link("--json --strict lib/app-2.jar --baseline known");
    assert_eq!((run.status, &*run.out), (0, ""));

    workspace.jar("app-3.jar", &format!("{moved}, new opt/C | y()V = new opt/A"));
    let run = workspace.link("--json app-3.jar --baseline known");
    assert_eq!(
        (run.status, run.findings()),
        (1, ["C", "A"].map(|it| format!("error missing-class opt.{it}")).into())
    );
}

#[test]
fn a_baseline_survives_an_editor() {
    let workspace = workspace();
    let windows = format!("\u{feff}{}", FORMAT_1.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let annotated = format!("# ours\n{}# end", FORMAT_1.replace('\n', " \t\n\n"));
    for bytes in [utf16, windows.into_bytes(), annotated.into_bytes(), FORMAT_1.trim().into()] {
        workspace.write("known", bytes);
        assert_eq!(workspace.link("app-1.jar --baseline known").status, 0);
    }
}

#[test]
fn a_file_that_is_no_baseline_is_refused_with_its_cause() {
    let workspace = workspace();
    for (text, cause) in [
        ("", "no baseline"),
        ("classnom-link-baseline 2\n", "format 2"),
        (&format!("{FORMAT_1}<<<<<<< HEAD\n"), "line 5"),
    ] {
        workspace.write("known", text);
        let run = workspace.link("app-1.jar --baseline known --write-baseline known");
        assert!(run.status != 0 && run.err.contains(cause) && run.err.contains("known"), "{run:?}");
        assert_eq!(workspace.read("known"), text);
    }
    assert_ne!(workspace.link("app-1.jar --baseline nowhere").status, 0);
}

#[test]
fn a_failed_run_leaves_the_baseline_whole() {
    let workspace = workspace();
    workspace.jar("other.jar", "class Other extends Gone");
    workspace.write("cut.jar", b"PK\x03\x04");
    workspace.write("empty/readme", "");
    for paths in ["other.jar nowhere.jar", "other.jar cut.jar", "other.jar -cp cut.jar", "empty"] {
        assert_ne!(workspace.link(&format!("{paths} --write-baseline known")).status, 0, "{paths}");
        assert_eq!(workspace.read("known"), FORMAT_1, "{paths}");
    }
    assert_ne!(workspace.link("other.jar --write-baseline empty").status, 0);
}
