//! What becomes of the values and the gaps once they are found.

use std::ops::RangeInclusive;

use anyhow::{Result, anyhow, bail, ensure};
use tsinv_solving::internal::evaluation::Decimal;

use super::options::Options;
use super::report::{Report, lines};
use crate::names::count;

/// What a file has at one place of the series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Value(Decimal),
    Gap,
    /// Rows are missing here. It comes only with `--gaps split`, and takes no place.
    Break,
}

pub const WAYS_PAST_A_GAP: &str =
    "give `--gaps skip` to close gaps, or `--gaps split` to let no match cross one";
/// The digits of the numbers that publishers write for a gap, as in −99.99.
const SENTINELS: [i128; 11] =
    [-99, 999, 9999, 99999, 999999, 9999999, 32767, -32768, 65535, -7777, -8888];

pub struct Values<'a> {
    options: &'a Options,
    each: &'a mut dyn FnMut(Entry, u64) -> Result<()>,
    pub report: Report,
    found: Found,
}

#[derive(Default)]
struct Found {
    count: u64,
    lines: [u64; 2],
    gaps: u64,
    /// The number of gaps since the last value, and the line and the fault of the first. They are no
    /// error if the file ends with them.
    unfilled: Option<(u64, u64, String)>,
    /// The range of the ordinary values, and those that look like marks for a gap.
    range: Option<RangeInclusive<f64>>,
    suspects: Vec<(Decimal, u64)>,
    /// All entries, with `--reverse`.
    kept: Vec<(Entry, u64)>,
}

impl<'a> Values<'a> {
    pub fn new(options: &'a Options, each: &'a mut dyn FnMut(Entry, u64) -> Result<()>) -> Self {
        Self { options, each, report: Report::default(), found: Found::default() }
    }

    pub fn value(&mut self, mut value: Decimal, line: u64) -> Result<()> {
        if self.found.unfilled.is_some() {
            self.pass_gaps()?;
        }
        self.found.add(value, line);
        if let Some(step) = self.options.step.filter(|_| self.options.letters.is_empty()) {
            value = value.round(step).map_err(|e| anyhow!("line {line}: the value {e}"))?;
        }
        value = self.options.above.map_or(value, |limit| i64::from(value > limit).into());
        self.pass(Entry::Value(value), line)
    }

    /// Takes a gap. Its `fault` is an error without `--gaps`, unless it `may_end` the file and does.
    pub fn gap(&mut self, line: u64, fault: String, may_end: bool) -> Result<()> {
        self.found.unfilled.get_or_insert((0, line, fault)).0 += 1;
        if may_end && self.options.gaps.is_none() { Ok(()) } else { self.pass_gaps() }
    }

    fn pass_gaps(&mut self) -> Result<()> {
        let (count, line, fault) = self.found.unfilled.take().unwrap_or_default();
        let is_allowed = self.options.gaps.is_some() || self.options.passes_gaps;
        ensure!(is_allowed, "{fault}; {WAYS_PAST_A_GAP}");
        self.found.gaps += count;
        (0..count).try_for_each(|_| self.pass(Entry::Gap, line))
    }

    pub fn pass(&mut self, entry: Entry, line: u64) -> Result<()> {
        if self.options.reverse {
            self.found.kept.push((entry, line));
            return Ok(());
        }
        (self.each)(entry, line)
    }

    /// Ends the series, which came from `source`, such as "the column `load`".
    pub fn finish(self, source: &str) -> Result<Report> {
        let Self { options, each, mut report, found } = self;
        if let Some((_, line, fault)) = &found.unfilled {
            ensure!(found.count > 0, "{fault}");
            report.note(
                format!("Left out the end from line {line} on, where no value is filled in."),
                false,
            );
        }
        ensure!(found.count > 0, "it holds no values");
        if let Some((value, line)) = found.sentinel() {
            let advice = format!("if it marks a gap, give `--missing {value}` and `--gaps`");
            report.warn(
                "gap",
                format!("line {line}: {value} is far from the other values; {advice}"),
            );
        }
        if let Some(doubt) = report.doubt.as_ref().filter(|_| options.strict) {
            bail!("`--strict` stops at this: {doubt}");
        }
        let gaps =
            if found.gaps > 0 { format!(" and {}", count(found.gaps, "gap")) } else { "".into() };
        let (values, lines) = (count(found.count, "value"), lines(found.lines[0], found.lines[1]));
        let order = if options.reverse { ", in reverse" } else { "" };
        report.summary = format!("Read {values}{gaps} from {source}, {lines}{order}.");
        found.kept.into_iter().rev().try_for_each(|(entry, line)| each(entry, line))?;
        Ok(report)
    }
}

impl Found {
    fn add(&mut self, value: Decimal, line: u64) {
        self.lines = [if self.count == 0 { line } else { self.lines[0] }, line];
        self.count += 1;
        let number = value.approximate();
        if self.range.as_ref().is_some_and(|range| range.contains(&number)) {
            return;
        }
        if !SENTINELS
            .iter()
            .any(|&digits| digits == value.digits() || digits == value.digits().abs())
        {
            let (least, greatest) = self.range.take().unwrap_or(number..=number).into_inner();
            self.range = Some(least.min(number)..=greatest.max(number));
        } else if self.suspects.len() < SENTINELS.len()
            && self.suspects.iter().all(|s| s.0 != value)
        {
            self.suspects.push((value, line));
        }
    }

    /// The first suspect that lies far outside the other values, or alone below zero.
    fn sentinel(&self) -> Option<(Decimal, u64)> {
        let (least, greatest) = self.range.clone()?.into_inner();
        let floor =
            if least < 0.0 { 2.0 * least - greatest } else { (2.0 * least - greatest).max(0.0) };
        let near = floor..=2.0 * greatest - least;
        self.suspects.iter().copied().find(|(value, _)| !near.contains(&value.approximate()))
    }
}
