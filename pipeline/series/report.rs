//! What a reader tells the user: what it read, what it left out, and what it doubts.

use std::fmt;

use super::text::Row;
use crate::names::count;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Such as "the column `load`".
    pub(super) source: String,
    summary: String,
    notes: Vec<String>,
}

/// Rows in a row that are no part of the series.
#[derive(Clone, Debug)]
pub(super) struct LeftOut {
    pub first: u64,
    pub last: u64,
    /// The start of the first of them.
    pub text: String,
}

impl LeftOut {
    pub fn of(row: &Row) -> Self {
        Self { first: row.line, last: row.line, text: row.excerpt() }
    }
}

impl Report {
    pub(super) fn note(&mut self, text: String) {
        self.notes.push(text);
    }

    pub(super) fn warn(&mut self, text: impl fmt::Display) {
        self.note(format!("warning: {text}"));
    }

    /// Notes `rows`, which stand at `place`, such as "below the values".
    pub(super) fn left_out(&mut self, rows: LeftOut, place: &str) {
        let more = if rows.first == rows.last { "" } else { " ..." };
        let lines = lines([rows.first, rows.last]);
        self.note(format!("Left out {lines}, {place}: `{}`{more}", rows.text));
    }

    pub(super) fn left_out_all(&mut self, rows: &[Row], place: &str) {
        if let (Some(first), Some(last)) = (rows.first(), rows.last()) {
            self.left_out(LeftOut { last: last.line, ..LeftOut::of(first) }, place);
        }
    }

    pub(super) fn conclude(&mut self, values: u64, span: [u64; 2], reversed: bool) {
        let (values, order) = (count(values, "value"), if reversed { ", in reverse" } else { "" });
        self.summary = format!("Read {values} from {}, {}{order}.", self.source, lines(span));
    }
}

fn lines([first, last]: [u64; 2]) -> String {
    if first == last { format!("line {first}") } else { format!("lines {first} to {last}") }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary)?;
        self.notes.iter().try_for_each(|note| write!(f, "\n{note}"))
    }
}
