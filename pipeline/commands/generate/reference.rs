//! The series of `--near`, and the band around it.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use tsinv_model::internal::Range;

use crate::band::Within;
use crate::input;
use crate::report::say;
use crate::series::{self, Entry, Gaps};

/// The most values in a series.
pub const MAX_LENGTH: usize = 1_000_000;

pub struct Reference {
    pub file_name: String,
    /// Its values, each rounded to the nearest integer.
    pub values: Vec<i64>,
    /// The integers that are near enough to each value as it is written.
    pub band: Option<Vec<(i64, i64)>>,
    pub within: Option<Within>,
}

impl Reference {
    /// Reads the file at `path`. Its values must lie in `range`.
    pub fn read(
        path: &Path,
        options: &series::Options,
        within: Option<Within>,
        range: Range,
    ) -> Result<Self> {
        ensure!(
            options.gaps != Some(Gaps::Split),
            "--near needs one unbroken series, so {CLOSE_GAPS}"
        );
        let options = series::Options { passes_gaps: options.gaps.is_none(), ..options.clone() };
        let (mut exact, mut has_decimals) = (Vec::new(), false);
        let report = series::read(path, &options, |entry, line| {
            let place = exact.len() + 1;
            let value = match entry {
                Entry::Value(value) => value,
                _ if options.gaps.is_some() => return Ok(()),
                _ => bail!("line {line}: value {place} is missing; {CLOSE_GAPS}"),
            };
            ensure!(
                range.contains(value.approximate().round() as i64),
                "line {line}: value {place}, {value}, is not among the values {range}; widen \
                 --values, or give --missing if it marks a gap"
            );
            ensure!(
                place <= MAX_LENGTH,
                "it has more than {} values, which is the limit",
                MAX_LENGTH
            );
            has_decimals |= value.integer().is_none();
            exact.push(value.approximate());
            Ok(())
        })?;
        say(report);
        if has_decimals {
            say("The reference has decimals. The series are whole numbers near it.");
        }
        let band = within.map(|within| exact.iter().map(|&value| within.around(value)).collect());
        let values = exact.iter().map(|value| value.round() as i64).collect();
        Ok(Self { file_name: input::name(path), values, band, within })
    }

    /// Such as `within 5% of day.csv`, if there is a band.
    pub fn band_in_words(&self) -> Option<String> {
        Some(format!("within {} of {}", self.within?, self.file_name))
    }
}

const CLOSE_GAPS: &str = "fill in its gaps, or give `--gaps skip` to close them";
