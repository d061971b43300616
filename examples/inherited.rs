//! Lists the methods that a class declares and inherits, with the type arguments of its supertypes put in.
//!
//! `cargo run --features classpath --example inherited -- java.util.Properties lib/*.jar`

use classnom::classpath::{ClassPath, Jdk};
use classnom::hierarchy::Hierarchy;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let class = arguments.next().ok_or("usage: inherited CLASS [CLASS_PATH...]")?;
    let class_path = arguments.fold(ClassPath::new(), ClassPath::consult);
    let index = class_path.paths(Jdk::find().as_ref().map(Jdk::home)).index();
    index.errors().iter().for_each(|error| eprintln!("warning: {error}"));

    let methods = Hierarchy::new(&index).inherited_methods(class.replace('.', "/"));
    for method in methods.map_err(|error| error.to_string())? {
        let declaration = method.signature.to_java(&method.member.name().to_string());
        println!("{declaration}  // {}", method.member.class().name().to_string().replace('/', "."));
    }
    Ok(())
}
