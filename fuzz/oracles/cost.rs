//! Cost is a property: what an input takes is bounded by a line in its size.
//!
//! The bounds are about those of the manual, a few seconds and 2 GB for a megabyte, with the constant
//! part divided by 256 as the library's limits are in this build.

use classnom::ClassFile;
use classnom::edit::{Op, Renaming};
use classnom::format::AttributeKind;
use classnom::hierarchy::Hierarchy;

use super::command::{COMMANDS, Invocation};
use super::small_jdk;
use crate::host;

/// Tells whether it succeeded.
type Edit = fn(&mut ClassFile<'_>, &Hierarchy<'_>) -> bool;

/// What no command does.
const EDITS: [(&str, Edit); 4] = [
    ("compute_frames", |class, jdk| class.compute_frames(jdk).is_ok()),
    ("edit_code", |class, jdk| class.edit_code(jdk, |_, body| body.prepend([Op::Line(1)])).is_ok()),
    ("rename", |class, jdk| class.rename(&Renaming::new().package("p", "q").package("", "r"), jdk).is_ok()),
    ("drop_unused_constants", |class, _| class.drop_unused_constants().is_ok()),
];

/// What a task took.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// Reads of memory.
    pub steps: usize,
    /// The bytes of all allocations.
    pub allocated: usize,
    /// The most bytes that were held at once.
    pub peak: usize,
}

impl Cost {
    fn bound(invocation: &Invocation<'_>) -> Self {
        let (size, threads) = (invocation.file.len(), invocation.threads());
        let (steps, memory) = invocation.with_first_class(unscaled).unwrap_or_default();
        Self {
            steps: 16_000_000 + 8_000 * size + threads * steps,
            allocated: 32_000_000 + 16_000 * size,
            peak: threads * (5_000_000 + memory) + 200 * size,
        }
    }

    /// Asserts the bound, and rewards the fuzzer for each step towards it. Coverage alone would not.
    fn check(self, task: &str, task_number: usize, invocation: &Invocation<'_>) {
        let (input_size, bound) = (invocation.file.len(), Self::bound(invocation));
        let resources = [
            ("steps", self.steps, bound.steps),
            ("allocated bytes", self.allocated, bound.allocated),
            ("bytes at once", self.peak, bound.peak),
        ];
        for (number, (resource, spent, bound)) in resources.into_iter().enumerate() {
            assert!(
                spent <= bound,
                "`{task}` takes {spent} {resource} for {input_size} bytes; the bound is {bound}"
            );
            // Four milestones for each doubling.
            let distance = (4.0 * (bound as f64 / spent as f64).log2()) as usize;
            host::reach((task_number * resources.len() + number) * 32 + distance.min(31));
        }
    }
}

/// One command on a class or a jar, or one edit of a class.
pub fn cost(data: &[u8]) {
    let Some(invocation) = Invocation::of(data) else { return };
    let number = invocation.choice(COMMANDS.len() + EDITS.len());
    let (task, cost) = match number.checked_sub(COMMANDS.len()) {
        None => (COMMANDS[number], invocation.run(COMMANDS[number]).1),
        Some(edit) => {
            let Ok(mut class) = ClassFile::parse(&invocation.file) else { return };
            (EDITS[edit].0, host::measure(|| EDITS[edit].1(&mut class, &small_jdk())).1)
        }
    };
    cost.into_iter().for_each(|cost| cost.check(task, number, &invocation));
}

/// The steps and the memory for what only the format's limit of 65,535 bounds, since that does not scale down:
/// loading the interfaces, the indices of `InnerClasses` and `BootstrapMethods`, and the tree of one descriptor or signature.
fn unscaled(class: &ClassFile<'_>) -> (usize, usize) {
    let table = class.attributes().find(|it| it.kind() == Some(AttributeKind::InnerClasses));
    let types = class.constant_pool.texts().filter(|it| matches!(it.as_bytes(), [b'(' | b'<' | b'L', ..]));
    let longest = types.map(|it| it.as_bytes().len()).max().unwrap_or(0);
    let rows = table.map_or(0, |it| it.bytes().len() / 8) + class.bootstraps().map_or(0, |it| it.len());
    (500 * class.interfaces.len(), 320 * rows + 250 * longest)
}
