//! The editor: what verified before an edit verifies after it, and a refused edit changes nothing.

mod family;
mod insertions;
mod jars;
mod members;
mod merges;
mod renaming;

use classnom::ClassFile;
use classnom::edit::{Body, Error, ErrorKind};
use classnom::format::MethodFlags;
use classnom::hierarchy::Hierarchy;
use fastrand::Rng;

use super::class_from;
use super::jdk::{part_of_jdk, small_jdk};
use super::verify::Verdict;

/// The bytes before the class. The first selects the edit, and the rest are its choices.
pub const OPTIONS: usize = 4;

type Outcome = Result<(), Error>;

/// An edit, and whether it keeps a class that verifies as one.
type Edit = (fn(&mut ClassFile<'_>, &Hierarchy<'_>, &mut Rng) -> Outcome, bool);

pub const EDITS: [Edit; 8] = [
    (|class, hierarchy, _| class.compute_frames(hierarchy), true),
    (
        |class, hierarchy, rng| {
            class.edit_code(hierarchy, |method, body| insertions::harmless(method, body, rng))
        },
        true,
    ),
    (|class, hierarchy, rng| class.edit_code(hierarchy, |_, body| insertions::reckless(body, rng)), false),
    (rewrite_bodies, true),
    (copy_method, true),
    (|class, _, _| class.strip_debug(), true),
    (drop_constants, true),
    (renaming::there_and_back, true),
];

pub fn edit(data: &[u8]) {
    let Some((&[selector, choices @ ..], data)) = data.split_first_chunk::<OPTIONS>() else { return };
    let mut rng = Rng::with_seed(choices.into_iter().fold(0, |seed, byte| seed << 8 | u64::from(byte)));
    match selector {
        0xC0..0xE0 => merges::check(&mut rng),
        0xE0..0xF0 => members::check(&mut rng),
        0xF0.. => jars::rewrite(&class_from(data), &small_jdk(), &mut rng),
        _ => edit_class(selector, data, rng),
    }
}

fn edit_class(selector: u8, data: &[u8], mut rng: Rng) {
    let bytes = class_from(data);
    let Ok(original) = ClassFile::parse(&bytes) else { return };
    let (edit, is_harmless) = EDITS[usize::from(selector) % EDITS.len()];
    let (jdk, knows_all) = (small_jdk(), selector < 0x80);
    let hierarchy = if knows_all { small_jdk() } else { part_of_jdk(rng.u32(..) & rng.u32(..)) };
    let is_sound = || {
        is_harmless && matches!(Verdict::of(&original, &jdk), Verdict::Passes) && original.version.major <= 69
    };

    let mut class = original.clone();
    if let Err(error) = edit(&mut class, &hierarchy, &mut rng) {
        assert!(class.to_bytes().as_deref() == Ok(&*bytes), "the class has changed in spite of {error}");
        assert!(!error.to_string().contains(char::is_control), "{error:?} is not safe to print");
        assert!(
            error.op_index().or(error.code_offset().map(|it| it as usize)).is_none()
                || error.method().is_some()
        );
        let blames_the_code =
            matches!(error.kind(), ErrorKind::UnplacedLabel(_) | ErrorKind::DuplicateLabel(_));
        assert!(!(blames_the_code && is_sound()), "{error}");
        assert!(
            !(matches!(error.kind(), ErrorKind::InvalidCode(_)) && *bytes != *data && is_sound()),
            "{error}"
        );
        return;
    }
    let edited = class.to_bytes().unwrap();
    if let Verdict::Fails(error) = Verdict::of(&ClassFile::parse(&edited).unwrap(), &jdk) {
        assert!(!is_sound(), "edit {} has caused {error}", usize::from(selector) % EDITS.len());
    }
}

fn bodies<'a>(class: &ClassFile<'a>, hierarchy: &Hierarchy<'_>) -> Result<Vec<Body<'a>>, Error> {
    let (mut copy, mut bodies) = (class.clone(), Vec::new());
    copy.edit_code(hierarchy, |_, body| bodies.push(body.clone()))?;
    assert!(copy == *class, "reading the bodies has changed the class");
    Ok(bodies)
}

/// Writes each body again with one more line, which changes no instruction.
fn rewrite_bodies(class: &mut ClassFile<'_>, hierarchy: &Hierarchy<'_>, _: &mut Rng) -> Outcome {
    let before = bodies(class, hierarchy)?;
    class.edit_code(hierarchy, |_, body| body.prepend([classnom::edit::Op::Line(7)]))?;
    let after = bodies(class, hierarchy).unwrap();
    assert_eq!(before.len(), after.len());
    for (before, after) in before.iter().zip(&after) {
        // Dead code is replaced, so ops may go, but those with an operand from the pool never come.
        let mut remaining = insertions::symbolic_texts(before);
        for text in insertions::symbolic_texts(after) {
            assert!(remaining.any(|it| it == text), "{text} is new in {after:?}");
        }
    }
    Ok(())
}

/// Adds the first method with code again, under another name and without its old frames as hints.
fn copy_method(class: &mut ClassFile<'_>, hierarchy: &Hierarchy<'_>, _: &mut Rng) -> Outcome {
    let mut first = None;
    class.clone().edit_code(hierarchy, |method, body| {
        if first.is_none() && !method.name.to_string().starts_with('<') {
            first = Some((method.access_flags, method.descriptor.to_string(), body.clone()));
        }
    })?;
    let Some((flags, descriptor, body)) = first else { return Ok(()) };
    class.add_method(flags - MethodFlags::FINAL, "copied", &descriptor, &body, hierarchy)?;
    class.edit_method("copied", &descriptor, hierarchy, |_, _| {}).unwrap();
    Ok(())
}

fn drop_constants(class: &mut ClassFile<'_>, hierarchy: &Hierarchy<'_>, _: &mut Rng) -> Outcome {
    let before = class.clone();
    let dropped = class.drop_unused_constants()?;
    assert_eq!(before.constant_pool.iter().count() - dropped, class.constant_pool.iter().count());
    assert_eq!(class.clone().drop_unused_constants().ok(), Some(0));
    renaming::assert_same_meaning(&before, class, hierarchy);
    Ok(())
}
