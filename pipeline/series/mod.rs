//! Reads a series from a user's file, in constant memory: a column of a table, a value a line, its
//! rows from left to right, or a list in JSON.
//!
//! Text and JSON both become [`rows`]. A sample from the start decides the layout of the [`table`],
//! and every later row is held to it. Whatever is left out is in the [`Report`]. Where two readings
//! are plausible, an error or a warning names the option that decides.

mod cells;
mod dialect;
mod json;
mod options;
mod report;
mod rows;
mod table;
mod values;
mod words;

use std::io::{BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result};
pub use tsinv_solving::internal::evaluation::{Decimal, Mark};

pub use self::options::{Gaps, Options};
pub use self::report::{Report, lines};
use self::rows::{Row, Rows};
use self::table::{Table, Top};
use self::values::Values;
pub use self::values::{Entry, WAYS_PAST_A_GAP};
use crate::input;

/// The layout is decided by this many bytes at the start, or by this many rows.
const SAMPLE_BYTES: usize = 1 << 18;
const SAMPLE_ROWS: usize = 1 << 13;

/// Gives each entry of the file at `path` to `each`, with its line, and says what was read.
pub fn read(
    path: &Path,
    options: &Options,
    each: impl FnMut(Entry, u64) -> Result<()>,
) -> Result<Report> {
    read_text(input::open(path)?, options, each).with_context(|| input::name(path))
}

/// Like [`read`], for `text` that is already open.
pub fn read_text(
    mut text: impl Read,
    options: &Options,
    mut each: impl FnMut(Entry, u64) -> Result<()>,
) -> Result<Report> {
    let values = Values::new(options, &mut each);
    let mut start = Vec::new();
    text.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut start)?;
    let text = BufReader::with_capacity(1 << 16, start.as_slice().chain(text));
    let sample = whole_lines(&start);
    if options.delimiter.is_none() && json::is_json(sample) {
        return json::read(text, sample, options, values);
    }
    let dialect = dialect::of(sample, options)?;
    let first_rows = dialect.rows(sample, SAMPLE_ROWS);
    let top = Top::of_text(&first_rows, dialect, options)?;
    let mut table = Table::new(&top, values)?;
    let (mut rows, mut row) = (Rows::new(text, dialect, table.is_one_row()), Row::default());
    while rows.next(&mut row)? && !options.lines.end_before(row.line) {
        table.read(&row)?;
    }
    table.finish()
}

/// The sample without its last line, if that is cut short and not the bulk of it.
fn whole_lines(sample: &[u8]) -> &[u8] {
    match sample.iter().rposition(|byte| b"\r\n".contains(byte)) {
        Some(end) if sample.len() == SAMPLE_BYTES && end > SAMPLE_BYTES / 2 => &sample[..end],
        _ => sample,
    }
}
