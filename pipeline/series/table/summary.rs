//! Whether a row with a number is a summary. There are three signs of one:
//!
//! 1. its label is empty, or breaks the order of the others;
//! 2. its label is a word for a summary;
//! 3. its value is a statistic of the rest.
//!
//! A row is left out only on two of them. Under `North,5`, `South,7` and `East,3`, the row `Total,15`
//! has two. `West,15` has one, so it is read, with a warning.

use tsinv_solving::internal::evaluation::Decimal;

use super::labels::{Kind, Labels, most};
use crate::series::report::Report;
use crate::series::rows::Row;
use crate::series::words::{self, Meaning};

/// The relative error that floating point may have made, here or in the program that wrote a file.
const SLACK: f64 = 1e-9;
/// A rounded mean is striking only if the values spread over this many of its last digit.
const SPREAD: f64 = 30.0;
/// The most values whose median is known.
const MOST_KEPT: usize = 1 << 14;
/// The sum of fewer values than this is too often the next by chance, if the labels keep their order.
const FEWEST_SUMMED: f64 = 3.0;
/// With free labels, a sum gets a warning if at most this many rows follow it.
const LAST_ROWS: f64 = 3.0;

/// What is usual in the labels of a table, and so is no sign.
#[derive(Clone, Copy, Debug)]
pub struct Habits {
    pub has_prose: bool,
    has_summary_words: bool,
    has_empty_labels: bool,
}

impl Habits {
    pub fn of(rows: &[Row], labels: &Labels) -> Self {
        let is_prose = |text: &str| words::is_prose(text) || words::is_marked_as_note(text);
        let has_word = |row: &Row| words::summary(row.first_text()).is_some();
        let inner = rows.iter().rev().skip_while(|row| labels.are_empty(row));
        Self {
            has_prose: most(rows, |row| is_prose(row.first_text())),
            has_summary_words: rows.iter().take(2).all(has_word) && most(rows, has_word),
            has_empty_labels: 4 * inner.filter(|row| labels.are_empty(row)).count() >= rows.len(),
        }
    }

    pub fn word(self, label: &str) -> Option<Meaning> {
        words::summary(label).filter(|_| !self.has_summary_words)
    }
}

/// What the label of a row says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signs {
    /// It has no place in the order of the others, as `Spitze` or an empty label has none among dates.
    is_foreign: bool,
    /// It has a place there, but far from this row.
    pub is_astray: bool,
    /// A label such as `Source: the grid` counts as a word for a summary.
    word: Option<Meaning>,
}

impl Signs {
    pub fn of(
        row: &Row,
        labels: &Labels,
        habits: Habits,
        has_place: bool,
        is_astray: bool,
    ) -> Self {
        if labels.kind == Kind::None {
            return Self::default();
        }
        let texts = || labels.cells(row).chain((labels.places[0] > 0).then(|| row.first_text()));
        let is_note = || !habits.has_prose && texts().any(words::is_marked_as_note);
        let word =
            texts().find_map(|text| habits.word(text)).or(is_note().then_some(Meaning::Total));
        let is_unordered = labels.are_regular() && !has_place && !labels.fit(row);
        let is_foreign =
            if labels.are_empty(row) { !habits.has_empty_labels } else { is_unordered };
        Self { is_foreign, is_astray, word }
    }

    pub fn any(self) -> bool {
        self.is_foreign || self.is_astray || self.word.is_some()
    }

    /// Whether the row with this label and `value` is a summary of the `rest`.
    pub fn show_summary(self, value: Option<Decimal>, rest: &Statistics, is_at_end: bool) -> bool {
        let is_statistic = value.filter(|_| rest.count > 0.0).is_some_and(|value| {
            let is_among = |all: &[f64]| all.iter().any(|&one| is_near(value, one, true));
            // Many a value is an extreme by chance, so that counts only where a summary is likely.
            let is_likely = self.is_foreign || self.word == Some(Meaning::OtherStatistic);
            let any_counts = is_at_end && is_likely;
            (rest.has_sum(value) || rest.has_mean(value))
                || ((any_counts || self.word == Some(Meaning::Total)) && is_among(&rest.totals()))
                || (any_counts && is_among(&rest.others()))
        });
        let signs = [self.is_foreign || self.is_astray, self.word.is_some(), is_statistic];
        signs.iter().filter(|&&sign| sign).count() >= 2
    }
}

/// Of the values so far.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    count: f64,
    sum: f64,
    squares: f64,
    least: f64,
    greatest: f64,
    first_values: Vec<f64>,
    /// The count and the sum at the last summary, since a subtotal is of the values after it.
    before: (f64, f64),
    /// The last value that is a statistic of those above: its line, the statistic, and the count up to
    /// which it is near enough to the end for a warning.
    coincidence: Option<(u64, &'static str, f64)>,
}

impl Statistics {
    /// Adds the `value` on `line`, whose label `is_free` if it has no place in an order.
    pub fn add(&mut self, value: Decimal, line: u64, is_free: bool) {
        let number = value.approximate();
        let may_be_sum = (is_free || self.count >= FEWEST_SUMMED) && is_close(number, self.sum);
        if may_be_sum && self.has_sum(value) {
            let later = if is_free { LAST_ROWS } else { 0.0 };
            self.coincidence = Some((line, "sum", self.count + 1.0 + later));
        } else if is_free && self.has_mean(value) {
            self.coincidence = Some((line, "mean", self.count + 1.0));
        }
        let (value, is_first) = (number, self.count == 0.0);
        self.least = if is_first { value } else { self.least.min(value) };
        self.greatest = if is_first { value } else { self.greatest.max(value) };
        (self.count, self.sum) = (self.count + 1.0, self.sum + value);
        self.squares += value * value;
        if self.first_values.len() < MOST_KEPT {
            self.first_values.push(value);
        }
    }

    pub fn end_part(&mut self) {
        self.before = (self.count, self.sum);
    }

    pub fn warn(&self, report: &mut Report) {
        if let Some((line, statistic, _)) = self.coincidence.filter(|last| self.count <= last.2) {
            let doubt = format!("is read as a value, though it is the {statistic} of those above");
            let advice = format!("if it is a summary, give `--lines ..{}`", line - 1);
            report.warn("summary", format!("line {line} {doubt}; {advice}"));
        }
    }

    fn has_sum(&self, value: Decimal) -> bool {
        (self.sum > self.greatest || self.sum < self.least) && self.is_striking(value, self.sum)
    }

    fn has_mean(&self, value: Decimal) -> bool {
        self.least < self.greatest && self.is_striking(value, self.sum / self.count)
    }

    fn is_striking(&self, value: Decimal, statistic: f64) -> bool {
        let is_fine = || last_digit(value) * SPREAD <= self.greatest - self.least;
        is_close(value.approximate(), statistic) && is_near(value, statistic, is_fine())
    }

    fn totals(&self) -> [f64; 4] {
        let (count, sum) = (self.count - self.before.0, self.sum - self.before.1);
        [self.sum, self.sum / self.count, sum, sum / count]
    }

    fn others(&self) -> [f64; 6] {
        let scatter = self.squares - self.sum * self.sum / self.count;
        let [of_all, of_sample] = [self.count, self.count - 1.0].map(|n| (scatter / n).sqrt());
        let mut sorted = self.first_values.clone();
        sorted.sort_by(f64::total_cmp);
        let median = (sorted[sorted.len() / 2] + sorted[(sorted.len() - 1) / 2]) / 2.0;
        [self.least, self.greatest, self.count, median, of_all, of_sample]
    }
}

/// A quick test: whether `number` may be `statistic`, however it is rounded.
fn is_close(number: f64, statistic: f64) -> bool {
    (number - statistic).abs() <= 0.5 + SLACK * statistic.abs()
}

/// Whether `value` is `statistic`, which `may_be_rounded` to its digits.
fn is_near(value: Decimal, statistic: f64, may_be_rounded: bool) -> bool {
    let rounding = if may_be_rounded { last_digit(value) / 2.0 } else { 0.0 };
    (value.approximate() - statistic).abs() <= rounding + SLACK * statistic.abs()
}

fn last_digit(value: Decimal) -> f64 {
    10f64.powi(value.exponent().min(0) as i32)
}
