//! `dump`: declarations as JSON Lines.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};

use classnom::resolve::{ClassDeclaration, MethodCode, MethodDeclaration};
use classnom::{ClassFile, Error};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::classes::declaration;
use crate::code::{ConstantText, OperandText, line_numbers};
use crate::console::json_line;

#[derive(Serialize)]
struct Line<'l, C> {
    source: &'l str,
    #[serde(flatten)]
    class: C,
}

pub fn write(
    out: &mut dyn Write,
    source: &str,
    class: &ClassFile<'_>,
    with_code: bool,
    errors: &mut Vec<Error>,
) -> io::Result<()> {
    let mut declaration = declaration(class, with_code);
    if with_code {
        write_with_code(out, source, class, &mut declaration)?;
    } else {
        json_line(out, &Line { source, class: &declaration })?;
    }
    *errors = declaration.errors;
    Ok(())
}

/// Serialises as a string, without building one.
struct Text<T>(T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// Serialises as the list that its closure iterates over, without collecting it.
struct List<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for List<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

#[derive(Serialize)]
struct ClassWithCode<'c, M, B> {
    #[serde(flatten)]
    others: BTreeMap<&'c str, &'c RawValue>,
    methods: M,
    bootstrap_methods: B,
}

#[derive(Serialize)]
struct MethodWithCode<'m, C> {
    #[serde(flatten)]
    method: &'m MethodDeclaration,
    code: Option<C>,
}

#[derive(Serialize)]
struct Code<I, H> {
    max_stack: u16,
    max_locals: u16,
    instructions: I,
    exception_table: H,
    line_numbers: Vec<[u16; 2]>,
}

#[derive(Serialize)]
struct Handler<'c> {
    start_pc: u16,
    end_pc: u16,
    handler_pc: u16,
    catch_type: Option<Text<ConstantText<'c>>>,
}

#[derive(Serialize)]
struct Instruction {
    offset: u32,
    opcode: &'static str,
    wide: bool,
    operands: String,
}

#[derive(Serialize)]
struct Bootstrap<M, A> {
    method: M,
    arguments: A,
}

fn write_with_code(
    out: &mut dyn Write,
    source: &str,
    class: &ClassFile<'_>,
    declaration: &mut ClassDeclaration,
) -> io::Result<()> {
    // The library serialises the rest of the class; only its `methods` key is replaced.
    let methods = std::mem::take(&mut declaration.methods);
    let rest = serde_json::to_string(declaration)?;
    let mut others: BTreeMap<&str, &RawValue> = serde_json::from_str(&rest)?;
    others.remove("methods");

    let bootstraps = class.bootstrap_methods().unwrap_or_default();
    let bootstrap_methods = List(|| {
        bootstraps.iter().map(|it| Bootstrap {
            method: Text(it.method),
            arguments: List(|| it.arguments.iter().map(Text)),
        })
    });
    let bodies: Vec<_> = class.methods().map(|method| method.code().ok()?).collect();
    let methods = List(|| {
        methods
            .iter()
            .zip(&bodies)
            .map(|(method, body)| MethodWithCode { method, code: body.as_ref().map(|it| code(class, it)) })
    });
    json_line(out, &Line { source, class: ClassWithCode { others, methods, bootstrap_methods } })
}

fn code<'c>(class: &'c ClassFile<'c>, code: &'c MethodCode<'c>) -> impl Serialize {
    Code {
        max_stack: code.max_stack(),
        max_locals: code.max_locals(),
        instructions: List(move || {
            code.instructions().flatten().map(move |it| Instruction {
                offset: it.offset,
                opcode: it.opcode.mnemonic(),
                wide: it.is_wide(),
                operands: OperandText(class, &it).to_string(),
            })
        }),
        exception_table: List(move || {
            code.exception_table().iter().map(move |it| Handler {
                start_pc: it.start_pc,
                end_pc: it.end_pc,
                handler_pc: it.handler_pc,
                catch_type: it.catch_type.map(|index| Text(ConstantText(class, index.into()))),
            })
        }),
        line_numbers: line_numbers(code).iter().map(|line| [line.start_pc, line.line_number]).collect(),
    }
}
