//! Hostile archives cost no more than the limits allow.

use classnom::classpath::{ErrorKind, Limits};

use crate::build::{Image, Item, Zip, class, deflated, jar, stored, zip};
use crate::{failed, found, images, in_memory, list, only_error};

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

fn expansion(bytes: u64) -> Limits {
    limits(|it| (it.expansion, it.expansion_ratio) = (bytes, 0))
}

/// A zip whose entries all share the data of the first.
fn overlapping(item: Item, copies: usize) -> Vec<u8> {
    let alias = Item { alias_of: Some(0), data: vec![], ..item.clone() };
    zip([item].into_iter().chain(vec![alias; copies - 1]))
}

#[test]
fn an_entry_may_be_as_large_as_the_limit() {
    let limits = limits(|it| it.entry_size = class("f").len() as u64);
    let jar = zip([stored("A.class", class("ff")), stored("B.class", class("f"))]);
    assert_eq!(
        list(&in_memory(jar).limits(limits)),
        [failed("x!/A.class", ErrorKind::TooLarge), found("x!/B.class")]
    );
    assert_eq!(only_error(&in_memory(class("ff")).limits(limits)).kind(), ErrorKind::TooLarge);
}

#[test]
fn only_archives_held_in_memory_have_a_size_limit() {
    let inner = zip([stored("T.class", class("f")), stored("padding", [0; 1000])]);
    let outer = in_memory(zip([deflated("a.jar", &inner), stored("b.jar", &inner)]));
    let expected = [failed("x!/a.jar", ErrorKind::TooLarge), found("x!/b.jar!/T.class")];
    assert_eq!(list(&outer.limits(limits(|it| it.archive_size = 1000))), expected);
}

#[test]
#[cfg(unix)]
fn an_endless_stream_ends_at_the_limit() {
    let class_path =
        classnom::classpath::ClassPath::new().path("/dev/zero").limits(limits(|it| it.archive_size = 1000));
    assert_eq!(only_error(&class_path).kind(), ErrorKind::TooLarge);
}

#[test]
fn nesting_ends_at_the_limit_and_needs_no_stack() {
    let nested = |depth| in_memory((0..depth).fold(jar("f"), |inner, _| zip([stored("a.jar", inner)])));
    assert_eq!(list(&nested(8)), [found(&format!("x{}!/T.class", "!/a.jar".repeat(8)))]);
    assert_eq!(list(&nested(9)), [failed(&format!("x{}", "!/a.jar".repeat(9)), ErrorKind::TooDeep)]);
    assert_eq!(list(&nested(1000).limits(limits(|it| it.nesting = 1000)))[0].1, None);
}

#[test]
fn a_bomb_ends_its_own_file_only() {
    let large = [class("f"), vec![0; 100_000]].concat();
    let bomb = overlapping(deflated("T.class", large), 1000);
    let class_path =
        in_memory(zip([deflated("a.jar", bomb), stored("b.jar", jar("f"))])).bytes("y", jar("f"));
    let mut expected = vec![found("x!/a.jar!/T.class"); 3];
    expected.extend([failed("x", ErrorKind::TooMuchExpansion), found("y!/T.class")]);
    // The bomb and its directory take some 270,000 bytes of it.
    assert_eq!(list(&class_path.limits(expansion(600_000))), expected);
}

#[test]
fn the_allowed_expansion_grows_with_the_file() {
    let with_ratio =
        |ratio| in_memory(jar("f")).limits(limits(|it| (it.expansion, it.expansion_ratio) = (0, ratio)));
    assert_eq!(only_error(&with_ratio(0)).kind(), ErrorKind::TooMuchExpansion);
    assert_eq!(list(&with_ratio(u64::MAX)), [found("x!/T.class")]);
}

#[test]
fn a_bomb_of_empty_archives_ends() {
    let bomb = (0..8).fold(zip([]), |inner, _| overlapping(stored("a.jar", inner), 100));
    assert_eq!(only_error(&in_memory(bomb).limits(expansion(1 << 20))).kind(), ErrorKind::TooMuchExpansion);
}

#[test]
fn a_bomb_of_empty_blocks_ends() {
    // Four empty blocks are five bytes.
    let mut item = deflated("T.class", class("f"));
    item.data = [b"\x02\x08\x20\x80\x00".repeat(20_000), item.data].concat();
    item.stored_size = item.data.len() as u64;
    let listing = list(&in_memory(overlapping(item, 100)).limits(expansion(16 << 20)));
    assert_eq!(
        listing,
        [vec![found("x!/T.class"); 10], vec![failed("x", ErrorKind::TooMuchExpansion)]].concat()
    );
}

#[test]
fn a_bomb_of_names_ends() {
    let mut image = Image::new(false);
    image.add(["m", &"p".repeat(60_000), "T", "class"], &class("f"), None);
    (0..100_000).for_each(|_| image.repeat_last());
    assert_eq!(
        only_error(&in_memory(image.finish()).limits(expansion(1 << 20))).kind(),
        ErrorKind::TooMuchExpansion
    );
}

#[test]
fn mutated_containers_stay_within_the_limits() {
    let items = || {
        let manifest = deflated("META-INF/MANIFEST.MF", "Multi-Release: true\n");
        let versioned = stored("META-INF/versions/9/T.class", class("f"));
        [manifest, versioned, deflated("a.jar", jar("f")), stored("b", jar("f"))]
    };
    let zip64 = Zip { zip64: true, ..Zip::default() }.of(items());
    let mut random = fastrand::Rng::with_seed(1);
    for container in [zip(items()), zip64, images::sample(false).0, images::sample(true).0] {
        for round in 0..2500 {
            let mut bytes = container.clone();
            for _ in 0..random.usize(1..4) {
                let (at, value) = (random.usize(..bytes.len()), [0, 0xFF, random.u8(..)][random.usize(..3)]);
                bytes.iter_mut().skip(at).take(1 << random.u8(..4)).for_each(|byte| *byte = value);
            }
            let class_path = in_memory(bytes).release(17).limits(expansion(10_000)).judge_archives(true);
            if round % 4 == 0 {
                let index = class_path.index();
                let copies = index.class_names().into_iter().flat_map(|name| index.locate_all(&name));
                assert!(copies.filter_map(|it| it.read().ok()).all(|bytes| bytes.len() <= 10_000));
            }
            let results: Vec<_> = class_path.entries().collect();
            assert!(!results.is_empty(), "neither a class nor an error");
            assert!(results.iter().flatten().map(|entry| entry.bytes().len()).sum::<usize>() <= 10_000);
        }
    }
}
