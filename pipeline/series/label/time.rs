//! The instant that a label names, just well enough to put labels in order.

use super::calendar::{self, Name};
use super::tokens;

pub const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
/// Every month is given 31 days, which keeps the order.
const MONTH: f64 = 31.0 * DAY;
const YEAR: f64 = 12.0 * MONTH;
/// The most numbers that count in a date, and in a time of day.
const PARTS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Instant {
    /// In seconds, with `01/02/2024` read day first, and month first. NaN is no date.
    pub readings: [f64; 2],
    /// After how long it comes round again, if it is a time of day, a weekday or a month.
    pub period: Option<f64>,
}

/// The numbers of a label, without those that a colon joins.
#[derive(Default)]
struct Parts {
    date: [f64; PARTS],
    date_count: usize,
    /// The seconds since midnight.
    clock: Option<f64>,
    name: Option<Name>,
}

impl Instant {
    /// A counter, a year or the like.
    pub fn number(value: f64) -> Self {
        Self { readings: [value; 2], period: None }
    }

    /// The instant of a label of the kind [`Time`](super::Kind::Time) or `Code`, if it names one.
    pub fn of(label: &str) -> Option<Self> {
        let Parts { date, date_count, clock, name } = Parts::of(label);
        let time = clock.unwrap_or(0.0);
        let at = |year: f64, month: f64, day: f64| match month <= 12.0 && day <= 31.0 {
            true => year * YEAR + month * MONTH + day * DAY + time,
            false => f64::NAN,
        };
        let once = |seconds| Some(Self::number(seconds));
        let every = |period, seconds| Some(Self { period: Some(period), ..Self::number(seconds) });
        let is_year = |number: f64| number > 31.0;
        match (name, &date[..date_count]) {
            (Some(Name::Month(month)), &[]) => every(YEAR, at(0.0, month.into(), 0.0)),
            (Some(Name::Month(month)), &[year]) if is_year(year) => {
                once(at(year, month.into(), 0.0))
            }
            (Some(Name::Month(month)), &[day]) => every(YEAR, at(0.0, month.into(), day)),
            (Some(Name::Month(month)), &[year, day, ..]) if is_year(year) => {
                once(at(year, month.into(), day))
            }
            (Some(Name::Month(month)), &[day, year, ..]) => once(at(year, month.into(), day)),
            (Some(Name::Weekday(day)), &[]) => every(7.0 * DAY, at(0.0, 0.0, day.into())),
            (_, &[]) => every(DAY, clock?),
            (_, &[number]) if clock.is_none() => once(number),
            (_, &[day]) => once(day * DAY + time),
            // A month, a quarter or a week of a year.
            (_, &[year, part]) if is_year(year) => once(year * YEAR + part * DAY + time),
            (_, &[part, year]) if is_year(year) => once(year * YEAR + part * DAY + time),
            (_, &[a, b]) => {
                Some(Self { readings: [at(0.0, b, a), at(0.0, a, b)], period: Some(YEAR) })
            }
            (_, &[year, month, day]) if is_year(year) => once(at(year, month, day)),
            (_, &[a, b, year, ..]) => {
                Some(Self { readings: [at(year, b, a), at(year, a, b)], period: None })
            }
        }
    }

    /// The instant of a row with these two labels, such as a date and a time of day.
    pub fn and(self, other: Self) -> Self {
        let (coarse, fine) = match (self.period, other.period) {
            (_, Some(DAY)) => (self, other),
            (Some(DAY), _) => (other, self),
            (Some(_), None) => return other,
            _ => return self,
        };
        let readings = coarse.readings.map(|seconds| seconds + fine.readings[0]);
        if coarse.period == Some(DAY) { self } else { Self { readings, ..coarse } }
    }
}

impl Parts {
    fn of(label: &str) -> Self {
        let mut parts = Self::default();
        // The hour is the number before the first colon.
        let hour = label
            .find(':')
            .map(|colon| label[..colon].trim_end_matches(|c: char| c.is_ascii_digit()));
        let (date, clock) = label.split_at(hour.map_or(label.len(), str::len));
        for token in tokens(date) {
            match number(token) {
                Some(number) if parts.date_count < PARTS => {
                    parts.date[parts.date_count] = number;
                    parts.date_count += 1;
                }
                Some(_) => {}
                None if matches!(parts.name, Some(Name::Month(_))) => {}
                None => parts.name = calendar::find(token).or(parts.name),
            }
        }
        parts.clock = hour.map(|_| seconds_of(clock));
        parts
    }
}

fn number(token: &str) -> Option<f64> {
    token.parse::<u64>().ok().map(|number| number as f64)
}

/// The seconds since midnight in `10:30`, `10:30:15.5` or `1:30 PM`. A zone is not looked at.
fn seconds_of(clock: &str) -> f64 {
    let end = clock.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.');
    let (digits, rest) = clock.split_at(end.unwrap_or(clock.len()));
    let part = |text: &str| text.parse::<f64>().unwrap_or(0.0);
    let seconds =
        digits.split(':').zip([HOUR, 60.0, 1.0]).map(|(text, unit)| part(text) * unit).sum();
    match rest.trim_start().as_bytes() {
        [b'a' | b'A', b'm' | b'M', ..] => seconds % (DAY / 2.0),
        [b'p' | b'P', b'm' | b'M', ..] => seconds % (DAY / 2.0) + DAY / 2.0,
        _ => seconds,
    }
}
