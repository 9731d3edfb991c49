//! The instant that a row's labels name, just well enough to put rows in order and to miss one.

use std::ops::RangeInclusive;

use crate::series::cells::is_number;
use crate::series::words::{Meaning, meaning};

pub const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
const YEAR: f64 = 365.25 * DAY;
/// The days of a year before each month, counted from March so that a leap day comes last.
const DAYS_BEFORE: [f64; 12] = [0., 31., 61., 92., 122., 153., 184., 214., 245., 275., 306., 337.];

/// The numbers that may be years, and so the names of columns or the labels of totals.
pub const YEARS: RangeInclusive<f64> = 1900.0..=2100.0;

pub fn is_year(text: &str) -> bool {
    text.parse().is_ok_and(|year: u16| YEARS.contains(&year.into()))
}

#[derive(Clone, Copy, Debug)]
pub struct Instant {
    /// In seconds for a time, or else just a count.
    pub at: f64,
    /// After how long it comes round again, if it is a time of day, a weekday or a month.
    pub period: Option<f64>,
}

impl Instant {
    pub fn once(at: f64) -> Self {
        Self { at, period: None }
    }

    /// The time from `last` to this. From 23:00 to 00:00 it is one hour.
    pub fn since(self, last: Self) -> f64 {
        let step = self.at - last.at;
        self.period.map_or(step, |period| step - period * (step / period).round_ties_even())
    }
}

/// What is written in a time, in one cell or in several.
#[derive(Clone, Copy, Debug, Default)]
pub struct Time {
    /// The first numbers before the clock.
    numbers: [f64; 3],
    count: usize,
    /// The seconds since midnight, less the offset of a zone.
    pub clock: Option<f64>,
    name: Option<Meaning>,
    /// Into how many parts a letter cuts the year: four for the `Q` in `2024-Q1`.
    parts: Option<f64>,
    has_other_words: bool,
}

impl Time {
    /// Whether `label` is a time and nothing else, as `2024-01-31`, `10:30`, `Jan` and `Q1` are.
    pub fn is_in(label: &str) -> bool {
        let time = Self::default().and(label);
        let is_date = time.name.is_some() || time.count + usize::from(time.parts.is_some()) > 1;
        time.clock.is_some() || (is_date && !time.has_other_words && !is_number(label))
    }

    /// The instant of a date that is written as one number: `202401`, `20240131` or `2024013123`.
    pub fn compact(label: &str) -> Option<Instant> {
        let (year, rest) = label.split_at_checked(4).filter(|(year, _)| is_year(year))?;
        let rest = Some(rest).filter(|rest| matches!(rest.len(), 2 | 4 | 6 | 8))?;
        let part = |at: usize, unset| rest.get(at..at + 2).map_or(Some(unset), |n| n.parse().ok());
        let day = date(year.parse().ok()?, part(0, 1.0)?, part(2, 1.0)?)?;
        Some(Instant::once(day + HOUR * (part(4, 0.0)? + part(6, 0.0)? / 60.0)))
    }

    /// This with what `label` adds, as a time of day does to a date.
    pub fn and(mut self, label: &str) -> Self {
        let is_digit = |c: char| c.is_ascii_digit();
        let is_clock = |&colon: &usize| {
            label[..colon].ends_with(is_digit) && label[colon + 1..].starts_with(is_digit)
        };
        let hour = label
            .find(':')
            .filter(is_clock)
            .map(|colon| label[..colon].trim_end_matches(is_digit).len());
        let (date, clock) = label.split_at(hour.unwrap_or(label.len()));
        self.clock = self.clock.or_else(|| hour.map(|_| seconds_of(clock)));
        if self.count < 2 {
            for number in
                date.split(|c| !is_digit(c)).flat_map(str::parse::<u64>).take(3 - self.count)
            {
                self.numbers[self.count] = number as f64;
                self.count += 1;
            }
        }
        for word in date.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
            match (word, meaning(word)) {
                ("Q" | "q", _) => self.parts = Some(4.0),
                // Week 52 and week 53 are both about a week before week 1.
                ("W" | "KW", _) => self.parts = Some(52.4),
                (_, name @ Some(Meaning::Month(_))) => self.name = name,
                (_, name @ Some(Meaning::Weekday(_))) => self.name = self.name.or(name),
                _ => self.has_other_words |= word.len() > 2 || !date.starts_with(is_digit),
            }
        }
        self
    }

    /// Its instant, with `01/02/2024` read as the second of January if `is_month_first`.
    pub fn instant(self, is_month_first: bool) -> Option<Instant> {
        let clock = self.clock.unwrap_or(0.0);
        let once = |at: f64| Some(Instant::once(at + clock));
        let every = |period, at: f64| Some(Instant { at: at + clock, period: Some(period) });
        let either = |year, a, b| {
            let (month, day) = if is_month_first { (a, b) } else { (b, a) };
            date(year, month, day).or(date(year, day, month))
        };
        let part = |part: f64| {
            (part - 1.0) * YEAR / self.parts.unwrap_or(if part > 12.0 { 365.25 } else { 12.0 })
        };
        let is_large = |number: f64| number > 53.0;
        match (self.name, &self.numbers[..self.count]) {
            (Some(Meaning::Month(month)), numbers) => match (f64::from(month), numbers) {
                (month, &[year]) if is_large(year) => once(date(year, month, 1.0)?),
                (month, &[]) => every(YEAR, part(month)),
                (month, &[day]) => every(YEAR, date(0.0, month, day)?),
                (month, &[year, day, ..]) if is_large(year) => once(date(year, month, day)?),
                (month, &[day, year, ..]) => once(date(year, month, day)?),
            },
            (Some(Meaning::Weekday(day)), &[]) => every(7.0 * DAY, f64::from(day) * DAY),
            (_, &[]) => self.clock.and(every(DAY, 0.0)),
            (_, &[number]) if self.parts.is_some() => every(YEAR, part(number)),
            (_, &[day]) if self.clock.is_some() => once(day * DAY),
            (_, &[year]) => once(date(year, 1.0, 1.0).filter(|_| year > 999.0)?),
            (_, &[year, number] | &[number, year]) if is_large(year) => {
                once(date(year, 1.0, 1.0)? + part(number))
            }
            (_, &[a, b]) => every(YEAR, either(0.0, a, b)?),
            (_, &[year, month, day]) if is_large(year) => once(date(year, month, day)?),
            (_, &[a, b, year, ..]) => once(either(year, a, b)?),
        }
    }
}

/// The seconds from the year 0 to a date, if there is such a date.
fn date(year: f64, month: f64, day: f64) -> Option<f64> {
    let year = if month < 3.0 { year - 1.0 } else { year };
    let leap_days = (year / 4.0).floor() - (year / 100.0).floor() + (year / 400.0).floor();
    ((1.0..=12.0).contains(&month) && day <= 31.0)
        .then(|| (365.0 * year + leap_days + DAYS_BEFORE[(month as usize + 9) % 12] + day) * DAY)
}

/// The seconds since midnight in `10:30`, `10:30:15.5`, `1:30 PM` or `10:30:00+01:00`.
fn seconds_of(clock: &str) -> f64 {
    let end = clock.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.');
    let (digits, rest) = clock.split_at(end.unwrap_or(clock.len()));
    let parts = digits.split(':').map(|text| text.parse().unwrap_or(0.0));
    let seconds: f64 = parts.zip([HOUR, 60.0, 1.0]).map(|(part, unit)| part * unit).sum();
    // Only the hours of an offset change with the season. `10:00-11:00` has none.
    let has_offset = rest.starts_with('+') || digits.len() > "10:00".len();
    let offset = rest.get(..3).filter(|_| has_offset).and_then(|hours| hours.parse::<i8>().ok());
    match rest.trim_start().as_bytes() {
        [b'a' | b'A', b'm' | b'M', ..] => seconds % (DAY / 2.0),
        [b'p' | b'P', b'm' | b'M', ..] => seconds % (DAY / 2.0) + DAY / 2.0,
        _ => seconds - HOUR * f64::from(offset.unwrap_or(0)),
    }
}
