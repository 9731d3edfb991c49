//! A table as a sample of its rows shows it: its header, and where its body starts.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use super::labels::{Kind, Labels, most, stem};
use super::time::{Time, is_year};
use crate::series::cells::{Cells, is_number};
use crate::series::options::Options;
use crate::series::rows::{Dialect, Row};
use crate::series::words::{self, is_prose, same_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Table,
    OneRow,
    Json,
}

/// Rows are known by their place in the sample.
pub struct Top<'a> {
    pub rows: &'a [Row],
    pub dialect: Dialect,
    pub options: &'a Options,
    pub cells: Cells<'a>,
    pub shape: Shape,
    pub header: Option<usize>,
    /// The name of each column, which may be empty.
    pub names: Vec<String>,
    pub start: usize,
    /// The largest group of rows with values, one width and one sort of first cell.
    pub typical: Vec<&'a Row>,
    /// The columns in which most of those have a value, without a first one that may be a counter.
    measures: Vec<usize>,
    pub labels: Labels,
}

impl<'a> Top<'a> {
    /// The list in JSON that starts with `rows`, whose fields have these `names`.
    pub fn of_json(rows: &'a [Row], names: Vec<String>, options: &'a Options) -> Self {
        Self { names, shape: Shape::Json, ..Self::below(rows, 0, Dialect::Whole, options) }
    }

    /// The table in a text that starts with `rows`.
    pub fn of_text(rows: &'a [Row], dialect: Dialect, options: &'a Options) -> Result<Self> {
        let rows = &rows[..rows.partition_point(|row| !options.lines.end_before(row.line))];
        ensure!(!rows.is_empty(), "it holds no values");
        let mut top = Self::find(rows, None, dialect, options);
        let mut named = options.column.iter().chain(options.conditions.iter().map(|c| &c.0));
        if let Some(name) = named.find(|name| top.numbered(name).is_none()) {
            ensure!(!options.no_header, "with `--no-header`, give a number in place of `{name}`");
            top = Self::find(rows, top.header_with(name), dialect, options);
        }
        ensure!(top.start < rows.len() || options.lines.first.is_some(), "it holds no values");
        if let [row] = top.body()[..] {
            let values = row.cells().filter(|cell| top.cells.is_meant(cell)).count();
            let is_series = top.cells.is_meant(row.first_text()) || (values > 1 && !options.across);
            let is_named = top.header.is_some() && top.names.len() >= row.extent();
            if is_series && row.width() > 1 && !is_named && options.column.is_none() {
                (top.shape, top.header) = (Shape::OneRow, None);
            }
        }
        Ok(top)
    }

    /// The rows of the sample that may be of the body. There is at least one.
    pub fn body(&self) -> Vec<&'a Row> {
        let fits = |row: &&Row| match self.labels.are_regular() {
            true => self.labels.instant(row).is_some(),
            false => self.has_value(row) || row.width() == self.names.len(),
        };
        let Some((first, rest)) = self.rows[self.start..].split_first() else {
            return self.typical.clone();
        };
        [first]
            .into_iter()
            .chain(rest.iter().filter(|row| !row.is_comment()).filter(fits))
            .collect()
    }

    /// The place of the column that `wanted` gives by its number, if it does.
    pub fn numbered(&self, wanted: &str) -> Option<usize> {
        wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.names.len())
    }

    /// A table with no header, whose typical rows are among those from `start` on.
    fn below(rows: &'a [Row], start: usize, dialect: Dialect, options: &'a Options) -> Self {
        let cells = Cells::new(options, rows);
        let typical = typical(&rows[start.min(rows.len() - 1)..], &cells);
        let width = typical[0].width();
        let has_values = |&at: &usize| !most(&typical, |row| !cells.is_meant(row.cell(at)));
        let mut measures: Vec<usize> = (0..width).filter(has_values).collect();
        match measures[..] {
            [0, _, ..] => measures.retain(|&place| place > 0),
            [] => measures.push(width - 1),
            _ => {}
        }
        let labels = Labels::of(&typical, |place| !measures.contains(&place));
        let (shape, header, names) = (Shape::Table, None, vec![String::new(); width]);
        Self {
            rows,
            dialect,
            options,
            cells,
            shape,
            header,
            names,
            start,
            typical,
            measures,
            labels,
        }
    }

    /// Finds the body among `rows`, and the header unless its place is `known`.
    fn find(rows: &'a [Row], known: Option<usize>, dialect: Dialect, options: &'a Options) -> Self {
        let from = known.map_or(0, |header| header + 1);
        let asked = options.lines.first.map(|first| rows.partition_point(|row| row.line < first));
        let mut top = Self::below(rows, asked.unwrap_or(0).max(from), dialect, options);
        top.start = asked.unwrap_or_else(|| top.first_with_value(from)).max(from);
        while top.start > from && top.belongs(top.start - 1) {
            top.start -= 1;
        }
        top.header = known.or_else(|| top.find_header());
        // In one column, a title and a header differ only in the blank line below a title.
        let is_title = top.names.len() == 1 && rows.get(top.start).is_some_and(|row| row.is_apart);
        if options.header && top.start < rows.len() && (is_title || top.header.is_none()) {
            (top.header, top.start) = (Some(top.start), top.start + 1);
        } else if let Some(header) = top.header.take_if(|_| options.no_header) {
            top.start = if is_title || rows[header].is_comment() { top.start } else { header };
        }
        if let Some(header) = top.header {
            top.names = top.names_in(&rows[header]);
            let mut under = header + 1..top.start;
            top.start = under.find(|&at| top.gives_no_units(&rows[at])).unwrap_or(top.start);
        }
        top.start = top.start.max(asked.unwrap_or(0));
        top
    }

    fn measured(&self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        self.measures.iter().map(|&place| row.cell(place)).filter(|_| !row.is_comment())
    }

    fn has_value(&self, row: &'a Row) -> bool {
        self.measured(row).any(|cell| self.cells.is_value(cell))
    }

    /// Whether `row` has a value, though perhaps a missing one or one with a unit.
    fn may_have_value(&self, row: &'a Row) -> bool {
        self.measured(row).any(|cell| self.cells.is_meant(cell))
    }

    fn has_fitting_label(&self, row: &Row) -> bool {
        let is_free = self.labels.kind == Kind::Free && !self.labels.are_empty(row);
        self.labels.kind == Kind::None || is_free || self.labels.fit(row)
    }

    /// Whether `row` has a word for every column, as a header has.
    fn names_all(&self, row: &'a Row) -> bool {
        row.extent() >= self.names.len().max(2) && !self.may_have_value(row)
    }

    /// The first row from `from` on with a value and a label like the typical ones. Rows such as
    /// `Meter:,12345` are passed over, if a header follows them.
    fn first_with_value(&self, from: usize) -> usize {
        let place_of = |row: &Row| self.rows.partition_point(|other| other.line < row.line);
        let last = place_of(self.typical[self.typical.len() - 1]);
        let header = (from..last).find(|&at| self.names_all(&self.rows[at])).unwrap_or(from);
        let is_data = |row: &'a Row| {
            let is_apart = self.rows[header].is_apart || row.cell(0).ends_with(':');
            let is_preamble = is_apart && !self.labels.are_regular();
            self.may_have_value(row) && row.width() == self.names.len() && !is_preamble
        };
        let from = if self.rows[from..header].iter().any(is_data) { from } else { header };
        let fits = |row| self.has_value(row) && self.has_fitting_label(row);
        let found = self.rows[from..].iter().find(|&row| fits(row));
        place_of(found.unwrap_or(self.typical[0]))
    }

    /// Whether the row at `index`, just above one of the body, is of the body too. It may be, though
    /// its value is missing or malformed.
    fn belongs(&self, index: usize) -> bool {
        let (row, next) = (&self.rows[index], self.rows.get(index + 1));
        let is_title = row.extent() == 1 && next.is_some_and(|next| next.is_apart);
        // Over the labels `a` and `b`, a header may well have `t`.
        let may_be_header = self.names_all(row)
            && !row.first_text().contains(char::is_numeric)
            && !self.rows[..index].iter().any(|above| self.names_all(above));
        let is_empty = !row.is_comment() && self.measured(row).all(str::is_empty);
        let is_spoilt = if self.labels.are_regular() { !may_be_header } else { is_empty };
        let is_whole = row.width() == self.names.len() && !is_title;
        self.has_fitting_label(row) && (self.may_have_value(row) || (is_whole && is_spoilt))
    }

    /// Whether `row`, under the header, is of the body however it is labelled.
    fn gives_no_units(&self, row: &'a Row) -> bool {
        let has_name = self.labels.kind == Kind::Free && !self.labels.are_empty(row);
        let is_word = self.measured(row).any(|cell| !cell.starts_with(['[', '(']));
        self.has_value(row) || (has_name && is_word && self.measures.len() == 1)
    }

    /// The header among the rows above the body. Of the rows with no value that stand together, it is
    /// the first with the most names, since others may give units.
    fn find_header(&self) -> Option<usize> {
        let (rows, width, last) = (self.rows, self.names.len(), self.start.checked_sub(1)?);
        let is_whole = |at: &usize| self.names_in(&rows[*at]).len() == width;
        let has_year = |row| self.measured(row).any(is_year);
        if rows[last].is_comment() {
            return Some(last).filter(|at| is_whole(at) && !rows[last].cells().any(is_number));
        } else if width == 1 || (has_year(&rows[last]) && !has_year(self.typical[0])) {
            return Some(last);
        }
        let is_title = |row: &Row| {
            let is_one_name = row.text.starts_with('"') || !row.cell(0).contains(' ');
            let is_short = row.width() == 1 || (row.extent() == 1 && self.typical[0].extent() > 1);
            row.is_comment() || (is_short && !(is_one_name && self.lacks_first_name(row)))
        };
        let merit = |at: &usize| {
            // The column of labels often has no name.
            let names = self.names_in(&rows[*at]);
            let named = names.iter().skip(1).filter(|name| !name.is_empty()).count();
            (named.min(width - 1), is_whole(at), !is_prose(&names[0]))
        };
        let first = rows[..=last].iter().rposition(|row| row.is_apart).unwrap_or(0);
        let upwards = (first..=last).rev().filter(|&at| !is_title(&rows[at]));
        let is_wordy = |at: &usize| !self.has_value(&rows[*at]);
        let wordy = upwards.clone().skip_while(|at| !is_wordy(at)).take_while(is_wordy);
        let best = wordy.max_by_key(merit).filter(|at| is_wordy(&last) || is_whole(at));
        best.or(upwards.max_by_key(merit))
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
        let (first, rows) = (self.typical[0], &self.typical);
        let are_quoted = header.text.starts_with('"') && first.text.starts_with('"');
        let is_indented = header.text.starts_with(' ') && !first.text.starts_with(' ');
        let is_shared = self.labels.places.starts_with(&[0, 1]);
        let counts =
            || rows.len() > 1 && (1..).zip(rows).all(|(n, row)| row.cell(0).parse() == Ok(n));
        let is_shown = || match self.dialect {
            Dialect::Spaces | Dialect::Aligned => is_indented || is_shared || counts(),
            dialect => dialect == Dialect::Delimited(b'\t') && counts(),
        };
        let is_short = header.width() + 1 == first.width();
        is_short && rows.iter().any(|row| row.extent() == row.width()) && (are_quoted || is_shown())
    }

    /// The place of the row that names a column `wanted`. A title may repeat the name, so it is the
    /// last such row above the body, or else the first in what seemed to be the body.
    fn header_with(&self, wanted: &str) -> Option<usize> {
        let is_wanted = |cell: &str| same_name(cell.strip_prefix("# ").unwrap_or(cell), wanted);
        let names_it = |at: &usize| self.rows[*at].cells().any(is_wanted);
        let end = if is_number(wanted) { self.start + 1 } else { self.rows.len() };
        (0..self.start).rfind(names_it).or((self.start..end.min(self.rows.len())).find(names_it))
    }
}

/// The largest group of `rows` with values, one width and one sort of first cell; or else the last row.
fn typical<'a>(rows: &'a [Row], cells: &Cells) -> Vec<&'a Row> {
    // Titles and summaries seldom have times or numbers for labels, least of all several.
    const WEIGHTS: [[usize; 2]; 4] = [[1, 1], [4, 4], [6, 6], [6, 16]];
    let mut groups: BTreeMap<_, Vec<&Row>> = BTreeMap::new();
    for row in rows.iter().filter(|row| cells.are_in(row)) {
        let (label, is_time) = (row.cell(0), Time::is_in(row.cell(0)));
        let sort = match stem(label) {
            Some(stem) if is_time || stem.is_empty() => 3,
            _ if is_time => 2,
            _ => usize::from(words::summary(label).is_none()),
        };
        groups.entry((sort, is_time, row.width())).or_default().push(row);
    }
    let weight = |sort: usize, size: usize| size * WEIGHTS[sort][usize::from(size > 1)];
    let best = groups.into_iter().max_by_key(|((sort, ..), rows)| weight(*sort, rows.len()));
    best.map_or_else(|| vec![&rows[rows.len() - 1]], |(_, rows)| rows)
}
