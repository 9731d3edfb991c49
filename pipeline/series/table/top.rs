//! The top of a table: where its body starts, and what stands above that.

use std::ops::RangeInclusive;

use anyhow::{Result, bail, ensure};

use super::header::Header;
use super::labels::Labels;
use super::typical::Typical;
use crate::series::label::Likeness;
use crate::series::number::is_number;
use crate::series::text::{Dialect, Row};
use crate::series::{Format, Report, excerpt};

/// The numbers that may be years, and so the names of columns.
const YEARS: RangeInclusive<u32> = 1900..=2100;

/// A table, as far as a sample shows it.
pub struct Top<'a> {
    pub header: Option<Header>,
    /// Whether the user's options chose the header.
    is_told: bool,
    /// The place of the first row of the body among the rows, and its line.
    start: usize,
    pub first_line: u64,
    /// The rows from there on whose labels fit. The first is always among them.
    pub body: Vec<&'a Row>,
    /// The number of columns.
    pub width: usize,
    pub labels: Labels,
    /// The columns with values, without a first one that may be a counter.
    measures: Vec<usize>,
}

/// What the rows of the body are known by.
struct Search<'a> {
    rows: &'a [Row],
    typical: Typical<'a>,
    labels: Labels,
    measures: Vec<usize>,
    format: &'a Format,
}

impl<'a> Top<'a> {
    /// Finds the body among `rows`, below the header if the place of that is `known`.
    pub fn find(
        rows: &'a [Row],
        known: Option<usize>,
        dialect: Dialect,
        format: &'a Format,
    ) -> Result<Self> {
        let from = known.map_or(0, |header| header + 1);
        let asked = format.lines.first.map(|first| rows.partition_point(|row| row.line < first));
        let typical = Typical::among(&rows[asked.unwrap_or(0).max(from)..], format);
        let Some(typical) = typical.or_else(|| Typical::among(&rows[from..], format)) else {
            return Ok(Self::with_no_values(rows, known, dialect));
        };
        let search = Search::new(rows, typical, format);
        let mut start = match asked {
            Some(asked) => search.back_from(asked.max(from), from),
            None => search.back_from(search.first_with_value(from), from),
        };
        let mut header = known.or_else(|| Header::find(&rows[..start], &search.typical, dialect));
        // In one column, a title and a header differ only in the gap below a title.
        let is_apart =
            search.typical.width == 1 && rows.get(start).is_some_and(|row| row.after_gap);
        match (format.header, header) {
            (Some(true), _)
                if known.is_none() && start < rows.len() && (header.is_none() || is_apart) =>
            {
                (header, start) = (Some(start), start + 1);
            }
            (Some(false), Some(index)) => {
                ensure!(known.is_none(), "with `--no-header`, give `--column` a number");
                (header, start) = (None, if is_apart { start } else { index });
            }
            (_, Some(index)) => {
                start =
                    (index + 1..start).find(|&i| search.is_unlabelled_value(i)).unwrap_or(start);
            }
            _ => {}
        }
        let header = header.map(|index| Header::at(index, rows, Some(&search.typical), dialect));
        let is_told = known.is_some() || format.header.is_some();
        Ok(search.top(header, is_told, start.max(asked.unwrap_or(0))))
    }

    /// The last row stands for the body, so that the error is about what it holds.
    fn with_no_values(rows: &'a [Row], known: Option<usize>, dialect: Dialect) -> Self {
        let last = rows.len() - 1;
        let header = known.or((rows[last].width() > 1).then_some(0));
        let start = header.map_or(last, |index| index + 1);
        Self {
            header: header.map(|index| Header::at(index, rows, None, dialect)),
            is_told: true,
            start,
            first_line: rows.get(start).map_or(rows[last].line + 1, |row| row.line),
            body: rows[start..].iter().collect(),
            width: rows[header.unwrap_or(last)].width(),
            labels: Labels::default(),
            measures: Vec::new(),
        }
    }

    pub fn name(&self, place: usize) -> Option<&str> {
        self.header.as_ref()?.names.get(place).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// Whether the series runs along one row, and not down a column.
    pub fn is_single_row(&self, format: &Format) -> bool {
        let [row] = self.body[..] else { return false };
        let has_names = self.header.as_ref().is_some_and(|h| h.names.len() >= row.extent());
        let is_labelled = !format.is_meant_as_value(row.first_text()) && self.measures.len() == 1;
        format.column.is_none() && row.width() > 1 && !has_names && !is_labelled
    }

    /// Notes the rows above the body, other than the header.
    pub fn report(&self, rows: &[Row], format: &Format, report: &mut Report) {
        match self.header.as_ref().filter(|_| !self.is_single_row(format)) {
            Some(header) => {
                report.left_out_all(&rows[..header.index], "above the header");
                report.left_out_all(&rows[header.index + 1..self.start], "under the header");
            }
            None => report.left_out_all(&rows[..self.start], "above the values"),
        }
    }

    /// Stops, or warns, if the series in the column at `place` may as well start on another line.
    pub fn check(
        &self,
        rows: &[Row],
        place: usize,
        format: &Format,
        report: &mut Report,
    ) -> Result<()> {
        if format.lines.first.is_some() {
            return Ok(());
        }
        let Some(header) = &self.header else {
            if format.header.is_none() && self.may_start_with_header(place) {
                report.warn(format_args!(
                    "line {} is read as a value; if it is the header, give `--header`",
                    self.first_line
                ));
            }
            return Ok(());
        };
        let (line, name) = (header.line, self.name(place).unwrap_or_default());
        if !self.is_told && format.is_value(name) {
            report.note(format!(
                "Line {line} is taken for the header; if it holds a value, give `--no-header`."
            ));
        } else if !self.is_told && self.width == 1 {
            let is_under_text = header.index > 0 && !rows[header.index].after_gap;
            let is_numeric = name.contains(char::is_numeric) && !name.contains(char::is_alphabetic);
            ensure!(
                !(is_numeric || (is_under_text && name.split(' ').any(is_number))),
                "line {line}: `{}` is not a number; if it is the header, give `--header`",
                excerpt(name)
            );
        }
        if let Some(row) =
            rows[header.index + 1..self.start].iter().find(|r| self.may_be_spoilt(r, place))
        {
            bail!(
                "line {}: `{}` is not a value; if the series starts below it, give `--lines {}..`",
                row.line,
                excerpt(row.cell(place)),
                self.first_line
            );
        }
        Ok(())
    }

    /// Whether `row`, under the header, may be a row of the body with a bad value, and not units.
    fn may_be_spoilt(&self, row: &Row, place: usize) -> bool {
        let (cell, labels) = (row.cell(place), self.labels.clone().without(place));
        let has_label = row.cells().filter(|cell| !cell.is_empty()).count() > 1;
        let is_unit = cell.starts_with(['[', '(']) || self.measures.len() > 1;
        let is_like_body = if self.width == 1 { cell.split(' ').any(is_number) } else { has_label };
        !labels.are_regular() && !is_unit && is_like_body
    }

    /// Whether the first row may be a header with a number for a name, as in `Region,2023`.
    fn may_start_with_header(&self, place: usize) -> bool {
        let is_year = |row: &Row| row.cell(place).parse().is_ok_and(|year| YEARS.contains(&year));
        let has_no_more_years = || !self.body[1..].iter().any(|row| is_year(row));
        let has_free_labels = self.width > 1 && place > 0 && !self.labels.are_regular();
        self.body.len() > 1 && (has_free_labels || (is_year(self.body[0]) && has_no_more_years()))
    }
}

impl<'a> Search<'a> {
    fn new(rows: &'a [Row], typical: Typical<'a>, format: &'a Format) -> Self {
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
    fn first_with_value(&self, from: usize) -> usize {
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
    fn back_from(&self, index: usize, from: usize) -> usize {
        let outside = (from..index).rev().find(|&above| !self.belongs(above));
        outside.map_or(from, |above| above + 1)
    }

    /// Whether the row at `index`, just above one of the body, is of the body too.
    fn belongs(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let likeness = self.likeness(row);
        let is_over_gap = self.rows.get(index + 1).is_some_and(|below| below.after_gap);
        if likeness > Likeness::Doubtful
            || (index == 0 && is_over_gap && row.extent() == 1 && !self.has_value(row))
        {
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

    /// Whether the row at `index` has a value, with a label that is empty or written otherwise.
    fn is_unlabelled_value(&self, index: usize) -> bool {
        let row = &self.rows[index];
        self.has_number(row) && self.likeness(row) == Likeness::Odd
    }

    fn top(self, header: Option<Header>, is_told: bool, start: usize) -> Top<'a> {
        let rows = self.rows;
        let is_asked = self.format.lines.last.is_some();
        let fits = |row: &&Row| {
            let is_note = self.typical.width > 1 && row.width() == 1 && !self.has_value(row);
            is_asked || (self.likeness(row) < Likeness::Foreign && !is_note)
        };
        let mut rest = rows[start..].iter();
        let mut body: Vec<&Row> = rest.next().into_iter().chain(rest.filter(fits)).collect();
        let after_sample = self.format.lines.first.unwrap_or(rows[rows.len() - 1].line + 1);
        let first_line = body.first().map_or(after_sample, |row| row.line);
        if body.is_empty() {
            body = self.typical.rows.clone();
        }
        let width = match &header {
            Some(header) => header.names.len(),
            None => body[0].width().max(self.typical.width),
        };
        let Self { labels, measures, .. } = self;
        Top { header, is_told, start, first_line, body, width, labels, measures }
    }
}
