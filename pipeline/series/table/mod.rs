//! Reads the series in a table as its rows stream by.
//!
//! ```text
//! Demand in January      a title: left out
//! time,load              the header
//! UTC,MW                 units: left out
//! 00:00,1                the body
//! 01:00,3
//! Average,2              a summary: left out, on two signs or more
//! Source: the grid       a note: left out
//! ```
//!
//! A sample gives the [`top`] of the body and the [`column`]. After that, a row with a plain label is
//! read at once. One whose label has a sign of a [`summary`] is held until it is known whether the
//! body goes on below it.

mod column;
mod doubts;
mod labels;
mod summary;
mod time;
mod top;

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};

use self::column::{Columns, OPEN};
use self::doubts::leave_out;
use self::labels::{Kind, Labels, Order};
use self::summary::{Habits, Signs, Statistics};
use self::time::Instant;
use self::top::Shape;
pub use self::top::Top;
use super::cells::{Cells, is_number};
use super::options::Gaps;
use super::report::{Report, listed, quoted};
use super::rows::Row;
use super::values::{Entry, Values};
use super::words;

/// The most rows that are held.
const MOST_HELD: usize = 32;

pub struct Table<'a, 'v> {
    top: &'a Top<'a>,
    columns: Columns<'a>,
    cells: Cells<'a>,
    labels: Labels,
    habits: Habits,
    first_line: u64,
    /// Whether a row may be a summary or a note. None is in JSON, or up to a line that the user gives.
    may_leave_out: bool,
    /// Whether a blank line is an empty cell, as it is in one column that is not double-spaced.
    blanks_are_gaps: bool,
    /// The last column of numbers, if a row without it does not show which number it lacks.
    needed: Option<usize>,
    values: Values<'v>,
    order: Order,
    statistics: Statistics,
    /// The rows since the last plain one that may be summaries, and those that hold no value.
    held: Vec<Row>,
    notes: Vec<Row>,
    /// The number of the cells read.
    read: u64,
}

impl<'a, 'v> Table<'a, 'v> {
    pub fn new(top: &'a Top<'a>, mut values: Values<'v>) -> Result<Self> {
        let columns = Columns::new(top, &mut values.report)?;
        let Columns { body, places, .. } = &columns;
        // Numbers to the right of the series are more measurements.
        let may_label = |at| at < places.start || !is_number(top.typical[0].cell(at));
        let labels = Labels::of(&top.typical, |at| !columns.has(at) && may_label(at));
        doubts::check_top(&columns, &mut values.report)?;
        if columns.choose(body[0]) {
            doubts::check_for_several_series(&columns, &labels, &mut values.report);
        }
        let texts = body.iter().flat_map(|row| row.cells().take(places.end).skip(places.start));
        let is_double_spaced = body.len() > 2 && body[1..].iter().all(|row| row.blanks > 0);
        Ok(Self {
            top,
            cells: top.cells.for_series(
                &Vec::from_iter(texts),
                top.dialect,
                top.shape == Shape::Json,
            ),
            habits: Habits::of(&top.rows[top.start..], &labels),
            first_line: top
                .rows
                .get(top.start)
                .map(|row| row.line)
                .max(top.options.lines.first)
                .unwrap_or(0),
            may_leave_out: top.shape != Shape::Json && top.options.lines.last.is_none(),
            blanks_are_gaps: top.names.len() == 1 && !is_double_spaced,
            needed: needed(&columns),
            order: Order::new(labels.usual_step(body), labels.are_times()),
            columns,
            labels,
            values,
            statistics: Statistics::default(),
            held: Vec::new(),
            notes: Vec::new(),
            read: 0,
        })
    }

    pub fn is_one_row(&self) -> bool {
        self.top.shape == Shape::OneRow
    }

    /// Reads the next row.
    pub fn read(&mut self, row: &Row) -> Result<()> {
        if row.line < self.first_line || !self.columns.choose(row) {
            return Ok(());
        }
        let instant = self.labels.instant(row);
        let has_value = self.cells.is_value(row.cell(self.columns.places.start));
        if self.may_leave_out && row.line > self.first_line && self.is_note(row, has_value) {
            // Only the first and the last are named.
            self.notes.truncate(MOST_HELD);
            self.notes.push(row.clone());
            Ok(())
        } else if self.may_leave_out && has_value && self.signs(row, instant).any() {
            self.held.push(row.clone());
            self.judge(self.held.len().saturating_sub(MOST_HELD), false)
        } else {
            if !self.held.is_empty() {
                self.judge(self.held.len(), false)?;
            }
            self.accept(row, instant)
        }
    }

    /// Whether `row` is a comment, or text under the table. One with a plain label and a bad value is not.
    fn is_note(&self, row: &Row, has_value: bool) -> bool {
        if has_value || row.is_comment() || self.labels.fit(row) {
            return row.is_comment();
        }
        let is_prose = words::is_prose(row.first_text()) && !self.habits.has_prose;
        let is_alone = row.is_apart && row.extent() == 1;
        let is_unlike = self.labels.are_regular() || is_prose || is_alone || self.is_one_row();
        let is_meant = self.cells.is_meant(row.cell(self.columns.places.start));
        self.habits.word(row.first_text()).is_some() || (is_unlike && !is_meant)
    }

    fn signs(&self, row: &Row, instant: Option<Instant>) -> Signs {
        let is_astray = instant.is_some_and(|instant| self.order.is_left_by(instant));
        Signs::of(row, &self.labels, self.habits, instant.is_some(), is_astray)
    }

    fn is_summary(&self, row: &Row, is_at_end: bool) -> bool {
        let value =
            |row: &Row| self.cells.clone().value(row.cell(self.columns.places.start)).ok()?;
        // A summary in the first row is of the rows below.
        let mut below = Statistics::default();
        let later = self.columns.body.iter().skip(1).take_while(|_| self.read == 0);
        later.filter_map(|row| value(row)).for_each(|value| below.add(value, 0, false));
        let rest = if self.read == 0 { &below } else { &self.statistics };
        self.signs(row, self.labels.instant(row)).show_summary(value(row), rest, is_at_end)
    }

    /// Leaves out or reads each of the first `count` rows that are held.
    fn judge(&mut self, count: usize, has_ended: bool) -> Result<()> {
        for _ in 0..count {
            let row = self.held.remove(0);
            let is_at_end = has_ended && self.held.iter().all(|later| self.is_summary(later, true));
            if !self.is_summary(&row, is_at_end) {
                let instant = self.labels.instant(&row);
                let signs = self.signs(&row, instant);
                if signs.any() && (is_at_end || !signs.is_astray) {
                    let doubt = "is read as a value, though its label is unlike the others";
                    let text = format!(
                        "line {}: {} {doubt}; `--lines` can leave it out",
                        row.line,
                        row.quoted()
                    );
                    self.values.report.warn("summary", text);
                }
                self.accept(&row, instant)?;
            } else if is_at_end {
                self.notes.insert(self.notes.partition_point(|note| note.line < row.line), row);
            } else {
                leave_out(&self.columns, &[row], "a summary", &mut self.values.report);
                self.statistics.end_part();
            }
        }
        Ok(())
    }

    /// Reads the values of `row`, which is of the body.
    fn accept(&mut self, row: &Row, instant: Option<Instant>) -> Result<()> {
        let (line, gaps) = (row.line, self.top.options.gaps);
        if !self.notes.is_empty() {
            self.pass_notes(line)?;
        }
        if self.is_one_row() || row.width() != self.top.names.len() {
            self.check_width(row).with_context(|| format!("line {line}"))?;
        }
        if self.order.add(instant, line) && gaps == Some(Gaps::Split) {
            self.values.pass(Entry::Break, line)?;
        }
        for blank in (line - row.blanks..line).filter(|_| self.blanks_are_gaps && self.read > 0) {
            let doubt =
                format!("line {blank} is blank, and is skipped; if it is a gap, give `--gaps`");
            match gaps {
                Some(_) => self.values.gap(blank, doubt, true)?,
                None => self.values.report.warn("blank", doubt),
            }
        }
        let places = &self.columns.places;
        let end = if places.end == OPEN { row.width() } else { places.end };
        (places.start..end).try_for_each(|place| self.read_cell(row.cell(place), place, line))
    }

    fn read_cell(&mut self, text: &str, place: usize, line: u64) -> Result<()> {
        self.read += 1;
        let at = || match self.top.shape {
            Shape::Table if self.columns.places.len() == 1 => format!("line {line}"),
            Shape::Table => format!("line {line}, column {}", place + 1),
            Shape::OneRow | Shape::Json => format!("line {line}, value {}", self.read),
        };
        let Some(value) = self.cells.value(text).map_err(|error| error.context(at()))? else {
            let fault = match text {
                "" => format!("{}: the value is missing", at()),
                _ => format!("{}: {} stands for a missing or infinite value", at(), quoted(text)),
            };
            // A row that is yet to be filled in has a label, or at least no word such as `NaN`.
            let may_end = self.labels.kind != Kind::None || !text.contains(char::is_alphanumeric);
            return self.values.gap(line, fault, may_end);
        };
        if let Some(doubt) = self.cells.doubt.take() {
            self.values.report.warn("decimal", format!("line {line}: {doubt}"));
        }
        if place == self.columns.places.start && self.may_leave_out {
            self.statistics.add(value, line, self.labels.kind == Kind::Free);
        }
        self.values.value(value, line)
    }

    /// Values follow on `line`, so the notes above it were not under the table. Only comments and
    /// summaries may stand within it.
    fn pass_notes(&mut self, line: u64) -> Result<()> {
        let above = self.notes.partition_point(|note| note.line < line);
        let notes: Vec<Row> = self.notes.drain(..above).collect();
        let is_summary =
            |note: &Row| note.width() > 1 && words::summary(note.first_text()).is_some();
        if let Some(note) = notes.iter().find(|note| !note.is_comment() && !is_summary(note)) {
            bail!(
                "line {}: {} is unlike the rows of the table, but more values follow on line {line}; \
                 remove it, or give the lines of the series with `--lines FIRST..LAST`",
                note.line,
                note.quoted()
            );
        }
        leave_out(&self.columns, &notes, "among the values", &mut self.values.report);
        Ok(())
    }

    /// Checks that the cells of `row`, which is not as wide as the table, are in their columns.
    fn check_width(&self, row: &Row) -> Result<()> {
        let (fields, width, places) = (row.width(), self.top.names.len(), &self.columns.places);
        let is_filled = |at| !self.top.dialect.is_spaced() || self.cells.is_meant(row.cell(at));
        if self.is_one_row() && row.line != self.first_line {
            bail!("a second row follows the series; give `--column`, `--lines` or `--across`");
        } else if places.end == OPEN || row.cell(places.start).is_empty() {
            return Ok(());
        }
        ensure!(row.extent() <= width, "it has more fields than the {width} of the lines above");
        ensure!(
            fields > width || self.needed.is_none_or(|last| last < fields && is_filled(last)),
            "it has only {fields} of the table's {width} fields, and does not show which are \
             missing; keep the place of each, as with `NA`"
        );
        Ok(())
    }

    /// Ends the table, and says what was read.
    pub fn finish(mut self) -> Result<Report> {
        self.judge(self.held.len(), true)?;
        if let Some(&(place, text)) = self.columns.conditions.last().filter(|_| self.read == 0) {
            let found =
                BTreeSet::from_iter(self.columns.body.iter().map(|row| quoted(row.cell(place))));
            let (column, found) = (self.columns.called(place), listed(found.into_iter()));
            bail!("no row meets `--where`, which asks for `{text}`; {column} has {found}");
        }
        let report = &mut self.values.report;
        leave_out(&self.columns, &self.notes, "below the values", report);
        self.statistics.warn(report);
        self.order.warn(self.top.options, report);
        self.values.finish(&self.columns.source())
    }
}

fn needed(Columns { top, body, places, .. }: &Columns) -> Option<usize> {
    let filled = |at| body.iter().map(move |row| row.cell(at)).filter(|cell| !cell.is_empty());
    let numbers = |at| filled(at).filter(|cell| top.cells.is_value(cell)).count();
    let last = (0..top.names.len()).rfind(|&at| 3 * numbers(at) > filled(at).count())?;
    // A delimiter keeps the place of an empty cell, and some files leave off those at the end.
    let short = body.iter().filter(|row| row.width() <= last).count();
    let is_in_doubt = (short < 2 || 3 * short < body.len()) && (1..last).contains(&places.start);
    (places.len() == 1 && (top.dialect.is_spaced() || is_in_doubt)).then_some(last)
}
