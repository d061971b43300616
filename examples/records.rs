//! Lists the records under the given paths, with their annotated component types.
//!
//! `cargo run --features classpath --example records -- app.jar`

use classnom::ClassFile;
use classnom::classpath::ClassPath;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for entry in ClassPath::new().paths(std::env::args_os().skip(1)) {
        let entry = entry?;
        let class = ClassFile::parse(entry.bytes())?;
        // Asking first is cheap, and spares resolving all the other classes.
        if class.is_record() {
            let record = class.declaration();
            println!("{}", record.source_name);
            for component in record.record_components.iter().flatten() {
                println!("    {component}");
            }
        }
    }
    Ok(())
}
