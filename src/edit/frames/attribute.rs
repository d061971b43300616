//! The `Code` attribute around the frames: what its other tables demand, and its new bytes.

use super::Framer;
use crate::edit::{Result, rows};
use crate::format::{AttributeInfo, AttributeKind, Code, ConstantPool, Encode, Encoder, Utf8Index, fit};

/// What the attributes within `Code` mean for its maxima and frames.
pub(super) struct Tables<'a> {
    /// The JVM wants the slots that the tables of local variables name within it, used or not.
    pub max_locals: u16,
    /// The first `StackMapTable`.
    pub frames: Option<AttributeInfo<'a>>,
}

impl<'a> Tables<'a> {
    /// For code that itself uses `slots` locals.
    #[inline]
    pub fn of(pool: &ConstantPool<'_>, code: &Code<'a>, mut slots: usize) -> Result<Self> {
        use AttributeKind::{LocalVariableTable, LocalVariableTypeTable, StackMapTable};
        let is_wide = |ty| pool.text(Utf8Index(ty)).is_some_and(|it| matches!(it.as_bytes(), b"J" | b"D"));
        let mut frames = None;
        for attribute in &code.attributes {
            match attribute.kind(pool) {
                Some(LocalVariableTable | LocalVariableTypeTable) => {
                    for [_, _, _, ty, index] in rows::read(&attribute.info) {
                        if usize::from(index) + 2 > slots {
                            slots = usize::from(index) + 1 + usize::from(is_wide(ty));
                        }
                    }
                }
                Some(StackMapTable) if frames.is_none() => frames = Some(attribute),
                _ => {}
            }
        }
        Ok(Self { max_locals: fit("max_locals", slots)?, frames })
    }
}

impl Framer<'_> {
    /// The body of the attribute for `code`, which was the last to be completed, with its new frames.
    pub fn encode(&mut self, pool: &mut ConstantPool<'_>, code: &Code<'_>) -> Result<Vec<u8>> {
        let mut frames = self.stack_map.table();
        let has_frames = frames.is_some();
        let others = code.attributes.as_bytes().map_or(0, <[u8]>::len);
        let size = 18 + code.code.len() + 8 * code.exception_table.len() + others;
        let mut out = Encoder::appending_to(Vec::with_capacity(size + frames.map_or(0, <[u8]>::len)));
        code.max_stack.encode(&mut out)?;
        code.max_locals.encode(&mut out)?;
        (code.code.len() as u32).encode(&mut out)?;
        out.write(&code.code);
        code.exception_table.encode(&mut out)?;
        let mut out = out.into_bytes();
        let (count_at, mut count) = (out.len(), 0);
        out.extend([0, 0]);
        let mut add = |name: Utf8Index, body: &[u8]| {
            count += 1;
            out.extend(name.0.to_be_bytes());
            out.extend(fit::<u32>("attribute_length", body.len())?.to_be_bytes());
            out.extend_from_slice(body);
            Result::<()>::Ok(())
        };
        for attribute in &code.attributes {
            let is_old = self.had_frames && attribute.kind(pool) == Some(AttributeKind::StackMapTable);
            if has_frames || !is_old {
                add(attribute.attribute_name_index, frames.take_if(|_| is_old).unwrap_or(&attribute.info))?;
            }
        }
        if let Some(frames) = frames {
            let name =
                self.table_name.map_or_else(|| pool.add_utf8(AttributeKind::StackMapTable.name()), Ok)?;
            add(*self.table_name.insert(name), frames)?;
        }
        out[count_at..][..2].copy_from_slice(&fit::<u16>("count", count)?.to_be_bytes());
        Ok(out)
    }
}
