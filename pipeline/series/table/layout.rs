//! Where the series is in a table, as a sample of its rows shows.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::column::{self, Columns};
use super::labels::{Labels, most};
use super::summary::Statistics;
use super::top::{Top, is_year};
use crate::series::cells::Cells;
use crate::series::cells::{is_number, mark_of};
use crate::series::options::Options;
use crate::series::report::{Report, lines, listed, quoted};
use crate::series::rows::{Dialect, Row};
use crate::series::words::{is_marked_as_note, is_prose, same_name, summary};
use tsinv_solving::internal::evaluation::Mark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Table(Dialect),
    OneRow,
    Json,
}

pub struct Layout<'a> {
    pub shape: Shape,
    pub first_line: u64,
    pub width: usize,
    /// The columns of the series, and what a message calls them.
    pub places: Range<usize>,
    pub source: String,
    /// The text that `--where` asks for in some columns.
    pub conditions: Vec<(usize, &'a str)>,
    /// What those columns have, for a message.
    pub choices: String,
    pub cells: Cells<'a>,
    pub labels: Labels,
    pub usual_step: Option<f64>,
    /// Whether most labels read like notes, or have a word for a summary. That is then no sign.
    pub has_prose_labels: bool,
    pub has_summary_labels: bool,
    /// Whether many rows of the body have no label, so that an empty one is no sign either.
    pub has_sparse_labels: bool,
    /// Whether a blank line is an empty cell, as it is in one column that is not double-spaced.
    pub blanks_are_gaps: bool,
    /// The last column of numbers, if a row without it does not show which number it lacks.
    pub needed: Option<usize>,
    /// Whether `1.020` is likely to be a thousand and twenty, since other values are such as `950`.
    pub has_hundreds: bool,
    /// The values of the sample but the first, of which that may be a summary.
    pub later_values: Statistics,
}

impl<'a> Layout<'a> {
    /// The layout of a text that starts with `rows`.
    pub fn of_text(
        rows: &[Row],
        dialect: Dialect,
        options: &'a Options,
        report: &mut Report,
    ) -> Result<Self> {
        let rows = &rows[..rows.partition_point(|row| !options.lines.end_before(row.line))];
        ensure!(!rows.is_empty(), "it holds no values");
        let cells = Cells::new(options, rows);
        let mut top = Top::find(rows, None, dialect, &cells, options);
        let mut named =
            options.column.iter().chain(options.conditions.iter().map(|(name, _)| name));
        let name = named.find(|name| column::number(name, top.names.len()).is_none());
        let known = name.map(|name| top.header_with(name, options)).transpose()?.flatten();
        if known.is_some() {
            top = Top::find(rows, known, dialect, &cells, options);
        }
        ensure!(top.start < rows.len() || options.lines.first.is_some(), "it holds no values");
        let body = body_of(&top, &cells);
        let is_one_row = matches!(body[..], [row] if row.width() > 1
            && (top.header.is_none() || top.names.len() < row.extent())
            && (cells.is_meant(row.first_text()) || row.cells().filter(|cell| cells.is_meant(cell)).count() > 1));
        let is_told =
            options.column.is_some() || (options.across && !cells.is_meant(body[0].first_text()));
        let shape = if is_one_row && !is_told { Shape::OneRow } else { Shape::Table(dialect) };
        let mut layout = Self::new(&top, &body, shape, &cells, options, report)?;
        layout.first_line =
            rows.get(top.start).map_or(options.lines.first.unwrap_or(0), |row| row.line);
        layout.report_top(&top, known.is_some(), options, report)?;
        Ok(layout)
    }

    /// The layout of a list in JSON that starts with `rows`, whose fields have these `names`.
    pub fn of_json(
        names: &[String],
        rows: &[Row],
        options: &'a Options,
        report: &mut Report,
    ) -> Result<Self> {
        ensure!(!names.is_empty(), "it holds no values");
        let cells = Cells::new(options, rows);
        let mut top = Top::below(rows, 0, Dialect::Whole, &cells);
        top.names = names.to_vec();
        Self::new(&top, &Vec::from_iter(rows), Shape::Json, &cells, options, report)
    }

    fn new(
        top: &Top,
        all: &[&Row],
        shape: Shape,
        cells: &Cells<'a>,
        options: &'a Options,
        report: &mut Report,
    ) -> Result<Self> {
        let columns = Columns {
            top,
            body: all,
            cells,
            noun: if shape == Shape::Json { "field" } else { "column" },
        };
        let conditions = options
            .conditions
            .iter()
            .map(|(name, text)| Ok((columns.find(name, report)?, text.as_str())));
        let conditions: Vec<(usize, &str)> = conditions.collect::<Result<_>>()?;
        let chosen: Vec<&Row> = all.iter().copied().filter(|row| meets(row, &conditions)).collect();
        let body = if chosen.is_empty() { all } else { &chosen };
        let columns = Columns { body, ..columns };
        let places = match &options.column {
            _ if shape == Shape::OneRow => 0..usize::MAX,
            None if options.across => columns.across()?,
            Some(wanted) => columns.find(wanted, report).map(|place| place..place + 1)?,
            None => columns.only_one(&conditions).map(|place| place..place + 1)?,
        };
        let labels = labels_beside(&places, top, &conditions);
        if !chosen.is_empty() {
            columns.warn_of_several_series(&places, &labels, report);
        }

        let texts = || body.iter().flat_map(|row| row.cells().take(places.end).skip(places.start));
        let mut cells = cells.clone();
        cells.mark =
            cells.mark.or_else(|| texts().filter(|text| !cells.is_gap(text)).find_map(mark_of));
        if shape == Shape::Json {
            cells.mark.get_or_insert(Mark::Point);
        } else if top.dialect == Dialect::Delimited(b';') {
            // Files use semicolons because their decimal mark is the comma.
            cells.usual_mark = Mark::Comma;
        }
        let integers =
            || texts().filter_map(|text| text.parse::<i16>().ok()).map(i16::unsigned_abs);
        let has_idle_zero = texts().any(|text| text.contains(['.', ',']) && text.ends_with('0'));
        let mut trial = cells.clone();
        let later = body[1..].iter().filter(|row| summary(row.first_text()).is_none());
        let mut later_values = Statistics::default();
        later
            .filter_map(|row| trial.value(row.cell(places.start)).ok()?)
            .for_each(|value| later_values.add(value));
        let inner = top.rows[top.start..].iter().rev().skip_while(|row| labels.are_empty(row));
        let found = |&(place, _): &(usize, _)| {
            BTreeSet::from_iter(all.iter().map(|row| quoted(row.cell(place))))
        };
        let choices = conditions
            .iter()
            .map(|c| format!("; {} has {}", columns.called(c.0), listed(found(c).into_iter())))
            .collect();
        Ok(Self {
            shape,
            first_line: 0,
            width: top.names.len(),
            source: source(&columns, &places, shape),
            usual_step: labels.usual_step(body),
            has_prose_labels: most(body, |row| {
                is_prose(row.first_text()) || is_marked_as_note(row.first_text())
            }),
            has_summary_labels: body.iter().all(|row| summary(row.first_text()).is_some()),
            blanks_are_gaps: top.names.len() == 1
                && (body.len() < 3 || body[1..].iter().any(|row| row.blanks == 0)),
            needed: needed(top, body, &places, &cells),
            has_hundreds: integers()
                .any(|size| (100..1000).contains(&size) || (size > 0 && has_idle_zero)),
            later_values,
            has_sparse_labels: 4 * inner.filter(|row| labels.are_empty(row)).count() >= body.len(),
            choices,
            places,
            conditions,
            cells,
            labels,
        })
    }

    /// Notes `rows`, which are left out at `place`, such as "below the values".
    pub fn leave_out(&self, rows: &[Row], place: &str, is_asked: bool, report: &mut Report) {
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return };
        let has_number =
            |row: &Row| !row.is_comment() && self.cells.is_value(row.cell(self.places.start));
        let (lines, more) =
            (lines(first.line, last.line), if rows.len() > 1 { " ..." } else { "" });
        let note = format!("Left out {lines}, {place}: {}{more}", first.quoted());
        report.note(note, !is_asked && rows.iter().any(has_number));
    }

    /// Notes the rows above the body. Stops, or warns, if the series may as well start on another line.
    fn report_top(
        &self,
        top: &Top,
        is_named: bool,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let (rows, place, is_asked) = (top.rows, self.places.start, options.lines.first.is_some());
        let is_told = is_asked || is_named || options.header || options.no_header;
        let Some(header) = top.header.filter(|_| self.shape != Shape::OneRow) else {
            self.leave_out(&rows[..top.start], "above the values", is_asked, report);
            let is_year = |row: &Row| is_year(row.cell(place));
            if let [first, later @ ..] = &rows[top.start..]
                && !is_told
                && !later.is_empty()
                && is_year(first)
                && !later.iter().any(is_year)
            {
                let line = first.line;
                report.warn(format_args!(
                    "line {line} is read as a value; if it is the header, give `--header`"
                ));
            }
            return Ok(());
        };
        self.leave_out(&rows[..header], "above the header", is_asked, report);
        self.leave_out(&rows[header + 1..top.start], "under the header", is_asked, report);
        let (line, name) = (rows[header].line, &top.names[place]);
        if !is_told && is_number(name) {
            let note = format!(
                "Line {line} is taken for the header; if it holds a value, give `--no-header`."
            );
            report.note(note, self.places.len() == 1);
        } else if !is_told && self.width == 1 {
            let is_under_text = header > 0 && !rows[header].is_apart;
            let is_numeric = name.contains(char::is_numeric) && !name.contains(char::is_alphabetic);
            ensure!(
                !is_numeric && !(is_under_text && name.split(' ').any(is_number)),
                "line {line}: {} is not a number; if it is the header, give `--header`",
                quoted(name)
            );
        }
        Ok(())
    }
}

/// Whether `row` has the text that each of `conditions` asks for.
pub fn meets(row: &Row, conditions: &[(usize, &str)]) -> bool {
    conditions.iter().all(|&(place, text)| row.cell(place) == text)
}

/// The rows of the sample that may be of the body. There is at least one.
fn body_of<'a>(top: &Top<'a>, cells: &Cells) -> Vec<&'a Row> {
    let fits = |row: &Row| match top.labels.are_regular() {
        true => top.labels.instant(row).is_some() && (row.width() > 1 || top.names.len() == 1),
        false => {
            !row.is_comment()
                && (cells.are_in(row) && !is_marked_as_note(row.cell(0))
                    || row.width() == top.names.len())
        }
    };
    let mut rows = top.rows[top.start..].iter();
    let body: Vec<&Row> = rows.next().into_iter().chain(rows.filter(|row| fits(row))).collect();
    if body.is_empty() { top.typical.clone() } else { body }
}

/// The labels of the series at `places`. Beside `run_2`, the column `run_1` is another series.
fn labels_beside(places: &Range<usize>, top: &Top, conditions: &[(usize, &str)]) -> Labels {
    let stem = |place: usize| top.names[place].trim_end_matches(char::is_numeric);
    let is_sibling = |place| !stem(place).is_empty() && same_name(stem(place), stem(places.start));
    let is_taken = |place| {
        places.contains(&place) || is_sibling(place) || conditions.iter().any(|c| c.0 == place)
    };
    // Numbers to the right of the series are more measurements.
    let may_label = |place| place < places.start || !is_number(top.typical[0].cell(place));
    Labels::of(
        &top.typical,
        (0..top.names.len()).filter(|&place| !is_taken(place) && may_label(place)),
    )
}

fn source(columns: &Columns, places: &Range<usize>, shape: Shape) -> String {
    let (names, first) = (&columns.top.names, columns.called(places.start));
    match shape {
        Shape::OneRow => "a row".into(),
        _ if places.end == usize::MAX => format!("each row, from column {first} on"),
        _ if places.len() > 1 => {
            format!("each row, from {first} to {}", columns.called(places.end - 1))
        }
        Shape::Json if names[places.start].is_empty() => "a JSON array".into(),
        Shape::Json => format!("the field {first} in a JSON array"),
        _ if !names[places.start].is_empty() => format!("the column {first}"),
        _ if columns.top.header.is_some() => format!("column {first}"),
        _ => format!("column {first}, with no header"),
    }
}

fn needed(top: &Top, body: &[&Row], places: &Range<usize>, cells: &Cells) -> Option<usize> {
    let filled =
        |place| body.iter().map(move |row| row.cell(place)).filter(|cell| !cell.is_empty());
    let has_numbers = |&place: &usize| {
        3 * filled(place).filter(|cell| cells.is_value(cell)).count() > filled(place).count()
    };
    let last = (0..top.names.len()).rfind(has_numbers).filter(|_| places.len() == 1)?;
    // A delimiter keeps the place of an empty cell, and some files leave off those at the end.
    let short = body.iter().filter(|row| row.width() <= last).count();
    let is_habit = short > 1 && 3 * short >= body.len();
    (top.dialect.is_spaced() || (!is_habit && (1..last).contains(&places.start))).then_some(last)
}
