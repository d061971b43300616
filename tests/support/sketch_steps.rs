//! The code of a sketch: steps with commas between them, on the lines 1, 2 and so on.
//!
//! | Step | Code |
//! |---|---|
//! | `getfield A.count:I`, `invokestatic A.run()V`, ... | That, on zeros and nulls. `~I.run()V` is an interface's |
//! | `new A`, `checkcast A`, `instanceof A`, `anewarray A`, `multianewarray [[LA;` | That |
//! | `make A`, `this` | An object, on which the next step works |
//! | `ldc CONSTANT`, `unused CONSTANT` | That; no code |
//! | `invokedynamic run()V HANDLE CONSTANT...` | That |
//!
//! A constant is a class's name, a method's descriptor, a handle such as `invokestatic@A.run()V` or
//! `new@A.<init>()V`, or
//! `dynamic name:I HANDLE CONSTANT...`.

use classnom::ClassFile;
use classnom::format::*;
use classnom::grammar::MethodDescriptor;

use super::{encoded, name_and_type};

/// From opcode 0xb2.
const MEMBER_STEPS: [&str; 8] = [
    "getstatic",
    "putstatic",
    "getfield",
    "putfield",
    "invokevirtual",
    "invokespecial",
    "invokestatic",
    "invokeinterface",
];

struct Writer<'w> {
    pool: &'w mut ConstantPool<'static>,
    bootstraps: &'w mut Table<'static, BootstrapMethod<'static>>,
    code: Vec<u8>,
    has_object: bool,
}

pub fn code(
    class: &mut ClassFile<'static>,
    bootstraps: &mut Table<'static, BootstrapMethod<'static>>,
    name: &str,
    descriptor: &str,
    body: &str,
) -> Code<'static> {
    let pool = &mut class.constant_pool;
    let own_name = pool.class_name(class.this_class).unwrap().to_string();
    let parent = class.super_class.map(|index| pool.class_name(index).unwrap().to_string());
    let mut writer = Writer { pool, bootstraps, code: Vec::new(), has_object: false };
    if let Some(parent) = parent.filter(|_| name == "<init>") {
        writer.step(&["invokespecial", &format!("{parent}.<init>()V")]);
    }
    let mut lines = Table::new();
    for (step, line_number) in body.split_terminator(',').zip(1..) {
        lines.push(LineNumber { start_pc: writer.code.len() as u16, line_number });
        writer.step(&step.split_whitespace().collect::<Vec<_>>());
    }
    let result = descriptor.rsplit_once(')').unwrap().1;
    if body.is_empty() && result == "Ljava/lang/String;" {
        let text = writer.pool.add_string(&own_name).unwrap();
        writer.with_index(0x13, text.0);
    } else if body.is_empty() && result != "V" {
        writer.push_zero(result);
    }
    writer.code.push(if result == "V" { 0xb1 } else { 0xac + kind(result) as u8 });
    let attributes = encoded(writer.pool, &[Attribute::LineNumberTable(lines)]);
    Code {
        max_stack: 999,
        max_locals: 20,
        code: writer.code.into(),
        exception_table: Table::new(),
        attributes,
    }
}

/// The place of a type among `int`, `long`, `float`, `double` and references.
fn kind(descriptor: &str) -> usize {
    ["IZBCS", "J", "F", "D", "L["].iter().position(|letters| letters.contains(&descriptor[..1])).unwrap()
}

impl Writer<'_> {
    fn step(&mut self, words: &[&str]) {
        let had_object = std::mem::replace(&mut self.has_object, matches!(words[0], "make" | "this"));
        match *words {
            ["this"] => self.code.push(0x2a),
            ["make", class] => {
                self.on_class(&[], 0xbb, class);
                self.code.push(0x59);
                let constructor = self.pool.add_methodref(class, "<init>", "()V").unwrap();
                self.with_index(0xb7, constructor.0);
            }
            ["new", class] => self.on_class(&[], 0xbb, class),
            ["anewarray", class] => self.on_class(&[0x03], 0xbd, class),
            ["checkcast", class] => self.on_class(if had_object { &[] } else { &[0x01] }, 0xc0, class),
            ["instanceof", class] => self.on_class(if had_object { &[] } else { &[0x01] }, 0xc1, class),
            ["multianewarray", class] => {
                self.on_class(&[0x03], 0xc5, class);
                self.code.push(1);
            }
            ["unused", ..] => drop(self.constant(&words[1..])),
            ["ldc", ..] => {
                let index = self.constant(&words[1..]);
                self.with_index(0x13, index.0);
            }
            ["invokedynamic", member, ..] => {
                self.push_arguments(name_and_type(member).1);
                let index = self.dynamic(Constant::InvokeDynamic, &words[1..]);
                self.with_index(0xba, index.0);
                self.code.extend([0, 0]);
            }
            [step, target] => self.on_member(step, target, had_object),
            _ => panic!("no step: {words:?}"),
        }
    }

    fn with_index(&mut self, opcode: u8, index: u16) {
        self.code.push(opcode);
        self.code.extend(index.to_be_bytes());
    }

    fn on_class(&mut self, operands: &[u8], opcode: u8, class: &str) {
        self.code.extend(operands);
        let index = self.pool.add_class(class).unwrap();
        self.with_index(opcode, index.0);
    }

    fn on_member(&mut self, step: &str, target: &str, had_object: bool) {
        let opcode = 0xb2 + MEMBER_STEPS.iter().position(|it| *it == step).expect(step) as u8;
        let descriptor = name_and_type(target).1;
        if !had_object && !step.ends_with("static") {
            self.code.push(if step == "invokespecial" { 0x2a } else { 0x01 });
        }
        if step.starts_with("put") {
            self.push_zero(descriptor);
        }
        let slots = if step.starts_with("invoke") { self.push_arguments(descriptor) } else { 0 };
        let index = self.member(step, target);
        self.with_index(opcode, index.0);
        if step == "invokeinterface" {
            self.code.extend([slots + 1, 0]);
        }
    }

    fn push_zero(&mut self, descriptor: &str) {
        self.code.push([0x03, 0x09, 0x0b, 0x0e, 0x01][kind(descriptor)]);
    }

    /// Gives the slots that they take.
    fn push_arguments(&mut self, descriptor: &str) -> u8 {
        let descriptor = MethodDescriptor::parse(descriptor).unwrap();
        descriptor.parameters.iter().for_each(|parameter| self.push_zero(&parameter.to_string()));
        descriptor.parameter_slots() as u8
    }

    fn member(&mut self, step: &str, target: &str) -> MemberRefIndex {
        let (class, member) = target.trim_start_matches('~').split_once('.').unwrap();
        let (name, descriptor) = name_and_type(member);
        let index = if !descriptor.starts_with('(') {
            self.pool.add_fieldref(class, name, descriptor)
        } else if step == "invokeinterface" || target.starts_with('~') {
            self.pool.add_interface_methodref(class, name, descriptor)
        } else {
            self.pool.add_methodref(class, name, descriptor)
        };
        index.unwrap()
    }

    fn handle(&mut self, word: &str) -> MethodHandleIndex {
        let (step, target) = word.split_once('@').unwrap();
        let kind =
            MEMBER_STEPS.iter().position(|it| *it == step).map_or(8, |it| [2, 4, 1, 3, 5, 7, 6, 9][it]);
        let member = self.member(step, target);
        self.pool.add_method_handle(ReferenceKind(kind), member).unwrap()
    }

    fn constant(&mut self, words: &[&str]) -> ConstantIndex {
        match words[0] {
            "dynamic" => self.dynamic(Constant::Dynamic, &words[1..]),
            word if word.contains('@') => self.handle(word).into(),
            word if word.starts_with('(') => self.pool.add_method_type(word).unwrap(),
            word => self.pool.add_class(word).unwrap().into(),
        }
    }

    /// A dynamic constant among the arguments takes all the words after it.
    fn dynamic(&mut self, kind: fn(DynamicInfo) -> Constant<'static>, words: &[&str]) -> ConstantIndex {
        let (name, descriptor) = name_and_type(words[0]);
        let end = words.iter().position(|it| *it == "dynamic").map_or(words.len(), |it| it + 1);
        let bootstrap_arguments = (2..end).map(|start| self.constant(&words[start..])).collect();
        let bootstrap_method_ref = self.handle(words[1]);
        let bootstrap_method_attr_index = self.bootstraps.len() as u16;
        self.bootstraps.push(BootstrapMethod { bootstrap_method_ref, bootstrap_arguments });
        let name_and_type_index = self.pool.add_name_and_type(name, descriptor).unwrap();
        self.pool.add(kind(DynamicInfo { bootstrap_method_attr_index, name_and_type_index })).unwrap()
    }
}
