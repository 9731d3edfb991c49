//! `--segments`: the results of each window of a series, with one window in memory.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use tsinv_solving::internal::evaluation::Evaluation;

use crate::names::count;
use crate::series::{Decimal, Entry, Gaps, WAYS_PAST_A_GAP};

/// Segments of `length` values. The first starts with the series, and each `stride` after the last.
#[derive(Clone, Copy, Debug)]
pub struct Segments {
    length: u64,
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

/// The last places of a series, as many as make a segment. A gap keeps its place.
pub struct Window {
    segments: Segments,
    gaps: Option<Gaps>,
    places: VecDeque<Place>,
    is_after_break: bool,
    read: u64,
}

struct Place {
    value: Option<Decimal>,
    line: u64,
    is_after_break: bool,
}

impl Window {
    pub fn new(segments: Segments, gaps: Option<Gaps>) -> Self {
        Self { segments, gaps, places: VecDeque::new(), is_after_break: false, read: 0 }
    }

    /// Reads an entry. If that ends a segment, gives its places, counted from 1.
    pub fn read(&mut self, entry: Entry, line: u64) -> Option<RangeInclusive<u64>> {
        let is_after_break = std::mem::replace(&mut self.is_after_break, entry == Entry::Break);
        let value = match entry {
            Entry::Value(value) => Some(value),
            Entry::Gap => None,
            Entry::Break => return None,
        };
        if self.places.len() as u64 == self.segments.length {
            self.places.pop_front();
        }
        self.places.push_back(Place { value, line, is_after_break });
        self.read += 1;
        let before = self.read.checked_sub(self.segments.length)?;
        before.is_multiple_of(self.segments.stride).then_some(before + 1..=self.read)
    }

    /// Gives the segment that has just ended to `evaluation`.
    pub fn replay(&self, evaluation: &mut Evaluation) -> Result<()> {
        for &Place { value, line, is_after_break } in &self.places {
            if is_after_break {
                evaluation.cut(0);
            }
            match (value, self.gaps) {
                (Some(value), _) => {
                    evaluation.read(value).with_context(|| format!("line {line}"))?
                }
                (None, Some(Gaps::Skip)) => {}
                (None, Some(Gaps::Split)) => evaluation.cut(1),
                (None, None) => bail!("line {line}: a segment has a gap; {WAYS_PAST_A_GAP}"),
            }
        }
        Ok(())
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
