//! Builds a class with a loop and a `try` that adds up its arguments, and runs it with `java`.
//!
//! `cargo run --example build_class -- FOLDER 1 2 three 4`

use std::error::Error;

use classnom::edit::{Body, Handler, Label, Op};
use classnom::format::{ClassFlags, MethodFlags, Opcode::*, Version};
use classnom::{ClassFile, hierarchy::Hierarchy};

/// The bytes of the class `Sum`.
pub fn build() -> Result<Vec<u8>, Box<dyn Error>> {
    let [arguments, sum, i] = [0, 1, 2];
    let [test, start, end, catch, next, done] = std::array::from_fn(|_| Label::new());
    let parse = Op::member(Invokestatic, "java/lang/Integer", "parseInt", "(Ljava/lang/String;)I");
    let out = Op::member(Getstatic, "java/lang/System", "out", "Ljava/io/PrintStream;");
    let println = Op::member(Invokevirtual, "java/io/PrintStream", "println", "(I)V");
    #[rustfmt::skip]
    let mut body = Body::from_iter([
        // for (int sum = 0, i = 0; i < arguments.length; i++)
        Op::push(0), Op::Local(Istore, sum), Op::push(0), Op::Local(Istore, i), Op::Label(test),
        Op::Local(Iload, i), Op::Local(Aload, arguments), Op::Plain(Arraylength), Op::Jump(IfIcmpge, done),
        // try { sum += Integer.parseInt(arguments[i]); }
        Op::Label(start), Op::Local(Aload, arguments), Op::Local(Iload, i), Op::Plain(Aaload), parse,
        Op::Local(Iload, sum), Op::Plain(Iadd), Op::Local(Istore, sum), Op::Label(end), Op::Jump(Goto, next),
        // catch (NumberFormatException e) {}
        Op::Label(catch), Op::Plain(Pop),
        Op::Label(next), Op::Increment(i, 1), Op::Jump(Goto, test),
        Op::Label(done), out, Op::Local(Iload, sum), println, Op::Plain(Return),
    ]);
    let catch_type = Some("java/lang/NumberFormatException".into());
    body.handlers.push(Handler { start, end, target: catch, catch_type });

    let mut class = ClassFile::new(Version::new(52, 0), ClassFlags::SUPER, "Sum", Some("java/lang/Object"))?;
    let flags = MethodFlags::PUBLIC | MethodFlags::STATIC;
    class.add_method(flags, "main", "([Ljava/lang/String;)V", &body, &Hierarchy::empty())?;
    Ok(class.to_bytes()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or("usage: build_class FOLDER [NUMBER...]")?;
    std::fs::create_dir_all(&folder)?;
    std::fs::write(format!("{folder}/Sum.class"), build()?)?;
    let status = std::process::Command::new("java").args(["-cp", &folder, "Sum"]).args(arguments).status()?;
    if status.success() { Ok(()) } else { Err(status.to_string().into()) }
}
