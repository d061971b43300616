//! What the oracles need of the process that they run in: counters, and the command.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::process::ExitCode;
use std::sync::LazyLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicUsize};

use std::{env, panic};

use cap::Cap;
use peak_alloc::PeakAlloc;
use rustix::stdio::{dup2_stderr, dup2_stdout};

use crate::oracles::{Cost, Printed};

/// The outer one counts all that is allocated, and the inner one has a peak that can be reset.
#[global_allocator]
static ALLOCATOR: Cap<PeakAlloc> = Cap::new(PeakAlloc, usize::MAX);

static LOADS: AtomicUsize = AtomicUsize::new(0);

/// `build.sh` has the compiler call these before each read of memory. That also sees what
/// the library forgot to charge for, and does not depend on the machine's load as a clock would.
macro_rules! count_loads {
    ($($hook:ident)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $hook(_address: *const u8) {
            // Threads may lose a few counts to each other, which is cheaper than a locked addition.
            LOADS.store(LOADS.load(Relaxed).wrapping_add(1), Relaxed);
        }
    )*};
}

count_loads! {
    __sanitizer_cov_load1 __sanitizer_cov_load2 __sanitizer_cov_load4 __sanitizer_cov_load8
    __sanitizer_cov_load16
}

/// libFuzzer takes each of these for one more edge of the program.
#[used]
#[cfg_attr(target_os = "linux", unsafe(link_section = "__libfuzzer_extra_counters"))]
static MILESTONES: [AtomicU8; 1 << 13] = [const { AtomicU8::new(0) }; _];

/// Makes the fuzzer keep the first input that reaches this milestone.
pub fn reach(milestone: usize) {
    MILESTONES[milestone % MILESTONES.len()].store(1, Relaxed);
}

/// Gives no cost unless the limits are scaled down, since the bounds are those of the small limits.
pub fn measure<T>(task: impl FnOnce() -> T) -> (T, Option<Cost>) {
    PeakAlloc.reset_peak_usage();
    let (loads, allocated, held) =
        (LOADS.load(Relaxed), ALLOCATOR.total_allocated(), PeakAlloc.current_usage());
    let result = task();
    let cost = Cost {
        steps: LOADS.load(Relaxed).saturating_sub(loads),
        allocated: ALLOCATOR.total_allocated() - allocated,
        peak: PeakAlloc.peak_usage().saturating_sub(held),
    };
    (result, cfg!(classnom_small_limits).then_some(cost))
}

/// Standard output and standard error, as the process was given them.
static STREAMS: LazyLock<[OwnedFd; 2]> =
    LazyLock::new(|| [io::stdout().as_fd(), io::stderr().as_fd()].map(|it| it.try_clone_to_owned().unwrap()));

static CAPTURES: LazyLock<[File; 2]> = LazyLock::new(|| [(); 2].map(|()| tempfile::tempfile().unwrap()));

fn redirect([stdout, stderr]: &[impl AsFd; 2]) {
    dup2_stdout(stdout).and_then(|()| dup2_stderr(stderr)).unwrap();
}

/// Hides the machine's JDK from `link`, and sees to it that a panic within the command can be read.
pub fn start() {
    // SAFETY: libFuzzer has started no thread yet.
    unsafe {
        env::remove_var("JAVA_HOME");
        env::remove_var("PATH");
    }
    LazyLock::force(&STREAMS);
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        redirect(&STREAMS);
        report(panic);
    }));
}

/// Runs `classnom` in this process.
pub fn run_command(arguments: Vec<OsString>) -> (Printed, Option<Cost>) {
    redirect(&CAPTURES);
    let (status, cost) =
        measure(|| classnom_command::execute(["classnom".into()].into_iter().chain(arguments)));
    io::stdout().flush().unwrap();
    redirect(&STREAMS);
    let [stdout, stderr] = CAPTURES.each_ref().map(|mut file| {
        let mut text = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut text)).unwrap();
        file.rewind().and_then(|()| file.set_len(0)).unwrap();
        text
    });
    (Printed { stdout, stderr, succeeded: status == ExitCode::SUCCESS }, cost)
}
