//! HotSpot runs and links what was built, traced and relocated.

use std::fs;
use std::path::Path;

use classnom::classpath::ClassPath;
use classnom::edit::{Body, Op, Renaming, rename_jar, rewrite_jar};
use classnom::format::MethodFlags;
use classnom::format::Opcode::*;
use classnom::hierarchy::Hierarchy;

use crate::shapes::hierarchy_of;
use crate::support::hotspot;
use crate::support::jdk::{Jdk, run};
use crate::{frames, jars, merges, sizes, trace};

#[allow(dead_code)]
#[path = "../../examples/build_class.rs"]
mod build_class;

pub fn java() -> std::process::Command {
    let mut java = Jdk::find(25).tool("java");
    java.args(["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"]);
    java
}

fn build_shop(folder: &Path) -> std::path::PathBuf {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/java/shop/shop");
    run(Jdk::find(25)
        .tool("javac")
        .args(["-g", "-d"])
        .arg(folder)
        .args(["Main.java", "parts/Part.java"].map(|it| sources.join(it))));
    let classes: Vec<_> = ClassPath::new().path(folder).into_iter().map(Result::unwrap).collect();
    let name = |bytes| format!("{}.class", classnom::ClassFile::parse(bytes).unwrap().name().unwrap());
    let names: Vec<_> = classes.iter().map(|it| name(it.bytes())).collect();
    let mut entries: Vec<(&str, &[u8])> = vec![
        ("META-INF/MANIFEST.MF", b"Manifest-Version: 1.0\nMain-Class: shop.Main\n"),
        ("META-INF/services/shop.parts.Part", b"shop.parts.Part$Nut\n"),
        ("shop/parts/price.txt", b"12"),
    ];
    entries.extend(names.iter().zip(&classes).map(|(name, class)| (&name[..], class.bytes())));
    let jar = folder.join("shop.jar");
    jars::write_jar(&jar, &entries);
    jar
}

#[test]
#[ignore = "needs JDK 25"]
fn a_relocated_and_a_traced_program_print_what_they_should() {
    let folder = tempfile::tempdir().unwrap();
    let (jar, new) = (build_shop(folder.path()), folder.path().join("new.jar"));
    let expected = |package| {
        let parts = format!("{package}.parts.Part");
        format!(
            "2 -1\nBolt[size=7] {parts}$Bolt\njava.util.List<{parts}$Bolt>\n{parts}$Kind\n{parts}$Nut\n12\nshop/Main\n"
        )
    };
    rename_jar(&jar, &new, &Renaming::new().package("shop", "big.store"), &Hierarchy::empty()).unwrap();
    assert_eq!(run(java().arg("-jar").arg(&new)), expected("big.store"));

    rewrite_jar(&jar, &new, |class| class.edit_code(&Hierarchy::empty(), trace::trace)).unwrap();
    let [quiet, traced] =
        ["-Dtrace=false", "-Dtrace=true"].map(|flag| java().args([flag, "-jar"]).arg(&new).output().unwrap());
    assert!(
        quiet.stdout == expected("shop").as_bytes()
            && quiet.stdout == traced.stdout
            && quiet.stderr.is_empty()
    );
    let lines = String::from_utf8(traced.stderr).unwrap();
    let (main, half) = ("shop/Main.main([Ljava/lang/String;)V", "shop/Main.half(I)I");
    assert!(
        lines.starts_with(&format!("enter {main}\nenter {half}\nleave {half}\nenter {half}\nleave {half}\n")),
        "{lines}"
    );
    assert!(
        lines.contains("enter shop/parts/Part$Bolt.<init>(I)V\n")
            && lines.ends_with(&format!("leave {main}\n"))
    );
    assert_eq!(lines.matches("enter ").count(), lines.matches("leave ").count());
}

#[test]
#[ignore = "needs JDK 25"]
fn built_classes_run() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Sum.class"), build_class::build().unwrap()).unwrap();
    assert_eq!(run(java().arg("-cp").arg(folder.path()).args(["Sum", "1", "2", "three", "4"])), "7\n");

    let mut class = sizes::padded_loop(40_000).unwrap();
    let main = Body::from_iter([
        Op::member(Getstatic, "java/lang/System", "out", "Ljava/io/PrintStream;"),
        Op::push(5),
        Op::member(Invokestatic, "T", "m", "(I)I"),
        Op::member(Invokevirtual, "java/io/PrintStream", "println", "(I)V"),
        Op::Plain(Return),
    ]);
    let flags = MethodFlags::PUBLIC | MethodFlags::STATIC;
    class.add_method(flags, "main", "([Ljava/lang/String;)V", &main, &Hierarchy::empty()).unwrap();
    fs::write(folder.path().join("T.class"), class.to_bytes().unwrap()).unwrap();
    assert_eq!(run(java().arg("-cp").arg(folder.path()).arg("T")), "5\n");
}

#[test]
#[ignore = "needs JDK 25"]
fn hotspot_takes_dead_code_subroutines_and_protected_receivers() {
    let mut classes = Vec::from([49, 50, 52].map(frames::with_dead_code));
    classes.extend([45, 49, 50].map(|major| frames::with_subroutine(major).unwrap()));
    let classes: Vec<_> = classes.iter().map(|class| class.to_bytes().unwrap()).collect();
    assert_eq!(hotspot::define(classes.iter().map(Vec::as_slice), &[]), [hotspot::LINKED; 6]);

    let (folder, mut zoo) = (tempfile::tempdir().unwrap(), merges::zoo());
    zoo[2] = merges::breathing_pet(&hierarchy_of(&zoo)).unwrap();
    let files: Vec<_> =
        zoo.iter().map(|it| (format!("{}.class", it.name().unwrap()), it.to_bytes().unwrap())).collect();
    jars::write_jar(
        &folder.path().join("zoo.jar"),
        &files.iter().map(|(name, bytes)| (&name[..], &bytes[..])).collect::<Vec<_>>(),
    );
    assert_eq!(crate::corpus::unlinked(folder.path()), [].into());
}
