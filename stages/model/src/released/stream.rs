//! A series that streams by, with the line of a file for each value.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;

use crate::given::{Given, watch};
use crate::pattern::scan;

/// All that patterns and rules see of one value of a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Datum {
    pub(super) seen: scan::Datum,
    line: u64,
}

impl Datum {
    /// `order` compares the value before with this one, and is `None` for the first. `value` is
    /// `None` if it is not an integer.
    pub fn new(order: Option<Ordering>, value: Option<i64>) -> Self {
        Self { seen: scan::Datum::new(order, value), line: 0 }
    }

    /// The same value, marked with the line of a file for a [`Breach`] to name.
    pub fn on_line(self, line: u64) -> Self {
        Self { line, ..self }
    }

    /// The same value as the first of a series, with none before it.
    pub fn as_first(self) -> Self {
        Self::new(None, self.seen.value).on_line(self.line)
    }

    /// The data of a series of integers.
    pub fn all(series: &[i64]) -> impl Iterator<Item = Self> {
        scan::Datum::all(series).map(|seen| Self { seen, line: 0 })
    }
}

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

/// The places are counted from 1.
impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        watch::Breach { places: self.places.clone(), problem: self.problem.clone() }.fmt(f)
    }
}

/// Reads a series a value at a time, and remembers the first place that breaks what is given.
#[derive(Debug)]
pub struct Watch<'a> {
    watch: watch::Watch<'a>,
    read: usize,
    /// Each place at which the line changes, with the new line.
    lines: Vec<(usize, u64)>,
}

impl Watch<'_> {
    /// Reads the next value.
    pub fn read(&mut self, datum: Datum) {
        if self.lines.last().is_none_or(|&(_, line)| line != datum.line) {
            self.lines.push((self.read, datum.line));
        }
        self.read += 1;
        self.watch.read(datum.seen);
    }

    /// Ends the series, and gives the breach that starts first.
    pub fn finish(self) -> Option<Breach> {
        let watch::Breach { places, problem } = self.watch.finish()?;
        let line = |place| self.lines[self.lines.partition_point(|&(at, _)| at <= place) - 1].1;
        Some(Breach { lines: [places.start, places.end - 1].map(line), places, problem })
    }
}

impl Given {
    /// Starts to watch a series.
    pub fn watch(&self) -> Watch<'_> {
        let watch = self.watcher().expect("with closed ends no automaton is needed");
        Watch { watch, read: 0, lines: Vec::new() }
    }

    /// The first place where `series` breaks what is given, if there is one.
    pub fn breach(&self, series: &[i64]) -> Option<Breach> {
        let mut watch = self.watch();
        Datum::all(series).for_each(|datum| watch.read(datum));
        watch.finish()
    }
}
