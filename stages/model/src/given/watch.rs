//! Holding a series against the values and the rules, by their definitions and with no automaton.

use std::fmt;
use std::ops::Range;

use crate::pattern::scan::{Scan, Summary};
use crate::{Datum, Given, Match, Rule};

/// A place where a series breaks what is given.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The values to blame, counted from 0.
    pub places: Range<usize>,
    /// The lines of the first and the last of them, as [`Datum::on_line`] gave them.
    pub lines: [u64; 2],
    /// What they break and how, such as ``"`step <= 1` is broken by a step of 2"``.
    pub problem: String,
}

/// Reads a series a value at a time, and remembers the first place that breaks what is given.
#[derive(Debug)]
pub struct Watch<'a> {
    given: &'a Given,
    /// Each rule, with a scan for the first match that breaks it if it has a pattern.
    rules: Vec<(&'a Rule, Option<Scan<'a, First>>)>,
    read: usize,
    last: Option<Datum>,
    earliest: Earliest,
}

#[derive(Debug, Default)]
struct First(Option<Match>);

#[derive(Debug, Default)]
struct Earliest(Option<Breach>);

impl Given {
    /// Starts to watch a series.
    pub fn watch(&self) -> Watch<'_> {
        let rules = self.compiled_rules().map(|(rule, matcher)| (rule, matcher.map(Scan::new)));
        let earliest = Earliest::default();
        Watch { given: self, rules: rules.collect(), read: 0, last: None, earliest }
    }

    /// The first place where `series` breaks what is given, if there is one.
    pub fn breach(&self, series: &[i64]) -> Option<Breach> {
        let mut watch = self.watch();
        Datum::all(series).for_each(|datum| watch.read(datum));
        watch.finish()
    }
}

impl Watch<'_> {
    /// Reads the next value.
    pub fn read(&mut self, datum: Datum) {
        let (place, last) = (self.read, self.last.unwrap_or(datum));
        if let Some(values) = self.given.values()
            && datum.value.and_then(|value| values.letter(value)).is_none()
        {
            let problem = || format!("it is not among the values {values}");
            self.earliest.note(place..place + 1, [datum.line; 2], problem);
        }
        let step = last.value.zip(datum.value).map(|(last, value)| last.abs_diff(value));
        for (rule, scan) in &mut self.rules {
            match (scan, step) {
                (Some(scan), _) => scan.read(datum, |found| First::if_it_breaks(rule, found)),
                (None, Some(step)) if step > rule.allows().end().unsigned_abs() => {
                    let problem = || format!("`{rule}` is broken by a step of {step}");
                    self.earliest.note(place - 1..place + 1, [last.line, datum.line], problem);
                }
                (None, _) => {}
            }
        }
        (self.read, self.last) = (place + 1, Some(datum));
    }

    /// Ends the series, and gives the breach that starts first.
    pub fn finish(mut self) -> Option<Breach> {
        for (rule, scan) in self.rules {
            if let Some(Match { places, width, lines }) = scan.and_then(|scan| scan.finish().0) {
                let problem = || format!("`{rule}` is broken by a match of width {width}");
                self.earliest.note(places, lines, problem);
            }
        }
        self.earliest.0
    }
}

impl First {
    fn if_it_breaks(rule: &Rule, found: Match) -> Self {
        Self(Some(found).filter(|found| !rule.allows().contains(&found.width)))
    }
}

impl Summary for First {
    fn append(&mut self, later: Self) {
        self.0 = self.0.take().or(later.0);
    }
}

impl Earliest {
    fn note(&mut self, places: Range<usize>, lines: [u64; 2], problem: impl FnOnce() -> String) {
        if self.0.as_ref().is_none_or(|known| places.start < known.places.start) {
            self.0 = Some(Breach { places, lines, problem: problem() });
        }
    }
}

/// The places are counted from 1.
impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.places.start + 1, self.places.end) {
            (first, last) if first == last => write!(f, "value {first}: {}", self.problem),
            (first, last) => write!(f, "values {first} to {last}: {}", self.problem),
        }
    }
}
