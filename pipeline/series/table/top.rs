//! The top of a table: its header, and where its body starts.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

use super::labels::{Kind, Labels, most, stem};
use super::time::Time;
use crate::series::cells::Cells;
use crate::series::cells::is_number;
use crate::series::options::Options;
use crate::series::rows::{Dialect, Row};
use crate::series::words::{self, is_prose, same_name};

/// The numbers that may be years, and so the names of columns.
const YEARS: RangeInclusive<u32> = 1900..=2100;

pub fn is_year(text: &str) -> bool {
    text.parse().is_ok_and(|year| YEARS.contains(&year))
}

/// A table, as far as a sample shows it. Rows are known by their place in the sample.
pub struct Top<'a> {
    pub rows: &'a [Row],
    pub header: Option<usize>,
    /// The name of each column, which may be empty.
    pub names: Vec<String>,
    pub start: usize,
    /// The largest group of rows with values, one width and one sort of first cell.
    pub typical: Vec<&'a Row>,
    /// The columns in which most of those have a value, without a first one that may be a counter.
    measures: Vec<usize>,
    pub labels: Labels,
    cells: &'a Cells<'a>,
    pub dialect: Dialect,
}

impl<'a> Top<'a> {
    /// A table that is all body, from the row at `start` on.
    pub fn below(rows: &'a [Row], start: usize, dialect: Dialect, cells: &'a Cells) -> Self {
        let typical = typical(&rows[start.min(rows.len() - 1)..], cells);
        let width = typical[0].width();
        let holds_values = |&place: &usize| !most(&typical, |row| !cells.is_meant(row.cell(place)));
        let mut measures: Vec<usize> = (0..width).filter(holds_values).collect();
        match measures[..] {
            [0, _, ..] => measures.retain(|&place| place > 0),
            [] => measures.push(width - 1),
            _ => {}
        }
        let labels =
            Labels::of(&typical, (0..width).filter(|place| measures.binary_search(place).is_err()));
        let names = vec![String::new(); width];
        Self { rows, header: None, names, start, typical, measures, labels, cells, dialect }
    }

    /// Finds the body among `rows`, and the header unless its place is `known`.
    pub fn find(
        rows: &'a [Row],
        known: Option<usize>,
        dialect: Dialect,
        cells: &'a Cells,
        options: &Options,
    ) -> Self {
        let from = known.map_or(0, |header| header + 1);
        let asked = options.lines.first.map(|first| rows.partition_point(|row| row.line < first));
        let mut top = Self::below(rows, asked.unwrap_or(0).max(from), dialect, cells);
        top.start = asked.unwrap_or_else(|| top.first_with_value(from)).max(from);
        while top.start > from && top.belongs(top.start - 1) {
            top.start -= 1;
        }
        top.header = known.or_else(|| top.find_header());
        // In one column, a title and a header differ only in the blank line below a title.
        let is_title = top.names.len() == 1 && rows.get(top.start).is_some_and(|row| row.is_apart);
        match top.header.filter(|&header| !is_title && !rows[header].is_comment()) {
            None if options.header
                && top.start < rows.len()
                && (is_title || top.header.is_none()) =>
            {
                (top.header, top.start) = (Some(top.start), top.start + 1);
            }
            Some(header) if options.no_header => (top.header, top.start) = (None, header),
            _ if options.no_header => top.header = None,
            _ => {}
        }
        if let Some(header) = top.header {
            top.names = top.names_in(&rows[header]);
            top.start = (header + 1..top.start)
                .find(|&index| top.is_no_units(&rows[index]))
                .unwrap_or(top.start);
        }
        top.start = top.start.max(asked.unwrap_or(0));
        top
    }

    fn has(&self, row: &Row, fits: fn(&Cells<'a>, &str) -> bool) -> bool {
        !row.is_comment() && self.measures.iter().any(|&place| fits(self.cells, row.cell(place)))
    }

    fn has_fitting_label(&self, row: &Row) -> bool {
        match self.labels.kind {
            Kind::None => true,
            Kind::Free => !self.labels.are_empty(row),
            _ => self.labels.fit(row),
        }
    }

    /// Whether `row` has a word for every column, as a header has.
    fn names_all(&self, row: &Row) -> bool {
        row.extent() >= self.names.len().max(2) && !self.has(row, Cells::is_meant)
    }

    /// The first row from `from` on with a value and a label like the typical ones. Rows such as
    /// `Meter:,12345` are passed over, if a header follows them.
    fn first_with_value(&self, from: usize) -> usize {
        let rows = &self.rows[from..];
        let is_above_last =
            |&at: &usize| self.typical.last().is_some_and(|last| rows[at].line < last.line);
        let header =
            rows.iter().position(|row| self.names_all(row)).filter(is_above_last).unwrap_or(0);
        let is_preamble = |row: &Row| {
            let is_apart = rows[header].is_apart || row.cell(0).ends_with(':');
            !self.has(row, Cells::is_meant)
                || row.width() != self.names.len()
                || (is_apart && !self.labels.are_regular())
        };
        let from = if rows[..header].iter().all(is_preamble) { from + header } else { from };
        let fits = |row| self.has(row, Cells::is_value) && self.has_fitting_label(row);
        let typical = self.rows.partition_point(|row| row.line < self.typical[0].line);
        (from..self.rows.len()).find(|&index| fits(&self.rows[index])).unwrap_or(typical)
    }

    /// Whether the row at `index`, just above one of the body, is of the body too. It may be, though
    /// its value is missing or malformed.
    fn belongs(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let is_title =
            row.extent() == 1 && self.rows.get(index + 1).is_some_and(|next| next.is_apart);
        let is_empty = || self.measures.iter().all(|&place| row.cell(place).is_empty());
        // Over the labels `a` and `b`, a header may well have `t`.
        let is_no_header = || {
            row.first_text().contains(char::is_numeric)
                || self.rows[..index].iter().any(|above| self.names_all(above))
        };
        let is_spoilt = || match self.labels.are_regular() {
            true => !self.names_all(row) || is_no_header(),
            false => is_empty(),
        };
        self.has_fitting_label(row)
            && (self.has(row, Cells::is_meant)
                || (row.width() == self.names.len() && !is_title && is_spoilt()))
    }

    /// Whether `row`, under the header, is of the body however it is labelled, and gives no units.
    fn is_no_units(&self, row: &Row) -> bool {
        let text = row.cell(self.measures[0]);
        let has_label = self.labels.cells(row).any(|label| !label.is_empty());
        let is_spoilt = has_label && self.measures.len() == 1 && !text.starts_with(['[', '(']);
        self.has(row, Cells::is_value)
            || (is_spoilt && !self.labels.are_regular() && !row.is_comment())
    }

    /// The header among the rows above the body. Of the rows with no value that stand together, it is
    /// the first with the most names, since others may give units.
    fn find_header(&self) -> Option<usize> {
        let (width, last) = (self.names.len(), self.start.checked_sub(1)?);
        let names = |index: usize| self.names_in(&self.rows[index]);
        if self.rows[last].is_comment() {
            return Some(last)
                .filter(|_| names(last).len() == width && !self.rows[last].cells().any(is_number));
        }
        let has_years = |row: &Row| self.measures.iter().any(|&place| is_year(row.cell(place)));
        let is_wordy = |&index: &usize| !self.has(&self.rows[index], Cells::is_value);
        if width == 1 || (has_years(&self.rows[last]) && !has_years(self.typical[0])) {
            return Some(last);
        }
        let is_title = |&index: &usize| {
            let row = &self.rows[index];
            let is_one_name = row.text.starts_with('"') || !row.cell(0).contains(' ');
            let is_short = row.width() == 1 || (row.extent() == 1 && self.typical[0].extent() > 1);
            row.is_comment() || (is_short && !(is_one_name && self.lacks_first_name(row)))
        };
        let merit = |&index: &usize| {
            // The column of labels often has no name.
            let names = names(index);
            let named = names.iter().skip(1).filter(|name| !name.is_empty()).count();
            (named.min(width - 1), names.len() == width, !is_prose(&names[0]))
        };
        let first = self.rows[..=last].iter().rposition(|row| row.is_apart).unwrap_or(0);
        let upwards = (first..=last).rev().filter(|index| !is_title(index));
        let wordy = upwards.clone().skip_while(|index| !is_wordy(index)).take_while(is_wordy);
        let is_whole = |index: &usize| is_wordy(&last) || names(*index).len() == width;
        wordy.max_by_key(merit).filter(is_whole).or(upwards.max_by_key(merit))
    }

    /// The names in `header`, which numpy and gnuplot write as a comment.
    fn names_in(&self, header: &Row) -> Vec<String> {
        let mut names: Vec<String> = header.cells().map(String::from).collect();
        if names[0] == "#" && self.dialect.is_spaced() && names.len() > 1 {
            names.remove(0);
        } else if header.is_comment() {
            names[0] = names[0].trim_start_matches(['#', ' ']).into();
        } else if self.lacks_first_name(header) {
            names.insert(0, String::new());
        }
        names
    }

    /// Whether `header` has no cell over the first column. R's `write.table` and a printed data frame
    /// have none over the row names, and a date and a time with a space between them share one.
    fn lacks_first_name(&self, header: &Row) -> bool {
        let (first, is_spaced) = (self.typical[0], self.dialect.is_spaced());
        let counts =
            || (1..).zip(&self.typical).all(|(number, row)| row.cell(0).parse() == Ok(number));
        let may_count =
            (is_spaced || self.dialect == Dialect::Delimited(b'\t')) && self.typical.len() > 1;
        header.width() + 1 == first.width()
            && self.typical.iter().any(|row| row.extent() == row.width())
            && ((header.text.starts_with('"') && first.text.starts_with('"'))
                || (is_spaced && header.text.starts_with(' ') && !first.text.starts_with(' '))
                || (is_spaced && self.labels.places.starts_with(&[0, 1]))
                || (may_count && counts()))
    }

    /// The place of the row that names a column `wanted`. A title may repeat the name, so it is the
    /// last such row before the first value under it.
    pub fn header_with(&self, wanted: &str, options: &Options) -> Result<Option<usize>> {
        ensure!(
            !options.no_header,
            "with `--no-header`, give the number of a column, not `{wanted}`"
        );
        let mut found: Option<(usize, usize)> = None;
        for (index, row) in self.rows.iter().enumerate() {
            let has_value = found.is_some_and(|(_, place)| {
                !row.is_comment() && self.cells.is_meant(row.cell(place))
            });
            let is_in_body = index > self.start && (found.is_some() || is_number(wanted));
            if options.lines.first.map_or(has_value || is_in_body, |first| row.line >= first) {
                break;
            }
            let is_wanted = |cell: &str| same_name(cell.strip_prefix("# ").unwrap_or(cell), wanted);
            found = row.cells().position(is_wanted).map(|place| (index, place)).or(found);
        }
        Ok(found.map(|(index, _)| index))
    }
}

/// The largest group of `rows` with values, one width and one sort of first cell; or else the last row.
fn typical<'a>(rows: &'a [Row], cells: &Cells) -> Vec<&'a Row> {
    let mut groups: BTreeMap<_, Vec<&Row>> = BTreeMap::new();
    for row in rows.iter().filter(|row| cells.are_in(row)) {
        let label = row.cell(0);
        let is_time = Time::is_in(label);
        let has_number = stem(label).is_some_and(|stem| is_time || stem.is_empty());
        let may_be_summary = !is_time && words::summary(label).is_some();
        groups.entry((has_number, is_time, !may_be_summary, row.width())).or_default().push(row);
    }
    // Titles and summaries seldom have times or numbers for labels, least of all several.
    let weight =
        |(sort, rows): &((bool, bool, bool, usize), Vec<&Row>)| match (sort.0, sort.1, sort.2) {
            (true, ..) if rows.len() > 1 => 16 * rows.len(),
            (true, ..) | (_, true, _) => 6 * rows.len(),
            (.., true) => 4 * rows.len(),
            _ => rows.len(),
        };
    groups
        .into_iter()
        .max_by_key(weight)
        .map_or_else(|| vec![&rows[rows.len() - 1]], |(_, rows)| rows)
}
