//! The threads that solve and check jobs.

use std::num::NonZeroUsize;

use anyhow::{Context, Result};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The procedure for integer formulas recurses deeply.
const STACK_BYTES: usize = 16 << 20;

/// A pool of this many `threads`, or of one for each core.
pub fn pool(threads: Option<usize>) -> Result<ThreadPool> {
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = threads.unwrap_or_else(cores);
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    builder.build().with_context(|| format!("cannot start {threads} threads"))
}
