//! The jobs in cafebabe, which resolves the whole pool and every attribute for either, and gives
//! descriptors only as trees. It can leave the instructions out of a scan.

use cafebabe::attributes::{AttributeData, AttributeInfo};
use cafebabe::{ParseOptions, parse_class_with_options};

use crate::tally::{Outcome, Tally};

pub fn read<const FULL: bool>(bytes: &[u8], tally: &mut Tally) -> Outcome {
    let class = parse_class_with_options(bytes, ParseOptions::default().parse_bytecode(FULL))?;
    tally.members += (class.fields.len() + class.methods.len()) as u64;
    class.fields.iter().for_each(|it| count::<FULL>(&it.attributes, tally));
    class.methods.iter().for_each(|it| count::<FULL>(&it.attributes, tally));
    count::<FULL>(&class.attributes, tally);
    Ok(())
}

fn count<const FULL: bool>(attributes: &[AttributeInfo<'_>], tally: &mut Tally) {
    use AttributeData::*;
    for attribute in attributes {
        tally.attributes += u64::from(FULL);
        match &attribute.data {
            Signature(_) if !FULL => tally.signatures += 1,
            RuntimeVisibleAnnotations(it) | RuntimeInvisibleAnnotations(it) if !FULL => {
                tally.annotations += it.len() as u64
            }
            Code(code) if FULL => {
                tally.instructions += code.bytecode.as_ref().map_or(0, |it| it.opcodes.len() as u64);
                count::<FULL>(&code.attributes, tally);
            }
            Record(components) if FULL => {
                components.iter().for_each(|it| count::<FULL>(&it.attributes, tally))
            }
            StackMapTable(frames) => tally.frames += frames.len() as u64,
            LineNumberTable(lines) => tally.lines += lines.len() as u64,
            _ => {}
        }
    }
}
