//! Jars that `jarsigner` signed, and that were changed afterwards.

use classnom::classpath::ClassPath;
use classnom::validate::{Rule, Severity};

use crate::QUICK_JVM;
use crate::build::{manifest, named_class, save, stored, zip};
use crate::support::jdk::{self, Jdk};
use crate::verdicts::{assert_ours, assert_the_jvms, class_at};

#[test]
#[ignore = "needs JDK 25"]
fn a_stale_signature_is_an_error() {
    let (jdk, folder) = (Jdk::find(25), tempfile::tempdir().unwrap());
    let path =
        save(folder.path(), "a.jar", zip([manifest("Manifest-Version: 1.0\r\n\r\n"), class_at("p/T.class")]));
    let versioned = "META-INF/versions/9/p/T.class";
    let flagged = manifest("Manifest-Version: 1.0\r\nMulti-Release: true\r\n\r\n");
    let multi_release = save(folder.path(), "b.jar", zip([flagged, class_at(versioned)]));
    let run = |tool, arguments: &str| {
        jdk::run(
            jdk.tool(tool)
                .envs(QUICK_JVM)
                .current_dir(&folder)
                .args(["-keystore", "keys", "-storepass", "for-a-test"])
                .args(arguments.split(' ')),
        )
    };
    run("keytool", "-genkeypair -alias k -keyalg EC -dname CN=test");
    run("jarsigner", "a.jar k");
    run("jarsigner", "b.jar k");
    let index = ClassPath::new().path(path).index();
    let names = ["META-INF/MANIFEST.MF", "META-INF/K.SF", "META-INF/K.EC", "p/T.class"];
    let [text, signature, block, class] = names.map(|name| index.resources(name)[0].read().unwrap());
    let text = String::from_utf8(text).unwrap();
    let jar = |text: &str, class: &[u8]| {
        zip([manifest(text), stored(names[1], &signature), stored(names[2], &block), stored(names[3], class)])
    };
    let without_block = zip([manifest("A: b\n"), stored(names[1], &signature), stored(names[3], &class)]);
    let index = ClassPath::new().path(multi_release).index();
    let with_version = |class: &[u8]| {
        let signing = names[..3].iter().map(|name| stored(name, index.resources(name)[0].read().unwrap()));
        zip(signing.chain([stored(versioned, class)]))
    };
    let refused = Some((Severity::Error, Rule::Manifest));
    let cases = [
        ("as signed", jar(&text, &class), None),
        ("a section added", jar(&format!("{text}Name: r\r\nA: b\r\n\r\n"), &class), None),
        ("a header added", jar(&format!("Main-Class: p.T\r\n{text}"), &class), refused),
        ("a section changed", jar(&text.replace("T.class\r\n", "T.class\r\nA: b\r\n"), &class), refused),
        ("a section removed", jar(text.split("Name: ").next().unwrap(), &class), refused),
        ("a class patched", jar(&text, &named_class("p/T", "patched")), refused),
        ("a version as signed", with_version(&class), None),
        ("a version patched", with_version(&named_class("p/T", "patched")), refused),
        ("the block removed", without_block, None),
    ];
    assert_ours(&cases);
    assert_the_jvms("p.T", &cases);
}
