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

/// What formatting the numbers of a line costs besides its text, in bytes of output.
const LINE_COST: usize = 40;

/// The most bytes that are shown of an item that is not a number, where values are cut.
const SHOWN_BYTES: usize = 32;

pub fn write(out: &mut Output<'_>, subject: &Subject<'_>, options: TextOptions<'_>) -> io::Result<Errors> {
    let Subject { source, bytes, class, .. } = *subject;
    let outline = outline(bytes);
    let mut errors = outline.errors.iter().peekable();
    let layout = Layout { bytes, class, listing: Listing::new(class, options), items: &outline.items };
    let shown_bytes = options.max_value_length.map_or(usize::MAX, |_| SHOWN_BYTES);
    writeln!(out, "// {} ({} bytes)", escape(source), bytes.len())?;
    layout.try_for_each(|node| {
        // An error stands at its byte, or before the unread bytes that it explains.
        let due_before = if node.item.name == Outline::UNREAD { node.bytes.len() + 1 } else { 0 };
        let is_due = |error: &&Error| error.offset() < node.item.offset + due_before;
        while let Some(error) = errors.next_if(is_due) {
            write_error(out, error)?;
        }
        // The line of a sound constant or of an instruction says all that these items would.
        let constant = node.ancestor(1).filter(|it| it.name == "cp_info").and_then(|it| it.constant);
        if constant.is_some_and(|index| class.constant(index).is_ok()) || node.item.name == "opcode" {
            return Ok(());
        }
        write!(out, "{:>7}", node.item.offset)?;
        (0..=node.item.depth).try_for_each(|_| out.write_all(b"  "))?;
        out.charge(LINE_COST)?;
        node.offset_in_code().iter().try_for_each(|offset| write!(out, "{offset}: "))?;
        write_item(out, &layout, node, shown_bytes)?;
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
    Errors::first_of(subject.damage.cloned().into_iter().chain(subject.class.decoding_errors(true)))
}

fn write_error(out: &mut Output<'_>, error: &Error) -> io::Result<()> {
    writeln!(out, "{:>7}  error: {} (in {})", error.offset(), error.kind(), error.structure())
}

fn write_item(
    out: &mut Output<'_>,
    layout: &Layout<'_>,
    node: Node<'_>,
    shown_bytes: usize,
) -> io::Result<()> {
    let (name, bytes) = (node.name(), node.bytes);
    match node.item.constant {
        Some(index) if name == "cp_info" => {
            write!(out, "{index} =")?;
            layout.class.constant_pool.kind(index).iter().try_for_each(|kind| write!(out, " {kind}"))?;
            match layout.class.constant(index) {
                Ok(_) => write!(out, " {}", layout.listing.constant(index)),
                Err(_) => write!(out, " (invalid)"),
            }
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
            bytes.iter().take(shown_bytes).try_for_each(|byte| write!(out, " {byte:02x}"))?;
            write!(out, "{}", if bytes.len() > shown_bytes { " ..." } else { "" })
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
