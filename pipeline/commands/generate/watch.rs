//! Watching a long search from another thread: its progress, its time limit, and Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use tsinv_solving::internal::generate::Progress;

use crate::names::count;
use crate::report::say;

pub const UNDECIDED: &str =
    "undecided at the time limit: no series is found, and none is ruled out";

/// The exit codes after Ctrl-C or SIGTERM, and with no answer.
const INTERRUPTED: i32 = 130;
const NO_ANSWER: i32 = 2;

const FIRST_REPORT: Duration = Duration::from_secs(2);
const BETWEEN_REPORTS: Duration = Duration::from_secs(5);
/// How long after the deadline a step that does not look at the clock is waited for.
const GRACE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

/// Runs `search`, which looks for `wanted` series and keeps `progress` up to date.
pub fn during<T>(
    progress: &Progress,
    wanted: usize,
    deadline: Option<Instant>,
    search: impl FnOnce() -> T,
) -> Result<T> {
    // Nothing is being written, and HiGHS cannot be asked to stop, so a signal ends the process.
    let always = Arc::new(AtomicBool::new(true));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, INTERRUPTED, always.clone())?;
    }
    Ok(std::thread::scope(|scope| {
        let (_running, ended) = channel();
        scope.spawn(move || watch(progress, wanted, deadline, &ended));
        search()
    }))
}

fn watch(progress: &Progress, wanted: usize, deadline: Option<Instant>, ended: &Receiver<()>) {
    let (start, mut next_report) = (Instant::now(), FIRST_REPORT);
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        let (found, clashing) = (progress.found(), progress.clashing());
        if found + clashing == 0 && deadline.is_some_and(|end| end.elapsed() > GRACE) {
            say(format_args!("error: {UNDECIDED}"));
            signal_hook::low_level::exit(NO_ANSWER);
        }
        if start.elapsed() >= next_report {
            next_report += BETWEEN_REPORTS;
            let state = match clashing {
                0 => format!("{found} of {wanted} series found"),
                _ => format!("no series; narrowing down {}", count(clashing as u64, "target")),
            };
            say(format_args!("Searching for {} s: {state}.", start.elapsed().as_secs()));
        }
    }
}
