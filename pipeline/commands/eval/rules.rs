//! Holds the series in a file against the values and the rules, and finds the lines of a breach.

use anyhow::{Result, bail};
use tsinv_model::internal::{Breach, Datum, Given, Sight, Watch};

use crate::series::Decimal;

/// The first place that breaks them, with the lines of its first and its last value.
pub struct Broken {
    pub breach: Breach,
    pub lines: [u64; 2],
}

/// Each stretch between two cuts is held against them as a series of its own.
pub struct Rules<'a> {
    given: &'a Given,
    /// It is `None` if nothing is assumed, and after a breach.
    watch: Option<Watch<'a>>,
    last: Option<Decimal>,
    /// The number of values read, and of those before the last cut.
    read: usize,
    before: usize,
    lines: Lines,
    broken: Option<Broken>,
}

impl<'a> Rules<'a> {
    pub fn new(given: &'a Given) -> Result<Self> {
        let watch = (!given.assumes_nothing()).then(|| given.watcher()).transpose()?;
        Ok(Self {
            given,
            watch,
            last: None,
            read: 0,
            before: 0,
            lines: Lines::default(),
            broken: None,
        })
    }

    pub fn read(&mut self, value: Decimal, line: u64) {
        let Some(watch) = &mut self.watch else { return };
        let order = self.last.replace(value).map(|last| last.cmp(&value));
        watch.read(Datum::new(order, value.integer()));
        self.lines.add(self.read, line);
        self.read += 1;
    }

    /// Ends a stretch at a gap. That is an error if something is asked of the series as a whole.
    pub fn cut(&mut self) -> Result<()> {
        let ends = self.given.ends();
        let whole =
            self.given.conditions().find(|(_, condition)| condition.sight() != Sight::BothWays);
        let subject = match whole {
            Some((rule, _)) => format!("`{rule}`"),
            None if ends.cyclic => "a cycle".into(),
            None if !ends.history.is_empty() => "a history".into(),
            None => return self.end_stretch(),
        };
        bail!("{subject} is about the whole series, which has a gap; `--gaps skip` closes it")
    }

    fn end_stretch(&mut self) -> Result<()> {
        let Some(watch) = self.watch.take_if(|_| self.last.take().is_some()) else { return Ok(()) };
        match watch.finish() {
            Some(Breach { places, problem }) => {
                let places = self.before + places.start..self.before + places.end;
                let lines = [places.start, places.end - 1].map(|place| self.lines.of(place));
                self.broken = Some(Broken { breach: Breach { places, problem }, lines });
            }
            None => (self.watch, self.before) = (Some(self.given.watcher()?), self.read),
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Option<Broken>> {
        self.end_stretch()?;
        Ok(self.broken)
    }
}

/// The line of each value. A run of values whose lines are evenly spaced takes one entry.
#[derive(Default)]
struct Lines(Vec<Run>);

struct Run {
    first: usize,
    line: i64,
    step: i64,
}

impl Lines {
    fn add(&mut self, place: usize, line: u64) {
        let line = line as i64;
        match self.0.last_mut() {
            Some(run) if place == run.first + 1 => run.step = line - run.line,
            Some(run) if run.line_of(place) == line => {}
            _ => self.0.push(Run { first: place, line, step: 0 }),
        }
    }

    fn of(&self, place: usize) -> u64 {
        self.0[self.0.partition_point(|run| run.first <= place) - 1].line_of(place) as u64
    }
}

impl Run {
    fn line_of(&self, place: usize) -> i64 {
        self.line + self.step * (place - self.first) as i64
    }
}
