//! Generated source through real compilers, and back to the same text.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use classnom::ClassFile;
use classnom::resolve::{ClassDeclaration, Parameter};

use crate::java_unit::{Expectation, Slot, Unit};
use crate::support::corpus;
use crate::support::jdk::{Jdk, run};
use crate::support::shapes::texts;

const UNITS: u64 = 70;
const OPTIONS: [&[&str]; 4] = [&["-g:none"], &["-g"], &["-g:none", "-parameters"], &["-g", "-parameters"]];

#[test]
#[ignore = "needs JDK 17"]
fn javac_17() {
    reads_back("javac 17", false, || quick_start(Jdk::find(17).tool("javac"), "-J"));
}

#[test]
#[ignore = "needs JDK 25"]
fn javac_25() {
    reads_back("javac 25", false, || quick_start(Jdk::find(25).tool("javac"), "-J"));
}

/// The source avoids what ecj 3.32 is known to leave out of the file: see `is_for_ecj`.
#[test]
#[ignore = "needs JDK 17 and the corpus"]
fn ecj() {
    let jar =
        corpus::jars().into_iter().find(|jar| jar.to_string_lossy().contains("eclipse-jdt-core")).unwrap();
    reads_back("ecj", true, || {
        let mut java = quick_start(Jdk::find(17).tool("java"), "");
        java.arg("-cp").arg(&jar).args(["org.eclipse.jdt.internal.compiler.batch.Main", "-17"]);
        java
    });
}

fn quick_start(mut command: Command, prefix: &str) -> Command {
    command.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"].map(|option| format!("{prefix}{option}")));
    command
}

fn reads_back(name: &str, is_for_ecj: bool, compiler: impl Fn() -> Command) {
    for (round, options) in (0..).zip(OPTIONS) {
        let units: Vec<_> = (0..UNITS).map(|unit| Unit::new(round * UNITS + unit, is_for_ecj)).collect();
        let classes = compile(compiler().args(options), &units);
        let is_recorded = |expected: &&Expectation| match expected.slot {
            Slot::LocalVariable => options.contains(&"-g"),
            Slot::ParameterNames => options != ["-g:none"],
            _ => true,
        };
        let (mut types, mut wrong) = (0, Vec::new());
        for expected in units.iter().flat_map(|unit| &unit.expected).filter(is_recorded) {
            let Expectation { class, member, slot, texts } = expected;
            types += if *slot == Slot::ParameterNames { 0 } else { texts.len() };
            let found = read(&classes[class], member, *slot);
            if found != *texts {
                wrong.push(format!("{class} {member} {slot:?}\n  source: {texts:?}\n  read:   {found:?}"));
            }
        }
        println!("{name} {options:?}: {types} types, {} differences", wrong.len());
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
        assert!(types >= 10_000);
    }
}

fn compile(compiler: &mut Command, units: &[Unit]) -> HashMap<String, ClassDeclaration> {
    let folder = tempfile::tempdir().unwrap();
    compiler.args(["-proc:none", "-nowarn", "-d"]).arg(folder.path());
    compiler.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/java/typelib/p/Library.java"));
    for unit in units {
        let path = folder.path().join(format!("{}.java", unit.name));
        fs::write(&path, &unit.source).unwrap();
        compiler.arg(path);
    }
    run(compiler);
    let files =
        fs::read_dir(folder.path().join("p")).unwrap().map(|file| fs::read(file.unwrap().path()).unwrap());
    let classes = files.map(|bytes| ClassFile::parse(&bytes).unwrap().declaration());
    classes
        .inspect(|class| assert_eq!(class.errors, [], "{}", class.name))
        .map(|it| (it.name.clone(), it))
        .collect()
}

fn read(class: &ClassDeclaration, member: &str, slot: Slot) -> Vec<String> {
    let is_it = |name: &str| name == member || (member.ends_with('$') && name.starts_with(member));
    let method = || class.methods.iter().find(|method| is_it(&method.name)).unwrap();
    let annotated = |it: &Parameter| {
        it.annotations.iter().map(|it| format!("{it} ")).collect::<String>() + &it.ty.to_string()
    };
    match slot {
        Slot::TypeParameters if member.is_empty() => texts(&class.type_parameters),
        Slot::TypeParameters => texts(&method().type_parameters),
        Slot::Extends => texts(&class.extends),
        Slot::Implements => texts(&class.implements),
        Slot::Field => texts(class.fields.iter().filter(|it| is_it(&it.name)).map(|it| &it.ty)),
        Slot::Component => {
            texts(class.record_components.iter().flatten().filter(|it| is_it(&it.name)).map(|it| &it.ty))
        }
        Slot::Return => texts([&method().return_type]),
        Slot::Receiver => texts(&method().receiver_type),
        Slot::Throws => texts(&method().throws),
        Slot::Parameters if method().parameters_uncertain => vec!["uncertain".into()],
        Slot::Parameters => texts(method().declared_parameters().map(annotated)),
        Slot::ParameterNames => {
            texts(method().declared_parameters().map(|it| it.name.as_deref().unwrap_or("?")))
        }
        Slot::LocalVariable | Slot::Expression => texts(method().code_types.iter().flat_map(|it| &it.ty)),
    }
}
