//! Which exception handlers cover which instructions.

use std::ops::Range;

use super::failure::Failure;
use super::run::{Run, STORED};
use crate::flow::Type;

#[derive(Clone, Copy)]
pub(super) struct Handler {
    pub target: u32,
    pub caught: Type,
}

/// The code is cut wherever a handler's range starts or ends, and each stretch lists its handlers.
#[derive(Default)]
pub(super) struct Handlers {
    /// The offset at which each stretch starts, and where its list starts. The last one is empty.
    stretches: Vec<(u32, usize)>,
    lists: Vec<Handler>,
    rows: Vec<(Range<u32>, Handler)>,
    open: Vec<(u32, Handler)>,
}

/// The handlers of one stretch, which the instructions in it share.
#[derive(Clone, Copy, Default)]
pub(super) struct Cover<'h> {
    pub handlers: &'h [Handler],
    pub end: u32,
}

impl Handlers {
    /// Reads the method's table, and checks what each row catches.
    pub fn read(&mut self, run: &mut Run<'_, '_>) -> Result<(), Failure> {
        self.rows.clear();
        self.stretches.clear();
        self.lists.clear();
        let length = run.code.bytes().len();
        for row in run.code.exception_table() {
            if row.start_pc >= row.end_pc
                || usize::from(row.end_pc) > length
                || usize::from(row.handler_pc) >= length
            {
                return Err(Failure::BROKEN_HANDLER);
            }
            run.move_to(row.handler_pc.into());
            let caught = row.catch_type.map(|index| run.machine.symbols.class(run.pool, index));
            let caught = caught.unwrap_or(Ok(Type::THROWABLE))?;
            if !run.machine.is_assignable(caught, Type::THROWABLE) {
                return Err(Failure::CatchType(caught));
            } else if run.machine.max_stack == 0 {
                return Err(Failure::HandlerStack);
            }
            run.spend(32)?;
            let handler = Handler { target: row.handler_pc.into(), caught };
            self.rows.push((row.start_pc.into()..row.end_pc.into(), handler));
        }
        run.move_to(0);
        if self.rows.is_empty() { Ok(()) } else { self.cut(run) }
    }

    /// The handlers of the instruction at `offset`.
    #[inline]
    pub fn cover(&self, offset: u32) -> Cover<'_> {
        let next = self.stretches.partition_point(|&(start, _)| start <= offset);
        let Some(&(end, list_end)) = self.stretches.get(next) else {
            return Cover { handlers: &[], end: u32::MAX };
        };
        let list_start = next.checked_sub(1).map_or(0, |stretch| self.stretches[stretch].1);
        Cover { handlers: &self.lists[list_start..list_end], end }
    }

    pub fn targets(&self) -> impl Iterator<Item = u32> {
        self.rows.iter().map(|(_, handler)| handler.target)
    }

    fn cut(&mut self, run: &mut Run<'_, '_>) -> Result<(), Failure> {
        self.stretches.extend(self.rows.iter().flat_map(|(range, _)| [(range.start, 0), (range.end, 0)]));
        self.stretches.sort_unstable();
        self.stretches.dedup();
        self.rows.sort_by_key(|(range, _)| range.start);
        self.open.clear();
        let mut rows = self.rows.iter().peekable();
        for (offset, list_start) in &mut self.stretches {
            self.open.retain(|(end, _)| end > offset);
            while let Some((range, handler)) = rows.next_if(|(range, _)| range.start == *offset) {
                self.open.push((range.end, *handler));
            }
            run.spend(2 * STORED * self.open.len())?;
            *list_start = self.lists.len();
            self.lists.extend(self.open.iter().map(|&(_, handler)| handler));
        }
        Ok(())
    }
}
