//! Reports trouble without ending the work: messages on standard error, and panics as errors.

use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};

/// The most items in a list for people.
const MOST_LISTED: usize = 20;

/// Writes a line to standard error. A closed one is no reason to stop the work.
pub fn say(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// The first few `items`, a line each behind `indent` spaces, and the number of the others.
pub fn indented(indent: usize, items: &[impl Display]) -> String {
    let (first, others) = items.split_at(items.len().min(MOST_LISTED));
    let mut lines: String = first.iter().map(|item| format!("{:indent$}{item}\n", "")).collect();
    if !others.is_empty() {
        lines += &format!("{:indent$}and {} more\n", "", others.len());
    }
    lines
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
