//! Reads a series from a user's text, in constant memory: a column of a table, a value a line, a
//! single row, or a JSON array.
//!
//! The start of the text decides the layout, and every later line is held to it. Whatever is left
//! out is reported. Where two readings are plausible, the error names the option that decides.

mod cells;
mod json;
mod label;
mod number;
mod report;
mod row;
mod table;
#[cfg(test)]
pub mod tests;
mod text;

use std::io::{BufReader, Read};
use std::str::FromStr;

use anyhow::{Context, Result};

pub use self::number::{Decimal, Mark};
pub use self::report::Report;
use self::table::Layout;
use self::text::{Dialect, Rows};

/// How many bytes at the start decide the layout.
const SAMPLE: usize = 1 << 18;

/// What the user says of the text. What is left out is worked out.
#[derive(Clone, Debug, Default)]
pub struct Format {
    /// A name in the header, or a number counted from 1.
    pub column: Option<String>,
    pub delimiter: Option<u8>,
    pub mark: Option<Mark>,
    /// Values are rounded to multiples of this.
    pub step: Option<Decimal>,
    /// The words that the series is written in, if not in numbers. Each is read as its place here.
    pub names: Vec<String>,
    /// Whether the table has a header.
    pub header: Option<bool>,
    pub lines: Lines,
    /// Whether the last value comes first. This holds the series in memory.
    pub reverse: bool,
}

/// The first and the last line that hold values, as far as the user gives them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lines {
    first: Option<u64>,
    last: Option<u64>,
}

impl Lines {
    fn contain(self, line: u64) -> bool {
        self.first.is_none_or(|first| first <= line) && self.last.is_none_or(|last| line <= last)
    }
}

impl FromStr for Lines {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "give the first and the last line, such as 3..26, 3.. or ..26";
        let end = |text: &str| match text.trim() {
            "" => Ok(None),
            text => text.parse().ok().filter(|&line: &u64| line > 0).map(Some).ok_or(FORM),
        };
        let (first, last) = text.split_once("..").ok_or(FORM)?;
        match (end(first)?, end(last)?) {
            (Some(first), Some(last)) if first > last => Err("the first line is after the last"),
            (first, last) => Ok(Self { first, last }),
        }
    }
}

/// Takes a value, and the line that it is on.
type Each<'a> = &'a mut dyn FnMut(Decimal, u64) -> Result<()>;

/// Gives each value of the text `input` to `each`, with its line, and says what was read.
pub fn read(
    input: impl Read,
    format: &Format,
    mut each: impl FnMut(Decimal, u64) -> Result<()>,
) -> Result<Report> {
    let (mut count, mut lines, mut kept) = (0, None, Vec::new());
    let mut report = read_in_order(input, format, &mut |mut value, line| {
        if let Some(step) = format.step.filter(|_| format.names.is_empty()) {
            value = value.round(step).map_err(|e| anyhow::anyhow!("line {line}: the value {e}"))?;
        }
        count += 1;
        lines.get_or_insert([line; 2])[1] = line;
        if format.reverse {
            kept.push((value, line));
            return Ok(());
        }
        each(value, line)
    })?;
    report.conclude(count, lines.context("it holds no values")?, format.reverse);
    kept.into_iter().rev().try_for_each(|(value, line)| each(value, line))?;
    Ok(report)
}

fn read_in_order(mut input: impl Read, format: &Format, each: Each) -> Result<Report> {
    let mut start = Vec::new();
    input.by_ref().take(SAMPLE as u64).read_to_end(&mut start)?;
    let input = BufReader::with_capacity(1 << 16, start.as_slice().chain(input));
    let sample = whole_lines(&start);
    if format.delimiter.is_none() && json::is_json(sample) {
        return json::read(input, format, each);
    }
    let dialect = Dialect::of(sample, format)?;
    let rows = Rows::new(input, dialect);
    match Layout::of(&dialect.rows_of(sample), dialect, format)? {
        Layout::Row { line, mark, report } => row::read(rows, line, mark, report, format, each),
        Layout::Table(table) => table.read(rows, each),
    }
}

/// The sample without its last line, if that is cut short and not the bulk of it.
fn whole_lines(sample: &[u8]) -> &[u8] {
    match sample.iter().rposition(|byte| b"\r\n".contains(byte)) {
        Some(end) if sample.len() == SAMPLE && end > SAMPLE / 2 => &sample[..end],
        _ => sample,
    }
}

/// The start of a user's text, fit for a message.
fn excerpt(text: &str) -> String {
    let shown = text.chars().take(48).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    shown.chain(text.chars().nth(48).map(|_| '…')).collect()
}
