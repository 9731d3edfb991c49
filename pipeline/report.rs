//! Reports trouble without ending the work: messages on standard error, and panics as errors.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};

/// Writes a line to standard error. A closed one is no reason to stop the work.
pub fn say(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// Runs `work`, and turns a panic into an error, so that one job cannot end the others.
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Err(anyhow!(
            "it panicked: {}",
            text.or(panic.downcast_ref().copied()).unwrap_or("no message")
        ))
    })
}
