//! Holding a series against the values and the rules, by their definitions and with no automaton.

use std::fmt;
use std::ops::Range;

use crate::{Datum, Given, Match, Rule, Scanner};

/// A place where a series breaks what is given.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The values to blame, counted from 0.
    pub places: Range<usize>,
    /// What they break and how, such as ``"`step <= 1` is broken by a step of 2"``.
    pub problem: String,
}

/// Reads a series a value at a time, and remembers the first place that breaks what is given.
#[derive(Debug)]
pub struct Watch<'a> {
    given: &'a Given,
    /// Each rule, with a scanner for its pattern if it has one.
    rules: Vec<(&'a Rule, Option<Scanner>)>,
    read: usize,
    last: Option<i64>,
    first: Earliest,
}

#[derive(Debug, Default)]
struct Earliest(Option<Breach>);

impl Given {
    /// Starts to watch a series.
    pub fn watch(&self) -> Watch<'_> {
        let rules = self.compiled_rules().map(|(rule, matcher)| (rule, matcher.map(Scanner::new)));
        let first = Earliest::default();
        Watch { given: self, rules: rules.collect(), read: 0, last: None, first }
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
        let place = self.read;
        if let Some(values) = self.given.values()
            && datum.value.and_then(|value| values.letter(value)).is_none()
        {
            self.first.note(place..place + 1, || format!("it is not among the values {values}"));
        }
        let step = self.last.zip(datum.value).map(|(last, value)| last.abs_diff(value));
        for (rule, scanner) in &mut self.rules {
            match (scanner, step) {
                (Some(scanner), _) => scanner.read(datum, |found| self.first.judge(rule, found)),
                (None, Some(step)) if step > rule.allows().end().unsigned_abs() => {
                    let problem = || format!("`{rule}` is broken by a step of {step}");
                    self.first.note(place - 1..place + 1, problem);
                }
                (None, _) => {}
            }
        }
        (self.read, self.last) = (place + 1, datum.value);
    }

    /// Ends the series, and gives the breach that starts first.
    pub fn finish(mut self) -> Option<Breach> {
        for (rule, scanner) in self.rules {
            if let Some(scanner) = scanner {
                scanner.finish(|found| self.first.judge(rule, found));
            }
        }
        self.first.0
    }
}

impl Earliest {
    fn note(&mut self, places: Range<usize>, problem: impl FnOnce() -> String) {
        if self.0.as_ref().is_none_or(|known| places.start < known.places.start) {
            self.0 = Some(Breach { places, problem: problem() });
        }
    }

    fn judge(&mut self, rule: &Rule, Match { places, width }: Match) {
        if !rule.allows().contains(&width) {
            self.note(places, || format!("`{rule}` is broken by a match of width {width}"));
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
