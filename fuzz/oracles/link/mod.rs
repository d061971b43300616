//! The hierarchy and the linker, against a plain reading of the specification.

mod generics;
mod model;
mod world;

use std::collections::BTreeMap;

use arbitrary::Unstructured;
use classnom::ClassFile;
use classnom::format::Opcode;
use classnom::hierarchy::{Error, Hierarchy, Member, Selection};
use classnom::link::{Finding, Linker};
use classnom::validate::Severity;
use model::{Errors, Model, Selected};
use world::{Class, MEMBERS, NAMES, Slip};

use super::common::assert_same;
use super::jdk::{OBJECT, part_of_jdk, small_jdk};

/// A class file, or choices for a few classes.
pub fn link(data: &[u8]) {
    if let Ok(class) = ClassFile::parse(data) {
        return link_any_class(&class, data.len());
    }
    if let [0xC0..=0xFF, choices @ ..] = data {
        return generics::check(&mut Unstructured::new(choices)).unwrap();
    }
    let world = world::world(&mut Unstructured::new(data)).unwrap();
    let files = Vec::from_iter(world.iter().zip(NAMES).map(|(class, name)| class.to_bytes(name)));
    let present = (0..NAMES.len()).filter(|&it| !world[it].is_missing);
    let jdk = small_jdk();
    let source = BTreeMap::from_iter(present.clone().map(|it| (NAMES[it], &files[it])));
    let hierarchy = jdk.with_first((source, Some(world::metafactory())));
    let linker = Linker::new(&hierarchy);
    for class in present {
        check_findings(&world, class, &linker.link(&ClassFile::parse(&files[class]).unwrap()));
    }

    // Where a class is missing, an answer must be the one that the class would confirm, or an error.
    let whole = Vec::from_iter(world.iter().map(|class| Class { is_missing: false, ..class.clone() }));
    let questions = Questions { model: Model(&whole), world: &world, hierarchy: &hierarchy };
    (0..NAMES.len()).for_each(|class| questions.ask_about(class));
}

fn link_any_class(class: &ClassFile<'_>, size: usize) {
    for jdk in [small_jdk(), part_of_jdk((size as u32).wrapping_mul(0x9E37_79B9) >> 8)] {
        let hierarchy = jdk.with_first(class);
        let findings = Linker::new(&hierarchy).link(class);
        for finding in &findings {
            assert!(finding.offset <= size && !finding.to_string().contains(char::is_control), "{finding:?}");
        }
        let Ok(name) = class.name() else { continue };
        if let (Ok(methods), Ok(fields)) =
            (hierarchy.inherited_methods(name), hierarchy.inherited_fields(name))
        {
            // A class that has a class among its interfaces does not load, and any answer will do for it.
            let loads = !findings.iter().any(|it| it.member.is_none() && it.severity == Severity::Error);
            let members = methods.iter().map(|it| &it.member).chain(fields.iter().map(|it| &it.member));
            for member in members.filter(|_| loads) {
                assert_eq!(hierarchy.is_subtype(name, member.class().name()), Ok(true), "{member}");
            }
        }
    }
}

fn check_findings(world: &[Class], class: usize, findings: &[Finding]) {
    let model = Model(world);
    let assert_among = |member: Option<String>, expected: Errors| {
        let errors = findings.iter().filter(|it| it.member == member && it.severity == Severity::Error);
        let thrown = Errors::from_iter(errors.filter_map(|it| it.throws));
        let is_right = thrown.is_subset(&expected) && thrown.is_empty() == expected.is_empty();
        assert!(
            is_right,
            "{} {member:?}: {expected:?} is expected, not {findings:#?}\n{world:?}",
            NAMES[class]
        );
    };
    let errors = model.loading_errors(class);
    if !errors.is_empty() {
        assert_eq!(findings.len(), 1, "{findings:?}");
        return assert_among(None, errors);
    }
    // A name has one finding, even if calls of it can fail in several ways.
    for (member, (name, _)) in MEMBERS.into_iter().enumerate().skip(1) {
        let found = findings.iter().find(|it| it.member.is_none() && it.target.contains(name));
        let expected = model.errors_of_calls(class, member);
        let is_right = found.and_then(|it| it.throws).map_or(expected.is_empty(), |it| expected.contains(it));
        assert!(is_right, "{}.{name}: {expected:?} is expected, not {found:?}\n{world:?}", NAMES[class]);
    }
    let failing = (1..MEMBERS.len()).filter(|&it| !model.errors_of_calls(class, it).is_empty());
    let in_head = findings.iter().filter(|it| it.member.is_none() && it.throws.is_some());
    assert_eq!(in_head.count(), failing.count(), "{findings:#?}\n{world:?}");
    for (number, &usage) in world[class].uses.iter().enumerate() {
        let (member, expected) = (Some(format!("use{number}()V")), model.errors_of(class, usage));
        // What keeps a class from loading is reported once, at its first use.
        let is_reported =
            findings.iter().any(|it| it.member < member && it.throws.is_some_and(|it| expected.contains(it)));
        let is_repeat =
            !world[usage.class].is_missing && !model.loading_errors(usage.class).is_empty() && is_reported;
        if is_repeat {
            continue;
        }
        let first = findings.iter().find(|it| it.member == member);
        if usage.opcode == Opcode::Invokedynamic && expected.is_empty() {
            let is_left = model.lambda_leaves_abstract(usage.class, usage.member);
            assert_eq!(first.is_some(), is_left, "{usage:?}: {findings:#?}\n{world:?}");
        }
        let is_gone = expected.iter().any(|it| it.starts_with("NoSuch"));
        if is_gone && usage.slip != Slip::None && world[usage.class].members[usage.member].is_some() {
            assert!(first.is_some_and(|it| it.message.contains("is missing; ")), "no candidate in {first:?}");
        }
        assert_among(member, expected);
    }
}

struct Questions<'q> {
    /// With no class missing.
    model: Model<'q>,
    world: &'q [Class],
    hierarchy: &'q Hierarchy<'q>,
}

fn declaring(member: &Member) -> usize {
    NAMES.iter().position(|name| member.class().name() == *name).unwrap()
}

impl Questions<'_> {
    fn answer<T>(&self, result: Result<T, Error>) -> Option<T> {
        let is_missing =
            |name: &str| NAMES.iter().zip(self.world).any(|(it, class)| *it == name && class.is_missing);
        let check = |error: &Error| assert!(is_missing(error.class()), "{error}\n{:?}", self.world);
        result.inspect_err(check).ok()
    }

    fn ask_about(&self, class: usize) {
        let (Self { model, hierarchy, world }, name) = (self, NAMES[class]);
        if !model.loading_errors(class).is_empty() {
            // Any answer will do for a class that cannot be loaded, as long as one comes.
            let _ = (hierarchy.inherited_methods(name), hierarchy.common_superclass(name, NAMES[0]));
            let _ = (hierarchy.is_subtype(name, NAMES[0]), hierarchy.resolve_field(name, "field", "I"));
            return assert!(hierarchy.superclasses(name).count() <= 2 * classnom::hierarchy::MAX_DEPTH);
        }
        let loadable = Vec::from_iter((0..NAMES.len()).filter(|&it| model.loading_errors(it).is_empty()));
        loadable.iter().for_each(|&other| self.ask_about_pair(class, other));
        if let Some(host) = self.answer(hierarchy.nest_host(name)) {
            assert_eq!(host.name(), NAMES[model.nest_host(class)], "the host of {name}\n{world:?}");
        }
        if let Some(supertypes) = self.answer(hierarchy.supertypes(name).collect::<Result<Vec<_>, _>>()) {
            assert_eq!(supertypes.len(), (0..NAMES.len()).filter(|&it| model.is_subtype(class, it)).count());
        }
        for (member, (member_name, descriptor)) in MEMBERS.into_iter().enumerate() {
            let found = match member {
                0 => hierarchy.resolve_field(name, member_name, descriptor),
                _ => hierarchy.resolve_method(name, member_name, descriptor),
            };
            let Some(found) = self.answer(found) else { continue };
            let allowed = model.resolve(class, member);
            let is_right = found.as_ref().map_or(allowed.is_empty(), |it| allowed.contains(&declaring(it)));
            assert!(is_right, "{name}.{member_name} is in one of {allowed:?}, not {found:?}\n{world:?}");
            found.iter().for_each(|found| {
                loadable.iter().for_each(|&it| self.ask_about_use(it, class, member, found))
            });
        }
        let inherited =
            self.answer(hierarchy.inherited_methods(name)).into_iter().flatten().map(|it| it.member);
        let fields = self.answer(hierarchy.inherited_fields(name)).into_iter().flatten().map(|it| it.member);
        for member in inherited.chain(fields).filter(|it| it.class().name() != OBJECT) {
            assert!(
                model.is_subtype(class, declaring(&member))
                    && (!member.is_private() || declaring(&member) == class)
            );
        }
    }

    fn ask_about_pair(&self, class: usize, other: usize) {
        let (Self { model, hierarchy, world }, a, b) = (self, NAMES[class], NAMES[other]);
        if let Some(answer) = self.answer(hierarchy.is_subtype(a, b)) {
            assert_eq!(answer, model.is_subtype(class, other), "{a} below {b}\n{world:?}");
        }
        if let Some(answer) = self.answer(hierarchy.is_subtype(format!("[[L{a};"), format!("[[L{b};"))) {
            assert_eq!(answer, model.is_subtype(class, other), "arrays of {a} below {b}\n{world:?}");
        }
        if let Some(answer) = self.answer(hierarchy.can_access_class(a, format!("[L{b};"))) {
            assert_eq!(answer, model.can_access_class(class, other), "{a} to {b}\n{world:?}");
        }
        let common = self.answer(hierarchy.common_superclass(a, b));
        assert_eq!(hierarchy.common_superclass(format!("[L{a};"), b).as_deref(), Ok(OBJECT));
        if let Some(answer) = common.filter(|_| !world[class].is_interface && !world[other].is_interface) {
            let expected = model.superclasses(class).find(|&it| model.is_subtype(other, it));
            assert_eq!(answer, expected.map_or(OBJECT, |it| NAMES[it]), "above {a} and {b}\n{world:?}");
        }
    }

    /// `user` is the class whose code has the reference, and also that of the receiver.
    fn ask_about_use(&self, user: usize, through: usize, member: usize, found: &Member) {
        let Self { model, hierarchy, world } = self;
        if let Some(answer) = self.answer(hierarchy.can_access_member(NAMES[user], NAMES[through], found)) {
            let expected = model.can_access(user, through, declaring(found), member);
            assert_eq!(answer, expected, "{} to {found} through {}\n{world:?}", NAMES[user], NAMES[through]);
        }
        let (name, descriptor) = MEMBERS[member];
        let declared = found.class().field(name, descriptor).or(found.class().method(name, descriptor));
        assert_same(&declared.unwrap(), found);
        assert!(found.to_string().starts_with(&format!("{}.{name}", NAMES[declaring(found)])));
        if member == 0 || found.is_static() || world[user].is_interface || !model.is_subtype(user, through) {
            return;
        }
        let selected = match self.answer(hierarchy.select_method(NAMES[user], found)) {
            Some(Selection::Method(method)) => Selected::In(declaring(&method)),
            Some(Selection::Abstract) => Selected::Abstract,
            Some(Selection::Ambiguous(_)) => Selected::Ambiguous,
            None => return,
        };
        assert_eq!(
            selected,
            model.select(user, declaring(found), member),
            "{found} on {}\n{world:?}",
            NAMES[user]
        );
    }
}
