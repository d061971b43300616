//! Looking one class up: in an open index against only inflating it, and as a process against `javap`.
//!
//! `lookup CLASSNOM JAR...`, where `CLASSNOM` is the built command. `javap` is the one on `PATH`.

use std::hint::black_box;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use classnom::classpath::{ClassPath, Index};
use classnom_benches::{best_of, millis};
use rawzip::{CompressionMethod, ZipArchive};
use zlib_rs::{Inflate, InflateFlush};

/// One in this many classes is looked up.
const STRIDE: usize = 7;

struct Sample {
    name: String,
    deflated: Vec<u8>,
    size: usize,
}

fn main() {
    let mut arguments = env::args_os().skip(1).map(PathBuf::from);
    let command = arguments.next().expect("give the path of the command, and then some jars");
    let jars: Vec<_> = arguments.collect();
    let class_path = ClassPath::new().paths(&jars);
    let opening = best_of(5, || class_path.index().locate("no/such/Class").is_some());
    println!("{} jars: opening an index and a first lookup take {:.1} ms", jars.len(), millis(opening));
    let index = class_path.index();
    let mut samples = samples(&jars, &index);
    let last = samples.last().expect("the jars have no deflated class").name.clone();
    // In no order, so that no lookup finds its jar's data in a cache.
    samples.sort_by_key(|sample| zlib_rs::crc32::crc32(0, sample.name.as_bytes()));
    compare_lookups(&index, &samples);

    let joined = env::join_paths(&jars).unwrap();
    let name = last.replace('/', ".");
    let ours = time_process(Command::new(command).args(["show", "--class", &name]).args(&jars));
    let javap = time_process(Command::new("javap").args(["-p", "-cp"]).arg(joined).arg(&name));
    println!("show --class {name}: {ours:.1} ms; javap: {javap:.1} ms; {:.1}x as fast", javap / ours);
}

/// Deflated classes that are not hidden by an earlier jar.
fn samples(jars: &[PathBuf], index: &Index) -> Vec<Sample> {
    let mut samples = Vec::new();
    for jar in jars {
        let bytes = fs::read(jar).unwrap();
        let archive = ZipArchive::from_slice(&bytes).unwrap();
        for record in archive.entries().map(Result::unwrap).step_by(STRIDE) {
            let path = String::from_utf8_lossy(record.file_path().as_ref()).into_owned();
            let Some(name) = path.strip_suffix(".class").filter(|name| !name.contains('-')) else { continue };
            let wins =
                index.locate(name).is_some_and(|it| it.source() == format!("{}!/{path}", jar.display()));
            if wins && record.compression_method() == CompressionMethod::DEFLATE {
                let deflated = archive.get_entry(record.wayfinder()).unwrap().data().to_vec();
                samples.push(Sample {
                    name: name.to_owned(),
                    deflated,
                    size: record.uncompressed_size_hint() as usize,
                });
            }
        }
    }
    samples
}

fn compare_lookups(index: &Index, samples: &[Sample]) {
    let (mut stream, mut output) = (Inflate::new(false, 15), vec![0; 1 << 24]);
    let inflating = best_of(5, || {
        for sample in samples {
            stream.reset(false);
            stream.decompress(&sample.deflated, &mut output, InflateFlush::Finish).unwrap();
            assert_eq!(stream.total_out() as usize, black_box(sample.size));
        }
    });
    let looking_up = best_of(5, || {
        for sample in samples {
            assert_eq!(index.locate(&sample.name).unwrap().read().unwrap().len(), sample.size);
        }
    });
    let [inflating, looking_up] =
        [inflating, looking_up].map(|time| millis(time) * 1e3 / samples.len() as f64);
    println!(
        "{} classes: a lookup takes {looking_up:.1} µs, and inflating from memory with zlib-rs {inflating:.1} µs; {:.2}x",
        samples.len(),
        looking_up / inflating
    );
}

/// The best time, in milliseconds, of a command that must print a class.
fn time_process(command: &mut Command) -> f64 {
    millis(best_of(7, || {
        let output = command.output().unwrap();
        assert!(output.status.success() && !output.stdout.is_empty(), "{command:?}: {output:?}");
    }))
}
