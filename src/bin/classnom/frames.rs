//! The types before an instruction as text, for `show --frames` and the page.

use std::fmt::{self, Formatter, Write};

use classnom::verify::{Frame, Frames, Type};

use crate::findings::reason_and_frame;

/// The most locals, and the most values of the stack, that are listed.
const MOST_LISTED: usize = 64;

const INDENT: &str = "              ";

/// As in `0: Box, 1: long, 3: int[]`.
pub fn locals_text(frame: Frame<'_>, is_short: bool) -> String {
    listed(frame.locals().map(|(index, ty)| (Some(index), ty)), is_short)
}

/// From the bottom up. A deep stack loses its bottom, since instructions work on the top.
pub fn stack_text(frame: Frame<'_>, is_short: bool) -> String {
    let left_out = frame.stack().count().saturating_sub(MOST_LISTED);
    let top = listed(frame.stack().skip(left_out).map(|ty| (None, ty)), is_short);
    if left_out > 0 { format!("..., {top}") } else { top }
}

fn listed<'t>(mut values: impl Iterator<Item = (Option<u16>, Type<'t>)>, is_short: bool) -> String {
    let mut text = String::new();
    for (index, ty) in values.by_ref().take(MOST_LISTED) {
        text += if text.is_empty() { "" } else { ", " };
        // A string takes all that is written to it.
        let _ = index.map_or(Ok(()), |index| write!(text, "{index}: "));
        let _ = if is_short { write!(text, "{ty:#}") } else { write!(text, "{ty}") };
    }
    text + if values.next().is_some() { ", ..." } else { "" }
}

/// Writes the comments above the instructions of one method.
pub struct FrameLines {
    frames: Frames,
    is_short: bool,
    /// The locals are written only where they differ from these.
    last_locals: Option<String>,
}

impl FrameLines {
    pub fn new(frames: Frames, is_short: bool) -> Self {
        Self { frames, is_short, last_locals: None }
    }

    pub fn write_before(&mut self, f: &mut Formatter<'_>, offset: u32) -> fmt::Result {
        let Some(frame) = self.frames.before(offset) else { return Ok(()) };
        write!(f, "{INDENT}// stack: [{}]", stack_text(frame, self.is_short))?;
        let locals = locals_text(frame, self.is_short);
        if self.last_locals.as_ref() != Some(&locals) {
            write!(f, ", locals: [{}]", self.last_locals.insert(locals))?;
        }
        f.write_str("\n")
    }

    /// Says why there are no frames from some point on.
    pub fn write_failure(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let reason = self.frames.failure().map(|failure| reason_and_frame(&failure.message).0);
        reason.map_or(Ok(()), |reason| writeln!(f, "        // does not verify: {reason}"))
    }
}
