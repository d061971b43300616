//! The least that any search of jars must do: read them and inflate their classes, on one thread.
//! It checks no checksum, and does not touch an entry that is stored.

use std::error::Error;
use std::hint::black_box;

use rawzip::{CompressionMethod, ZipArchive};
use zlib_rs::{Inflate, InflateFlush};

fn main() -> Result<(), Box<dyn Error>> {
    let (mut inflater, mut jar, mut class) = (Inflate::new(false, 15), Vec::new(), Vec::new());
    let mut count = 0;
    for path in std::env::args_os().skip(1) {
        jar.clear();
        std::io::Read::read_to_end(&mut std::fs::File::open(path)?, &mut jar)?;
        let archive = ZipArchive::from_slice(&jar)?;
        for header in archive.entries() {
            let header = header?;
            if !header.file_path().as_ref().ends_with(b".class") {
                continue;
            }
            let entry = archive.get_entry(header.wayfinder())?;
            if header.compression_method() == CompressionMethod::DEFLATE {
                class.resize(class.len().max(usize::try_from(header.uncompressed_size_hint())?), 0);
                inflater.reset(false);
                inflater
                    .decompress(entry.data(), &mut class, InflateFlush::Finish)
                    .map_err(|error| error.as_str())?;
            }
            black_box(&class);
            count += 1;
        }
    }
    println!("{count} classes");
    Ok(())
}
