//! Which columns hold the series: those that the user names, or the only one with values.

use std::collections::HashSet;
use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::labels::{Labels, most, stem};
use super::time::Time;
use super::top::{Top, is_year};
use crate::series::cells::Cells;
use crate::series::cells::is_number;
use crate::series::report::{Report, listed, quoted};
use crate::series::rows::Row;
use crate::series::words::{self, same_name};

/// How many columns at the left may tell series apart, and how many series numbers tell apart.
const MOST_KEYS: usize = 16;
const FEW_SERIES: usize = 3;

/// Whether `wanted` is `name`, or the end of that if it is a path such as `out.hourly.v`.
pub fn names_column(wanted: &str, name: &str) -> bool {
    let mut ends = name.match_indices('.').map(|(dot, _)| &name[dot + 1..]).chain([name]);
    !name.is_empty() && ends.any(|end| same_name(end, wanted))
}

/// The columns of a table, with the rows of its body that a sample has.
pub struct Columns<'a> {
    pub top: &'a Top<'a>,
    pub body: &'a [&'a Row],
    pub cells: &'a Cells<'a>,
    /// "column" or "field".
    pub noun: &'static str,
}

impl Columns<'_> {
    fn line(&self) -> u64 {
        self.top.header.map_or(self.body[0].line, |header| self.top.rows[header].line)
    }

    /// The column at `place`, by its name or else by its number.
    pub fn called(&self, place: usize) -> String {
        match self.top.names[place].as_str() {
            "" => (place + 1).to_string(),
            name => quoted(name),
        }
    }

    /// The place of the column that `wanted` gives by its number or its name.
    pub fn find(&self, wanted: &str, report: &mut Report) -> Result<usize> {
        let (names, noun, line) = (&self.top.names, self.noun, self.line());
        let places = |fits: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..names.len()).filter(|&at| fits(&names[at])))
        };
        let exact = places(&|name| name == wanted.trim());
        if let Some(place) = number(wanted, names.len()) {
            if let Some(other) = exact.first().filter(|&&other| other != place) {
                let other = other + 1;
                report.warn(format_args!("`{wanted}` counts from the left; the {noun} called `{wanted}` is number {other}"));
            }
            return Ok(place);
        }
        let alike = places(&|name| same_name(name, wanted));
        let alike =
            if alike.is_empty() { places(&|name| names_column(wanted, name)) } else { alike };
        match (&alike[..], &exact[..]) {
            (&[place], _) | (_, &[place]) => Ok(place),
            _ if names.concat().is_empty() => {
                bail!(
                    "no header names a {noun} `{wanted}`; give its number, from 1 to {}",
                    names.len()
                )
            }
            ([], _) => {
                let all = listed((0..names.len()).map(|place| self.called(place)));
                bail!("line {line}: no {noun} is called `{wanted}`; the header has {all}")
            }
            _ => {
                let numbers = listed(alike.iter().map(|place| (place + 1).to_string()));
                bail!("line {line}: `{wanted}` names the {noun}s {numbers}; give the number of one")
            }
        }
    }

    /// The columns with a value in some row, but for those with labels that are no values.
    fn with_values(&self) -> Vec<usize> {
        let (top, cells) = (self.top, self.cells);
        let is_label = |place| {
            top.labels.are_regular()
                && top.labels.places.contains(&place)
                && !cells.is_meant(top.typical[0].cell(place))
        };
        let has_values = |&place: &usize| {
            !is_label(place) && self.body.iter().any(|row| cells.is_meant(row.cell(place)))
        };
        let mut places: Vec<usize> = (0..top.names.len()).filter(has_values).collect();
        // R and pandas number the rows in a first column with no name.
        if matches!(places[..], [0, _, ..])
            && top.names[0].is_empty()
            && !top.names.concat().is_empty()
        {
            places.remove(0);
        }
        places
    }

    /// The only column with values. Words for on and off count if no numbers but a counter do.
    pub fn only_one(&self, conditions: &[(usize, &str)]) -> Result<usize> {
        let (line, noun) = (self.line(), self.noun);
        let has_words =
            |&place: &usize| most(self.body, |row| self.cells.word(row.cell(place)).is_some());
        let (words, numbers): (Vec<usize>, Vec<usize>) = self
            .with_values()
            .into_iter()
            .filter(|&place| conditions.iter().all(|c| c.0 != place))
            .partition(has_words);
        let counts = |&place: &usize| {
            place == 0 && Labels::of(self.body, [place].into_iter()).usual_step(self.body).is_some()
        };
        let places = if !words.is_empty() && numbers.iter().all(counts) { words } else { numbers };
        match places[..] {
            [place] => Ok(place),
            [] if self.top.names.len() == 1 => Ok(0),
            [] => bail!("line {}: no {noun} holds values", self.body[0].line),
            _ => bail!(
                "line {line}: the {noun}s {} may each be the series; choose one with `--column`, or \
                 give `--across` if the series runs along each row",
                listed(places.iter().map(|&place| self.called(place)))
            ),
        }
    }

    /// The columns of a series that runs along each row. Those of labels and of totals are not.
    pub fn across(&self) -> Result<Range<usize>> {
        let (names, mut places) = (&self.top.names, self.with_values());
        let is_time = |&place: &usize| stem(&names[place]).is_some() || Time::is_in(&names[place]);
        let has_names = !names.concat().is_empty();
        if !most(&places, |&place| words::summary(&names[place]).is_some()) {
            places.retain(|&place| words::summary(&names[place]).is_none());
        }
        if most(&places, is_time) {
            places.retain(is_time);
        } else if self.top.labels.usual_step(self.body) == Some(1.0)
            && (has_names || is_year(self.body[0].cell(0)))
        {
            places.retain(|place| !self.top.labels.places.contains(place));
        }
        ensure!(!places.is_empty(), "line {}: no {} holds values", self.body[0].line, self.noun);
        Ok(places[0]..if has_names { places[places.len() - 1] + 1 } else { usize::MAX })
    }

    /// Warns if the rows share their times, and names the column that tells their series apart.
    pub fn warn_of_several_series(
        &self,
        series: &Range<usize>,
        labels: &Labels,
        report: &mut Report,
    ) {
        let rows = self.body;
        let distinct = |places: &[usize]| {
            let cells = |row: &&'_ Row| {
                places.iter().map(|&place| row.cell(place).to_owned()).collect::<Vec<_>>()
            };
            rows.iter().map(cells).collect::<HashSet<_>>().len()
        };
        let others =
            || (0..self.top.names.len().min(MOST_KEYS)).filter(|place| !series.contains(place));
        let time = labels.cells(rows[0]).fold(Time::default(), Time::and);
        let is_dated =
            labels.are_times() && time.instant(false).is_some_and(|at| at.period.is_none());
        let is_exact = is_dated && time.clock.is_some();
        let is_key = |&key: &usize| {
            let counter = others()
                .filter(|&place| place != key && stem(rows[0].cell(place)).is_some())
                .take(1);
            let times = if labels.are_times() { labels.places.clone() } else { counter.collect() };
            // Numbers that share a date are more often its hours than several meters.
            let may_tell = !is_number(rows[0].cell(key))
                || is_exact
                || (is_dated && distinct(&[key]) <= FEW_SERIES);
            may_tell
                && !times.is_empty()
                && 2 * distinct(&[key]) <= rows.len() + 1
                && are_shared(distinct(&times), rows.len())
                && !are_shared(distinct(&[&times[..], &[key]].concat()), rows.len())
        };
        let condition = match others().find(is_key) {
            Some(key) => format!(
                "{}={}",
                self.called(key).trim_matches('`'),
                quoted(rows[0].cell(key)).trim_matches('`')
            ),
            None if is_exact && are_shared(distinct(&labels.places), rows.len()) => {
                "COLUMN=TEXT".into()
            }
            None => return,
        };
        report.warn(format_args!(
            "rows have the same times, so the table may hold several series; choose one with `--where`, as in `{condition}`"
        ));
    }
}

/// Whether so few `distinct` times among `rows` show that they are shared.
fn are_shared(distinct: usize, rows: usize) -> bool {
    3 * distinct <= 2 * rows
}

/// The place of the column that `wanted` gives by its number, if it is one of `width`.
pub fn number(wanted: &str, width: usize) -> Option<usize> {
    wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&place| place < width)
}
