//! A measure: a feature of each maximal match of a pattern, and an aggregator over the matches.
//!
//! `min_max_peak` takes the greatest value of each peak, and then the least of those. On
//! 1 3 3 2 2 4 5 0 0 the peaks keep 3 3 and 4 5, so it is the least of 3 and 5.
//!
//! To add a feature, give it a variant and a row in each `match` of this file. Its automata then
//! follow from [`Feature::of`], in [`fold`].

pub mod fold;

use serde::{Deserialize, Serialize};

use crate::logic::domain::Line;
use crate::pattern::matches::Pattern;
use crate::values::Range;

/// What is computed from the values that one match keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Feature {
    /// 1, so that its sum counts the matches.
    One,
    /// Their number.
    Width,
    /// Their sum.
    Surf,
    /// The greatest.
    Max,
    /// The least.
    Min,
    /// The least, by the name that it has for a flat pattern.
    Height,
    /// The greatest less the least.
    Range,
}

/// How the features of all matches become one result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Aggregator {
    Sum,
    Max,
    Min,
}

/// A constraint of the catalogue, or one like them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Measure {
    /// What is taken over the matches.
    pub aggregator: Aggregator,
    /// What is taken of each.
    pub feature: Feature,
    /// What matches. `None` has one match, which keeps the whole series.
    pub pattern: Option<Pattern>,
}

impl Feature {
    /// All of them.
    #[doc(hidden)]
    pub const ALL: [Self; 7] =
        [Self::One, Self::Width, Self::Surf, Self::Max, Self::Min, Self::Height, Self::Range];

    /// Its part of a constraint's name.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::One => "one",
            Self::Width => "width",
            Self::Surf => "surf",
            Self::Max => "max",
            Self::Min => "min",
            Self::Height => "height",
            Self::Range => "range",
        }
    }

    /// Its value for a match that keeps these `values`.
    #[doc(hidden)]
    pub fn of(self, values: &[i64]) -> i64 {
        let greatest = || values.iter().copied().max().unwrap_or(0);
        let least = || values.iter().copied().min().unwrap_or(0);
        match self {
            Self::One => 1,
            Self::Width => values.len() as i64,
            Self::Surf => values.iter().sum(),
            Self::Max => greatest(),
            Self::Min | Self::Height => least(),
            Self::Range => greatest() - least(),
        }
    }

    /// Whether it depends on the values themselves, and not only on how they compare.
    #[doc(hidden)]
    pub fn reads_values(self) -> bool {
        !matches!(self, Self::One | Self::Width)
    }

    /// Whether it is a sum over the values, so that it has no bound. The others depend only on the
    /// least and the greatest value.
    #[doc(hidden)]
    pub fn is_additive(self) -> bool {
        matches!(self, Self::Width | Self::Surf)
    }

    /// The nearest integers below and above all that it can be, in a series of n values of `range`.
    /// Widths and ranges have 0 for the first. One is `None` if it depends on an unknown range.
    fn beyond(self, range: Option<Range>) -> [Option<Line>; 2] {
        let ends = range.map(|range| (range.least(), range.greatest()));
        let line = |slope, constant| Line { slope, constant };
        let zero = Some(Line::default());
        match self {
            Self::One => [zero, zero],
            Self::Width => [zero, Some(line(1, 1))],
            Self::Surf => {
                [ends.map(|(lo, _)| line(lo.min(0), -1)), ends.map(|(_, hi)| line(hi.max(0), 1))]
            }
            Self::Max | Self::Min | Self::Height => {
                [ends.map(|(lo, _)| line(0, lo - 1)), ends.map(|(_, hi)| line(0, hi + 1))]
            }
            Self::Range => [zero, ends.map(|(lo, hi)| line(0, hi - lo + 1))],
        }
    }
}

impl Aggregator {
    /// All of them.
    pub const ALL: [Self; 3] = [Self::Sum, Self::Max, Self::Min];

    /// Its part of a constraint's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Max => "max",
            Self::Min => "min",
        }
    }

    /// The result of two sets of matches together, from that of each.
    pub fn join(self, a: i64, b: i64) -> i64 {
        match self {
            Self::Sum => a.strict_add(b),
            Self::Max => a.max(b),
            Self::Min => a.min(b),
        }
    }
}

impl Measure {
    /// The measures of the whole series, with their names.
    pub const WHOLE: [(&str, Self); 3] = [
        ("total", Self { aggregator: Aggregator::Sum, feature: Feature::Surf, pattern: None }),
        ("highest", Self { aggregator: Aggregator::Max, feature: Feature::Max, pattern: None }),
        ("lowest", Self { aggregator: Aggregator::Min, feature: Feature::Min, pattern: None }),
    ];

    /// The `aggregator` of `feature` over the matches of `pattern`.
    pub fn new(aggregator: Aggregator, feature: Feature, pattern: Pattern) -> Self {
        Self { aggregator, feature, pattern: Some(pattern) }
    }

    /// Each aggregator with each feature that it is taken of, `nb` and `sum_width` first.
    pub fn kinds() -> impl Iterator<Item = (Aggregator, Feature)> {
        let all = Feature::ALL.into_iter().flat_map(|f| Aggregator::ALL.map(|a| (a, f)));
        all.filter(|&(aggregator, feature)| {
            feature != Feature::One || aggregator == Aggregator::Sum
        })
    }

    /// What stands before a pattern's name in that of a constraint: `nb`, or such as `max_width`.
    pub fn prefix(aggregator: Aggregator, feature: Feature) -> String {
        match (aggregator, feature) {
            (Aggregator::Sum, Feature::One) => "nb".into(),
            _ => format!("{}_{}", aggregator.name(), feature.name()),
        }
    }

    /// The aggregator, the feature and the pattern's name in what a user typed, such as
    /// `max_width_peak`. `sum_one_P` is another name for `nb_P`.
    pub fn read_name(name: &str) -> Option<(Aggregator, Feature, &str)> {
        Self::kinds().find_map(|(aggregator, feature)| {
            let in_full = format!("{}_{}", aggregator.name(), feature.name());
            let spellings = [Self::prefix(aggregator, feature), in_full];
            let rest = spellings.iter().find_map(|p| name.strip_prefix(p)?.strip_prefix('_'))?;
            Some((aggregator, feature, rest))
        })
    }

    /// Whether it needs the values themselves, for its feature or for its pattern.
    pub fn reads_values(&self) -> bool {
        self.feature.reads_values() || self.pattern.as_ref().is_none_or(Pattern::reads_values)
    }

    /// Whether it is a sum along the paths of a finite automaton. The greatest and the least of an
    /// additive feature are not, so their automata guess a match.
    pub fn is_exact(&self) -> bool {
        self.aggregator == Aggregator::Sum || !self.feature.is_additive()
    }

    /// Its result with no match, as a function of n: 0 for a sum, and else the first integer that no
    /// match can give. It is `None` if that depends on the `range` of the values, and there is none.
    pub fn with_no_match(&self, range: Option<Range>) -> Option<Line> {
        let [below, above] = self.feature.beyond(range);
        match self.aggregator {
            Aggregator::Sum => Some(Line::default()),
            Aggregator::Max => below,
            Aggregator::Min => above,
        }
    }
}
