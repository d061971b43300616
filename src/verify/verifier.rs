//! Verifies the methods of one class, each with the verifier that its version calls for.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::sync::Arc;

use super::blocks::Blocks;
use super::classes::Place;
use super::failure::Failure;
use super::handlers::Handlers;
use super::judge::Judge;
use super::run::{Observer, Run, budget};
use super::{Frames, Verification, checking, inference, message};
use crate::ClassFile;
use crate::flow::{DeclaredFrames, Fault, Machine, Name};
use crate::format::{AttributeKind, ClassFlags, instruction};
use crate::hierarchy::Hierarchy;
use crate::resolve::{Method, MethodCode};
use crate::validate::report::{Report, member_text};
use crate::validate::{Finding, Rule, Severity};

/// The first version with frames, and the only one in which inference gets a second try.
const JAVA_6: u16 = 50;

/// The newest version whose rules these are.
const JAVA_25: u16 = 69;

const OVER_BUDGET: Failure = Failure::Fault(Fault::OverBudget);

/// Gives the types before each instruction in the methods of one class.
///
/// ```
/// # use classnom::{ClassFile, hierarchy::Hierarchy, verify::Verifier};
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let (class, hierarchy) = (ClassFile::parse(&bytes)?, Hierarchy::empty());
/// let constructor = class.methods().next().unwrap();
///
/// let frames = Verifier::new(&class, &hierarchy).frames(&constructor);
/// assert_eq!(frames.before(0).unwrap().local(0).to_string(), "uninitialized this");
/// let (_, last) = frames.iter().last().unwrap();
/// assert_eq!(last.local(0).to_string(), "sample.Point");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Verifier<'c> {
    class: &'c ClassFile<'c>,
    /// None if the class or its superclass has no name.
    state: Option<State<'c>>,
}

/// What one method leaves to the next: what is known of constants and classes, and memory.
struct State<'c> {
    class: &'c ClassFile<'c>,
    machine: Machine<Judge<'c>>,
    handlers: Handlers,
    declared: DeclaredFrames,
    blocks: Blocks,
    shared_names: BTreeMap<Name, Arc<[u8]>>,
    /// What follows the reason in each message, once the class is on its second try.
    note: String,
}

/// What a failure is in this class. A later release's preview may have rules that we cannot know.
pub(super) fn severity_of_failures(class: &ClassFile<'_>) -> Severity {
    if class.version.major > JAVA_25 && class.version.is_preview() {
        Severity::Warning
    } else {
        Severity::Error
    }
}

impl<'c> Verifier<'c> {
    /// A verifier for `class`, which answers for its own name whatever `hierarchy` has.
    pub fn new(class: &'c ClassFile<'c>, hierarchy: &'c Hierarchy<'c>) -> Self {
        Self { class, state: State::new(class, hierarchy) }
    }

    /// The frames of one of the class's methods; none if it has no code.
    ///
    /// They follow from the method's `StackMapTable`. Before version 50, and in version 50 if that
    /// fails, they are inferred.
    pub fn frames(&mut self, method: &Method<'c>) -> Frames {
        let Some(state) = &mut self.state else {
            let mut frames = Frames::default();
            frames.failure = Some(nameless(self.class));
            return frames;
        };
        let major = self.class.version.major;
        let frames = state.frames(method, major < JAVA_6);
        if major == JAVA_6 && frames.failure.is_some() { state.frames(method, true) } else { frames }
    }

    pub(super) fn verify(self) -> Verification {
        let class = self.class;
        let Some(mut state) = self.state else {
            let is_module = class.access_flags.contains(ClassFlags::MODULE);
            return Verification {
                findings: Vec::from_iter((!is_module).then(|| nameless(class))),
                ..Default::default()
            };
        };
        let mut report = Report::default();
        let mut infers = class.version.major < JAVA_6;
        let mut methods = class.methods().enumerate();
        while let Some((index, method)) = methods.next().filter(|_| !crate::work::is_exhausted()) {
            state.machine.policy.classes.place.method_index = index;
            let Err(failure) = state.run(&method, infers, None) else { continue };
            let Place { name, descriptor, .. } = state.machine.policy.classes.place;
            if class.version.major == JAVA_6 && !infers && allows_second_try(failure) {
                state.note =
                    format!("; inferred, since {} fails type checking", member_text(name, descriptor));
                (infers, report, methods) = (true, Report::default(), class.methods().enumerate());
                continue;
            }
            let finding = state.finding(&method, failure);
            infers |= class.version.major == JAVA_6 && finding.severity == Severity::Error;
            report.member = Some((name, descriptor));
            report.add(finding.severity, finding.rule, finding.offset, &finding.message);
        }
        Verification { findings: report.finish(), assumptions: state.machine.policy.classes.assumptions }
    }
}

impl fmt::Debug for Verifier<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verifier").field("class", &self.class.name()).finish_non_exhaustive()
    }
}

/// HotSpot does not forgive a `StackMapTable` that it cannot decode.
fn allows_second_try(failure: Failure) -> bool {
    !matches!(failure, Failure::Fault(Fault::OverBudget | Fault::UndecodableFrame(_)))
}

fn nameless(class: &ClassFile<'_>) -> Finding {
    let offset = class.constant_pool.end_offset() + 2;
    Finding::new(
        severity_of_failures(class),
        Rule::ThisClass,
        offset,
        "the class or its superclass has no class name",
    )
}

impl<'c> State<'c> {
    fn new(class: &'c ClassFile<'c>, hierarchy: &'c Hierarchy<'c>) -> Option<Self> {
        let mut machine = Machine::new(class, Judge::new(class, hierarchy)).ok()?;
        let unknown = machine.symbols.names.placeholder().ok()?;
        machine.policy.set_names(machine.this_class.name()?, machine.super_class.name(), unknown);
        Some(Self {
            class,
            machine,
            handlers: Handlers::default(),
            declared: DeclaredFrames::default(),
            blocks: Blocks::default(),
            shared_names: BTreeMap::new(),
            note: String::new(),
        })
    }

    /// Verifies one method. After a failure, the judge's place says where it is.
    fn run(
        &mut self,
        method: &Method<'c>,
        infers: bool,
        observer: Option<Observer<'_>>,
    ) -> Result<(), Failure> {
        let (pool, judge) = (&self.class.constant_pool, &mut self.machine.policy);
        let text = |index| pool.text(index).unwrap_or(crate::Mutf8::new(b"?"));
        let (name, descriptor) = (text(method.name_index), text(method.descriptor_index));
        judge.classes.place = Place { name, descriptor, code_start: None, offset: 0, ..judge.classes.place };
        (judge.infers, judge.touched, judge.classes.work) = (infers, None, 0);
        let code =
            method.code().map_err(|_| Failure::Malformed(Rule::AttributeBody, "its Code does not decode"))?;
        let Some(code) = code else { return Ok(()) };
        (judge.code, judge.classes.place.code_start) = (code.bytes(), code.offset());
        self.enter(method, &code)?;

        let table = code.attributes().of_kind(AttributeKind::StackMapTable).filter(|_| !infers);
        // HotSpot takes an attribute with no bytes for none.
        let table = table.map(|table| table.bytes()).filter(|table| !table.is_empty()).unwrap_or(&[0, 0]);
        let budget = budget(code.bytes().len() + 8 * code.exception_table().len() + table.len());
        let observer = observer.map(|observer| observer as Observer<'_>);
        let mut run = Run { pool, code: &code, machine: &mut self.machine, observer, budget };
        let result = self.handlers.read(&mut run).and_then(|()| match infers {
            true => inference::infer(&mut run, &self.handlers, &mut self.blocks),
            false => checking::check(&mut run, &self.handlers, &mut self.declared, table),
        });
        crate::work::charge(100 + run.spent());
        result
    }

    fn enter(&mut self, method: &Method<'c>, code: &MethodCode<'c>) -> Result<(), Failure> {
        let machine = &mut self.machine;
        machine
            .enter(
                &self.class.constant_pool,
                method.access_flags(),
                method.name_index,
                method.descriptor_index,
            )
            .map_err(|_| {
                Failure::Malformed(Rule::MethodDescriptor, "the method's descriptor is malformed")
            })?;
        (machine.max_stack, machine.max_locals) = (code.max_stack().into(), code.max_locals().into());
        if machine.frame.locals.len() > machine.max_locals {
            return Err(Failure::Malformed(Rule::MaxLocals, "max_locals has no room for the parameters"));
        } else if !(1..=u16::MAX.into()).contains(&code.bytes().len()) {
            return Err(Failure::Malformed(Rule::CodeLength, "code must take from 1 to 65,535 bytes"));
        }
        Ok(())
    }

    fn frames(&mut self, method: &Method<'c>, infers: bool) -> Frames {
        let mut frames = Frames::default();
        let result =
            self.run(method, infers, Some(&mut |offset, frame| frames.record(offset, frame.as_ref())));
        self.finish(&mut frames);
        frames.failure = result.err().map(|failure| self.finding(method, failure));
        frames
    }

    fn finish(&mut self, frames: &mut Frames) {
        let names = &self.machine.symbols.names;
        frames.finish(&self.machine.local_map, |name| {
            Arc::clone(self.shared_names.entry(name).or_insert_with(|| names.text(name).as_bytes().into()))
        });
    }

    /// The finding for the failure of the last run.
    #[cold]
    fn finding(&mut self, method: &Method<'c>, failure: Failure) -> Finding {
        let Place { name, descriptor, code_start, offset, .. } = self.machine.policy.classes.place;
        let rule = failure.rule();
        let severity =
            if failure == OVER_BUDGET { Severity::Warning } else { severity_of_failures(self.class) };
        let message = self.message(method, failure, offset);
        crate::work::charge(2000 + 8 * message.len());
        let offset = code_start.map_or(0, |start| start + offset as usize);
        Finding {
            member: Some(member_text(name, descriptor)),
            ..Finding::new(severity, rule, offset, message)
        }
    }

    fn message(&mut self, method: &Method<'c>, failure: Failure, offset: u32) -> String {
        let pool = &self.class.constant_pool;
        let code = method.code().ok().flatten();
        let bytes = code.as_ref().map_or(&[][..], MethodCode::bytes);
        let reason = message::describe(&mut self.machine, pool, bytes, failure) + &self.note;
        let instruction = bytes.get(offset as usize..).and_then(|rest| instruction(offset)(rest).ok());
        let (Some((_, instruction)), true) = (instruction, failure.has_place()) else { return reason };
        let mut text = message::instruction_text(&mut self.machine, pool, &instruction);
        _ = write!(text, " at {offset}");
        if let Some(line) = code.and_then(|code| code.line_at(offset)) {
            _ = write!(text, " (line {line})");
        }
        _ = write!(text, ": {reason}");
        if let Some(frame) = self.last_frame(method, offset).before(offset) {
            _ = write!(text, "; before it, {frame}");
        }
        text
    }

    /// Runs the method again for the frame at its failure, so that those that pass need keep none.
    fn last_frame(&mut self, method: &Method<'c>, offset: u32) -> Frames {
        let mut last = None;
        let mut observer = |at, frame: &crate::flow::Frame| {
            if at == offset {
                last = Some(frame.clone());
            }
            0
        };
        _ = self.run(method, self.machine.policy.infers, Some(&mut observer));
        let mut frames = Frames::default();
        if let Some(frame) = last {
            frames.record(offset, frame.as_ref());
        }
        self.finish(&mut frames);
        frames
    }
}
