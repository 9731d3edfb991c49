//! What becomes of the values and the gaps once they are found.

use anyhow::{Context, Result, anyhow, bail};

use super::options::{Gaps, Options};
use super::report::{Report, lines, quoted};
use crate::names::count;
use tsinv_solving::internal::evaluation::Decimal;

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
/// The digits of the numbers that publishers write for a gap, as in −99.99, besides runs of nines.
const SENTINELS: [&str; 6] = ["32767", "32768", "65535", "7777", "8888", "6999"];

pub struct Values<'a> {
    options: &'a Options,
    each: &'a mut dyn FnMut(Entry, u64) -> Result<()>,
    /// All entries, with `--reverse`.
    kept: Vec<(Entry, u64)>,
    pub count: u64,
    lines: [u64; 2],
    /// The number of gaps that were passed on, and the line of the first.
    gaps: (u64, u64),
    /// The gaps since the last value, which are no error if the file ends with them.
    unfilled: Option<Unfilled>,
    /// The least and the greatest ordinary value, and the first that looks like a mark for a gap.
    range: Option<[Decimal; 2]>,
    suspects: Vec<(Decimal, u64)>,
}

struct Unfilled {
    count: u64,
    lines: [u64; 2],
    error: anyhow::Error,
}

impl<'a> Values<'a> {
    pub fn new(options: &'a Options, each: &'a mut dyn FnMut(Entry, u64) -> Result<()>) -> Self {
        let (kept, suspects) = Default::default();
        Self {
            options,
            each,
            kept,
            count: 0,
            lines: [0; 2],
            gaps: (0, 0),
            unfilled: None,
            range: None,
            suspects,
        }
    }

    pub fn value(&mut self, mut value: Decimal, line: u64) -> Result<()> {
        if self.unfilled.is_some() {
            self.pass_unfilled()?;
        }
        self.lines = [if self.count == 0 { line } else { self.lines[0] }, line];
        self.count += 1;
        if self.options.letters.is_empty() {
            self.watch_for_sentinels(value, line);
            if let Some(step) = self.options.step {
                value = value.round(step).map_err(|e| anyhow!("line {line}: the value {e}"))?;
            }
            value = self.options.above.map_or(value, |limit| i64::from(value > limit).into());
        }
        self.pass(Entry::Value(value), line)
    }

    /// Takes a gap that is written as `text`, at the `place` that a message names. One that
    /// `may_be_unfilled` is no error at the end of the file.
    pub fn gap(&mut self, text: &str, line: u64, place: &str, may_be_unfilled: bool) -> Result<()> {
        let unfilled = self.unfilled.get_or_insert_with(|| {
            let problem = match text {
                "" => "the value is missing".into(),
                _ => format!("{} stands for a missing or infinite value", quoted(text)),
            };
            Unfilled {
                count: 0,
                lines: [line; 2],
                error: anyhow!("{place}: {problem}; {WAYS_PAST_A_GAP}"),
            }
        });
        (unfilled.count, unfilled.lines[1]) = (unfilled.count + 1, line);
        if may_be_unfilled && self.options.gaps.is_none() { Ok(()) } else { self.pass_unfilled() }
    }

    fn pass_unfilled(&mut self) -> Result<()> {
        let Some(Unfilled { count, lines: [line, _], error }) = self.unfilled.take() else {
            return Ok(());
        };
        if self.options.gaps.is_none() && !self.options.passes_gaps {
            return Err(error);
        }
        self.gaps = (self.gaps.0 + count, if self.gaps.0 == 0 { line } else { self.gaps.1 });
        (0..count).try_for_each(|_| self.pass(Entry::Gap, line))
    }

    /// Takes the news that rows are missing before `line`.
    pub fn missing_rows(&mut self, line: u64) -> Result<()> {
        if self.options.gaps == Some(Gaps::Split) { self.pass(Entry::Break, line) } else { Ok(()) }
    }

    fn pass(&mut self, entry: Entry, line: u64) -> Result<()> {
        if self.options.reverse {
            self.kept.push((entry, line));
            return Ok(());
        }
        (self.each)(entry, line)
    }

    fn watch_for_sentinels(&mut self, value: Decimal, line: u64) {
        let [least, greatest] = self.range.unwrap_or([value; 2]);
        if self.range.is_some() && least <= value && value <= greatest {
            return;
        }
        let digits = value.digits().unsigned_abs().to_string();
        let least_nines = if value < 0.into() { 2 } else { 3 };
        let is_nines = digits.len() >= least_nines && digits.bytes().all(|digit| digit == b'9');
        if !is_nines && !SENTINELS.contains(&digits.as_str()) {
            self.range = Some([least.min(value), greatest.max(value)]);
        } else if self.suspects.len() < SENTINELS.len()
            && self.suspects.iter().all(|known| known.0 != value)
        {
            self.suspects.push((value, line));
        }
    }

    /// Ends the series, which came from `source`, such as "the column `load`".
    pub fn finish(mut self, source: &str, mut report: Report) -> Result<Report> {
        if let Some(Unfilled { lines: [first, last], error, .. }) = self.unfilled.take() {
            (self.count > 0).then_some(()).ok_or(error)?;
            report.note(
                format!("Left out the end, where no value is filled in: {}.", lines(first, last)),
                false,
            );
        }
        (self.count > 0).then_some(()).context("it holds no values")?;
        if self.gaps.0 > 0 {
            report.note(
                format!("Found {}, from line {} on.", count(self.gaps.0, "gap"), self.gaps.1),
                false,
            );
        }
        let [least, greatest] =
            self.range.map_or([f64::NAN; 2], |range| range.map(Decimal::approximate));
        for (value, line) in &self.suspects {
            let (number, spread) = (value.approximate(), greatest - least);
            if number < least - spread
                || number > greatest + spread
                || (number < 0.0 && least >= 0.0)
            {
                report.warn(format_args!(
                    "line {line}: {value} is far from the other values; if it marks a gap, give \
                     `--missing {value}` and `--gaps`"
                ));
            }
        }
        if let Some(doubt) = report.doubt.as_ref().filter(|_| self.options.strict) {
            bail!("`--strict` stops at this: {}", doubt.trim_start_matches("warning: "));
        }
        let (values, lines) = (count(self.count, "value"), lines(self.lines[0], self.lines[1]));
        let order = if self.options.reverse { ", in reverse" } else { "" };
        report.summary = format!("Read {values} from {source}, {lines}{order}.");
        self.kept.into_iter().rev().try_for_each(|(entry, line)| (self.each)(entry, line))?;
        Ok(report)
    }
}
