//! Times computing frames, from a class's bytes to its new bytes, against ASM and java.lang.classfile.
//!
//! All get the same classes of version 51 and later, with their frames taken out, and a hierarchy that is
//! in memory already. Each runs on one thread. A class that a peer refuses is left out for both sides.
//!
//! `cargo run --release --manifest-path benches/Cargo.toml --bin frames -- JDK25_HOME ASM_JAR PATH...`

use std::collections::HashSet;
use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use classnom::ClassFile;
use classnom::classpath::{ClassPath, Index};
use classnom::edit::{Label, Op};
use classnom::format::{Attribute, AttributeKind, Encode};
use classnom::hierarchy::Hierarchy;
use classnom_benches::{best_of, load, millis};
use tempfile::NamedTempFile;

type Outcome<T> = Result<T, Box<dyn Error>>;
type Job = fn(&[u8], &Hierarchy<'_>) -> Outcome<Vec<u8>>;

fn compute_frames(bytes: &[u8], hierarchy: &Hierarchy<'_>) -> Outcome<Vec<u8>> {
    let mut class = ClassFile::parse(bytes)?;
    class.compute_frames(hierarchy)?;
    Ok(class.to_bytes()?)
}

/// Also reads each body into ops and writes it again, as an edit does. The label makes it count as one.
fn edit_code(bytes: &[u8], hierarchy: &Hierarchy<'_>) -> Outcome<Vec<u8>> {
    let (mut class, label) = (ClassFile::parse(bytes)?, Label::new());
    class.edit_code(hierarchy, |_, body| body.ops.push(Op::Label(label)))?;
    Ok(class.to_bytes()?)
}

fn without_frames(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut class = ClassFile::parse(bytes).ok().filter(|class| class.version.major > 50)?;
    for attribute in class.methods.to_mut().iter_mut().flat_map(|method| method.attributes.to_mut()) {
        let (old, pool) = (attribute.clone(), &class.constant_pool);
        if let Attribute::Code(mut code) = old.decode_with(pool).ok()? {
            code.attributes.to_mut().retain(|it| it.kind(pool) != Some(AttributeKind::StackMapTable));
            attribute.info = code.to_bytes().ok()?.into();
        }
    }
    class.to_bytes().ok()
}

/// A line for each class: its name, its superclass, and whether it is an interface.
fn hierarchy_file(index: &Index) -> Outcome<NamedTempFile> {
    let (hierarchy, mut text) = (Hierarchy::new(index), Vec::new());
    for header in index.class_names().into_iter().filter_map(|name| hierarchy.header(name).ok()) {
        if let Some(superclass) = header.super_name() {
            writeln!(text, "{};{superclass};{}", header.name(), header.is_interface())?;
        }
    }
    file_with(&text)
}

fn file_with(bytes: &[u8]) -> Outcome<NamedTempFile> {
    let mut file = NamedTempFile::new()?;
    file.write_all(bytes)?;
    Ok(file)
}

fn main() -> Outcome<()> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [jdk, asm, paths @ ..] = &arguments[..] else {
        return Err("usage: frames JDK_HOME ASM_JAR PATH...".into());
    };
    let index = ClassPath::new().paths(paths).path(jdk).index();
    let hierarchy = Hierarchy::new(&index);
    let mut classes: Vec<_> = load(paths).iter().filter_map(|bytes| without_frames(bytes)).collect();
    let count = classes.len();
    classes.retain(|bytes| compute_frames(bytes, &hierarchy).is_ok());
    println!("{count} of version 51 or later, of which classnom refuses {}", count - classes.len());

    let framed =
        classes.iter().flat_map(|bytes| (bytes.len() as u32).to_be_bytes().into_iter().chain(bytes.clone()));
    let (pack, supertypes) = (file_with(&framed.collect::<Vec<_>>())?, hierarchy_file(&index)?);
    for peer in ["ASM", "java.lang.classfile"] {
        let mut java = Command::new(jdk.join("bin/java"));
        java.args(["-XX:+UseSerialGC", "-Xms2g", "-cp"]).arg(asm);
        java.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("java/Frames.java")).arg(peer);
        let output = java.args([pack.path(), supertypes.path()]).stderr(Stdio::inherit()).output()?;
        let lines = String::from_utf8(output.stdout)?;
        let mut numbers = lines.lines().map(str::parse::<u64>);
        let theirs = Duration::from_nanos(numbers.next().ok_or("the JVM failed")??);
        let left_out: HashSet<u64> = numbers.collect::<Result<_, _>>()?;
        let taken: Vec<_> =
            (0..).zip(&classes).filter(|(at, _)| !left_out.contains(at)).map(|it| it.1).collect();
        println!(
            "{peer}: {:.1} ms for {} classes; it refuses {}",
            millis(theirs),
            taken.len(),
            left_out.len()
        );
        for (name, job) in [("compute_frames", compute_frames as Job), ("edit_code", edit_code)] {
            let ours =
                best_of(5, || taken.iter().map(|bytes| job(bytes, &hierarchy).unwrap().len()).sum::<usize>());
            println!(
                "    {name}: {:.1} ms, {:.2}x as fast",
                millis(ours),
                theirs.as_secs_f64() / ours.as_secs_f64()
            );
        }
    }
    Ok(())
}
