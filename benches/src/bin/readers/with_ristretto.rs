//! The jobs in ristretto_classfile, which decodes every attribute and instruction for either.

use ristretto_classfile::ClassFile;
use ristretto_classfile::attributes::Attribute;

use crate::tally::{Outcome, Tally};

pub fn read<const FULL: bool>(bytes: &[u8], tally: &mut Tally) -> Outcome {
    let class = ClassFile::from_slice(bytes)?;
    let fields = class.fields.iter().map(|it| (it.name_index, it.descriptor_index, &it.attributes));
    let methods = class.methods.iter().map(|it| (it.name_index, it.descriptor_index, &it.attributes));
    for (name, descriptor, attributes) in fields.chain(methods) {
        tally.members += 1;
        text(&class, name, tally)?;
        text(&class, descriptor, tally)?;
        count::<FULL>(&class, attributes, tally)?;
    }
    count::<FULL>(&class, &class.attributes, tally)
}

fn text(class: &ClassFile<'_>, index: u16, tally: &mut Tally) -> Outcome {
    tally.text(class.constant_pool.try_get_utf8(index)?.as_bytes());
    Ok(())
}

fn count<const FULL: bool>(class: &ClassFile<'_>, attributes: &[Attribute], tally: &mut Tally) -> Outcome {
    for attribute in attributes {
        tally.attributes += u64::from(FULL);
        match attribute {
            Attribute::Signature { signature_index, .. } if !FULL => {
                tally.signatures += 1;
                text(class, *signature_index, tally)?;
            }
            Attribute::RuntimeVisibleAnnotations { annotations, .. }
            | Attribute::RuntimeInvisibleAnnotations { annotations, .. }
                if !FULL =>
            {
                tally.annotations += annotations.len() as u64;
                annotations.iter().try_for_each(|it| text(class, it.type_index, tally))?;
            }
            Attribute::Code { code, attributes, .. } if FULL => {
                tally.instructions += code.len() as u64;
                count::<FULL>(class, attributes, tally)?;
            }
            Attribute::Record { records, .. } if FULL => {
                records.iter().try_for_each(|it| count::<FULL>(class, &it.attributes, tally))?;
            }
            Attribute::StackMapTable { frames, .. } => tally.frames += frames.len() as u64,
            Attribute::LineNumberTable { line_numbers, .. } => tally.lines += line_numbers.len() as u64,
            _ => {}
        }
    }
    Ok(())
}
