//! `show --raw`: the pool and every structure, with byte offsets.

use std::io::{self, Write};

use classnom::limits::MAX_OUTLINE_ITEMS;
use classnom::resolve::escape;
use classnom::{ClassFile, Error};

use crate::classes::undecodable;
use crate::code::ConstantText;

/// The most bytes that are shown of an item that is not a number.
const SHOWN_BYTES: usize = 32;

pub fn write(
    out: &mut dyn Write,
    source: &str,
    class: &ClassFile<'_>,
    errors: &mut Vec<Error>,
) -> io::Result<()> {
    *errors = undecodable(class, true);
    let bytes = class.to_bytes().map_err(io::Error::other)?;
    let outline = class.outline().map_err(io::Error::other)?;
    writeln!(out, "// {} ({} bytes)", escape(source), bytes.len())?;
    let mut items = outline.iter().peekable();
    while let Some(item) = items.next() {
        write!(out, "{:>7}  {:indent$}", item.offset, "", indent = 2 * item.depth)?;
        let is_leaf = items.peek().is_none_or(|next| next.depth <= item.depth);
        match (item.constant, &bytes[item.offset..][..item.length]) {
            (Some(index), _) if item.name == "cp_info" => {
                // One line says all that its items would.
                while items.next_if(|next| next.depth > item.depth).is_some() {}
                let kind = class.constant_pool.kind(index).map_or_else(String::new, |kind| kind.to_string());
                write!(out, "{index} = {kind} {}", ConstantText(class, index))
            }
            (Some(index), _) => write!(out, "{} {index}  // {}", item.name, ConstantText(class, index)),
            (None, value) if !is_leaf || value.is_empty() => write!(out, "{}", item.name),
            (None, value @ ([_] | [_, _] | [_, _, _, _])) if item.name != "info" => {
                let number = value.iter().fold(0u32, |number, &byte| number << 8 | u32::from(byte));
                write!(out, "{} {number} ({number:#0width$x})", item.name, width = 2 + 2 * value.len())
            }
            (None, value) => {
                write!(out, "{}, {} bytes:", item.name, value.len())?;
                value.iter().take(SHOWN_BYTES).try_for_each(|byte| write!(out, " {byte:02x}"))?;
                write!(out, "{}", if value.len() > SHOWN_BYTES { " ..." } else { "" })
            }
        }?;
        writeln!(out)?;
    }
    if outline.len() == MAX_OUTLINE_ITEMS {
        writeln!(out, "// The listing ends here, after {MAX_OUTLINE_ITEMS} items.")?;
    }
    writeln!(out)
}
