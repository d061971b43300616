//! The keys that `dump --code` adds.

use classnom::ClassFile;
use classnom::resolve::{BootstrapRef, ClassDeclaration, MethodCode, MethodDeclaration};
use serde::{Serialize, Serializer};

use super::lazy::{List, Text};
use super::without::Without;

#[derive(Serialize)]
struct ClassWithCode<'c, M, B> {
    #[serde(flatten)]
    others: Without<'c, ClassDeclaration>,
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
struct Handler<T> {
    start_pc: u16,
    end_pc: u16,
    handler_pc: u16,
    catch_type: Option<T>,
}

#[derive(Serialize)]
struct Instruction<T> {
    offset: u32,
    opcode: &'static str,
    wide: bool,
    operands: T,
}

#[derive(Serialize)]
struct Bootstrap<M, A> {
    method: M,
    arguments: A,
}

struct Operands<'o>(&'o ClassFile<'o>, classnom::format::Instruction<'o>);

impl Serialize for Operands<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0.operand_text(&self.1))
    }
}

pub fn class_with_code<'c>(class: &'c ClassFile<'c>, declaration: &'c ClassDeclaration) -> impl Serialize {
    let methods = List(move || {
        declaration.methods.iter().zip(class.methods()).map(move |(method, view)| MethodWithCode {
            method,
            code: view.code().ok().flatten().map(|body| code(class, body)),
        })
    });
    let bootstrap_methods =
        List(move || class.bootstraps().into_iter().flatten().map(move |row| bootstrap(class, row)));
    ClassWithCode { others: Without { keys: &["methods"], value: declaration }, methods, bootstrap_methods }
}

fn bootstrap<'c>(class: &'c ClassFile<'c>, row: BootstrapRef<'c>) -> impl Serialize {
    Bootstrap {
        method: row.method().map_or_else(|_| "(invalid)".to_owned(), |method| method.to_string()),
        arguments: List(move || row.argument_indices().map(move |index| Text(class.constant_text(index)))),
    }
}

fn code<'c>(class: &'c ClassFile<'c>, code: MethodCode<'c>) -> impl Serialize {
    let handlers = code.exception_table().iter().map(|it| Handler {
        start_pc: it.start_pc,
        end_pc: it.end_pc,
        handler_pc: it.handler_pc,
        catch_type: it.catch_type.map(|index| Text(class.constant_text(index))),
    });
    Code {
        max_stack: code.max_stack(),
        max_locals: code.max_locals(),
        exception_table: Vec::from_iter(handlers),
        line_numbers: code.line_numbers().iter().map(|line| [line.start_pc, line.line_number]).collect(),
        instructions: List(move || {
            code.instructions().flatten().map(move |it| Instruction {
                offset: it.offset,
                opcode: it.opcode.mnemonic(),
                wide: it.is_wide(),
                operands: Operands(class, it),
            })
        }),
    }
}
