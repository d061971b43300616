//! The memory that the headers of many classes take, members included. It needs Linux's `/proc`.
//!
//! `hierarchy PATH...` takes the first 100,000 distinct class files, or all if there are fewer.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::error::Error;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, BufWriter, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::process::Command;

use classnom::ClassFile;
use classnom::classpath::ClassPath;
use classnom::hierarchy::{ClassSource, Hierarchy};
use classnom_benches::{millis, time};

const CLASSES: usize = 100_000;

/// Classes that stay on the disk, each at an offset and with a length.
struct Stored<'f> {
    file: &'f File,
    places: HashMap<String, (u64, usize)>,
}

impl ClassSource for Stored<'_> {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        let Some(&(offset, length)) = self.places.get(name) else { return Ok(None) };
        let mut bytes = vec![0; length];
        self.file.read_exact_at(&mut bytes, offset)?;
        Ok(Some(bytes.into()))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    if arguments.len() == 2 && arguments[0] == "--measure" {
        return measure(Path::new(&arguments[1]));
    }
    let folder = tempfile::tempdir()?;
    store(ClassPath::new().paths(arguments), folder.path())?;
    // A new process has no freed memory in which headers could hide.
    let status = Command::new(std::env::current_exe()?).arg("--measure").arg(folder.path()).status()?;
    if status.success() { Ok(()) } else { Err("the measurement failed".into()) }
}

fn store(class_path: ClassPath, folder: &Path) -> io::Result<()> {
    let mut classes = BufWriter::new(File::create(folder.join("classes"))?);
    let mut list = BufWriter::new(File::create(folder.join("list"))?);
    let (hasher, mut seen) = (RandomState::new(), HashSet::new());
    for entry in class_path.into_iter().flatten() {
        let Ok(class) = ClassFile::parse(entry.bytes()) else { continue };
        let Ok(name) = class.constant_pool.class_name(class.this_class) else { continue };
        if name != "module-info" && seen.insert(hasher.hash_one(entry.bytes())) {
            classes.write_all(entry.bytes())?;
            writeln!(list, "{} {name}", entry.bytes().len())?;
        }
        if seen.len() == CLASSES {
            break;
        }
    }
    classes.flush().and(list.flush())
}

fn measure(folder: &Path) -> Result<(), Box<dyn Error>> {
    let file = File::open(folder.join("classes"))?;
    // A hierarchy has one class of each name, so a second version of a class goes into a second one.
    let (mut sources, mut offset) = (Vec::<Stored>::new(), 0);
    for line in io::BufReader::new(File::open(folder.join("list"))?).lines() {
        let line = line?;
        let (length, name) = line.split_once(' ').ok_or("a broken list")?;
        let layer = sources.iter().take_while(|source| source.places.contains_key(name)).count();
        if layer == sources.len() {
            sources.push(Stored { file: &file, places: HashMap::new() });
        }
        sources[layer].places.insert(name.to_owned(), (offset, length.parse()?));
        offset += length.parse::<u64>()?;
    }

    let before = status_bytes("VmRSS:")?;
    let hierarchies: Vec<_> = sources.iter().map(Hierarchy::new).collect();
    let (mut classes, mut members) = (0, 0);
    let (duration, result) = time(|| {
        for (hierarchy, source) in hierarchies.iter().zip(&sources) {
            for name in source.places.keys() {
                let header = hierarchy.header(name)?;
                classes += 1;
                members += header.fields().count() + header.methods().count();
            }
        }
        Ok::<_, classnom::hierarchy::Error>(())
    });
    result?;
    if classes == 0 {
        return Err("give the paths of some classes, jars or JDKs".into());
    }
    let (taken, names) = (status_bytes("VmHWM:")? - before, sources[0].places.len());
    println!("{classes} classes of {names} names, {members} members, {:.1} MB of files", offset as f64 / 1e6);
    println!("headers read in {:.0} ms", millis(duration));
    println!("peak memory grew by {:.1} MB, or {:.0} bytes a class", taken / 1e6, taken / f64::from(classes));
    Ok(())
}

fn status_bytes(key: &str) -> Result<f64, Box<dyn Error>> {
    let status = fs::read_to_string("/proc/self/status")?;
    let value = status.lines().find_map(|line| line.strip_prefix(key)).ok_or("no such figure")?;
    Ok(value.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0)
}
