//! The generator: its classes are valid, reach all of the format, and load in HotSpot.
#![cfg(feature = "arbitrary")]

#[path = "../support/mod.rs"]
mod support;

mod hotspot;
mod reach;

use arbitrary::{Error, Unstructured};
use classnom::format::{Operands, Version};
use classnom::{ClassFile, generate, validate};

/// An endless run of generated classes, each with the seed that repeats it.
fn classes() -> impl Iterator<Item = (u64, ClassFile<'static>)> {
    (0..).map(|seed| {
        let mut bytes = [0; 4096];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        (seed, Unstructured::new(&bytes).arbitrary().unwrap())
    })
}

/// For each verifier, a class with a method for each limit that the generator comes near.
fn extremes() -> impl Iterator<Item = (u64, ClassFile<'static>)> {
    let cases =
        [49, 52].into_iter().flat_map(|major| [b"!p", b"!b", b"!c", b"!l"].map(|start| (major, start)));
    cases.map(|(major, start)| {
        let class = |seed| {
            let mut bytes = [0; 1024];
            fastrand::Rng::with_seed(seed).fill(&mut bytes);
            bytes[..3].copy_from_slice(&[start[0], start[1], 0]);
            (seed, generate::class_file(&mut Unstructured::new(&bytes), Version::new(major, 0)).unwrap())
        };
        (0..).map(class).find(|(_, class)| class.methods().any(|it| it.code().unwrap().is_some())).unwrap()
    })
}

#[test]
fn pools_and_methods_reach_their_limits() {
    let classes = Vec::from_iter(extremes().map(|(_, class)| class));
    let bodies =
        Vec::from_iter(classes.iter().flat_map(ClassFile::methods).filter_map(|it| it.code().unwrap()));
    assert!(classes.iter().any(|class| class.constant_pool.count() == u16::MAX));
    assert!(bodies.iter().any(|code| code.max_locals() == u16::MAX));
    assert!(bodies.iter().any(|code| code.bytes().len() > 65_530));
    let mut instructions = bodies.iter().flat_map(|code| code.instructions().flatten());
    assert!(instructions.any(|it| it.operands == Operands::Branch(i16::MAX.into())));
    classes.iter().for_each(|class| assert_eq!(validate(class), []));
}

#[test]
fn validate_finds_nothing() {
    for (seed, class) in classes().take(1000) {
        assert_eq!(validate(&class), [], "seed {seed}");
    }
}

#[test]
fn a_class_parses_to_the_same_value() {
    for (seed, class) in classes().take(200) {
        assert_eq!(ClassFile::parse(&class.to_bytes().unwrap()).unwrap(), class, "seed {seed}");
    }
}

#[test]
fn any_repeated_byte_gives_a_valid_class_of_bounded_size() {
    for byte in 0..=u8::MAX {
        let class: ClassFile<'_> = Unstructured::new(&vec![byte; 1 << 20]).arbitrary().unwrap();
        assert_eq!(validate(&class), [], "byte {byte}");
        assert!(class.to_bytes().unwrap().len() < 1 << 17, "byte {byte}");
    }
}

#[test]
fn no_bytes_give_an_empty_class_of_the_version_asked_for() {
    for version in (45..=69).map(|major| Version::new(major, 0)) {
        let class = generate::class_file(&mut Unstructured::new(&[]), version).unwrap();
        assert_eq!(class.version, version);
        assert_eq!((class.fields.len(), class.methods.len(), class.attributes.len()), (0, 0, 0));
    }
}

#[test]
fn a_version_of_no_release_is_refused() {
    for version in [Version::new(44, 0), Version::new(70, 0), Version::new(69, u16::MAX)] {
        assert_eq!(generate::class_file(&mut Unstructured::new(&[]), version), Err(Error::IncorrectFormat));
    }
}
