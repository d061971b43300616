//! Computes the frames and maxima of every method in a jar afresh.
//!
//! `cargo run --features classpath --example reframe -- in.jar out.jar lib/*.jar`

use std::error::Error;

use classnom::classpath::{ClassPath, Jdk};
use classnom::edit::rewrite_jar;
use classnom::hierarchy::Hierarchy;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [input, output, libraries @ ..] = &arguments[..] else {
        return Err("usage: reframe IN.jar OUT.jar [CLASS_PATH...]".into());
    };
    // A class is read only if a frame depends on it, and most frames depend on none.
    let class_path = libraries.iter().fold(ClassPath::new().path(input), ClassPath::consult);
    let index = class_path.paths(Jdk::find().as_ref().map(Jdk::home)).index();
    index.errors().iter().for_each(|error| eprintln!("warning: {error}"));
    let hierarchy = Hierarchy::new(&index);

    let written = rewrite_jar(input, output, |class| class.compute_frames(&hierarchy));
    written.map_err(|error| error.to_string())?.iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(())
}
