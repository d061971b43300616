//! Compares the size of type annotations in the final layout and in the two proposed in 2012.
//!
//! `cargo run --features classpath --example nested_layout -- app.jar`

use std::error::Error;

use classnom::ClassFile;
use classnom::classpath::ClassPath;
use classnom::format::proposed::{Counted, Nested};
use classnom::format::{Attribute, Encode};

fn main() -> Result<(), Box<dyn Error>> {
    let (mut count, mut final_size, mut nested, mut counted) = (0, 0, 0, 0);
    for entry in ClassPath::new().paths(std::env::args_os().skip(1)) {
        let entry = entry?;
        for attribute in ClassFile::parse(entry.bytes())?.all_attributes() {
            let (Attribute::RuntimeVisibleTypeAnnotations(table)
            | Attribute::RuntimeInvisibleTypeAnnotations(table)) = attribute.decode()?
            else {
                continue;
            };
            for annotation in &table {
                count += 1;
                final_size += annotation.to_bytes()?.len();
                nested += Nested(annotation.clone()).to_bytes()?.len();
                counted += Counted(annotation).to_bytes()?.len();
            }
        }
    }
    println!("{count} type annotations");
    for (layout, size) in [("final", final_size), ("nested", nested), ("counted", counted)] {
        println!("{layout:<8}{size:>10} bytes {:>6.1}%", 100.0 * size as f64 / final_size.max(1) as f64);
    }
    Ok(())
}
