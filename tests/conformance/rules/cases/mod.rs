//! The source of the data files. Each verdict comes from the JVMS, and is tried on HotSpot.

mod annotations;
mod attributes;
mod class;
mod code;
mod members;
mod modules;
mod pool;
mod seen;

use std::fmt::Write;

use classnom::validate::Rule;

use super::builder::{Class, class, counted};

/// Each case's rule, and its line of data.
pub fn all() -> Vec<(Rule, String)> {
    let mut suite = Suite { rule: Rule::ClassStructure, lines: Vec::new() };
    for add in [
        class::add,
        pool::add,
        members::add,
        attributes::add,
        annotations::add,
        code::add,
        modules::add,
        seen::add,
    ] {
        add(&mut suite);
    }
    suite.lines
}

struct Suite {
    rule: Rule,
    lines: Vec<(Rule, String)>,
}

impl Suite {
    fn rule(&mut self, rule: Rule) -> &mut Self {
        self.rule = rule;
        self
    }

    fn case(&mut self, verdict: &str, title: &str, class: Vec<u8>) -> &mut Self {
        let mut line = format!("{}\t{verdict}\t{title}\t", self.rule);
        class.iter().for_each(|byte| write!(line, "{byte:02x}").unwrap());
        self.lines.push((self.rule, line + "\n"));
        self
    }

    fn pass(&mut self, title: &str, class: impl Into<Vec<u8>>) -> &mut Self {
        self.case("pass", title, class.into())
    }

    fn warning(&mut self, title: &str, class: impl Into<Vec<u8>>) -> &mut Self {
        self.case("warning", title, class.into())
    }

    fn error(&mut self, title: &str, class: impl Into<Vec<u8>>) -> &mut Self {
        self.case("error", title, class.into())
    }
}

const STATIC: u16 = 0x0008;
const NATIVE: u16 = 0x0100;
const ABSTRACT: u16 = 0x0400;

/// Code that suits any method with up to eight slots of parameters: `throw null`.
const THROW: &str = "Code{ 0001 0008 { 01 bf } 0000 0000 }";

fn interface() -> Class {
    class().flags(0x0601)
}

/// A class with one field, `f`.
fn field(descriptor: &str, attributes: &[&str]) -> Class {
    class().field(0, "f", descriptor, attributes)
}

/// A class with one static native method, `m`.
fn method(descriptor: &str, attributes: &[&str]) -> Class {
    class().method(STATIC | NATIVE, "m", descriptor, attributes)
}

/// A class with `static void m()`, which has two local variables and a stack of four.
fn code_with(instructions: &str, handlers: &[&str], attributes: &[&str]) -> Class {
    let (handlers, attributes) = (counted(handlers), counted(attributes));
    class().method(
        STATIC,
        "m",
        "()V",
        &[&format!("Code{{ 0004 0002 {{ {instructions} }} {handlers} {attributes} }}")],
    )
}

fn code(instructions: &str) -> Class {
    code_with(instructions, &[], &[])
}

/// A record with one component, `int x`, that has these attributes.
fn record(attributes: &[&str]) -> Class {
    let component = format!("Record{{ 0001 'x 'I {} }}", counted(attributes));
    bare_record().field(0x0012, "x", "I", &[]).method(NATIVE, "x", "()I", &[]).attribute(&component)
}

/// A final subclass of `Record` with no members and no attribute.
fn bare_record() -> Class {
    class().flags(0x0031).extends("class:java/lang/Record")
}

fn signature(text: &str) -> String {
    format!("Signature{{ '{text} }}")
}

/// One `@A` with this target and path.
fn type_annotation(target: &str, path: &str) -> String {
    format!("RuntimeVisibleTypeAnnotations{{ 0001 {target} {path} 'LA; 0000 }}")
}

/// One bootstrap method, which is never called.
const BOOTSTRAP: &str = "BootstrapMethods{ 0001 #{ 0f 06 method:T,b,()V } 0000 }";
