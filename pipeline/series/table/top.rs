//! The top of a table: where its body starts, and what stands above that.

use std::ops::RangeInclusive;

use anyhow::{Result, bail, ensure};

use super::header::Header;
use super::labels::Labels;
use super::search::Search;
use super::typical::Typical;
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
        let within = asked.map_or_else(|| search.first_with_value(from), |asked| asked.max(from));
        let start = search.back_from(within, from);
        let (header, start) = match known {
            Some(_) if format.header == Some(false) => {
                bail!("with `--no-header`, give `--column` a number")
            }
            Some(header) => (known, search.start_under(header, start)),
            None => search.header_and_start(start, dialect),
        };
        let header = header.map(|index| Header::at(index, rows, Some(&search.typical), dialect));
        let is_told = known.is_some() || format.header.is_some();
        let start = start.max(asked.unwrap_or(0));

        let mut rest = rows[start..].iter();
        let mut body: Vec<&Row> = rest.next().into_iter().collect();
        body.extend(rest.filter(|row| search.fits(row)));
        let after_sample = format.lines.first.unwrap_or(rows[rows.len() - 1].line + 1);
        let first_line = body.first().map_or(after_sample, |row| row.line);
        let Search { typical, labels, measures, .. } = search;
        let body = if body.is_empty() { typical.rows } else { body };
        let width = header.as_ref().map_or(body[0].width().max(typical.width), |h| h.names.len());
        Ok(Self { header, is_told, start, first_line, body, width, labels, measures })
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

    /// The labels of the series in the column at `place`. Beside `run_2`, `run_1` is another series.
    pub fn labels_beside(&self, place: usize) -> Labels {
        let stem = |place| self.name(place).map(|name| name.trim_end_matches(char::is_numeric));
        let is_sibling = stem(0).is_some() && stem(0) == stem(place) && self.labels.are_numbers();
        self.labels.clone().without(place).without(if is_sibling { 0 } else { place })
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
        let under = &rows[header.index + 1..self.start];
        let has_names = !self.labels.are_times() && !self.labels.are_numbers();
        if let Some(row) = under.iter().find(|row| has_names && format.is_value(row.cell(place))) {
            bail!(
                "line {0}: `{1}` is unlike the rows below; give `--lines {0}..` if it holds a value, and \
         `--lines {2}..` if not",
                row.line,
                row.excerpt(),
                self.first_line
            );
        }
        if let Some(row) = under.iter().find(|row| self.may_be_spoilt(row, place)) {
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
        let (cell, labels) = (row.cell(place), self.labels_beside(place));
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
