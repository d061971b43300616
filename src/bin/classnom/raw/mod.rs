//! `show --raw`: the pool and every structure, with byte offsets.

pub mod layout;
pub mod meaning;

use std::io::{self, Write};

use classnom::Error;
use classnom::format::{Outline, outline};
use classnom::limits::MAX_OUTLINE_ITEMS;
use classnom::resolve::{Listing, TextOptions, escape};

use crate::classes::Errors;
use crate::findings::counted;
use crate::output::Output;
use crate::selection::Subject;
use layout::{Layout, Node, unsigned};
use meaning::meaning;

/// The most bytes that are shown of an item that is not a number.
const SHOWN_BYTES: usize = 32;

pub fn write(out: &mut Output<'_>, subject: &Subject<'_>, options: TextOptions<'_>) -> io::Result<Errors> {
    let Subject { source, bytes, class, .. } = *subject;
    let outline = outline(bytes);
    let mut errors = outline.errors.iter().peekable();
    let layout = Layout { bytes, class, listing: Listing::new(class, options), items: &outline.items };
    writeln!(out, "// {} ({} bytes)", escape(source), bytes.len())?;
    layout.try_for_each(|node| {
        // An error stands at its byte, or before the unread bytes that it explains.
        let is_due = |error: &&Error| {
            error.offset() < node.item.offset + usize::from(node.item.name == Outline::UNREAD)
        };
        while let Some(error) = errors.next_if(is_due) {
            write_error(out, error)?;
        }
        // The line of a constant or an instruction says all that these items would.
        if node.ancestor_name(1) == "cp_info" || node.item.name == "opcode" {
            return Ok(());
        }
        write!(out, "{:>7}  {:indent$}", node.item.offset, "", indent = 2 * node.item.depth)?;
        write_item(out, &layout, node)?;
        writeln!(out)
    })?;
    errors.try_for_each(|error| write_error(out, error))?;
    if outline.items.len() == MAX_OUTLINE_ITEMS {
        writeln!(out, "// The listing ends here, after {MAX_OUTLINE_ITEMS} items.")?;
    }
    writeln!(out)?;
    Ok(errors_of(subject))
}

/// The damage to the frame of the file, and then what is broken within it.
pub fn errors_of(subject: &Subject<'_>) -> Errors {
    Errors::first_of(
        subject.damage.cloned().into_iter().chain(crate::classes::undecodable(subject.class, true)),
    )
}

fn write_error(out: &mut Output<'_>, error: &Error) -> io::Result<()> {
    writeln!(out, "{:>7}  error: {} (in {})", error.offset(), error.kind(), error.structure())
}

fn write_item(out: &mut Output<'_>, layout: &Layout<'_>, node: Node<'_>) -> io::Result<()> {
    let (name, bytes) = (node.item.name, node.bytes);
    match node.item.constant {
        Some(index) if name == "cp_info" => {
            write!(out, "{index} =")?;
            layout.class.constant_pool.kind(index).iter().try_for_each(|kind| write!(out, " {kind}"))?;
            write!(out, " {}", layout.listing.constant(index))
        }
        Some(index) if index.0 == 0 => write!(out, "{name} {index}"),
        Some(index) => write!(out, "{name} {index}  // {}", layout.listing.constant(index)),
        None if !node.is_leaf() || bytes.is_empty() => write!(out, "{name}"),
        None if is_number(node) => match meaning(node, layout.class.version) {
            Some(meaning) => write!(out, "{name} {meaning}"),
            None => write!(out, "{name} {0} ({0:#01$x})", unsigned(bytes), 2 + 2 * bytes.len()),
        },
        None => {
            write!(out, "{name}, {}:", counted(bytes.len(), "byte", "bytes"))?;
            bytes.iter().take(SHOWN_BYTES).try_for_each(|byte| write!(out, " {byte:02x}"))?;
            write!(out, "{}", if bytes.len() > SHOWN_BYTES { " ..." } else { "" })
        }
    }
}

/// Whether an item without parts is a number, and no run of bytes that happens to be as long as one.
pub fn is_number(node: Node<'_>) -> bool {
    matches!(node.bytes.len(), 1 | 2 | 4)
        && !matches!(
            node.item.name,
            "info" | "unread" | "padding" | "trailing_bytes" | "debug_extension" | "code"
        )
}
