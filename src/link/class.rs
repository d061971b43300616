//! Links one class: walks its code, and turns causes into findings at their places.

use std::collections::HashSet;
use std::sync::Arc;

use super::cause::{Cause, Stop};
use super::constants::{Progress, Purpose};
use super::members::can_have_instances;
use super::words::dotted;
use super::{Finding, Linker};
use crate::flow::Op;
use crate::format::hash::QuickMap;
use crate::format::{AttributeKind, BootstrapMethod, ClassFlags, ConstantIndex, MethodFlags, Table};
use crate::hierarchy::Header;
use crate::resolve::{Method, MethodCode, escape};
use crate::validate::report::member_text;
use crate::validate::{Rule, Severity};
use crate::verify::verify;
use crate::{ClassFile, Mutf8, work};

pub(super) struct Linking<'l> {
    pub linker: &'l Linker<'l>,
    pub class: &'l ClassFile<'l>,
    pub header: &'l Arc<Header>,
    pub bootstraps: Vec<BootstrapMethod<'l>>,
    /// By the index of the constant.
    pub constants: Vec<Progress<'l>>,
    pub failures: QuickMap<(ConstantIndex, u16), Arc<Cause>>,
    /// How many dynamic constants are being resolved, one for the other.
    pub depth: usize,
    is_loaded: bool,
    /// The causes that are reported, each with the offset of its method's code, or 0 if it is the class's.
    reported: HashSet<(usize, Rule, String)>,
    findings: Vec<Finding>,
}

/// Where a reference stands.
#[derive(Clone, Default)]
struct Place {
    member: Option<String>,
    line: Option<u16>,
    offset: usize,
}

impl<'l> Linking<'l> {
    pub fn new(linker: &'l Linker<'l>, class: &'l ClassFile<'l>, header: &'l Arc<Header>) -> Self {
        let table: Option<Table<'l, _>> =
            class.attributes().body(AttributeKind::BootstrapMethods).ok().flatten();
        Self {
            linker,
            class,
            header,
            bootstraps: table.into_iter().flatten().collect(),
            constants: vec![Progress::default(); class.constant_pool.count().into()],
            failures: QuickMap::default(),
            depth: 0,
            is_loaded: false,
            reported: HashSet::new(),
            findings: Vec::new(),
        }
    }

    pub fn resolve_all(&mut self) {
        // The offset of `super_class`.
        let header = Place { offset: self.class.constant_pool.end_offset() + 4, ..Place::default() };
        if let Err(Stop::Fails(cause)) = self.linker.load_own(self.header) {
            return self.report(&cause, header);
        }
        self.is_loaded = true;
        for cause in self.unimplemented_methods() {
            self.report(&cause, header.clone());
        }
        for (position, method) in self.class.methods().enumerate().take_while(|_| !work::is_exhausted()) {
            if let Ok(Some(code)) = method.code() {
                self.resolve_code(position + 1, &method, &code);
            }
        }
    }

    fn resolve_code(&mut self, number: usize, method: &Method<'_>, code: &MethodCode<'_>) {
        work::charge(100 + 5 * code.bytes().len() + 10 * code.exception_table().len());
        let (name, descriptor) = (method.name().unwrap_or_default(), method.descriptor().unwrap_or_default());
        // Before version 53, HotSpot lets any method of a class set its final fields.
        let initializes = ["<init>", "<clinit>"].map(|it| self.class.version.major < 53 || name == it);
        let operands = Op::all(code.bytes())
            .filter_map(|it| Some((it.offset, it.constant()?, Purpose::of(it.opcode, initializes))));
        // One outside the code is a fault of the format, and has no place to be reported at.
        let handlers =
            code.exception_table().iter().filter(|it| usize::from(it.handler_pc) < code.bytes().len());
        let catches =
            handlers.filter_map(|it| Some((it.handler_pc.into(), it.catch_type?.into(), Purpose::Value)));
        let (mut lines, mut told) = (None, HashSet::new());
        for (offset, index, purpose) in operands.chain(catches) {
            let Some(cause) = self.failure(index, purpose) else {
                if work::is_exhausted() { break } else { continue }
            };
            // A target can be long, so further uses of one constant must not copy and hash it again.
            if told.contains(&(index, purpose.bit())) {
                continue;
            }
            work::charge(100 + 2 * cause.target.len() + 20 * code.exception_table().len());
            if work::is_exhausted() {
                break;
            } else if self.is_harmless(&cause, method, code, offset) {
                continue;
            }
            told.insert((index, purpose.bit()));
            let scope = if cause.is_inherited { 0 } else { number };
            if self.reported.insert((scope, cause.rule, cause.target.clone())) {
                let line = code.line_among(lines.get_or_insert_with(|| code.line_numbers()), offset);
                let offset = code.offset().map_or(0, |start| start + offset as usize);
                self.report(&cause, Place { member: Some(member_text(name, descriptor)), line, offset });
            }
        }
    }

    /// Whether `cause` is one that compilers' own code has by design.
    fn is_harmless(&self, cause: &Cause, method: &Method<'_>, code: &MethodCode<'_>, offset: u32) -> bool {
        match cause.rule {
            Rule::MissingField => self.fills_switch_table(method.name().unwrap_or_default(), code, offset),
            // javac bridges to an abstract method with `super`, and writes the bridge anew beside each body.
            Rule::AbstractMethod => {
                method.access_flags().contains(MethodFlags::BRIDGE) && !can_have_instances(self.header)
            }
            _ => false,
        }
    }

    /// Whether `offset` is in the code that compilers write for a `switch` on an enum, which expects that
    /// constants are deleted. ecj puts it into a method, and the others into a synthetic class.
    fn fills_switch_table(&self, method: Mutf8<'_>, code: &MethodCode<'_>, offset: u32) -> bool {
        let is_table = method.as_bytes().starts_with(b"$SWITCH_TABLE$")
            || (method == "<clinit>" && self.class.access_flags.contains(ClassFlags::SYNTHETIC));
        let handlers = code.exception_table().iter();
        let around = handlers.filter(|it| (it.start_pc.into()..it.end_pc.into()).contains(&offset));
        let mut caught = around.filter_map(|it| self.class.constant_pool.class_name(it.catch_type?).ok());
        is_table && caught.any(|name| name == "java/lang/NoSuchFieldError")
    }

    /// Adds what verifying the class raises: a `VerifyError`, or the lack of a class that the verifier loads.
    pub fn verify(&mut self) {
        if !self.is_loaded {
            return;
        }
        let verification = verify(self.class, self.linker.hierarchy);
        let mut missing: HashSet<String> = self
            .findings
            .iter()
            .filter(|it| it.rule == Rule::MissingClass && !verification.assumptions.is_empty())
            .map(|it| it.target.clone())
            .collect();
        let mut methods = None;
        for assumption in verification.assumptions.iter().take_while(|_| !work::is_exhausted()) {
            let Err(Stop::Fails(cause)) = self.linker.load(&Mutf8::encode(assumption.missing_class())) else {
                continue;
            };
            if cause.rule == Rule::MissingClass && missing.insert(cause.target.clone()) {
                let methods = methods.get_or_insert_with(|| Vec::from_iter(self.class.methods()));
                let code = methods.get(assumption.method_index()).and_then(|method| method.code().ok()?);
                work::charge(
                    code.as_ref().map_or(0, |code| code.attributes().map(|it| it.bytes().len()).sum()),
                );
                let line = code.and_then(|code| code.line_at(assumption.code_offset()));
                let message = format!("{}, and verifying needs it: {assumption}", cause.message);
                let place =
                    Place { member: Some(assumption.member().to_owned()), line, offset: assumption.offset() };
                self.report(&Cause { message, ..Cause::clone(&cause) }, place);
            }
        }
        if verification.findings.is_empty() {
            return;
        }
        let class = dotted(self.header.name().as_bytes());
        work::charge(2 * class.len() * verification.findings.len());
        self.findings.extend(verification.findings.into_iter().map(|it| Finding {
            throws: (it.severity == Severity::Error).then_some("VerifyError"),
            member: it.member,
            offset: it.offset,
            ..Finding::new(it.severity, it.rule, &class, it.message)
        }));
    }

    pub fn report_own(&mut self, severity: Severity, rule: Rule, message: &str) {
        self.findings.push(Finding::new(severity, rule, &dotted(self.header.name().as_bytes()), message));
    }

    fn report(&mut self, cause: &Cause, place: Place) {
        work::charge(500 + cause.target.len() + cause.message.len());
        let source = self.linker.platform.origin(&cause.owner);
        self.findings.push(Finding {
            severity: cause.severity,
            rule: cause.rule,
            throws: cause.throws,
            class: dotted(self.header.name().as_bytes()),
            member: place.member,
            line: place.line,
            offset: place.offset,
            target: cause.target.clone(),
            target_source: source.map(|source| escape(&source).to_string()),
            message: cause.message.clone(),
        });
    }

    pub fn into_findings(mut self) -> Vec<Finding> {
        self.findings.sort_by_key(|finding| finding.offset);
        self.findings
    }
}
