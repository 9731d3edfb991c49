//! Which columns hold the series: those that the user names, or the only one with values.

use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::labels::{Labels, most, stem};
use super::time::{Time, is_year};
use super::top::{Shape, Top};
use crate::series::report::{Report, listed, quoted};
use crate::series::rows::Row;
use crate::series::words::{self, names_path, same_name};

/// The end of columns that go on to the end of each row.
pub const OPEN: usize = usize::MAX;

/// Where the series is in a table.
pub struct Columns<'a> {
    pub top: &'a Top<'a>,
    /// The text that `--where` asks for in some columns, and the rows of the sample that have it.
    pub conditions: Vec<(usize, &'a str)>,
    pub body: Vec<&'a Row>,
    pub places: Range<usize>,
}

impl<'a> Columns<'a> {
    pub fn new(top: &'a Top<'a>, report: &mut Report) -> Result<Self> {
        let mut columns = Self { top, conditions: Vec::new(), body: top.body(), places: 0..OPEN };
        for (name, text) in &top.options.conditions {
            columns.conditions.push((columns.find(name, report)?, text));
        }
        let chosen: Vec<&Row> = top.body().into_iter().filter(|row| columns.choose(row)).collect();
        if !chosen.is_empty() {
            columns.body = chosen;
        }
        columns.places = match &top.options.column {
            _ if top.shape == Shape::OneRow => 0..OPEN,
            None if top.options.across => columns.across()?,
            Some(wanted) => columns.find(wanted, report).map(|place| place..place + 1)?,
            None => columns.only_one().map(|place| place..place + 1)?,
        };
        Ok(columns)
    }

    /// Whether `row` has the text that each condition asks for.
    pub fn choose(&self, row: &Row) -> bool {
        self.conditions.iter().all(|&(place, text)| row.cell(place) == text)
    }

    /// Whether the column at `place` is one of the series, or of a condition.
    pub fn has(&self, place: usize) -> bool {
        self.places.contains(&place) || self.conditions.iter().any(|c| c.0 == place)
    }

    /// The column at `place`, by its name or else by its number.
    pub fn called(&self, place: usize) -> String {
        let name = &self.top.names[place];
        if name.is_empty() { (place + 1).to_string() } else { quoted(name) }
    }

    /// What a message calls the series.
    pub fn source(&self) -> String {
        let (Range { start, end }, top) = (self.places.clone(), self.top);
        let (first, is_named) = (self.called(start), !top.names[start].is_empty());
        match top.shape {
            Shape::OneRow => "a row".into(),
            _ if end == OPEN => format!("each row, from column {first} on"),
            _ if end > start + 1 => format!("each row, from {first} to {}", self.called(end - 1)),
            Shape::Json if is_named => format!("the field {first} in a JSON array"),
            Shape::Json => "a JSON array".into(),
            Shape::Table if is_named => format!("the column {first}"),
            Shape::Table if top.header.is_some() => format!("column {first}"),
            Shape::Table => format!("column {first}, with no header"),
        }
    }

    /// What a column is called here, and the line of the header.
    fn noun_and_line(&self) -> (&str, u64) {
        let line = self.top.header.map_or(self.body[0].line, |header| self.top.rows[header].line);
        (if self.top.shape == Shape::Json { "field" } else { "column" }, line)
    }

    fn has_names(&self) -> bool {
        self.top.names.iter().any(|name| !name.is_empty())
    }

    /// The place of the column that `wanted` gives by its number or its name.
    fn find(&self, wanted: &str, report: &mut Report) -> Result<usize> {
        let (names, (noun, line)) = (&self.top.names, self.noun_and_line());
        let places = |fits: fn(&str, &str) -> bool| {
            Vec::from_iter((0..names.len()).filter(|&at| fits(wanted, &names[at])))
        };
        let exact = places(|wanted, name| wanted.trim() == name);
        if let Some(place) = self.top.numbered(wanted) {
            if let Some(other) = exact.iter().find(|&&other| other != place) {
                let other = format!("the {noun} called `{wanted}` is number {}", other + 1);
                report.warn("column", format!("`{wanted}` counts from the left; {other}"));
            }
            return Ok(place);
        }
        ensure!(
            self.has_names(),
            "no header names a {noun} `{wanted}`; give its number, from 1 to {}",
            names.len()
        );
        let mut found = [exact, places(same_name), places(names_path)].into_iter();
        let Some(found) = found.find(|places| !places.is_empty()) else {
            let all = listed((0..names.len()).map(|place| self.called(place)));
            bail!("line {line}: no {noun} is called `{wanted}`; the header has {all}");
        };
        let numbers = listed(found.iter().map(|place| (place + 1).to_string()));
        ensure!(
            found.len() == 1,
            "line {line}: `{wanted}` names the {noun}s {numbers}; give one number"
        );
        Ok(found[0])
    }

    /// The columns with a value in some row. One of dates stays so, though a summary in it is `2024`.
    fn with_values(&self) -> Vec<usize> {
        let Top { labels, cells, names, typical, .. } = self.top;
        let is_label = |at| labels.are_regular() && labels.places.contains(&at);
        let has_values = |&at: &usize| {
            let rows = if is_label(at) { &typical[..1] } else { &self.body };
            self.conditions.iter().all(|c| c.0 != at)
                && rows.iter().any(|row| cells.is_meant(row.cell(at)))
        };
        let mut places: Vec<usize> = (0..names.len()).filter(has_values).collect();
        // R and pandas number the rows in a first column with no name.
        if matches!(places[..], [0, _, ..]) && names[0].is_empty() && self.has_names() {
            places.remove(0);
        }
        places
    }

    /// The only column with values. Words for on and off count if no numbers but a counter do.
    fn only_one(&self) -> Result<usize> {
        let (Self { top, body, .. }, (noun, line)) = (self, self.noun_and_line());
        let has_words = |&at: &usize| most(body, |row| top.cells.word(row.cell(at)).is_some());
        let (words, numbers): (Vec<_>, Vec<_>) =
            self.with_values().into_iter().partition(has_words);
        let step = |at| Labels::of(body, |place| place == at).usual_step(body);
        let counts = |&at: &usize| (at == 0 || !top.labels.are_times()) && step(at).is_some();
        let places = if !words.is_empty() && numbers.iter().all(counts) { words } else { numbers };
        match places[..] {
            [place] => Ok(place),
            [] if top.names.len() == 1 => Ok(0),
            [] => bail!("line {}: no {noun} holds values", body[0].line),
            _ => bail!(
                "line {line}: the {noun}s {} may each be the series; choose one with `--column`, or \
                 give `--across` if the series runs along each row",
                listed(places.iter().map(|&place| self.called(place)))
            ),
        }
    }

    /// The columns of a series that runs along each row. Those of labels and of totals are not.
    fn across(&self) -> Result<Range<usize>> {
        let (Top { names, labels, .. }, mut places) = (self.top, self.with_values());
        let is_total = |&at: &usize| words::summary(&names[at]).is_some();
        if !most(&places, is_total) {
            places.retain(|at| !is_total(at));
        }
        let is_time = |&at: &usize| stem(&names[at]).is_some() || Time::is_in(&names[at]);
        let may_count = self.has_names() || is_year(self.body[0].cell(0));
        if most(&places, is_time) {
            places.retain(is_time);
        } else if may_count && labels.usual_step(&self.body) == Some(1.0) {
            places.retain(|at| !labels.places.contains(at));
        }
        ensure!(!places.is_empty(), "line {}: no column holds values", self.body[0].line);
        Ok(places[0]..if self.has_names() { places[places.len() - 1] + 1 } else { OPEN })
    }
}
