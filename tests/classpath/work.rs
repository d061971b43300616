//! Work and output are limited for each input file, at the same class for any number of jobs.

use std::ops::ControlFlow::{self, Continue};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use classnom::classpath::{ClassPath, ErrorKind, Limits, charge_output};
use classnom::hierarchy::ClassSource;

use crate::build::{class, jar, stored, zip};
use crate::{Listing, failed, found, in_memory};

fn jar_of(count: usize) -> Vec<u8> {
    zip(vec![stored("T.class", class("f")); count])
}

/// Enough for 50 classes that each give 1 MB of output, and not for 51.
fn fifty_megabytes() -> Limits {
    let mut limits = Limits::default();
    (limits.work, limits.work_ratio) = (202_000_000, 0);
    limits
}

fn results(class_path: &ClassPath, in_map: usize, in_sink: usize) -> Listing {
    let mut listing = Vec::new();
    let _: ControlFlow<()> = class_path.map_in_order(
        |entry| (charge_output(in_map).is_ok(), entry),
        |result, _| {
            listing.push(match result {
                Ok((is_whole, entry)) => {
                    assert!(is_whole, "a result that was cut short is never delivered");
                    found(if charge_output(in_sink).is_ok() { entry.source() } else { "cut" })
                }
                Err(error) => failed(error.source(), error.kind()),
            });
            Continue(())
        },
    );
    listing
}

#[test]
fn a_costly_file_ends_at_the_same_class_and_the_next_goes_on() {
    let nested = zip([stored("a.jar", jar_of(30)), stored("b.jar", jar_of(500))]);
    let class_path = in_memory(nested).bytes("y", jar("f")).limits(fifty_megabytes());
    let whole = [vec![found("x!/a.jar!/T.class"); 30], vec![found("x!/b.jar!/T.class"); 20]].concat();
    let end = [failed("x", ErrorKind::TooMuchWork), found("y!/T.class")];
    for jobs in [1, 2, 7] {
        let class_path = class_path.clone().jobs(jobs);
        assert_eq!(results(&class_path, 1_000_000, 0), [&whole[..], &end].concat());
        assert_eq!(results(&class_path, 0, 1_000_000), [&whole[..], &[found("cut")], &end].concat());
    }
}

#[test]
fn each_loose_class_has_a_limit_of_its_own() {
    let class_path = in_memory(class("f")).bytes("y", class("f")).limits(fifty_megabytes());
    assert_eq!(results(&class_path, 40_000_000, 0), [found("x"), found("y")]);
    assert_eq!(results(&class_path, 60_000_000, 0), ["x", "y"].map(|it| failed(it, ErrorKind::TooMuchWork)));
}

#[test]
fn the_limit_grows_with_the_file() {
    let mut limits = fifty_megabytes();
    limits.work_ratio = u64::MAX;
    assert_eq!(results(&in_memory(jar_of(100)).limits(limits), 1 << 30, 0), vec![found("x!/T.class"); 100]);
}

#[test]
fn few_heavy_results_wait() {
    let mut limits = Limits::default();
    limits.work = u64::MAX;
    let (waiting, jobs) = (AtomicUsize::new(0), 3);
    let _: ControlFlow<()> = in_memory(jar_of(300)).limits(limits).jobs(jobs).map_in_order(
        |_| {
            waiting.fetch_add(1, SeqCst);
            charge_output(100 << 20)
        },
        |_, _| {
            // One for each job, and the next in order.
            assert!(waiting.fetch_sub(1, SeqCst) <= jobs + 2);
            Continue(())
        },
    );
    assert_eq!(waiting.into_inner(), 0);
}

#[test]
fn output_is_not_limited_outside_a_run() {
    assert!(charge_output(usize::MAX).is_ok());
}

/// Whether the file is refused when each of its classes looks `T` up among its neighbours, with no cache.
fn is_refused_for_lookups(jar: Vec<u8>) -> bool {
    let mut limits = fifty_megabytes();
    limits.work = 5_000_000;
    let class_path = in_memory(jar).limits(limits).jobs(1);
    let index = class_path.index();
    let outcome = class_path.map_in_order(
        |entry| drop(index.neighbours(&entry).read_class("T").unwrap()),
        |result, _| result.map_or_else(|error| ControlFlow::Break(error.kind()), Continue),
    );
    outcome == ControlFlow::Break(ErrorKind::TooMuchWork)
}

#[test]
fn passing_many_copies_of_a_name_is_work() {
    assert!(!is_refused_for_lookups(jar_of(60)));
    assert!(is_refused_for_lookups(jar_of(400)));
    let namesake = stored("a.jar", zip([stored("T", "a resource"), stored("U.class", class("f"))]));
    assert!(is_refused_for_lookups(zip(vec![namesake; 400])));
}

#[test]
fn reading_a_class_again_is_work() {
    let large = stored("T.class", [class("f"), vec![0; 1 << 20]].concat());
    assert!(!is_refused_for_lookups(zip([large.clone()])));
    assert!(is_refused_for_lookups(zip([large, stored("U.class", class("f"))])));
}
