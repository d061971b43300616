//! Real JDKs and libraries.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs};

use classnom::classpath::ClassPath;
use classnom::link::Finding;
use classnom::validate::Severity;

use crate::support::corpus;
use crate::support::jdk::{self, Jdk};
use crate::support::shapes::texts;
use crate::{link_all, linkage, sketch};

fn errors(class_path: ClassPath, jdk: &Jdk) -> Vec<Finding> {
    link_all(&linkage(class_path, jdk)).into_iter().filter(|it| it.severity == Severity::Error).collect()
}

/// Has HotSpot 25 raise the error of each finding.
fn confirm(findings: &[Finding], jars: &[PathBuf]) {
    let list = tempfile::NamedTempFile::new().unwrap();
    fs::write(&list, findings.iter().map(|it| format!("{}\t{}\n", it.class, it.target)).collect::<String>())
        .unwrap();
    let mut java = Jdk::find(25).program("ConfirmFindings.java");
    let answers = jdk::run(java.env("JDK_JAVA_OPTIONS", crate::QUICK_JVM).arg(list.path()).args(jars));
    assert_eq!(answers.lines().count(), findings.len());
    let (mut tally, mut unconfirmed) = (BTreeMap::new(), Vec::new());
    for (finding, answer) in findings.iter().zip(answers.lines()) {
        *tally.entry(finding.throws.unwrap()).or_insert(0) += 1;
        if !answer.contains(finding.throws.unwrap()) {
            unconfirmed.push(format!("HotSpot {answer:?}: {finding}"));
        }
    }
    println!("{} errors: {tally:?}", findings.len());
    let sample: Vec<_> = unconfirmed.iter().step_by(unconfirmed.len() / 30 + 1).collect();
    assert!(unconfirmed.is_empty(), "{} are not confirmed: {sample:#?}", unconfirmed.len());
}

#[test]
#[ignore = "needs JDK 25"]
fn the_jdk_links_against_itself() {
    let jdk = Jdk::find(25);
    assert_eq!(texts(errors(ClassPath::new().path(&jdk.home), &jdk)), [""; 0]);
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn guava_links() {
    // Debian's jar has its one dependency for running, failureaccess, inside.
    let class_path = ClassPath::new().path(corpus::folder().join("guava.jar"));
    assert_eq!(texts(errors(class_path, &Jdk::find(25))), [""; 0]);
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn hotspot_raises_the_errors_of_jars_that_lack_their_dependencies() {
    let mut jars = corpus::jars();
    if env::var_os("CLASSNOM_WHOLE_CORPUS").is_none() {
        let starts =
            ["groovy-2.4.21.jar", "kotlin-annotation-processing-1", "kotlin-stdlib-minimal", "scala-library"];
        jars.retain(|jar| starts.iter().any(|it| jar.file_name().unwrap().to_str().unwrap().starts_with(it)));
    }
    let findings = errors(ClassPath::new().paths(&jars), &Jdk::find(25));
    assert!(findings.len() > 100);
    confirm(&findings, &jars);
}

/// The findings for one class, with the JDK and a release.
fn with_jdk(steps: &str, release: Option<u32>) -> Vec<String> {
    let class_path =
        ClassPath::new().bytes("C.class", sketch::class(&format!("class C version 52 | run()V = {steps}")).1);
    let class_path = release.into_iter().fold(class_path, ClassPath::release);
    let found = link_all(&linkage(class_path, &Jdk::find(25)));
    found.iter().map(|it| format!("{} {} {}", it.severity, it.rule, it.target)).collect()
}

#[test]
#[ignore = "needs JDK 25"]
fn packages_that_are_not_exported_are_inaccessible() {
    let steps =
        "ldc sun/misc/Unsafe, ldc jdk/internal/misc/Unsafe, ldc sun/nio/ch/Net, ldc javax/xml/bind/JAXB";
    let expected = [
        "error access jdk.internal.misc.Unsafe",
        "error access sun.nio.ch.Net",
        "error missing-class javax.xml.bind.JAXB",
    ];
    assert_eq!(with_jdk(steps, None), expected);
}

#[test]
#[ignore = "needs JDK 25"]
fn release_8_has_the_api_of_java_8() {
    let flip = "invokevirtual java/nio/ByteBuffer.flip()Ljava/nio/ByteBuffer;";
    assert_eq!([with_jdk(flip, None), with_jdk(flip, Some(9))], [[""; 0]; 2]);
    assert_eq!(
        with_jdk(flip, Some(8)),
        ["error missing-method java.nio.ByteBuffer#flip()Ljava/nio/ByteBuffer;"]
    );
    let steps = "invokevirtual java/nio/ByteBuffer.flip()Ljava/nio/Buffer;, ldc javax/xml/bind/JAXB, \
        invokevirtual java/lang/StringBuilder.length()I, invokevirtual java/lang/invoke/MethodHandle.invoke(I)V, \
        ldc sun/misc/Unsafe, ldc java/lang/Module";
    assert_eq!(
        with_jdk(steps, Some(8)),
        ["warning outside-api sun.misc.Unsafe", "warning outside-api java.lang.Module"]
    );
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn a_library_that_was_compiled_on_a_newer_jdk_is_caught() {
    // Debian compiles it for Java 8 against a newer JDK's classes.
    let class_path = ClassPath::new().path(corpus::folder().join("kotlin-stdlib-1.3.31.jar")).release(8);
    let found = errors(class_path, &Jdk::find(25));
    let targets: Vec<_> = found.iter().map(|it| it.target.split('(').next().unwrap()).collect();
    // Java 9 added these overrides, and Java 15 the last.
    let expected = [
        "java.nio.CharBuffer#flip",
        "java.nio.ByteBuffer#flip",
        "java.nio.ByteBuffer#clear",
        "java.nio.CharBuffer#flip",
        "java.lang.CharSequence#isEmpty",
    ];
    assert_eq!(targets, expected);
}
