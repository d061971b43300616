//! Classes to edit, and ways to look at the result.

use std::collections::HashMap;

use classnom::ClassFile;
use classnom::edit::{Body, Error, Label, Op};
use classnom::format::{Attribute, AttributeKind, ClassFlags, Code, Encode, MethodFlags, Opcode, Version};
use classnom::hierarchy::Hierarchy;
use classnom::resolve::MethodCode;
use classnom::validate::Severity;

pub const OBJECT: &str = "java/lang/Object";

pub fn class(major: u16, name: &str, superclass: &str) -> ClassFile<'static> {
    let version = Version::new(major, if major == 45 { 3 } else { 0 });
    ClassFile::new(version, ClassFlags::PUBLIC | ClassFlags::SUPER, name, Some(superclass)).unwrap()
}

/// A class `T` with one static method, `m`.
pub fn with_method(major: u16, descriptor: &str, body: &Body) -> Result<ClassFile<'static>, Error> {
    let mut class = class(major, "T", OBJECT);
    class.add_method(
        MethodFlags::PUBLIC | MethodFlags::STATIC,
        "m",
        descriptor,
        body,
        &Hierarchy::empty(),
    )?;
    Ok(class)
}

pub fn labels<const N: usize>() -> [Label; N] {
    std::array::from_fn(|_| Label::new())
}

pub fn hierarchy_of(classes: &[ClassFile]) -> Hierarchy<'static> {
    let entry = |class: &ClassFile| (class.name().unwrap().to_string(), class.to_bytes().unwrap());
    Hierarchy::new(classes.iter().map(entry).collect::<HashMap<_, _>>())
}

pub fn first_code<'c>(class: &'c ClassFile) -> MethodCode<'c> {
    class.methods().next().unwrap().code().unwrap().unwrap()
}

/// The mnemonics of the first method, without `nop`.
pub fn mnemonics(class: &ClassFile) -> String {
    let instructions =
        first_code(class).instructions().map(Result::unwrap).filter(|it| it.opcode != Opcode::Nop);
    let words = instructions.map(|it| format!("{}{}", if it.is_wide() { "wide_" } else { "" }, it.opcode));
    words.collect::<Vec<_>>().join(" ")
}

pub fn bodies<'a>(class: &ClassFile<'a>) -> Vec<Body<'a>> {
    let mut bodies = Vec::new();
    class.clone().edit_code(&Hierarchy::empty(), |_, body| bodies.push(body.clone())).unwrap();
    bodies
}

/// Has each body written again, by a change that leaves no trace.
pub fn rewrite(class: &mut ClassFile, hierarchy: &Hierarchy) -> Result<(), Error> {
    class.edit_code(hierarchy, |_, body| body.ops.push(Op::Label(Label::new())))
}

/// Lets `change` work on each `Code` attribute as it is in the file.
pub fn change_code(
    class: &mut ClassFile,
    mut change: impl FnMut(&mut Code, &classnom::format::ConstantPool),
) {
    for attribute in class.methods.to_mut().iter_mut().flat_map(|method| method.attributes.to_mut()) {
        let old = attribute.clone();
        if let Ok(Attribute::Code(mut code)) = old.decode_with(&class.constant_pool) {
            change(&mut code, &class.constant_pool);
            attribute.info = code.to_bytes().unwrap().into();
        }
    }
}

pub fn erase_frames_and_maxima(class: &mut ClassFile) {
    change_code(class, |code, pool| {
        (code.max_stack, code.max_locals) = (0, 0);
        code.attributes.to_mut().retain(|it| it.kind(pool) != Some(AttributeKind::StackMapTable));
    });
}

/// What the JVM would refuse in the class, as far as `hierarchy` can tell.
pub fn errors(class: &ClassFile, hierarchy: &Hierarchy) -> Vec<String> {
    let bytes = class.to_bytes().unwrap();
    let findings = classnom::verify::check(&ClassFile::parse(&bytes).unwrap(), hierarchy).findings;
    findings.iter().filter(|it| it.severity == Severity::Error).map(ToString::to_string).collect()
}

/// Whether the declarations are equal, but for offsets into the file.
pub fn declare_the_same(a: &ClassFile, b: &ClassFile) -> bool {
    let text = |class: &ClassFile| {
        let text = format!("{:?}", class.declaration());
        text.split("offset: ")
            .map(|part| part.trim_start_matches(|it: char| it.is_ascii_digit()))
            .collect::<String>()
    };
    a.declaration() == b.declaration() || text(a) == text(b)
}

#[track_caller]
pub fn assert_valid(class: &ClassFile) {
    assert_eq!(errors(class, &Hierarchy::empty()), [""; 0], "{:?}", class.name());
}
