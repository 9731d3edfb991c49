//! The latest values of a series, and what the features need to know of any stretch of them.

use std::ops::Range;

use dashu_int::IBig;
use tsinv_model::internal::Feature;

use super::decimal::Decimal;

/// All that the features of values see of some values in a row, in the units of the evaluation.
#[derive(Clone, Debug)]
pub struct Stretch {
    sum: IBig,
    least: IBig,
    greatest: IBig,
}

impl Stretch {
    /// The values of both, either of which may have none.
    pub fn join(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        match (a, b) {
            (Some(a), Some(b)) => Some(Self {
                sum: a.sum + b.sum,
                least: a.least.min(b.least),
                greatest: a.greatest.max(b.greatest),
            }),
            (a, b) => a.or(b),
        }
    }

    /// Its value for a `feature` that [reads values](Feature::reads_values).
    pub fn feature(&self, feature: Feature) -> IBig {
        match feature {
            Feature::Surf => self.sum.clone(),
            Feature::Max => self.greatest.clone(),
            Feature::Min | Feature::Height => self.least.clone(),
            Feature::Range => &self.greatest - &self.least,
            Feature::One | Feature::Width => unreachable!("they need no values"),
        }
    }

    /// Changes to units that are `factor` times smaller.
    pub fn refine(&mut self, factor: &IBig) {
        [&mut self.sum, &mut self.least, &mut self.greatest].into_iter().for_each(|x| *x *= factor);
    }
}

/// Values in whole units, from the place `first` on. It has none if no feature reads them.
#[derive(Default)]
pub struct Block {
    pub first: usize,
    values: Vec<IBig>,
    /// The sum of the values before each, and of all.
    sums: Vec<IBig>,
}

impl Block {
    /// The `values` from the place `first` on, in units of `10^unit`.
    pub fn new(first: usize, values: &[Decimal], unit: i64) -> Self {
        let in_units = |value: &Decimal| match value.in_units(unit) {
            Some(units) => IBig::from(units),
            None => IBig::from(value.digits()) * power_of_ten(value.exponent() - unit),
        };
        let values: Vec<IBig> = values.iter().map(in_units).collect();
        let mut sums = vec![IBig::ZERO];
        values.iter().for_each(|value| sums.push(&sums[sums.len() - 1] + value));
        Self { first, values, sums }
    }

    /// Its values at these `places`, if it has any of them.
    pub fn stretch(&self, places: Range<usize>) -> Option<Stretch> {
        let (start, end) =
            (places.start.saturating_sub(self.first), places.end.checked_sub(self.first)?);
        let values = self.values.get(start..end)?;
        let (least, greatest) = (values.iter().min()?.clone(), values.iter().max()?.clone());
        Some(Stretch { sum: &self.sums[end] - &self.sums[start], least, greatest })
    }
}

pub fn power_of_ten(exponent: i64) -> IBig {
    IBig::from(10).pow(exponent as usize)
}
