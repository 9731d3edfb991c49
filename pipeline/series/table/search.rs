//! The search for the first row of a table's body.

use super::header::Header;
use super::labels::Labels;
use super::typical::Typical;
use crate::series::Format;
use crate::series::label::Likeness;
use crate::series::text::{Dialect, Row};

/// What the rows of the body are known by.
pub struct Search<'a> {
    rows: &'a [Row],
    pub typical: Typical<'a>,
    pub labels: Labels,
    /// The columns with values, without a first one that may be a counter.
    pub measures: Vec<usize>,
    format: &'a Format,
}

impl<'a> Search<'a> {
    pub fn new(rows: &'a [Row], typical: Typical<'a>, format: &'a Format) -> Self {
        let mut labels = Labels::of(&typical, format);
        let mut measures = typical.columns_with_values(format);
        match measures[..] {
            [only] => labels = labels.without(only),
            [0, ..] => measures.retain(|&place| place > 0),
            [] => measures = (0..typical.width).collect(),
            _ => {}
        }
        Self { rows, typical, labels, measures, format }
    }

    fn likeness(&self, row: &Row) -> Likeness {
        self.labels.read(row, self.format).likeness
    }

    fn has_value(&self, row: &Row) -> bool {
        self.measures.iter().any(|&place| self.format.is_meant_as_value(row.cell(place)))
    }

    fn has_number(&self, row: &Row) -> bool {
        self.measures.iter().any(|&place| self.format.is_value(row.cell(place)))
    }

    /// Whether `row` has a word for every column, as a header has.
    fn names_all(&self, row: &Row) -> bool {
        row.extent() >= self.typical.width.max(2) && !self.has_value(row)
    }

    /// The first row from `from` on that has a value and a label like the typical ones.
    pub fn first_with_value(&self, from: usize) -> usize {
        let fits = |row| self.has_number(row) && self.likeness(row) <= Likeness::Doubtful;
        let typical = self.rows.partition_point(|row| row.line < self.typical.rows[0].line);
        let start = self.end_of_preamble(from);
        (start..self.rows.len()).find(|&index| fits(&self.rows[index])).unwrap_or(typical)
    }

    /// The first row that names every column, if those with values above it are only a preamble
    /// such as `Meter:,12345`. Otherwise `from`.
    fn end_of_preamble(&self, from: usize) -> usize {
        let (width, last) = (self.typical.width, self.typical.rows[self.typical.rows.len() - 1]);
        let names_all = |row| self.names_all(row);
        let rows = &self.rows[from..];
        let Some(header) = rows.iter().take_while(|row| row.line < last.line).position(names_all)
        else {
            return from;
        };
        let is_preamble = |row: &Row| {
            let is_apart = rows[header].after_gap || row.cell(0).ends_with(':');
            !self.has_value(row) || row.width() != width || (is_apart && !self.labels.are_regular())
        };
        if width > 1 && rows[..header].iter().all(is_preamble) { from + header } else { from }
    }

    /// The start of the body that includes the row at `index`, and no row above `from`. A row whose
    /// value is missing or malformed belongs to it all the same.
    pub fn back_from(&self, index: usize, from: usize) -> usize {
        let outside = (from..index).rev().find(|&above| !self.belongs(above));
        outside.map_or(from, |above| above + 1)
    }

    /// Whether the row at `index`, just above one of the body, is of the body too.
    fn belongs(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let likeness = self.likeness(row);
        let is_over_gap = self.rows.get(index + 1).is_some_and(|below| below.after_gap);
        let is_title = index == 0 && is_over_gap && row.extent() == 1 && !self.has_value(row);
        let has_no_units = self.labels.are_regular() && row.cells().all(|cell| cell == "-");
        if likeness > Likeness::Doubtful || is_title || has_no_units {
            false
        } else if self.has_value(row) {
            true
        } else if likeness == Likeness::Same && self.labels.are_regular() {
            // Over the labels `a` and `b`, a header may well have `t`.
            let has_header = || self.rows[..index].iter().any(|above| self.names_all(above));
            !self.names_all(row) || row.first_text().contains(char::is_numeric) || has_header()
        } else {
            row.width() == self.typical.width
                && self.measures.iter().all(|&place| row.cell(place).is_empty())
        }
    }

    /// The header of a body that seems to begin at `start`, and where the body then begins.
    pub fn header_and_start(&self, start: usize, dialect: Dialect) -> (Option<usize>, usize) {
        let found = Header::find(&self.rows[..start], &self.typical, dialect);
        // In one column, a title and a header differ only in the gap below a title.
        let is_title = self.typical.width == 1 && self.rows.get(start).is_some_and(|r| r.after_gap);
        match (self.format.header, found.filter(|_| !is_title || self.format.header.is_none())) {
            (Some(true), None) if start < self.rows.len() => (Some(start), start + 1),
            (Some(false), Some(header)) => (None, header),
            (_, Some(header)) => (Some(header), self.start_under(header, start)),
            (_, None) => (None, start),
        }
    }

    /// The start of a body that seems to begin at `start`. Once there is a `header`, a row with a
    /// value is of the body even if its label is empty or written otherwise.
    pub fn start_under(&self, header: usize, start: usize) -> usize {
        let holds_value = |row| self.has_number(row) && self.likeness(row) == Likeness::Odd;
        (header + 1..start).find(|&index| holds_value(&self.rows[index])).unwrap_or(start)
    }

    /// Whether `row`, below the start of the body, may be of it.
    pub fn fits(&self, row: &Row) -> bool {
        let is_note = self.typical.width > 1 && row.width() == 1 && !self.has_value(row);
        self.format.lines.last.is_some() || (self.likeness(row) < Likeness::Foreign && !is_note)
    }
}
