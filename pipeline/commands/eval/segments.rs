//! `--segments`: the results of each window of a series, with one window in memory.

use std::collections::VecDeque;
use std::str::FromStr;

use anyhow::{Result, ensure};
use tsinv_model::internal::Datum;

use super::selection::{Results, Selection};
use crate::names::count;

/// Segments of `length` values. The first starts with the series, and each `stride` after the last.
#[derive(Clone, Copy, Debug)]
pub struct Segments {
    pub length: u64,
    stride: u64,
}

impl FromStr for Segments {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (length, stride) = text.split_once(':').unwrap_or((text, text));
        match (length.trim().parse(), stride.trim().parse()) {
            (Ok(length @ 1..), Ok(stride @ 1..)) => Ok(Self { length, stride }),
            _ => Err("give the length of a segment and the step between starts, such as 24:12"),
        }
    }
}

/// The last values of a series, as many as make a segment.
pub struct Window<'a> {
    segments: Segments,
    selection: &'a Selection,
    data: VecDeque<Datum>,
    read: u64,
}

impl<'a> Window<'a> {
    pub fn new(segments: Segments, selection: &'a Selection) -> Self {
        Self { segments, selection, data: VecDeque::new(), read: 0 }
    }

    /// Reads a value. If that ends a segment, gives its start, counted from 1, and its results.
    pub fn read(&mut self, datum: Datum) -> Option<(u64, Results)> {
        if self.data.len() as u64 == self.segments.length {
            self.data.pop_front();
        }
        self.data.push_back(datum);
        self.read += 1;
        let before = self.read.checked_sub(self.segments.length)?;
        before.is_multiple_of(self.segments.stride).then(|| (before + 1, self.results()))
    }

    fn results(&self) -> Results {
        let mut evaluation = self.selection.start();
        evaluation.read(self.data[0].as_first());
        self.data.iter().skip(1).for_each(|&datum| evaluation.read(datum));
        evaluation.finish()
    }

    /// Ends the series, and says how much of it the segments cover.
    pub fn finish(self) -> Result<String> {
        let (Segments { length, stride }, values) = (self.segments, count(self.read, "value"));
        ensure!(self.read >= length, "the series has {values}, too few for a segment of {length}");
        let segments = count((self.read - length) / stride + 1, "segment");
        Ok(match (self.read - length) % stride {
            0 => format!("Cut {segments} of {length}."),
            rest => format!("Cut {segments} of {length}, with {} left over.", count(rest, "value")),
        })
    }
}
