//! Whether a row with a number is a summary. There are three signs of one:
//!
//! 1. its label is empty, or breaks the order of the others;
//! 2. its label is a word for a summary;
//! 3. its value is a statistic of the rest.
//!
//! A row is left out only on two of them. Under `North,5`, `South,7` and `East,3`, the row `Total,15`
//! has two. `West,15` has one, so it is read, with a warning.

use crate::series::words::Meaning;
use tsinv_solving::internal::evaluation::Decimal;

/// The relative error that floating point may have made, here or in the program that wrote a file.
const SLACK: f64 = 1e-9;
/// A rounded mean is striking only if the values spread over this many of its last digit.
const SPREAD: f64 = 30.0;
/// The most values whose median is known.
const MOST_KEPT: usize = 1 << 14;

/// What the label of a row says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signs {
    /// It has no place in the order of the others, as `Spitze` or an empty label has none among dates.
    pub is_foreign: bool,
    /// It has a place there, but far from this row.
    pub is_astray: bool,
    pub word: Option<Meaning>,
}

impl Signs {
    pub fn any(self) -> bool {
        self.is_foreign || self.is_astray || self.word.is_some()
    }

    /// Whether the row with this label and `value` is a summary of the `rest`.
    pub fn show_summary(self, value: Option<Decimal>, rest: &Statistics, is_at_end: bool) -> bool {
        // Many a value is an extreme by chance, so that counts only where a summary is likely.
        let any_counts =
            is_at_end && (self.is_foreign || self.word == Some(Meaning::OtherStatistic));
        let is_statistic = value.is_some_and(|value| {
            rest.count > 0.0
                && (rest.striking(value).is_some()
                    || (self.word == Some(Meaning::Total)
                        && rest.totals().any(|total| is_near(value, total, true)))
                    || (any_counts
                        && rest
                            .totals()
                            .chain(rest.others())
                            .any(|other| is_near(value, other, true))))
        });
        let signs = [self.is_foreign || self.is_astray, self.word.is_some(), is_statistic];
        signs.iter().filter(|&&sign| sign).count() >= 2
    }
}

/// Of the values so far.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub count: f64,
    sum: f64,
    squares: f64,
    least: f64,
    greatest: f64,
    first_values: Vec<f64>,
    /// The count and the sum at the last summary, since a subtotal is of the values after it.
    before: (f64, f64),
}

impl Statistics {
    pub fn add(&mut self, value: Decimal) {
        let value = value.approximate();
        if self.count == 0.0 || value < self.least {
            self.least = value;
        }
        if self.count == 0.0 || value > self.greatest {
            self.greatest = value;
        }
        (self.count, self.sum) = (self.count + 1.0, self.sum + value);
        self.squares += value * value;
        if self.first_values.len() < MOST_KEPT {
            self.first_values.push(value);
        }
    }

    pub fn end_part(&mut self) {
        self.before = (self.count, self.sum);
    }

    /// Whether `value` is the sum of the values, and lies beyond them all.
    pub fn has_sum(&self, value: Decimal) -> bool {
        (self.sum > self.greatest || self.sum < self.least) && self.is_close(value, self.sum)
    }

    /// Whether `value` is their "sum" or their "mean", where that is not plain chance.
    pub fn striking(&self, value: Decimal) -> Option<&'static str> {
        let is_mean = || self.least < self.greatest && self.is_close(value, self.sum / self.count);
        if self.has_sum(value) { Some("sum") } else { is_mean().then_some("mean") }
    }

    fn is_close(&self, value: Decimal, statistic: f64) -> bool {
        (value.approximate() - statistic).abs() <= 0.5 + SLACK * statistic.abs()
            && is_near(value, statistic, last_digit(value) * SPREAD <= self.greatest - self.least)
    }

    fn totals(&self) -> impl Iterator<Item = f64> {
        let part = (self.count - self.before.0, self.sum - self.before.1);
        let parts = [(self.count, self.sum), part].into_iter().filter(|&(count, _)| count > 0.0);
        parts.flat_map(|(count, sum)| [sum, sum / count])
    }

    fn others(&self) -> [f64; 6] {
        let scatter = self.squares - self.sum * self.sum / self.count;
        let deviation = |count: f64| (scatter / count).sqrt();
        let mut sorted = self.first_values.clone();
        sorted.sort_by(f64::total_cmp);
        let middle = |twice: usize| sorted.get(twice / 2).map_or(f64::NAN, |value| value / 2.0);
        let median = middle(sorted.len()) + middle(sorted.len().saturating_sub(1));
        [
            self.least,
            self.greatest,
            self.count,
            median,
            deviation(self.count),
            deviation(self.count - 1.0),
        ]
    }
}

/// Whether `value` is `statistic`, which `may_be_rounded` to its digits.
fn is_near(value: Decimal, statistic: f64, may_be_rounded: bool) -> bool {
    let rounding = if may_be_rounded { last_digit(value) / 2.0 } else { 0.0 };
    (value.approximate() - statistic).abs() <= rounding + SLACK * statistic.abs()
}

fn last_digit(value: Decimal) -> f64 {
    10f64.powi(value.exponent().min(0) as i32)
}
