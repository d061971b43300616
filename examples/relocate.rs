//! Moves a package of a jar, with its subpackages, resources and services.
//!
//! `cargo run --features classpath --example relocate -- in.jar out.jar com.google shaded.google`

use classnom::edit::{Renaming, rename_jar};
use classnom::hierarchy::Hierarchy;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [input, output, from, to] = &arguments[..] else {
        return Err("usage: relocate IN.jar OUT.jar FROM.PACKAGE TO.PACKAGE".into());
    };
    let written = rename_jar(input, output, &Renaming::new().package(from, to), &Hierarchy::empty());
    written.map_err(|error| error.to_string())?.iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(())
}
