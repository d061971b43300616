//! `map_in_order` gives what `entries` gives, for any number of jobs.

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Break, Continue};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex};
use std::time::Duration;
use std::{fs, thread};

use classnom::classpath::{ClassPath, Entries, Entry, Error, Progress};

use crate::build::{class, deflated, stored, zip};
use crate::in_memory;

fn jar_of(count: usize) -> Vec<u8> {
    zip((0..count).map(|number| stored(format!("{number}.class"), class(&format!("f{number}")))))
}

#[test]
fn results_are_in_the_order_of_entries() {
    let folder = tempfile::tempdir().unwrap();
    for number in 0..60 {
        let write = |ending, bytes: Vec<u8>| {
            fs::write(folder.path().join(format!("{number}.{ending}")), bytes).unwrap()
        };
        write("class", class("loose"));
        write("jar", jar_of(number * number / 4));
        write("war", zip([stored("bad.class", ""), deflated("a.jar", jar_of(number))]));
    }
    let class_path = ClassPath::new().path("missing").path(folder.path()).bytes("x", zip([]));
    let expected: Vec<_> = class_path.entries().collect();
    assert_eq!(expected.len(), 2 + (0..60).map(|number| 2 + number * number / 4 + number).sum::<usize>());
    for jobs in [0, 1, 2, 7] {
        let (mut actual, mut fraction) = (Vec::new(), 0.0);
        let outcome: ControlFlow<()> = class_path.clone().jobs(jobs).map_in_order(
            |entry| entry,
            |result, progress| {
                actual.push(result);
                assert_eq!(progress.results(), actual.len() as u64);
                assert!((fraction..=1.0).contains(&progress.fraction()));
                fraction = progress.fraction();
                Continue(())
            },
        );
        assert!(outcome.is_continue() && actual == expected, "{jobs} jobs");
        assert_eq!(fraction, 1.0);
    }
}

#[test]
fn progress_moves_within_one_archive() {
    let is_half =
        |progress: Progress| if progress.fraction() < 0.5 { Continue(()) } else { Break(progress.results()) };
    let results = in_memory(jar_of(1000)).map_in_order(drop, |_, progress| is_half(progress));
    assert!((450..550).contains(&results.break_value().unwrap()));
}

#[test]
fn an_empty_class_path_ends() {
    assert_eq!(ClassPath::new().jobs(3).map_in_order(drop, |_, _| Break(())), Continue(()));
}

#[test]
fn one_archive_is_shared_by_all_jobs() {
    let (threads, arrived) = (Mutex::new(HashSet::new()), Condvar::new());
    let meet = |_| {
        let mut threads = threads.lock().unwrap();
        threads.insert(thread::current().id());
        arrived.notify_all();
        let (threads, _) =
            arrived.wait_timeout_while(threads, Duration::from_secs(60), |it| it.len() < 3).unwrap();
        threads.len()
    };
    assert_eq!(in_memory(jar_of(100)).jobs(3).map_in_order(meet, |count, _| Break(count.unwrap())), Break(3));
}

#[test]
fn a_slow_sink_holds_the_work_back_and_a_break_stops_it() {
    let mapped = AtomicUsize::new(0);
    let outcome = in_memory(jar_of(5000)).jobs(3).map_in_order(
        |_| mapped.fetch_add(1, SeqCst),
        |_, progress| {
            thread::sleep(Duration::from_millis(100));
            Break(progress.results())
        },
    );
    assert_eq!(outcome, Break(1));
    assert!(mapped.into_inner() <= 3 * 64);
}

#[test]
fn a_panic_reaches_the_caller() {
    let class_path = in_memory(jar_of(1000)).jobs(3);
    let fails_in = |place: &'static str| {
        let check = move |at: &str, name: &str| assert!(at != place || name != "500.class", "in {place}");
        let class_path = class_path.clone().filter_names(move |name| {
            check("filter", name);
            true
        });
        let sink = |name: Result<String, Error>, _| {
            check("sink", &name.unwrap());
            Continue::<()>(())
        };
        let map = |entry: Entry| {
            check("map", entry.name());
            entry.name().to_owned()
        };
        let payload =
            panic::catch_unwind(AssertUnwindSafe(|| class_path.map_in_order(map, sink))).unwrap_err();
        *payload.downcast::<String>().unwrap()
    };
    assert_eq!(["filter", "map", "sink"].map(fails_in), ["in filter", "in map", "in sink"]);
}

const _: () = {
    const fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<(ClassPath, Entries, Entry, Error, Progress)>();
};

#[test]
#[cfg(target_os = "linux")]
fn many_jobs_keep_few_files_open() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().canonicalize().unwrap();
    let jar = jar_of(1);
    (0..300).for_each(|number| fs::write(folder.join(format!("{number}.jar")), &jar).unwrap());
    let count_open = || {
        let open = fs::read_dir("/proc/self/fd").unwrap().filter_map(|it| it.ok()?.path().read_link().ok());
        open.filter(|path| path.starts_with(&folder)).count()
    };
    let mut most = 0;
    // With trusted names, even a small jar is read where it lies. A slow `map` lets the walk run ahead.
    let _: ControlFlow<()> = ClassPath::new().path(&folder).trust_names(true).jobs(100).map_in_order(
        |_| {
            thread::sleep(Duration::from_millis(100));
            count_open()
        },
        |open, _| {
            most = most.max(open.unwrap());
            Continue(())
        },
    );
    assert!((1..=66).contains(&most), "{most}");
}
