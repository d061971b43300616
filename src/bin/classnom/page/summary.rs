//! The text beside an item in the tree.

use std::fmt::{self, Display, Write};

use classnom::Mutf8;
use classnom::format::{ConstantIndex, Instruction, instruction};
use classnom::resolve::{ConstantRef, escape};

use crate::findings::counted;
use crate::raw::is_number;
use crate::raw::layout::{Layout, Node, unsigned};
use crate::raw::meaning::{frame_kind, meaning};

/// The most bytes of a text that many items may repeat.
const LONGEST_TEXT: usize = 600;

/// Empty where the page can tell all from the bytes. An index to a constant is not described here.
pub fn summary(node: Node<'_>, layout: &Layout<'_>) -> String {
    if let Some(instruction) = decoded(node) {
        return clipped(layout.listing.operands(&instruction));
    }
    if !node.is_leaf() {
        return of_structure(node, layout).unwrap_or_default();
    }
    let is_text =
        node.item.name == "bytes" && layout.bytes.get(node.ancestor(1).map_or(0, |it| it.offset)) == Some(&1);
    if is_text || node.item.name == "debug_extension" {
        // This is the one place where a text is whole.
        return ConstantRef::Utf8(Mutf8::new(node.bytes)).to_string();
    }
    match node.ancestor(1).and_then(|it| it.constant).filter(|_| node.item.name == "bytes") {
        Some(number) => layout.listing.constant(number).to_string(),
        None if is_number(node) => meaning(node, layout.class.version).unwrap_or_default(),
        None => counted(node.bytes.len(), "byte", "bytes"),
    }
}

pub fn decoded(node: Node<'_>) -> Option<Instruction<'_>> {
    Some(instruction(node.offset_in_code()? as u32)(node.bytes).ok()?.1)
}

fn of_structure(node: Node<'_>, layout: &Layout<'_>) -> Option<String> {
    let text = |name| Some(plain_text(node.constant_in(name)?, layout));
    let number = |name| {
        let item = node.first_items().find(|it| it.name == name)?;
        layout.bytes.get(item.offset..item.offset + item.length).map(unsigned)
    };
    let first = node.following.first()?;
    match node.item.name {
        "cp_info" => {
            let index = node.item.constant?;
            let kind = layout.class.constant_pool.kind(index)?;
            Some(clipped(format_args!("{kind} {}", layout.listing.constant(index))))
        }
        "constant_pool" => Some(counted(layout.class.constant_pool.iter().count(), "constant", "constants")),
        "method_info" => Some(text("name_index")? + &text("descriptor_index")?),
        "field_info" | "record_component_info" | "local_variable" => {
            Some(format!("{}: {}", text("name_index")?, text("descriptor_index")?))
        }
        "local_variable_type" => Some(format!("{}: {}", text("name_index")?, text("signature_index")?)),
        "line_number" => Some(format!("line {} from {}", number("line_number")?, number("start_pc")?)),
        "exception_handler" => {
            let caught = text("catch_type").filter(|_| number("catch_type") != Some(0));
            let (from, to, at) = (number("start_pc")?, number("end_pc")?, number("handler_pc")?);
            Some(format!("from {from} to {to}, catch {} at {at}", caught.as_deref().unwrap_or("any")))
        }
        "stack_map_frame" => frame_kind(number("frame_type")? as u8).map(str::to_owned),
        _ if first.name == "count" => Some(counted(number("count")? as usize, "entry", "entries")),
        _ => first.constant.filter(|index| index.0 != 0).map(|index| plain_text(index, layout)),
    }
}

/// A constant, where a name stands without quotes.
fn plain_text(index: ConstantIndex, layout: &Layout<'_>) -> String {
    match layout.class.constant(index) {
        Ok(ConstantRef::Utf8(name)) => {
            let start = &name.as_bytes()[..name.as_bytes().len().min(LONGEST_TEXT + 1)];
            clipped(escape(&Mutf8::new(start).to_str_lossy()))
        }
        _ => clipped(layout.listing.constant(index)),
    }
}

/// The start of a text. What is beyond it is never formatted.
pub fn clipped(text: impl Display) -> String {
    let mut start = Start(String::new());
    if write!(start, "{text}").is_err() {
        start.0.push('…');
    }
    start.0
}

struct Start(String);

impl Write for Start {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = LONGEST_TEXT - self.0.len();
        let end = (0..=room.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        self.0.push_str(&text[..end]);
        if end == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}
