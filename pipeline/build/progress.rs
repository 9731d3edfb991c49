//! Shows on standard error that a run is alive: by a bar on a terminal that has no log on it, and
//! otherwise by a line now and then. Short work shows nothing.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam::channel::{Receiver, RecvTimeoutError, Sender, bounded};
use indicatif::{ProgressBar, ProgressStyle};

use super::pace::{Pace, roughly};
use crate::report::say;
use crate::store::Survey;

/// How often the bar is drawn.
const TICK: Duration = Duration::from_millis(500);
/// The wait for the next line is a quarter of the time so far, between these two.
const SHORTEST_WAIT: Duration = Duration::from_secs(5);
const LONGEST_WAIT: Duration = Duration::from_secs(60);

/// It shows progress from a thread of its own, until it is dropped.
pub struct Progress {
    state: Arc<State>,
    /// The thread, which ends when the sender is dropped.
    shower: Option<(Sender<()>, JoinHandle<()>)>,
}

struct State {
    start: Instant,
    /// `None` until the jobs begin.
    pace: Mutex<Option<Pace>>,
}

impl Progress {
    pub fn start() -> io::Result<Self> {
        let state = Arc::new(State { start: Instant::now(), pace: Mutex::default() });
        let ((end, ended), shown) = (bounded(0), state.clone());
        let thread = std::thread::Builder::new().spawn(move || shown.show_until(&ended))?;
        Ok(Self { state, shower: Some((end, thread)) })
    }

    pub fn begin_jobs(&self, survey: &Survey) {
        let now = self.state.start.elapsed();
        *self.state.pace() = Some(Pace::new(survey.totals.jobs(), survey.to_do, now));
    }

    pub fn job_ended(&self, size: usize) {
        if let Some(pace) = &mut *self.state.pace() {
            pace.job_ended(size, self.state.start.elapsed());
        }
    }
}

impl Drop for Progress {
    /// Waits until the bar is cleared.
    fn drop(&mut self) {
        if let Some((end, thread)) = self.shower.take() {
            drop(end);
            let _ = thread.join();
        }
    }
}

impl State {
    fn pace(&self) -> MutexGuard<'_, Option<Pace>> {
        self.pace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn show_until(&self, ended: &Receiver<()>) {
        let style = ProgressStyle::with_template("{wide_bar} {msg}");
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
        let use_bar = !bar.is_hidden() && !tracing::enabled!(tracing::Level::INFO);
        let mut next_line = SHORTEST_WAIT;
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            let now = self.start.elapsed();
            let jobs =
                self.pace().as_ref().map(|pace| (pace.done(), pace.total(), pace.time_left(now)));
            match jobs {
                Some((done, total, left)) if use_bar => {
                    bar.update(|state| {
                        state.set_len(total);
                        state.set_pos(done);
                    });
                    bar.set_message(format!("{done}/{total} jobs, {left}"));
                    continue;
                }
                _ if now < next_line => continue,
                Some((done, total, left)) => {
                    say(format_args!(
                        "{done} of {total} jobs done after {}; {left}.",
                        roughly(now)
                    ));
                }
                None => say(format_args!("Still preparing the jobs after {}.", roughly(now))),
            }
            next_line = now + (now / 4).clamp(SHORTEST_WAIT, LONGEST_WAIT);
        }
        bar.finish_and_clear();
    }
}
