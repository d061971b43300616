//! Makes each method of a jar say when it starts and when it returns, if Java runs with `-Dtrace=true`.
//! What the print itself calls, such as a security manager of the jar's own, would recurse without end.
//!
//! `cargo run --features classpath --example trace -- in.jar out.jar lib/*.jar`

use classnom::classpath::{ClassPath, Jdk};
use classnom::edit::{Body, Label, Method, Op, rewrite_jar};
use classnom::format::Opcode::{Getstatic, Ifeq, Invokestatic, Invokevirtual};
use classnom::hierarchy::Hierarchy;

/// `if (Boolean.getBoolean("trace")) System.err.println(message);`
fn print<'a>(message: String) -> [Op<'a>; 7] {
    let skip = Label::new();
    [
        Op::push("trace"),
        Op::member(Invokestatic, "java/lang/Boolean", "getBoolean", "(Ljava/lang/String;)Z"),
        Op::Jump(Ifeq, skip),
        Op::member(Getstatic, "java/lang/System", "err", "Ljava/io/PrintStream;"),
        Op::push(message),
        Op::member(Invokevirtual, "java/io/PrintStream", "println", "(Ljava/lang/String;)V"),
        Op::Label(skip),
    ]
}

/// The edit of one method.
pub fn trace(method: &Method<'_>, body: &mut Body<'_>) {
    body.prepend(print(format!("enter {method}")));
    body.insert_before(Op::is_return, || print(format!("leave {method}")));
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [input, output, libraries @ ..] = &arguments[..] else {
        return Err("usage: trace IN.jar OUT.jar [CLASS_PATH...]".into());
    };
    let class_path = libraries.iter().fold(ClassPath::new().path(input), ClassPath::consult);
    let index = class_path.paths(Jdk::find().as_ref().map(Jdk::home)).index();
    index.errors().iter().for_each(|error| eprintln!("warning: {error}"));
    let hierarchy = Hierarchy::new(&index);

    let written = rewrite_jar(input, output, |class| class.edit_code(&hierarchy, trace));
    written.map_err(|error| error.to_string())?.iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(())
}
