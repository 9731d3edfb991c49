//! The columns that label a table's rows: the first, and those with times.

use super::typical::{Typical, form_of};
use crate::series::Format;
use crate::series::cells::is_prose;
use crate::series::label::{Form, Instant, Kind, Likeness};
use crate::series::text::Row;

/// How many columns at the left are looked at, and the most that count.
const SEARCHED: usize = 8;
const MOST: usize = 3;
/// The most forms of label in a column.
const MOST_FORMS: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct Labels {
    columns: Vec<Column>,
    /// Whether the labels themselves read like notes.
    pub are_prose: bool,
}

#[derive(Clone, Debug)]
struct Column {
    place: usize,
    /// The commonest form, and then the others that have turned up within the body.
    forms: Vec<Form>,
}

/// What the labels of one row say.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub likeness: Likeness,
    pub instant: Option<Instant>,
    forms: [Option<Form>; MOST],
}

impl Labels {
    pub fn of(typical: &Typical, format: &Format) -> Self {
        let mut columns: Vec<Column> = Vec::new();
        for place in 0..typical.width.min(SEARCHED) {
            let form = typical.form(place, format);
            let is_first = columns.iter().all(|column| column.forms[0].kind == Kind::Empty);
            let is_time = form.kind == Kind::Time && form.numbers != 1;
            if place == 0 || (is_first && form.kind != Kind::Empty) || is_time {
                columns.push(Column { place, forms: vec![form] });
            }
        }
        columns.truncate(MOST);
        let prose = typical.rows.iter().filter(|row| is_prose(row.first_text())).count();
        Self { columns, are_prose: 2 * prose > typical.rows.len() }
    }

    /// Leaves out the column at `place`, since it holds the series.
    pub fn without(mut self, place: usize) -> Self {
        self.columns.retain(|column| column.place != place);
        self
    }

    /// Whether they show which rows belong to the body.
    pub fn are_regular(&self) -> bool {
        self.columns.iter().any(|column| column.forms[0].is_regular())
    }

    pub fn are_times(&self) -> bool {
        self.columns.iter().any(|column| column.forms[0].kind == Kind::Time)
    }

    /// Whether they are bare numbers, which may as well be measurements.
    pub fn are_numbers(&self) -> bool {
        !self.are_times() && self.columns.iter().any(|column| column.forms[0] == Form::NUMBER)
    }

    /// How far `row` is from the body. With no labels, every row is the same.
    pub fn read(&self, row: &Row, format: &Format) -> Reading {
        let mut reading = Reading { likeness: Likeness::Same, instant: None, forms: [None; MOST] };
        let (mut counter, mut has_same, mut has_same_time) = (None, false, false);
        for (column, slot) in self.columns.iter().zip(&mut reading.forms) {
            let (label, usual) = (row.cell(column.place), column.forms[0]);
            let form = *slot.insert(form_of(label, format));
            let is_known = column.forms.contains(&form);
            let likeness = if is_known { Likeness::Same } else { usual.likeness(label, form) };
            reading.likeness = reading.likeness.max(likeness);
            has_same |= is_known && usual.is_regular() && form.is_regular();
            has_same_time |= is_known && form.kind == Kind::Time;
            match (usual.kind, form.kind) {
                (Kind::Time, Kind::Time) => {
                    let both = reading.instant.into_iter().chain(Instant::of(label));
                    reading.instant = both.reduce(Instant::and);
                }
                (Kind::Code, Kind::Code) if is_known => counter = Instant::of(label),
                (Kind::Number, _) => {
                    counter = label.parse().ok().map(|n: i64| Instant::number(n as f64))
                }
                _ => {}
            }
        }
        // One label that fits outweighs another that is just odd, and a time outweighs any.
        if has_same_time || (has_same && reading.likeness == Likeness::Odd) {
            reading.likeness = reading.likeness.min(Likeness::Doubtful);
        }
        reading.instant = if self.are_times() { reading.instant } else { counter };
        reading
    }

    /// Whether labels like those of `reading` have turned up within the body.
    pub fn have_seen(&self, reading: &Reading) -> bool {
        let mut forms = self.columns.iter().zip(reading.forms.iter().flatten());
        forms.all(|(column, form)| column.forms.contains(form))
    }

    /// Takes the forms of a row within the body for the body's own.
    pub fn learn(&mut self, reading: &Reading) {
        for (column, form) in self.columns.iter_mut().zip(reading.forms.iter().flatten()) {
            if column.forms.len() < MOST_FORMS && !column.forms.contains(form) {
                column.forms.push(*form);
            }
        }
    }
}
