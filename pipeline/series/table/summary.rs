//! Summary rows that their labels do not give away, found by their values.
//!
//! Under `North,5`, `South,7` and `East,3`, the row `Total,15` is the sum of those above, and too
//! close a fit to be chance. `West,5` is their mean, which may well be chance: that is unclear.

use crate::series::Decimal;

/// The fewest values whose sum is too close a fit to be chance.
const ENOUGH: f64 = 3.0;
/// The relative error that floating point may have made, here or in the program that wrote a file.
const SLACK: f64 = 1e-9;
/// A rounded mean counts only if the values spread over this many of its last digit.
const SPREAD: f64 = 30.0;

/// Of the values so far.
#[derive(Clone, Copy, Debug)]
pub struct Statistics {
    count: f64,
    sum: f64,
    squares: f64,
    least: f64,
    greatest: f64,
}

/// What some rows at the end of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Summary,
    /// One of them is this statistic of the values above, perhaps by chance.
    Unclear(&'static str),
    Values,
}

impl Statistics {
    pub const NONE: Self =
        Self { count: 0.0, sum: 0.0, squares: 0.0, least: f64::MAX, greatest: f64::MIN };

    pub fn add(&mut self, value: Decimal) {
        let value = value.approximate();
        self.count += 1.0;
        self.sum += value;
        self.squares += value * value;
        (self.least, self.greatest) = (self.least.min(value), self.greatest.max(value));
    }

    /// Judges the `rest` of a table. It `is_apart` if a blank line comes before it.
    pub fn judge(&self, rest: &[Decimal], is_apart: bool) -> Verdict {
        let has_sum = rest.iter().any(|&value| self.is_sum(value));
        let has_mean = rest.iter().any(|&value| self.is_mean(value));
        let all_fit = rest.iter().all(|&value| self.is_statistic(value));
        let is_sure = (has_sum && (has_mean || self.count >= ENOUGH)) || is_apart;
        match (has_sum, has_mean) {
            (false, false) => Verdict::Values,
            _ if all_fit && is_sure => Verdict::Summary,
            (true, _) if all_fit || (self.count >= ENOUGH && self.is_sum(rest[0])) => {
                Verdict::Unclear("sum")
            }
            (_, true) if all_fit => Verdict::Unclear("mean"),
            _ => Verdict::Values,
        }
    }

    /// Whether `value` is the sum, where that is not just one of the values.
    fn is_sum(&self, value: Decimal) -> bool {
        let is_distinct = self.sum > self.greatest || self.sum < self.least;
        is_distinct && self.is_near(value, self.sum)
    }

    fn is_mean(&self, value: Decimal) -> bool {
        self.least < self.greatest && self.is_near(value, self.sum / self.count)
    }

    fn is_statistic(&self, value: Decimal) -> bool {
        let scatter = self.squares - self.sum * self.sum / self.count;
        let deviations = [self.count - 1.0, self.count].map(|count| (scatter / count).sqrt());
        let others = [self.count, self.sum, self.sum / self.count, self.least, self.greatest];
        others.into_iter().chain(deviations).any(|statistic| self.is_near(value, statistic))
    }

    /// Whether `value` is `statistic`, perhaps rounded to digits fine enough to tell.
    fn is_near(&self, value: Decimal, statistic: f64) -> bool {
        let unit = value.unit().min(1.0);
        let rounding = if unit * SPREAD <= self.greatest - self.least { unit / 2.0 } else { 0.0 };
        (value.approximate() - statistic).abs() <= rounding + SLACK * statistic.abs()
    }
}
