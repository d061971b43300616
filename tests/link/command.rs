//! The command's class path, output and status.

use std::collections::BTreeSet;

use crate::sketch;
use crate::workspace::Workspace;

const APP: &str = "class app/Main | run()V = new z/opt/One, new z/opt/Two, invokestatic z/Lib.name()I";
const OLD: &str = "public class z/Lib | public static name()I";
const NEW: &str =
    "public class z/Lib | public static name()Ljava/lang/String; | a()V = new z/opt/One, new a/Log";
const OPTIONAL: &str = "public class z/opt/One \n public class z/opt/Two";

fn workspace() -> Workspace {
    Workspace::new(&[("app.jar", APP), ("old.jar", OLD), ("new.jar", NEW), ("optional.jar", OPTIONAL)])
}

#[test]
fn a_sound_class_path_passes() {
    let run = workspace().link("app.jar -cp old.jar -cp optional.jar");
    assert_eq!((run.status, &*run.err), (0, ""));
    run.assert_says(&["1 class", "No JDK", "not judged"]);
}

#[test]
fn changed_members_come_first_and_missing_classes_by_package_and_jar() {
    let run = workspace().link("app.jar new.jar");
    assert_eq!(run.status, 1);
    run.assert_says(&[
        "NoSuchMethodError",
        "z.Lib.name()",
        "it now returns java.lang.String",
        "new.jar",
        "app.Main#run()V, line 3",
        "app.jar",
        "NoClassDefFoundError",
    ]);
    run.assert_says(&[
        "1 class of package a ",
        "a.Log",
        "2 classes of package z.opt",
        "app.jar: 2 uses",
        "new.jar: 1 use",
        "5 errors",
    ]);
}

#[test]
fn json_has_the_keys_of_check_and_two_more() {
    let workspace = workspace();
    let run = workspace.link("--json app.jar -cp new.jar -cp optional.jar");
    let [finding] = &run.json()[..] else { panic!("{run:?}") };
    assert_eq!(
        [&finding["target"], &finding["throws"], &finding["member"]],
        ["z.Lib#name()I", "NoSuchMethodError", "run()V"]
    );
    assert_eq!(finding["source"], "app.jar!/app/Main.class");

    workspace.jar("odd.jar", "class Odd | public private m()V");
    let keys = |it: &serde_json::Value| it.as_object().unwrap().keys().cloned().collect::<BTreeSet<_>>();
    let mut expected = keys(&workspace.run("check --json odd.jar", &[]).json()[0]);
    expected.extend(["target".into(), "throws".into()]);
    assert_eq!(keys(finding), expected);
}

#[test]
fn the_first_class_of_a_name_wins_and_a_different_one_is_a_warning() {
    let workspace = workspace();
    workspace.jar("copy.jar", OLD);
    assert_eq!(workspace.link("--json app.jar old.jar copy.jar old.jar optional.jar").findings(), [""; 0]);
    assert_eq!(workspace.link("app.jar old.jar -cp new.jar -cp optional.jar").status, 0);
    assert_eq!(workspace.link("app.jar -cp new.jar -cp old.jar -cp optional.jar").status, 1);

    let hiding = "app.jar old.jar new.jar optional.jar";
    let run = workspace.link(&format!("--json {hiding}"));
    assert_eq!((run.status, run.findings()), (0, vec!["warning hidden-class z.Lib".into()]));
    assert!(run.json()[0]["throws"].is_null());
    workspace.link(hiding).assert_says(&["old.jar hides", "new.jar", "z.Lib"]);
    assert_eq!(workspace.link(&format!("--strict {hiding}")).status, 1);
    assert_eq!(workspace.link(&format!("--strict --allow hidden-class {hiding}")).status, 0);
}

#[test]
fn manifests_and_multi_release_jars_are_followed() {
    let workspace = workspace();
    let manifest = "Manifest-Version: 1.0\nMulti-Release: true\nClass-Path: optional.jar\n";
    let entries = [
        ("META-INF/MANIFEST.MF", manifest.into()),
        ("z/Lib.class", sketch::class(OLD).1),
        ("META-INF/versions/11/z/Lib.class", sketch::class("public class z/Lib").1),
    ];
    workspace.archive("multi.jar", entries.map(|(name, bytes)| (name.to_owned(), bytes)));
    for paths in ["app.jar -cp multi.jar", "app.jar multi.jar"] {
        let findings = |release| workspace.link(&format!("--json --release {release} {paths}")).findings();
        assert_eq!(findings(10), [""; 0]);
        assert_eq!(findings(11), ["error missing-method z.Lib#name()I"]);
    }
}

#[test]
fn folders_and_single_class_files_are_linked() {
    let workspace = workspace();
    workspace.write("classes/app/Main.class", sketch::class(APP).1);
    workspace.write("Loose.class", sketch::class(NEW).1);
    for paths in ["classes", "classes/app/Main.class", "classes/app", "app.jar!/app/Main.class"] {
        let run = workspace.link(&format!("--json {paths} -cp Loose.class -cp optional.jar"));
        assert_eq!(run.findings(), ["error missing-method z.Lib#name()I"], "{paths}");
    }
}

#[test]
fn what_cannot_be_read_is_reported_and_the_rest_is_linked() {
    let workspace = workspace();
    workspace.archive("cut.jar", [("z/Lib.class".to_owned(), sketch::class(OLD).1[..30].to_vec())]);
    let run = workspace.link("--json app.jar cut.jar -cp optional.jar");
    assert!(run.json().len() == 2 && run.json()[1]["throws"] == "ClassFormatError", "{run:?}");
    for paths in ["app.jar nowhere.jar", "app.jar -cp nowhere.jar"] {
        let run = workspace.link(paths);
        assert_eq!(run.status, workspace.run("check app.jar nowhere.jar", &[]).status);
        assert!(run.err.contains("nowhere.jar") && run.out.contains("z.Lib"), "{run:?}");
    }
}

#[test]
fn the_jdk_is_the_class_paths_or_java_homes_or_that_of_java() {
    let workspace =
        Workspace::new(&[("app.jar", "class Main | run()V = new java/A, new java/B, new java/C")]);
    for (name, update) in [("A", 1), ("B", 2), ("C", 3)] {
        workspace
            .jar(&format!("{name}/jre/lib/rt.jar"), &format!("{}\npublic class java/{name}", sketch::OBJECT));
        workspace.write(&format!("{name}/release"), format!("JAVA_VERSION=\"1.8.0_{update}\"\n"));
        workspace.write(&format!("{name}/bin/java{}", std::env::consts::EXE_SUFFIX), "");
    }
    let variables = [("JAVA_HOME", workspace.path("B")), ("PATH", workspace.path("C/bin"))];
    for (arguments, variables, version, missing) in [
        ("-cp A", &variables[..], "1.8.0_1", "java.B, java.C"),
        ("", &variables, "1.8.0_2", "java.A, java.C"),
        ("", &variables[1..], "1.8.0_3", "java.A, java.B"),
    ] {
        workspace.run(&format!("link app.jar {arguments}"), variables).assert_says(&[missing, version]);
    }
    let run = workspace.link("--json app.jar");
    assert!(run.status == 0 && run.out.is_empty() && run.err.contains("not judged"), "{run:?}");
}

#[test]
fn names_cannot_drive_the_terminal() {
    let workspace = Workspace::new(&[(
        "app.jar",
        "class A\u{1b}c | m\u{202e}()V = new p\u{7}/B\u{9b}, getstatic A\u{1b}c.x\u{8}:I",
    )]);
    let text = workspace.link("app.jar --write-baseline known").out + &workspace.read("known");
    assert!(text.chars().all(|c| c == '\n' || (c.is_ascii() && !c.is_control())), "{text:?}");
    assert_eq!(workspace.link("app.jar --baseline known").status, 0);
}

#[test]
fn a_long_chain_of_default_methods_is_within_the_limit_on_work() {
    let methods: String = (0..5).map(|it| format!(" | public m{it}()V")).collect();
    let chain = (1..120).map(|it| format!("public interface I{it} implements I{}{methods}\n", it - 1));
    let classes = (0..10).map(|it| format!("public class C{it} implements I119\n"));
    let lines = format!("public interface I0{methods}\n{}", String::from_iter(chain.chain(classes)));
    let run = Workspace::new(&[("app.jar", &lines)]).link("app.jar");
    assert_eq!((run.status, &*run.err), (0, ""));
    run.assert_says(&["130 classes"]);
}
