//! Reports the parameters that are annotated `@Nullable`, whichever library's annotation it is.
//!
//! `cargo run --features classpath --example nullable -- app.jar`

use classnom::ClassFile;
use classnom::classpath::ClassPath;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for entry in ClassPath::new().paths(std::env::args_os().skip(1)) {
        let class = ClassFile::parse(entry?.bytes())?.declaration();
        for method in class.methods.iter().filter(|method| !method.synthetic) {
            for (index, parameter) in method.declared_parameters().enumerate() {
                // Older libraries annotate the declaration, and newer ones the type.
                let mut annotations = parameter.annotations.iter().chain(parameter.ty.annotations());
                if annotations.any(|annotation| annotation.is("Nullable")) {
                    let name = parameter.name.clone().unwrap_or_else(|| format!("#{index}"));
                    println!("{}.{}: {} {name}", class.source_name, method.name, parameter.ty);
                }
            }
        }
    }
    Ok(())
}
