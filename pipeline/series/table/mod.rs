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
//! A sample gives the [`top`] of the body and the rest of the [`layout`]. After that, a row with a
//! plain label is read at once. One whose label has a sign of a [`summary`] is held until it is known
//! whether the body goes on below it.

mod column;
mod labels;
mod layout;
mod summary;
mod time;
mod top;

use anyhow::{Context, Result, anyhow, bail, ensure};

pub use self::column::names_column;
use self::labels::{Kind, Order};
use self::layout::{Layout, Shape, meets};
use self::summary::{Signs, Statistics};
use self::time::Instant;
use super::cells::two_readings;
use super::options::Options;
use super::report::Report;
use super::rows::{Dialect, Row};
use super::values::Values;
use super::words::{self, Meaning};
use tsinv_solving::internal::evaluation::Decimal;

/// The most rows that are held.
const MOST_HELD: usize = 32;
/// With free labels, a sum among this many last values gets a warning.
const LAST_ROWS: u64 = 4;
/// The sum of fewer values than this is too often the next by chance.
const FEWEST_SUMMED: f64 = 3.0;

pub struct Table<'a> {
    options: &'a Options,
    layout: Layout<'a>,
    values: Values<'a>,
    report: Report,
    order: Order,
    statistics: Statistics,
    /// The rows since the last plain one that may be summaries, and those that hold no value.
    held: Vec<Row>,
    notes: Vec<Row>,
    /// The number of the cells read.
    read: u64,
    /// The last value that is a statistic of those above: its number, its line and the statistic.
    coincidence: Option<(u64, u64, &'static str)>,
    /// The first line that is read in spite of its label, and the first after a blank cell.
    doubted: Option<Row>,
    first_blank: Option<u64>,
}

impl<'a> Table<'a> {
    /// The table in a text that starts with `sample`.
    pub fn in_text(
        sample: &[Row],
        dialect: Dialect,
        options: &'a Options,
        values: Values<'a>,
    ) -> Result<Self> {
        let mut report = Report::default();
        Ok(Self::new(
            Layout::of_text(sample, dialect, options, &mut report)?,
            options,
            values,
            report,
        ))
    }

    /// The table of a list in JSON that starts with `sample`.
    pub fn in_json(
        names: &[String],
        sample: &[Row],
        options: &'a Options,
        values: Values<'a>,
    ) -> Result<Self> {
        let mut report = Report::default();
        Ok(Self::new(
            Layout::of_json(names, sample, options, &mut report)?,
            options,
            values,
            report,
        ))
    }

    fn new(layout: Layout<'a>, options: &'a Options, values: Values<'a>, report: Report) -> Self {
        let order = Order::new(layout.usual_step);
        let (statistics, held, notes, read, coincidence, doubted, first_blank) = Default::default();
        Self {
            options,
            layout,
            values,
            report,
            order,
            statistics,
            held,
            notes,
            read,
            coincidence,
            doubted,
            first_blank,
        }
    }

    pub fn is_one_row(&self) -> bool {
        self.layout.shape == Shape::OneRow
    }

    /// Whether a row may be a summary or a note. None is in JSON, or up to a line that the user gives.
    fn may_leave_out(&self) -> bool {
        self.layout.shape != Shape::Json && self.options.lines.last.is_none()
    }

    /// Reads the next row.
    pub fn read(&mut self, row: &Row) -> Result<()> {
        let Layout { first_line, conditions, labels, cells, places, .. } = &self.layout;
        if row.line < *first_line || !meets(row, conditions) {
            return Ok(());
        }
        let instant = labels.instant(row);
        if self.may_leave_out() && row.line > *first_line && self.is_note(row) {
            // Only the first and the last are named.
            self.notes.truncate(MOST_HELD);
            self.notes.push(row.clone());
        } else if self.may_leave_out()
            && self.signs(row, instant).any()
            && cells.is_value(row.cell(places.start))
        {
            self.held.push(row.clone());
            self.judge(self.held.len().saturating_sub(MOST_HELD), false)?;
        } else {
            self.judge(self.held.len(), false)?;
            self.accept(row, instant)?;
        }
        Ok(())
    }

    /// Whether `row` is text under the table. One with a plain label and a bad value is not.
    fn is_note(&self, row: &Row) -> bool {
        let Layout { labels, cells, places, has_prose_labels, shape, .. } = &self.layout;
        let (cell, text) = (row.cell(places.start), row.first_text());
        if cells.is_value(cell) {
            return row.is_comment();
        }
        let is_named = words::summary(text).is_some() && !self.layout.has_summary_labels;
        if labels.fit(row) || (cells.is_meant(cell) && !is_named) {
            return row.is_comment();
        }
        let is_prose = words::is_prose(text) && !has_prose_labels;
        let is_alone = row.is_apart && row.extent() == 1;
        labels.are_regular()
            || is_named
            || is_prose
            || is_alone
            || row.is_comment()
            || *shape == Shape::OneRow
    }

    fn signs(&self, row: &Row, instant: Option<Instant>) -> Signs {
        let Layout { labels, has_prose_labels, has_summary_labels, .. } = &self.layout;
        if labels.kind == Kind::None {
            return Signs::default();
        }
        let texts = || labels.cells(row).chain([row.first_text()]);
        let word = texts().find_map(words::summary).filter(|_| !has_summary_labels);
        let is_note = || !has_prose_labels && texts().any(words::is_marked_as_note);
        Signs {
            is_foreign: match labels.are_empty(row) {
                true => !self.layout.has_sparse_labels,
                false => labels.are_regular() && instant.is_none(),
            },
            is_astray: instant
                .is_some_and(|instant| self.order.is_left_by(instant, labels.are_times())),
            word: word.or_else(|| is_note().then_some(Meaning::Total)),
        }
    }

    /// Leaves out or reads each of the first `count` rows that are held.
    fn judge(&mut self, count: usize, is_at_end: bool) -> Result<()> {
        for _ in 0..count {
            let row = self.held.remove(0);
            let instant = self.layout.labels.instant(&row);
            let signs = self.signs(&row, instant);
            let value = self.layout.cells.clone().value(row.cell(self.layout.places.start));
            // A summary in the first row is of the rows below.
            let rest = if self.read == 0 { &self.layout.later_values } else { &self.statistics };
            if !signs.show_summary(value.ok().flatten(), rest, is_at_end) {
                if signs.any() && (is_at_end || !signs.is_astray) {
                    self.doubted.get_or_insert_with(|| row.clone());
                }
                self.accept(&row, instant)?;
            } else if is_at_end {
                self.notes.insert(self.notes.partition_point(|note| note.line < row.line), row);
            } else {
                self.layout.leave_out(&[row], "a summary", false, &mut self.report);
                self.statistics.end_part();
            }
        }
        Ok(())
    }

    /// Reads the values of `row`, which is of the body.
    fn accept(&mut self, row: &Row, instant: Option<Instant>) -> Result<()> {
        if !self.notes.is_empty() {
            self.pass_notes(row.line)?;
        }
        self.check_width(row).with_context(|| format!("line {}", row.line))?;
        if self.order.add(instant, row.line) {
            self.values.missing_rows(row.line)?;
        }
        if row.blanks > 0 && self.layout.blanks_are_gaps && self.read > 0 {
            for line in row.line - row.blanks..row.line {
                match self.options.gaps {
                    Some(_) => self.values.gap("", line, "", true)?,
                    None => self.first_blank = self.first_blank.or(Some(line)),
                }
            }
        }
        let places = &self.layout.places;
        let end = if places.end == usize::MAX { row.width() } else { places.end };
        (places.start..end).try_for_each(|place| self.read_cell(row, place))
    }

    fn read_cell(&mut self, row: &Row, place: usize) -> Result<()> {
        self.read += 1;
        let (Layout { cells, shape, places, labels, has_hundreds, .. }, line) =
            (&mut self.layout, row.line);
        let at = || match shape {
            Shape::Table(_) if places.len() == 1 => format!("line {line}"),
            Shape::Table(_) => format!("line {line}, column {}", place + 1),
            Shape::OneRow | Shape::Json => format!("line {line}, value {}", self.read),
        };
        let text = row.cell(place);
        let value = match cells.value(text) {
            Ok(Some(value)) => value,
            Ok(None) => {
                let may_be_unfilled =
                    labels.kind != Kind::None || !text.contains(char::is_alphanumeric);
                return self.values.gap(text, line, &at(), may_be_unfilled);
            }
            Err(error) if cells.is_meant(text) => bail!("{}: {error}", at()),
            Err(error) => bail!(
                "{}: {error}; `--lines` can leave the row out, and `--missing` make it a gap",
                at()
            ),
        };
        if let Some(text) = cells.assumed.take().filter(|_| *has_hundreds) {
            self.report.warn(format_args!("line {line}: {}", two_readings(&text)));
        }
        if place == places.start && matches!(shape, Shape::Table(_)) {
            self.watch_for_coincidence(value, line);
        }
        self.values.value(value, line)
    }

    fn watch_for_coincidence(&mut self, value: Decimal, line: u64) {
        let statistic = match self.layout.labels.kind {
            Kind::Free => self.statistics.striking(value),
            _ => (self.statistics.count >= FEWEST_SUMMED && self.statistics.has_sum(value))
                .then_some("sum"),
        };
        if let Some(statistic) = statistic {
            self.coincidence = Some((self.statistics.count as u64 + 1, line, statistic));
        }
        self.statistics.add(value);
    }

    /// Values follow on `line`, so the notes above it were not under the table. Only comments and
    /// summaries may stand within it.
    fn pass_notes(&mut self, line: u64) -> Result<()> {
        let notes: Vec<Row> =
            self.notes.drain(..self.notes.partition_point(|note| note.line < line)).collect();
        let is_summary = |note: &Row| {
            self.layout.width > 1 && words::summary(note.first_text()).is_some() && note.width() > 1
        };
        if let Some(note) = notes.iter().find(|note| !note.is_comment() && !is_summary(note)) {
            bail!(
                "line {}: {} is unlike the rows of the table, but more values follow on line {line}; \
                 remove it, or give the lines of the series with `--lines FIRST..LAST`",
                note.line,
                note.quoted()
            );
        }
        self.layout.leave_out(&notes, "among the values", false, &mut self.report);
        Ok(())
    }

    /// Checks that the cells of `row` are in their columns.
    fn check_width(&self, row: &Row) -> Result<()> {
        let Layout { shape, width, needed, places, cells, first_line, .. } = &self.layout;
        match shape {
            Shape::OneRow => ensure!(
                row.line == *first_line,
                "a second row follows the series; choose a column with `--column`, or a row with \
                 `--lines`, or give `--across`"
            ),
            Shape::Table(_) if row.width() == *width || row.cell(places.start).is_empty() => {}
            Shape::Table(_) if row.width() > *width => ensure!(
                row.extent() <= *width || places.end == usize::MAX,
                "it has more fields than the {width} of the lines above"
            ),
            Shape::Table(dialect) => ensure!(
                needed.is_none_or(|last| last < row.width()
                    && (!dialect.is_spaced() || cells.is_meant(row.cell(last)))),
                "it has only {} of the table's {width} fields, and does not show which are missing; \
                 keep the place of each, as with `NA`",
                row.width()
            ),
            Shape::Json => {}
        }
        Ok(())
    }

    /// Ends the table, and says what was read.
    pub fn finish(mut self) -> Result<Report> {
        self.judge(self.held.len(), true)?;
        let may_leave_out = self.may_leave_out();
        let Self { options, layout, mut report, .. } = self;
        if let Some((name, text)) = options.conditions.first().filter(|_| self.read == 0) {
            return Err(anyhow!("no row meets `--where {name}={text}`{}", layout.choices));
        }
        layout.leave_out(&self.notes, "below the values", false, &mut report);
        let is_last = |&(number, _, statistic): &(u64, u64, &str)| {
            let rows =
                if layout.labels.kind == Kind::Free && statistic == "sum" { LAST_ROWS } else { 1 };
            may_leave_out && number + rows > self.statistics.count as u64
        };
        if let Some(row) = &self.doubted {
            let (line, text) = (row.line, row.quoted());
            report.warn(format_args!(
                "line {line}: {text} is read as a value, though its label is unlike the others; if it \
                 is none, remove it or give `--lines`"
            ));
        } else if let Some((_, line, statistic)) = self.coincidence.filter(is_last) {
            report.warn(format_args!(
                "line {line} is read as a value, though it is the {statistic} of those above; if it is \
                 a summary, give `--lines ..{}`",
                line - 1
            ));
        }
        if let Some(line) = self.first_blank {
            report.warn(format_args!(
                "line {line} is blank, and is skipped; if it is a gap, give `--gaps`"
            ));
        }
        self.order.warn(layout.labels.are_times(), options, &mut report);
        self.values.finish(&layout.source, report)
    }
}
