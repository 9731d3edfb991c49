//! Which way the times of a table run.

use super::time::{HOUR, Instant};

/// The fewest rows that show a regular order.
const ENOUGH: u64 = 3;
/// A leap is this many times as long as all the steps before it.
const LEAP: f64 = 3.0;

/// The order of the instants so far, under each of their two readings.
#[derive(Debug, Default)]
pub struct Order {
    trends: [Trend; 2],
    last: Option<Instant>,
}

#[derive(Debug, Default)]
struct Trend {
    /// Whether some instant is no date in this reading.
    is_void: bool,
    rises: u64,
    falls: u64,
    repeats: u64,
    /// The sum of the steps.
    span: f64,
    /// The first line that is earlier than the one before, by more than clocks are put back.
    first_fall: Option<u64>,
}

impl Order {
    pub fn add(&mut self, instant: Instant, line: u64) {
        let last = self.last.replace(instant);
        for (reading, trend) in self.trends.iter_mut().enumerate() {
            trend.is_void |= instant.readings[reading].is_nan();
            let Some(last) = last else { continue };
            let step = step(last, instant, reading);
            trend.rises += u64::from(step > 0.0);
            trend.falls += u64::from(step < 0.0);
            trend.repeats += u64::from(step == 0.0);
            trend.span += step;
            if step < -HOUR && instant.period.is_none() {
                trend.first_fall.get_or_insert(line);
            }
        }
    }

    /// The reading in which the instants are most nearly in order.
    fn best(&self) -> (usize, &Trend) {
        let disorder = |trend: &Trend| (trend.is_void, trend.rises.min(trend.falls), trend.falls);
        let reading = usize::from(disorder(&self.trends[1]) < disorder(&self.trends[0]));
        (reading, &self.trends[reading])
    }

    /// Whether several instants have been added, each beyond the one before.
    pub fn is_strict(&self) -> bool {
        let (_, trend) = self.best();
        trend.rises.min(trend.falls) + trend.repeats == 0 && trend.rises + trend.falls + 1 >= ENOUGH
    }

    /// Whether `instant` carries the order on, by a step no longer than all the others together.
    pub fn goes_on_with(&self, instant: Instant) -> bool {
        let fits = |(reading, trend): (usize, &Trend)| {
            let share = self.last.map_or(0.0, |last| step(last, instant, reading)) / trend.span;
            0.0 < share && share <= 1.0
        };
        self.trends.iter().enumerate().any(fits)
    }

    /// Whether `instant` lies further on than a counter would get in many more rows.
    pub fn leaps_to(&self, instant: Instant) -> bool {
        let (reading, trend) = self.best();
        self.last.is_some_and(|last| step(last, instant, reading) / trend.span > LEAP)
    }

    /// The numbers of steps forwards and of steps backwards.
    pub fn steps(&self) -> (u64, u64) {
        (self.best().1.rises, self.best().1.falls)
    }

    /// The first line whose time is well before that of the row above.
    pub fn first_fall(&self) -> Option<u64> {
        self.best().1.first_fall.filter(|_| !self.best().1.is_void)
    }
}

/// The time from one instant to the next. From 23:00 to 00:00 it is one hour.
fn step(from: Instant, to: Instant, reading: usize) -> f64 {
    let step = to.readings[reading] - from.readings[reading];
    match to.period {
        Some(period) => step - period * (step / period).round_ties_even(),
        None => step,
    }
}
