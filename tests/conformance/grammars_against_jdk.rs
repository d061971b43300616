//! Compares the grammars with `java.lang.constant` and the signature parsers of `java.lang.classfile`.

use std::collections::BTreeMap;
use std::fs;

use classnom::grammar::{Expected, MethodDescriptor};
use fastrand::Rng;

use crate::cases::is_error;
use crate::grammars::{cases, outcome};
use crate::tree::Goal;
use crate::tree::jdk::{Question, ask};

/// Writes texts straight from the JVMS's productions, without classnom's trees.
struct Writer {
    rng: Rng,
    text: String,
}

impl Writer {
    fn one_of(&mut self, choices: &str) {
        self.text += self.rng.choice(Vec::from_iter(choices.split(' '))).unwrap();
    }

    fn repeat(&mut self, [open, close]: [&str; 2], at_most: usize, item: impl Fn(&mut Self)) {
        let count = self.rng.usize(..=at_most);
        if count > 0 {
            self.text += open;
            (0..count).for_each(|_| item(self));
            self.text += close;
        }
    }

    fn name(&mut self) {
        self.one_of("A A T L I V java Map$Entry TT 1-+*^ ( a)b é 😀");
    }

    fn class(&mut self, generic: Option<usize>) {
        self.one_of("L");
        self.repeat(["", ""], 2, |it| {
            it.name();
            it.one_of("/");
        });
        let simple = |it: &mut Self| {
            it.name();
            if let Some(depth @ 1..) = generic {
                it.repeat(["<", ">"], 2, |it| it.argument(depth - 1));
            }
        };
        simple(self);
        self.repeat([".", ""], generic.is_some().into(), simple);
        self.one_of(";");
    }

    fn argument(&mut self, depth: usize) {
        if self.rng.u8(..4) == 0 {
            return self.one_of("*");
        }
        self.one_of("+ -  ");
        self.reference(Some(depth));
    }

    fn reference(&mut self, generic: Option<usize>) {
        match self.rng.u8(..4) {
            0 => {
                self.one_of("[");
                self.any_type(generic);
            }
            1 if generic.is_some() => self.one_of("TT; TL; Té; Ta)b;"),
            _ => self.class(generic),
        }
    }

    fn any_type(&mut self, generic: Option<usize>) {
        if self.rng.bool() { self.one_of("B C D F I J S Z") } else { self.reference(generic) }
    }

    fn type_parameters(&mut self) {
        self.repeat(["<", ">"], 2, |it| {
            it.name();
            it.one_of(":");
            if it.rng.u8(..4) > 0 {
                it.reference(Some(1));
            }
            it.repeat([":", ""], 1, |it| it.reference(Some(1)));
        });
    }

    fn method(&mut self, generic: Option<usize>) {
        self.one_of("(");
        self.repeat(["", ""], 3, |it| it.any_type(generic));
        self.one_of(")");
        if self.rng.bool() { self.one_of("V") } else { self.any_type(generic) }
    }

    fn goal(&mut self, goal: Goal) -> String {
        match goal {
            Goal::FieldDescriptor => self.any_type(None),
            Goal::MethodDescriptor => self.method(None),
            Goal::FieldSignature => self.reference(Some(3)),
            Goal::JavaTypeSignature => self.any_type(Some(2)),
            Goal::ClassSignature => {
                self.type_parameters();
                (0..self.rng.u8(1..4)).for_each(|_| self.class(Some(1)));
            }
            Goal::MethodSignature => {
                self.type_parameters();
                self.method(Some(1));
                self.repeat(["", ""], 2, |it| {
                    it.one_of("^");
                    if it.rng.bool() { it.one_of("TE;") } else { it.class(Some(1)) }
                });
            }
        }
        std::mem::take(&mut self.text)
    }
}

/// Cuts the text short, or inserts, replaces or removes one character.
fn damage(rng: &mut Rng, text: &str) -> String {
    let mut chars = Vec::from_iter(text.chars());
    let (at, other) = (rng.usize(..chars.len()), rng.choice(*b"LTIV[;/.<>:()^*+-x").unwrap().into());
    match rng.u8(..7) {
        0 => chars.truncate(at),
        1 | 2 => chars.insert(at + rng.usize(..2), other),
        3 | 4 => chars[at] = other,
        _ => drop(chars.remove(at)),
    }
    String::from_iter(chars)
}

fn texts(rounds: usize) -> Vec<(Goal, String)> {
    let mut writer = Writer { rng: Rng::with_seed(4), text: String::new() };
    let mut texts = Vec::new();
    for goal in (0..rounds).flat_map(|_| Goal::ALL) {
        let text = writer.goal(goal);
        assert!(!is_error(&outcome(goal, &text)), "{goal:?} {text}");
        texts.extend([(); 4].map(|()| (goal, damage(&mut writer.rng, &text))));
        texts.push((goal, text));
    }
    texts
}

#[test]
fn generated_texts_parse_and_an_error_is_at_the_first_byte_that_cannot_continue() {
    let mut rejected = 0;
    for (goal, text) in texts(300) {
        let Err(error) = goal.parse(&text) else { continue };
        let position_in = |length| goal.parse(&text[..length]).err().map(|error| error.position);
        assert!(position_in(error.position).is_none_or(|at| at == error.position), "{goal:?} {text}");
        if let Some(culprit) = text[error.position..].chars().next() {
            assert_eq!(
                position_in(error.position + culprit.len_utf8()),
                Some(error.position),
                "{goal:?} {text}"
            );
        }
        rejected += 1;
    }
    assert!(rejected > 3000, "only {rejected} texts were rejected");
}

/// The README's name for the reason why the JDK differs, if it does. Fails for any other reason.
fn difference(goal: Goal, text: &str, theirs: &str) -> Option<&'static str> {
    // The JDK counts in UTF-16, and gives a position for some errors only.
    let units = theirs.strip_prefix("error ").and_then(|number| number.parse().ok());
    let prefix = |units| String::from_utf16(&Vec::from_iter(text.encode_utf16().take(units))).unwrap();
    let their_position = units.map(|units| prefix(units).len());
    let reason = match goal.parse(text) {
        Ok(ours) if ours.tree == theirs => return None,
        Ok(ours) if is_error(theirs) && ours.tree.contains(" none [])") => Some("no-bound"),
        Ok(_) if is_error(theirs) && goal == Goal::MethodDescriptor => {
            let result = MethodDescriptor::parse(text).unwrap().return_type;
            result.is_some_and(|it| it.to_string().contains(')')).then_some("parenthesis-in-result")
        }
        Ok(_) => None,
        Err(ours) if is_error(theirs) && their_position.is_none_or(|at| at == ours.position) => return None,
        Err(ours) => match (text.split_at(ours.position), their_position) {
            ((before, _), Some(at)) if at < before.len() => {
                has_no_bound(goal, text, at).then_some("no-bound")
            }
            ((_, rest), _) if rest.starts_with('V') && goal != Goal::MethodDescriptor => Some("void-as-type"),
            ((before, rest), Some(_)) if before.ends_with('^') && rest.starts_with('[') => {
                Some("thrown-array")
            }
            _ => (ours.expected == Expected::LessNesting).then_some("nesting"),
        },
    };
    assert!(reason.is_some(), "{goal:?} {text:?}\n  classnom: {}\n  JDK:      {theirs}", outcome(goal, text));
    reason
}

/// Whether a type parameter that starts before `end` has no bound at all.
fn has_no_bound(goal: Goal, text: &str, end: usize) -> bool {
    let closing = if goal == Goal::ClassSignature { ">LA;" } else { ">()V" };
    text[..end].match_indices(':').any(|(colon, _)| {
        let (before, after) = text.split_at(colon + 1);
        let starts_name = after
            .find(['.', ';', '[', '/', '<', '>', ':'])
            .is_some_and(|at| at > 0 && after[at..].starts_with(':'));
        goal.parse(&format!("{before}{closing}")).is_ok()
            && (starts_name || !after.starts_with([':', 'L', 'T', '[']))
    })
}

#[test]
#[ignore = "needs JDK 25"]
fn the_jdk_differs_only_as_the_readme_says() {
    let mut texts = texts(5000);
    texts.extend(cases().into_iter().map(|(goal, text, _)| (goal, text)));
    for (goal, dimensions) in
        [Goal::FieldDescriptor, Goal::FieldSignature].into_iter().flat_map(|it| [(it, 255), (it, 256)])
    {
        texts.push((goal, "[".repeat(dimensions) + "I"));
    }
    let deep = "LA<".repeat(300) + "*" + &">;".repeat(300);
    texts.push((Goal::FieldSignature, deep));

    let mut counts = BTreeMap::new();
    let questions = texts.iter().map(|it| (it, Question { goal: Some(it.0), bytes: it.1.clone().into() }));
    ask(questions, |(goal, text), _, theirs| {
        *counts.entry(difference(*goal, text, theirs)).or_insert(0) += 1;
    });
    println!("{} texts: {counts:?}", texts.len());

    let readme =
        fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/conformance/README.md")).unwrap();
    let section = readme.split("## ").find(|section| section.starts_with("Differences")).unwrap();
    let mut documented =
        Vec::from_iter(section.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()));
    documented.sort();
    assert_eq!(Vec::from_iter(counts.into_keys().flatten()), documented);
}
