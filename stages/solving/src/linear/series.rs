//! The values of the series, and the indicators that turn them into letters.
//!
//! Exactly one of `rise.i`, `level.i` and `fall.i` is 1. If neighbours differ by at most D, then
//!
//! ```text
//! rise.i − D·fall.i  ≤  x(i+1) − x(i)  ≤  D·rise.i − fall.i
//! ```
//!
//! A letter that reads one value stands for a range of values, and has the same two rows. So a
//! wide range costs no more variables than a narrow one. Those rows measure from the least value:
//! a solver may take 0.000001 for 0, and times 10,000,000 that would be a different value.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use tsinv_model::internal::Given;

use super::program::{Program, Sense, Sum, VariableId};
use super::{MAX_MAGNITUDE, MAX_SIZE, ModelError};

/// What a letter says of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Test {
    /// The next value is greater.
    Rise,
    /// The next value is the same.
    Level,
    /// The next value is less.
    Fall,
    /// The value lies between these two, both included.
    Within(i64, i64),
}

impl Test {
    /// How many neighbouring values it looks at.
    pub fn arity(self) -> usize {
        if matches!(self, Self::Within(..)) { 1 } else { 2 }
    }
}

/// `<`, `=` or `>`, which stands between the value and the next, or a range such as `1..4`.
impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rise => write!(f, "<"),
            Self::Level => write!(f, "="),
            Self::Fall => write!(f, ">"),
            Self::Within(low, high) => write!(f, "{low}..{high}"),
        }
    }
}

/// A test at one place of the series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Condition {
    /// The first value that it looks at, counted from 0.
    pub place: usize,
    /// What it asks.
    pub test: Test,
}

#[derive(Debug)]
pub(super) struct Series {
    values: Vec<VariableId>,
    /// The most by which neighbours can differ.
    largest_step: i64,
    indicators: BTreeMap<Condition, VariableId>,
}

impl Series {
    /// Adds the values, and the rows of a rule on steps.
    pub fn new(
        program: &mut Program,
        given: &Given,
        range: RangeInclusive<i64>,
        length: usize,
    ) -> Result<Self, ModelError> {
        let (mut least, mut greatest) = range.into_inner();
        if let Some(values) = given.values() {
            (least, greatest) = (least.max(values.least()), greatest.min(values.greatest()));
        }
        if !(1..=MAX_SIZE).contains(&length) {
            return Err(ModelError::Length(length));
        } else if least > greatest {
            return Err(ModelError::EmptyRange(least, greatest));
        } else if least < -MAX_MAGNITUDE || greatest > MAX_MAGNITUDE {
            return Err(ModelError::Magnitude(least, greatest));
        }
        let largest_step = given.largest_step().unwrap_or(i64::MAX).min(greatest - least);
        let values = (1..=length).map(|i| program.variable(format!("x{i}"), least, greatest));
        let series = Self { values: values.collect(), largest_step, indicators: BTreeMap::new() };
        if largest_step < greatest - least {
            for place in 0..length - 1 {
                program.row("step", series.step(place), Sense::AtLeast, -largest_step);
                program.row("step", series.step(place), Sense::AtMost, largest_step);
            }
        }
        Ok(series)
    }

    pub fn values(&self) -> &[VariableId] {
        &self.values
    }

    pub fn indicators(&self) -> impl Iterator<Item = (Condition, VariableId)> {
        self.indicators.iter().map(|(&condition, &variable)| (condition, variable))
    }

    /// For each letter of `alphabet`, a sum that is 1 if the series has it at `place`, and else 0.
    pub fn letters(&mut self, program: &mut Program, alphabet: &[Test], place: usize) -> Vec<Sum> {
        match *alphabet {
            [_] => return vec![Sum::constant(1)],
            // One of two values is its own indicator.
            [Test::Within(least, _), Test::Within(_, greatest)] if greatest == least + 1 => {
                let value = Sum::of(self.values[place]);
                return vec![Sum::constant(greatest) - value.clone(), value - Sum::constant(least)];
            }
            _ => {}
        }
        let known = self.indicators.len();
        let letters: Vec<VariableId> = alphabet
            .iter()
            .map(|&test| self.indicator(program, Condition { place, test }))
            .collect();
        if self.indicators.len() > known {
            self.tie(program, alphabet, &letters, place);
        }
        letters.into_iter().map(Sum::of).collect()
    }

    fn indicator(&mut self, program: &mut Program, condition: Condition) -> VariableId {
        let number = condition.place + 1;
        // A minus sign cannot stand in a name.
        let spelt = |value: i64| value.to_string().replace('-', "m");
        let name = match condition.test {
            Test::Rise => format!("rise.{number}"),
            Test::Level => format!("level.{number}"),
            Test::Fall => format!("fall.{number}"),
            Test::Within(low, high) => format!("value.{number}.{}_{}", spelt(low), spelt(high)),
        };
        *self.indicators.entry(condition).or_insert_with(|| program.binary(name))
    }

    /// Says that one of `letters` is 1, and that its test holds at `place`.
    fn tie(&self, program: &mut Program, alphabet: &[Test], letters: &[VariableId], place: usize) {
        let origin = program.variables[self.values[place]].lower;
        let tested = match alphabet[0].arity() {
            1 => Sum::of(self.values[place]) - Sum::constant(origin),
            _ => self.step(place),
        };
        let (mut least, mut greatest) = (Sum::default(), Sum::default());
        for (&test, &letter) in alphabet.iter().zip(letters) {
            let (low, high) = match test {
                Test::Rise => (1, self.largest_step),
                Test::Level => (0, 0),
                Test::Fall => (-self.largest_step, -1),
                Test::Within(low, high) => (low - origin, high - origin),
            };
            least += Sum::weighted([(letter, low)]);
            greatest += Sum::weighted([(letter, high)]);
        }
        let chosen = Sum::weighted(letters.iter().map(|&letter| (letter, 1)));
        program.row("letter", chosen, Sense::Equal, 1);
        if least == greatest {
            program.row("letter", tested - least, Sense::Equal, 0);
        } else {
            program.row("letter", tested.clone() - least, Sense::AtLeast, 0);
            program.row("letter", tested - greatest, Sense::AtMost, 0);
        }
    }

    /// The value after `place`, less the value there.
    fn step(&self, place: usize) -> Sum {
        Sum::of(self.values[place + 1]) - Sum::of(self.values[place])
    }
}
