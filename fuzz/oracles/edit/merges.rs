//! Frames for code that is well typed as Java would be: each local has a declared class, and holds its subclasses.
//!
//! With all classes at hand, such code gets frames that verify. With fewer, it gets those or an error.

use classnom::ClassFile;
use classnom::edit::{Body, Error, ErrorKind, Handler, Label, Op};
use classnom::format::MethodFlags;
use classnom::format::Opcode::*;
use fastrand::Rng;

use super::family::{self, BASE, CLASSES, OWN, TASK, is_subtype};
use crate::oracles::jdk::OBJECT;
use crate::oracles::verify::Verdict;

struct Program<'r> {
    rng: &'r mut Rng,
    /// The declared class of each local.
    locals: [&'static str; 3],
    /// Whether each local is an array of its class.
    has_arrays: bool,
    labels: [Label; 4],
    body: Body<'static>,
}

impl Program<'_> {
    fn any_class(&mut self, is_wanted: impl Fn(&str) -> bool) -> &'static str {
        let all = CLASSES.iter().map(|it| it.0).chain([TASK, OBJECT]);
        self.rng.choice(Vec::from_iter(all.filter(|it| is_wanted(it)))).unwrap()
    }

    fn assign(&mut self, slot: u16) {
        let declared = self.locals[usize::from(slot)];
        let class = self.any_class(|it| is_subtype(it, declared));
        let (push, cast) =
            if self.has_arrays { (Op::push(1), Anewarray) } else { (Op::Plain(AconstNull), Checkcast) };
        self.body.ops.extend([push, Op::Class(cast, class.into()), Op::Local(Astore, slot)]);
    }

    fn consume(&mut self, slot: u16) {
        let declared = self.locals[usize::from(slot)];
        let class = self.any_class(|it| is_subtype(declared, it));
        let element = [Op::push(0), Op::Plain(Aaload)].into_iter().filter(|_| self.has_arrays);
        self.body.ops.extend([Op::Local(Aload, slot)].into_iter().chain(element));
        self.body.ops.extend(match self.rng.u8(..6) {
            0 if is_subtype(declared, OWN) => vec![Op::member(Getfield, BASE, "count", "I"), Op::Plain(Pop)],
            1 if is_subtype(declared, OWN) => vec![Op::member(Invokevirtual, BASE, "touch", "()V")],
            2 if is_subtype(declared, OWN) => vec![Op::member(Invokevirtual, OBJECT, "finalize", "()V")],
            ..4 if class != TASK => vec![Op::member(Invokevirtual, class, "notify", "()V")],
            _ => vec![Op::member(Invokestatic, OWN, "take", format!("(L{class};)V"))],
        });
    }

    fn statement(&mut self) {
        let (slot, other, label) = (self.rng.u16(..3), self.rng.u16(..3), self.labels[self.rng.usize(..4)]);
        match self.rng.u8(..8) {
            0 | 1 => self.assign(slot),
            2 | 3 => self.body.ops.extend([Op::push(0), Op::Jump(Ifeq, label)]),
            4 | 5 if is_subtype(self.locals[usize::from(other)], self.locals[usize::from(slot)]) => {
                self.body.ops.extend([Op::Local(Aload, other), Op::Local(Astore, slot)]);
            }
            _ => self.consume(slot),
        }
    }
}

fn body(rng: &mut Rng) -> Body<'static> {
    let locals = [(); 3].map(|()| rng.choice([OWN, OWN, BASE, "q/Right", "java/lang/Number", TASK]).unwrap());
    let (labels, has_arrays) = ([(); 4].map(|()| Label::new()), rng.u8(..4) == 0);
    let mut program = Program { rng, locals, has_arrays, labels, body: Body::default() };
    (0..3).for_each(|slot| program.assign(slot));
    for label in labels {
        program.body.ops.push(Op::Label(label));
        (0..program.rng.u8(1..5)).for_each(|_| program.statement());
    }
    let (mut body, target) = (program.body, Label::new());
    body.ops.push(Op::Plain(Return));
    if rng.bool() {
        body.ops.extend([Op::Label(target), Op::Plain(Pop), Op::Jump(Goto, labels[3])]);
        body.handlers.push(Handler { start: labels[0], end: labels[2], target, catch_type: None });
    }
    body
}

pub fn check(rng: &mut Rng) {
    let (body, major) = (body(rng), rng.choice([49, 50, 52, 69]).unwrap());
    let (all, some) = (family::hierarchy(u16::MAX), family::hierarchy(rng.u16(..) & rng.u16(..)));
    let verdict =
        |class: &ClassFile<'_>| Verdict::of(&ClassFile::parse(&class.to_bytes().unwrap()).unwrap(), &all);
    let with = |body: &Body<'_>, hierarchy| {
        let mut class = family::class(OWN, BASE, major);
        class.add_method(MethodFlags::STATIC, "m", "()V", body, hierarchy).map(|()| class)
    };
    let judge = |edited: Result<ClassFile<'_>, Error>| match edited {
        Ok(class) => {
            assert!(matches!(verdict(&class), Verdict::Passes), "{:?} for {body:?}", verdict(&class))
        }
        Err(error) => assert!(matches!(error.kind(), ErrorKind::Hierarchy(_)), "{error} for {body:?}"),
    };
    let class = with(&body, &all).unwrap();
    judge(Ok(class.clone()));
    judge(with(&body, &some));
    // The old frames now show how some of the missing classes relate.
    let mut edited = class.clone();
    judge(edited.edit_code(&some, |_, body| body.prepend([Op::Plain(Nop)])).map(|()| edited));

    // JVMS 4.10.1.8: the object must be of the current class.
    let trespass = [Op::Plain(AconstNull), Op::Class(Checkcast, "p/Cousin".into())];
    let mut body = Body::from_iter(trespass.into_iter().chain([Op::member(Getfield, BASE, "count", "I")]));
    body.ops.push(Op::Plain(Return));
    assert!(matches!(verdict(&with(&body, &all).unwrap()), Verdict::Fails(_)));
}
