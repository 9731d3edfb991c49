//! The typical rows of a table: the largest group with values, one width and one kind of label.

use std::collections::BTreeMap;

use crate::series::Format;
use crate::series::label::{Form, Kind};
use crate::series::text::Row;

/// The most rows that are looked at.
const MOST: usize = 2048;

pub struct Typical<'a> {
    /// There is at least one.
    pub rows: Vec<&'a Row>,
    pub width: usize,
}

impl<'a> Typical<'a> {
    /// The typical ones among `rows`, if any of those has a value.
    pub fn among(rows: &'a [Row], format: &Format) -> Option<Self> {
        let mut groups: BTreeMap<(Kind, bool, usize), Vec<&Row>> = BTreeMap::new();
        let has_value = |row: &&Row| row.cells().any(|cell| format.is_meant_as_value(cell));
        for row in rows.iter().filter(has_value).take(MOST) {
            let form = form_of(row.cell(0), format);
            groups.entry((form.kind, form.numbers > 0, row.width())).or_default().push(row);
        }
        // Titles and summaries seldom have times or numbers for labels, least of all several.
        let weight = |((kind, has_digits, _), rows): &((Kind, bool, usize), Vec<&Row>)| match kind {
            Kind::Number | Kind::Time if *has_digits && rows.len() > 1 => 8 * rows.len(),
            Kind::Number | Kind::Time | Kind::Code => 3 * rows.len(),
            Kind::Text | Kind::Missing | Kind::Empty => 2 * rows.len(),
        };
        let ((_, _, width), rows) = groups.into_iter().max_by_key(weight)?;
        Some(Self { rows, width })
    }

    /// The columns in which most of the rows have a value.
    pub fn columns_with_values(&self, format: &Format) -> Vec<usize> {
        let holds_values = |&place: &usize| {
            let holding = self.rows.iter().filter(|row| format.is_meant_as_value(row.cell(place)));
            2 * holding.count() >= self.rows.len()
        };
        (0..self.width).filter(holds_values).collect()
    }

    /// The commonest form in the column at `place`, and the earliest of those if there are several.
    /// Codes that differ among themselves are just free text.
    pub fn form(&self, place: usize, format: &Format) -> Form {
        let forms: Vec<Form> = self.rows.iter().map(|r| form_of(r.cell(place), format)).collect();
        let mut counts: BTreeMap<Form, usize> = BTreeMap::new();
        forms.iter().for_each(|&form| *counts.entry(form).or_default() += 1);
        let commonest = forms.iter().rev().copied().max_by_key(|form| counts[form]);
        match commonest {
            Some(form) if form.kind != Kind::Code || counts.len() == 1 => form,
            _ => Form::FREE,
        }
    }
}

/// The form of `cell`. A name that the series is written in counts as a number.
pub fn form_of(cell: &str, format: &Format) -> Form {
    if !format.names.is_empty() && format.is_value(cell) { Form::NUMBER } else { Form::of(cell) }
}
