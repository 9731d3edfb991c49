//! The rule that ties the greatest or the least match of a pattern to their count and their sum.
//!
//! The automaton of `max_width_peak` only guesses one peak, and does not know that no other is
//! wider. Let there be K matches of total width S, the widest M and the narrowest m. One of them is
//! M, one is m, and each lies between the two, so
//!
//! ```text
//! m·(K - 1) + M  <=  S  <=  M·(K - 1) + m
//! ```
//!
//! Where only one of M and m is named, it takes the place of the other on its own side: S <= M·K, or
//! m·K <= S. Nothing here needs a width to be positive, so the same holds of `surf`.

use super::condition::Condition;
use crate::constraint::Constraint;
use crate::limit::Limit;
use crate::linear::Linear;
use crate::linear::form::Form;
use crate::linear::polynomial::Polynomial;
use crate::logic::domain::Line;
use crate::measure::{Aggregator, Feature, Measure};

/// The axes of an extreme, and of the results that it is tied to.
#[derive(Clone, Debug)]
pub struct Tie {
    extreme: usize,
    is_greatest: bool,
    with_no_match: Line,
    count: usize,
    sum: usize,
    /// The extreme at the other end, if it is among the constraints.
    opposite: Option<usize>,
}

/// The count and the sum of the matches over which `extreme` is taken.
pub fn count_and_sum(extreme: &Measure) -> [Measure; 2] {
    let sum_of = |feature| Measure { aggregator: Aggregator::Sum, feature, ..extreme.clone() };
    [Feature::One, extreme.feature].map(sum_of)
}

impl Tie {
    /// The tie of the result on the axis `extreme`, if its automaton guesses, and its count and its
    /// sum are among the `constraints` too.
    pub fn of(extreme: usize, constraints: &[Constraint]) -> Option<Self> {
        let axis_of = |measure: Measure| {
            Some(constraints.iter().position(|other| other.measure() == Some(&measure))? + 1)
        };
        let constraint = &constraints[extreme - 1];
        let measure = constraint.measure().filter(|measure| !measure.is_exact())?;
        let is_greatest = measure.aggregator == Aggregator::Max;
        let aggregator = if is_greatest { Aggregator::Min } else { Aggregator::Max };
        let [count, sum] = count_and_sum(measure).map(axis_of);
        Some(Self {
            extreme,
            is_greatest,
            with_no_match: measure.with_no_match(constraint.given().range())?,
            count: count?,
            sum: sum?,
            opposite: axis_of(Measure { aggregator, ..measure.clone() }),
        })
    }

    /// The axis of the extreme.
    pub fn extreme(&self) -> usize {
        self.extreme
    }

    /// What holds with no match, with one, and with more.
    pub fn ways(&self) -> Result<Vec<Condition>, Limit> {
        let axes = [self.extreme, self.count, self.sum, self.opposite.unwrap_or(self.extreme)];
        let [extreme, count, sum, opposite] = axes.map(Polynomial::variable);
        let (extreme, count, sum, opposite) = (extreme?, count?, sum?, opposite?);
        let Line { slope, constant } = self.with_no_match;
        let with_no_match = Polynomial::linear(&Form::from_slice(&[slope]), constant)?;
        let exactly = |matches: i64, value: &Polynomial| {
            let counted = Condition::equal(&count, &Polynomial::number(matches)?)?;
            Ok::<_, Limit>(Condition::all([counted, Condition::equal(&extreme, value)?]))
        };
        let outdoes = |a, b| {
            if self.is_greatest { Condition::at_least(a, b) } else { Condition::at_least(b, a) }
        };
        let bound = extreme.times(&count.shifted(-1)?)?.plus(1, &opposite)?;
        let several = [
            Condition::fact(count.shifted(-2)?),
            outdoes(&extreme, &opposite)?,
            outdoes(&bound, &sum)?,
        ];
        Ok(vec![exactly(0, &with_no_match)?, exactly(1, &sum)?, Condition::all(several)])
    }
}
