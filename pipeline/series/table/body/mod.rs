//! Reads the body of a table as it streams by, and finds its end.
//!
//! A row like those above is a value at once. Any other is held back. If the body goes on after it,
//! it was a value too, and if the table ends it is judged with the others that are held.

mod end;

use std::collections::VecDeque;
use std::io::BufRead;

use anyhow::{Context, Result, anyhow, ensure};

use super::labels::{Labels, Reading};
use super::shape::Shape;
use super::summary::Statistics;
use super::top::Top;
use crate::series::cells::{Parser, is_prose};
use crate::series::label::{Likeness, Order};
use crate::series::report::LeftOut;
use crate::series::text::{Dialect, Row, Rows};
use crate::series::{Decimal, Each, Format, Report, excerpt};

/// The most rows with values that are held back, or left out below the body.
const MOST_HELD: usize = 16;

pub struct Table<'a> {
    format: &'a Format,
    dialect: Dialect,
    first_line: u64,
    /// The place of the series' column.
    place: usize,
    shape: Shape,
    labels: Labels,
    parser: Parser<'a>,
    report: Report,
    /// Of the rows that are known to be values: their number, and whether a gap parts them.
    count: u64,
    has_gaps: bool,
    order: Order,
    statistics: Statistics,
    /// The first of them whose label is odd.
    odd: Option<LeftOut>,
    held: VecDeque<Held>,
    /// The rows from the first that cannot be a value, and how many of them hold a number.
    below: Option<LeftOut>,
    numbers_below: u64,
}

/// A row that may be a value.
struct Held {
    row: LeftOut,
    value: Decimal,
    labels: Reading,
    /// That of its labels, in the light of the rows above.
    likeness: Likeness,
    /// Whether it follows the first gap in the body, and whether it is held for that alone.
    is_apart: bool,
    is_only_apart: bool,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        top: Top,
        place: usize,
        dialect: Dialect,
        format: &'a Format,
        mut report: Report,
    ) -> Self {
        report.source = match (top.name(place), &top.header) {
            (Some(name), _) => format!("the column `{}`", excerpt(name)),
            (None, Some(_)) => format!("column {}", place + 1),
            (None, None) => format!("column {}, with no header", place + 1),
        };
        let mark = format.mark_among(top.body.iter().map(|row| row.cell(place)));
        Self {
            format,
            dialect,
            first_line: top.first_line,
            place,
            shape: Shape::of(&top, place, dialect, format),
            labels: top.labels_beside(place),
            parser: Parser::new(format, mark, dialect.delimiter()),
            report,
            count: 0,
            has_gaps: false,
            order: Order::default(),
            statistics: Statistics::NONE,
            odd: None,
            held: VecDeque::new(),
            below: None,
            numbers_below: 0,
        }
    }

    pub fn read(mut self, mut rows: Rows<impl BufRead>, each: Each) -> Result<Report> {
        let mut row = Row::default();
        while rows.next(&mut row)? {
            if row.line >= self.first_line && !self.format.lines.contain(row.line) {
                break;
            } else if row.line >= self.first_line {
                self.take(&row, each)?;
            }
        }
        self.end(each)?;
        self.warn_of_order();
        Ok(self.report)
    }

    fn take(&mut self, row: &Row, each: Each) -> Result<()> {
        let labels = self.labels.read(row, self.format);
        if row.line == self.first_line || self.format.lines.last.is_some() {
            self.labels.learn(&labels);
            let value = self.value(row)?;
            return self.accept(value, &labels, row.line, each);
        }
        let is_apart = row.after_gap && !self.has_gaps && self.held.iter().all(|h| !h.is_apart);
        let likeness = self.likeness(&labels);
        let is_only_apart = is_apart && likeness == Likeness::Same;
        let likeness = if is_only_apart { Likeness::Doubtful } else { likeness };
        if self.below.is_some() || self.is_no_value(row, likeness) {
            return self.leave_out(row, labels.likeness);
        }
        let value = self.value(row)?;
        if likeness == Likeness::Same {
            self.release(self.held.len(), each)?;
            self.has_gaps |= row.after_gap;
            return self.accept(value, &labels, row.line, each);
        }
        let row = LeftOut::of(row);
        self.held.push_back(Held { row, value, labels, likeness, is_apart, is_only_apart });
        self.release(self.held.len().saturating_sub(MOST_HELD), each)
    }

    /// The likeness of a row's `labels`, in the light of the rows above.
    fn likeness(&self, labels: &Reading) -> Likeness {
        let goes_on = labels.instant.map(|instant| self.order.goes_on_with(instant));
        // A number that seems to count may be a measurement, so it takes more to make it stray.
        let strays = match self.labels.are_times() {
            true => goes_on == Some(false),
            false => labels.instant.is_some_and(|instant| self.order.leaps_to(instant)),
        };
        let are_measurements =
            self.labels.are_numbers() && self.count > 2 && !self.order.is_strict();
        match labels.likeness {
            Likeness::Same if strays && self.order.is_strict() => Likeness::Doubtful,
            Likeness::Odd if goes_on == Some(true) || are_measurements => Likeness::Doubtful,
            Likeness::Odd if self.count < 2 && self.held.is_empty() => Likeness::Doubtful,
            likeness => likeness,
        }
    }

    /// Whether `row` is a note or a summary for certain. One with a bad value is neither.
    fn is_no_value(&self, row: &Row, likeness: Likeness) -> bool {
        if likeness == Likeness::Foreign {
            return true;
        }
        let cell = row.cell(self.place);
        let has_sound_label = likeness == Likeness::Same && self.labels.are_regular();
        if has_sound_label || self.format.is_meant_as_value(cell) {
            return false;
        }
        let is_note = is_prose(row.first_text()) && !self.labels.are_prose;
        let is_alone = row.after_gap && !self.has_gaps && row.extent() == 1;
        is_note || is_alone || (likeness == Likeness::Odd && row.cell(0).is_empty())
    }

    fn value(&mut self, row: &Row) -> Result<Decimal> {
        let (cell, line) = (row.cell(self.place), row.line);
        if !cell.is_empty() {
            self.shape
                .check(row, self.dialect, self.format)
                .with_context(|| format!("line {line}"))?;
        }
        self.parser.value(cell).map_err(|error| {
            let may_be_other = !self.labels.are_regular() && !self.format.is_meant_as_value(cell);
            let hint = if may_be_other { "; `--lines` can leave the row out" } else { "" };
            anyhow!("line {line}: {error}{hint}")
        })
    }

    fn leave_out(&mut self, row: &Row, likeness: Likeness) -> Result<()> {
        let has_value = self.format.is_meant_as_value(row.cell(self.place));
        let least_odd = if self.labels.are_regular() { Likeness::Same } else { Likeness::Doubtful };
        let is_like_body = likeness <= least_odd && has_value;
        self.numbers_below += u64::from(has_value);
        let below = self.below.get_or_insert_with(|| LeftOut::of(row));
        below.last = row.line;
        ensure!(
            !is_like_body && self.numbers_below <= self.count.max(MOST_HELD as u64),
            "line {}: `{}` is unlike the rows of the table, but more values follow on line {}; \
             remove it, or give the lines of the series with `--lines FIRST..LAST`",
            below.first,
            below.text,
            row.line
        );
        Ok(())
    }

    /// Takes the first `count` rows that are held for values.
    fn release(&mut self, count: usize, each: Each) -> Result<()> {
        for _ in 0..count {
            let Some(Held { row, value, labels, likeness, is_apart, .. }) = self.held.pop_front()
            else {
                break;
            };
            self.accept(value, &labels, row.first, each)?;
            let has_seen = self.labels.have_seen(&labels);
            self.labels.learn(&labels);
            self.has_gaps |= is_apart;
            if likeness == Likeness::Odd && !has_seen {
                self.odd.get_or_insert(row);
            }
        }
        Ok(())
    }

    fn accept(&mut self, value: Decimal, labels: &Reading, line: u64, each: Each) -> Result<()> {
        self.count += 1;
        self.statistics.add(value);
        labels.instant.into_iter().for_each(|instant| self.order.add(instant, line));
        each(value, line)
    }
}
