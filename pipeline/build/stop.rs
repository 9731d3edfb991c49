//! Stopping a run at Ctrl-C or SIGTERM.
//!
//! A database survives a kill at any moment, so the only reason not to exit at once is to save
//! finished jobs. Until the jobs begin there are none, and the run may be deep in reading a file or
//! building an automaton, so another thread keeps watch for it.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

/// How often a request to stop is looked for.
pub const POLL: Duration = Duration::from_millis(25);

#[derive(Default)]
pub struct Stop {
    requested: Arc<AtomicBool>,
    /// Whether the run itself looks for a request.
    heeded: AtomicBool,
}

impl Stop {
    /// A stop that the signals request. If one comes before the jobs begin, `exit` is called.
    pub fn on_signals(exit: fn() -> !) -> io::Result<Arc<Self>> {
        let stop = Arc::new(Self::default());
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, stop.requested.clone())?;
        }
        let watched = Arc::downgrade(&stop);
        std::thread::Builder::new().spawn(move || {
            while let Some(stop) = watched.upgrade()
                && !stop.heeded.load(Ordering::SeqCst)
            {
                if stop.is_requested() {
                    exit();
                }
                std::thread::sleep(POLL);
            }
        })?;
        Ok(stop)
    }

    /// Asks the run to stop, as a signal does.
    pub fn request(&self) {
        self.requested.store(true, Ordering::SeqCst);
    }

    /// From now on the run looks for a request itself.
    pub(super) fn heed(&self) {
        self.heeded.store(true, Ordering::SeqCst);
    }

    pub(super) fn is_requested(&self) -> bool {
        self.requested.load(Ordering::SeqCst)
    }
}
