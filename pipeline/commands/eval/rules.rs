//! Holds the series in a file against the values and the rules.

use tsinv_model::internal::{Breach, Datum, Given, Watch};

use crate::series::Decimal;

/// Each stretch between two cuts is held against them as a series of its own.
pub struct Rules<'a> {
    given: &'a Given,
    watch: Watch<'a>,
    last: Option<Decimal>,
    /// The number of values read, and of those before the last cut.
    read: usize,
    before: usize,
    breach: Option<Breach>,
}

impl<'a> Rules<'a> {
    pub fn new(given: &'a Given) -> Self {
        Self { given, watch: given.watch(), last: None, read: 0, before: 0, breach: None }
    }

    pub fn read(&mut self, value: Decimal, line: u64) {
        if self.given.assumes_nothing() || self.breach.is_some() {
            return;
        }
        let order = self.last.replace(value).map(|last| last.cmp(&value));
        self.watch.read(Datum::new(order, value.integer()).on_line(line));
        self.read += 1;
    }

    pub fn cut(&mut self) {
        if self.last.take().is_none() {
            return;
        }
        self.breach = std::mem::replace(&mut self.watch, self.given.watch()).finish();
        if let Some(Breach { places, .. }) = &mut self.breach {
            *places = self.before + places.start..self.before + places.end;
        }
        self.before = self.read;
    }

    /// The first place that breaks them.
    pub fn finish(mut self) -> Option<Breach> {
        self.cut();
        self.breach
    }
}
