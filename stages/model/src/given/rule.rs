//! Rules that every series must obey, as they are written, and the conditions that they compile to.
//!
//! To add a kind of rule, give it a variant of [`Rule`] with its text, and compile it to a
//! [`Condition`], which gives its automaton. Nothing else asks what kind a rule is.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::counting::{with_result, with_windows};
use crate::alphabet::{Alphabet, Letter};
use crate::automata::dfa::Dfa;
use crate::definition::{Definition, Function, letters};
use crate::digest::digest;
use crate::error::DefinitionError;
use crate::logic::atom::Relation;
use crate::measure::Aggregator;
use crate::pattern::matcher::{Matcher, Summed};
use crate::pattern::matches::Pattern;
use crate::pattern::places::Places;
use crate::values::Range;

/// The largest bound in a rule on widths.
pub const MAX_BOUND: u32 = 500;
/// The largest bound on a step, which is as wide as a range of values can be.
pub(super) const MAX_STEP: u32 = 2_000_000_000;
/// The largest magnitude of a bound on a sum.
pub(super) const MAX_COUNT: i64 = 1_000_000_000_000_000;
/// The most values in a window.
pub(super) const MAX_WINDOW: u32 = 500;

/// A condition on a series. One on a pattern or a result holds its name and its definition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "snake_case")]
#[allow(missing_docs, reason = "the variants describe their fields")]
#[non_exhaustive]
pub enum Rule {
    /// No maximal match of the pattern is wider than `bound`.
    MaxWidth { name: String, pattern: Pattern, bound: u32 },
    /// No maximal match of the pattern is narrower than `bound`.
    MinWidth { name: String, pattern: Pattern, bound: u32 },
    /// The pattern has no match.
    NoMatch { name: String, pattern: Pattern },
    /// Neighbours differ by at most `bound`.
    Step { bound: u32 },
    /// A sum is in the `relation`, on the series as it is written.
    #[doc(hidden)]
    Count { name: String, definition: Definition, relation: Relation },
    /// A sum is in the `relation`, on any `width` values in a row.
    #[doc(hidden)]
    Window { name: String, definition: Definition, relation: Relation, width: u32 },
}

/// What a rule asks of a series.
#[derive(Clone, Debug)]
pub enum Condition {
    /// Every maximal match has one of these widths.
    Widths(Matcher, RangeInclusive<i64>),
    /// Neighbours differ by at most this.
    Step(u32),
    /// The result is in the relation.
    Count(Function, Relation),
    /// So is that of any this many values in a row.
    Window(Function, Relation, usize),
}

/// What a condition sees beyond the series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// The past and the future.
    BothWays,
    /// The future alone, since its places are counted from the first value.
    Forwards,
    /// Nothing: it is about the series as it is written.
    Within,
}

impl Rule {
    /// The name and the definition of its pattern, if it is a rule on one.
    pub fn pattern(&self) -> Option<(&str, &Pattern)> {
        match self {
            Self::MaxWidth { name, pattern, .. }
            | Self::MinWidth { name, pattern, .. }
            | Self::NoMatch { name, pattern } => Some((name, pattern)),
            Self::Step { .. } | Self::Count { .. } | Self::Window { .. } => None,
        }
    }

    /// Checks the rule against the `range` of the values, and compiles it.
    pub(super) fn condition(&self, range: Option<Range>) -> Result<Condition, DefinitionError> {
        if let Self::MaxWidth { name, .. }
        | Self::MinWidth { name, .. }
        | Self::NoMatch { name, .. }
        | Self::Count { name, .. }
        | Self::Window { name, .. } = self
            && !name.chars().all(is_of_name)
        {
            return Err(DefinitionError::Malformed(format!("{name:?} is no name of a pattern")));
        }
        self.compiled(range).map_err(|problem| self.refused(problem))
    }

    /// The error that blames this rule for `problem`.
    pub(super) fn refused(&self, problem: impl fmt::Display) -> DefinitionError {
        DefinitionError::Malformed(format!("the rule `{self}`: {problem}"))
    }

    fn compiled(&self, range: Option<Range>) -> Result<Condition, DefinitionError> {
        let at_most = |number: u32, most: u32| match number <= most {
            true => Ok(number),
            false => Err(DefinitionError::Malformed(format!("the limit on a bound is {most}"))),
        };
        let widths =
            |pattern: &Pattern, widths| Ok(Condition::Widths(pattern.matcher_on(range)?, widths));
        match *self {
            Self::MaxWidth { ref pattern, bound, .. } => {
                widths(pattern, 0..=at_most(bound, MAX_BOUND)?.into())
            }
            Self::MinWidth { ref pattern, bound, .. } => {
                widths(pattern, at_most(bound, MAX_BOUND)?.into()..=i64::MAX)
            }
            Self::NoMatch { ref pattern, .. } => widths(pattern, RangeInclusive::new(0, -1)),
            Self::Step { .. } if range.is_none() => Err(DefinitionError::NeedsValues),
            Self::Step { bound } => Ok(Condition::Step(at_most(bound, MAX_STEP)?)),
            Self::Count { ref definition, relation, .. } => {
                Ok(Condition::Count(counted(definition, relation, range)?, relation))
            }
            Self::Window { ref definition, relation, width, .. } => {
                let function = counted(definition, relation, range)?;
                if function.matcher().is_some_and(|matcher| matcher.places() != Places::ALL) {
                    let problem = "a window moves, so it cannot count a pattern at fixed places";
                    return Err(DefinitionError::Malformed(problem.into()));
                }
                let width = at_most(width.wrapping_sub(1), MAX_WINDOW - 1)? as usize + 1;
                Ok(Condition::Window(function, relation, width))
            }
        }
    }
}

/// The function of `definition`, if a rule can put it in this `relation`.
fn counted(
    definition: &Definition,
    relation: Relation,
    range: Option<Range>,
) -> Result<Function, DefinitionError> {
    let is_bound =
        matches!(relation, Relation::AtMost(_) | Relation::AtLeast(_) | Relation::Equal(_));
    let problem = match definition {
        _ if !is_bound || relation.constant().unsigned_abs() > MAX_COUNT as u64 => {
            "this is no bound that a rule can have"
        }
        Definition::Measure(measure) if measure.aggregator != Aggregator::Sum => {
            "only a sum can be counted"
        }
        Definition::Automaton(_) if !definition.alphabet(range)?.has_meaning() => {
            "its letters are neither comparisons nor whole numbers"
        }
        _ if definition.reads_values() && range.is_none() => {
            return Err(DefinitionError::NeedsValues);
        }
        _ => return Function::new(definition.clone(), range),
    };
    Err(DefinitionError::Malformed(problem.into()))
}

impl Condition {
    /// Whether it speaks of the values themselves, so that comparisons do not settle it.
    pub fn reads_values(&self) -> bool {
        match self {
            Self::Widths(matcher, _) => matcher.reads_values(),
            Self::Step(_) => true,
            Self::Count(function, _) | Self::Window(function, ..) => {
                function.definition().reads_values()
            }
        }
    }

    /// What it sees beyond the series.
    pub fn sight(&self) -> Sight {
        match self {
            Self::Widths(matcher, _) if matcher.places() != Places::ALL => Sight::Forwards,
            Self::Widths(..) | Self::Step(_) | Self::Window(..) => Sight::BothWays,
            Self::Count(..) => Sight::Within,
        }
    }

    /// The series with closed ends that meet it. Its letters are the values of `range` if it
    /// [reads values](Self::reads_values), and else `<`, `=` and `>`.
    pub fn automaton(&self, range: Option<Range>) -> Result<Dfa, DefinitionError> {
        let alphabet = match self.reads_values() {
            true => letters(range)?.alphabet(),
            false => Alphabet::comparisons(),
        };
        match *self {
            Self::Widths(ref matcher, ref widths) => Ok(matcher.with_widths(widths.clone())?),
            Self::Step(largest) => {
                // A state is the last value, which is `Some(None)` before the first.
                let step = |last: &Option<Option<Letter>>, value: Letter| {
                    let is_near = |last: Letter| u32::from(last.abs_diff(value)) <= largest;
                    Ok(last.filter(|last| last.is_none_or(is_near)).and(Some(Some(value))))
                };
                Ok(Dfa::build(alphabet.names().len(), Some(None), step, Option::is_some)?)
            }
            Self::Count(ref function, relation) => with_result(function, &alphabet, relation),
            Self::Window(ref function, relation, width) => {
                with_windows(function, &alphabet, relation, width)
            }
        }
    }

    /// A digest that leaves out names and spellings.
    pub(super) fn fingerprint(&self) -> [u8; 32] {
        let (numbers, subject) = match self {
            Self::Widths(matcher, widths) => {
                (vec![*widths.start(), *widths.end()], Some(matcher.fingerprint(Summed::Width)))
            }
            Self::Step(largest) => (vec![0, (*largest).into()], None),
            Self::Count(function, relation) | Self::Window(function, relation, _) => {
                let width = if let Self::Window(.., width) = self { *width as i64 } else { 0 };
                let bound = relation.constant();
                let sides = [bound - 1, bound + 1].map(|side| i64::from(relation.holds(side)));
                (vec![width, bound, sides[0], sides[1]], Some(function.fingerprint()))
            }
        };
        digest(numbers.into_iter().chain(subject.into_iter().flatten().map(i64::from)))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = |relation: &Relation| match relation {
            Relation::AtMost(bound) => format!("<= {bound}"),
            Relation::AtLeast(bound) => format!(">= {bound}"),
            relation => format!("= {}", relation.constant()),
        };
        match self {
            Self::MaxWidth { name, bound, .. } => write!(f, "max_width_{name} <= {bound}"),
            Self::MinWidth { name, bound, .. } => write!(f, "min_width_{name} >= {bound}"),
            Self::NoMatch { name, .. } => write!(f, "nb_{name} = 0"),
            Self::Step { bound } => write!(f, "step <= {bound}"),
            Self::Count { name, relation, .. } => write!(f, "{name} {}", bound(relation)),
            Self::Window { name, relation, width, .. } => {
                write!(f, "{name} {} per {width}", bound(relation))
            }
        }
    }
}

pub(super) fn is_of_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
