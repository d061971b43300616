//! Decodes everything in each class to its typed value, encodes it again from that value, and
//! compares the bytes.
//!
//! `cargo run --release --features classpath --example round_trip -- PATH...`

use std::error::Error;
use std::process::ExitCode;

use classnom::classpath::{ClassPath, ErrorKind};
use classnom::format::{Attribute, Constant, Encode, Encoder, Location, Utf8Index};
use classnom::grammar::{
    ClassSignature, FieldSignature, FieldType, GrammarError, MethodDescriptor, MethodSignature,
};
use classnom::{ClassFile, Mutf8};

type Outcome = Result<(), Box<dyn Error>>;

/// Parses a text to its tree, and prints the tree.
type Grammar = fn(&str) -> Result<String, GrammarError>;

const DESCRIPTOR: Grammar = |text| match text.starts_with('(') {
    true => MethodDescriptor::parse(text).map(|tree| tree.to_string()),
    false => FieldType::parse(text).map(|tree| tree.to_string()),
};
const CLASS_SIGNATURE: Grammar = |text| ClassSignature::parse(text).map(|tree| tree.to_string());
const METHOD_SIGNATURE: Grammar = |text| MethodSignature::parse(text).map(|tree| tree.to_string());
const FIELD_SIGNATURE: Grammar = |text| FieldSignature::parse(text).map(|tree| tree.to_string());

fn main() -> ExitCode {
    let (mut identical, mut total) = (0, 0);
    for entry in ClassPath::new().paths(std::env::args_os().skip(1)) {
        match entry {
            Ok(entry) => match round_trip(entry.bytes()) {
                Ok(()) => identical += 1,
                Err(error) => eprintln!("{}: {error}", entry.source()),
            },
            Err(error) if error.kind() == ErrorKind::NoClasses => continue,
            Err(error) => eprintln!("{error}"),
        }
        total += 1;
    }
    println!("{identical} of {total} identical");
    ExitCode::from(u8::from(total == 0 || identical < total))
}

fn round_trip(bytes: &[u8]) -> Outcome {
    let class = ClassFile::parse(bytes)?;
    let pool = &class.constant_pool;
    let text = |index: Utf8Index, grammar: Grammar| same_text(pool.utf8(index)?, grammar);

    for (_, constant) in pool.iter() {
        match constant {
            Constant::NameAndType(info) => text(info.descriptor_index, DESCRIPTOR)?,
            Constant::MethodType(index) => text(index, DESCRIPTOR)?,
            _ => {}
        }
    }
    class.fields.iter().try_for_each(|field| text(field.descriptor_index, DESCRIPTOR))?;
    class.methods.iter().try_for_each(|method| text(method.descriptor_index, DESCRIPTOR))?;

    // The encoder below would copy what does not decode, so that must be an error here.
    for attribute in class.all_attributes() {
        match (attribute.decode()?, attribute.location()) {
            (Attribute::Code(code), _) => {
                code.instructions().try_for_each(|instruction| instruction.map(drop))?
            }
            (Attribute::Signature(index), Location::Class) => text(index, CLASS_SIGNATURE)?,
            (Attribute::Signature(index), Location::Method) => text(index, METHOD_SIGNATURE)?,
            (Attribute::Signature(index), _) => text(index, FIELD_SIGNATURE)?,
            (Attribute::Record(rows), _) => {
                rows.iter().try_for_each(|row| text(row.descriptor_index, DESCRIPTOR))?
            }
            (Attribute::LocalVariableTable(rows), _) => {
                rows.iter().try_for_each(|row| text(row.descriptor_index, DESCRIPTOR))?
            }
            (Attribute::LocalVariableTypeTable(rows), _) => {
                rows.iter().try_for_each(|row| text(row.signature_index, FIELD_SIGNATURE))?;
            }
            _ => {}
        }
    }

    // This encoder writes each constant, row, attribute and instruction from its typed value.
    let mut out = Encoder::from_values(pool);
    class.encode(&mut out)?;
    if out.into_bytes() == bytes { Ok(()) } else { Err("the bytes differ".into()) }
}

fn same_text(text: Mutf8<'_>, grammar: Grammar) -> Outcome {
    let printed = grammar(&text.to_str()?).map_err(|error| format!("{text:?}: {error}"))?;
    if *Mutf8::encode(&printed) == *text.as_bytes() {
        Ok(())
    } else {
        Err(format!("{text:?} prints as {printed:?}").into())
    }
}
