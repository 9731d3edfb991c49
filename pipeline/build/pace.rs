//! How far a run has come, and how long the rest will take.
//!
//! Jobs differ widely in cost: a triple from a pair, and counts from widths, which come later by
//! name. So each size of job is timed on its own, and its shards are taken [`evenly`], which makes
//! the jobs done a fair sample of those to come.

use std::fmt;
use std::time::Duration;

use tsinv_model::internal::MAX_RESULTS;

use crate::names::count;
use crate::store::Group;

/// Jobs of one size are a sample once one in this many has ended, or [`LARGE_SAMPLE`] of them.
const SAMPLE_SHARE: u64 = 10;
const LARGE_SAMPLE: u64 = 5_000;
/// 2^64 divided by the golden ratio. Its multiples, modulo 2^64, spread more evenly than any other's.
const GOLDEN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// `groups` by size, and those of one size so that the first few come from all over the list.
pub fn evenly(groups: impl Iterator<Item = Group>) -> Vec<Group> {
    let mut numbered: Vec<(u64, Group)> = (1..).zip(groups).collect();
    numbered.sort_by_key(|(number, group)| (group.size(), number.wrapping_mul(GOLDEN_STEP)));
    numbered.into_iter().map(|(_, group)| group).collect()
}

/// The jobs of one size that a run has to do.
#[derive(Clone, Copy)]
struct Level {
    jobs: u64,
    ended: u64,
    spent: Duration,
}

impl Level {
    fn jobs_left(&self) -> u64 {
        self.jobs.saturating_sub(self.ended)
    }

    /// The time for the jobs left, if those that have ended are a sample.
    fn time_left(&self) -> Option<Duration> {
        let is_sample = self.ended * SAMPLE_SHARE >= self.jobs || self.ended >= LARGE_SAMPLE;
        is_sample.then(|| self.spent.mul_f64(self.jobs_left() as f64 / self.ended as f64))
    }
}

/// Times are counted from the start of the run.
pub struct Pace {
    /// The jobs that earlier runs have done.
    kept: u64,
    levels: [Level; MAX_RESULTS],
    /// When the latest job ended.
    latest: Duration,
}

#[derive(Debug, PartialEq, Eq)]
pub enum TimeLeft {
    About(Duration),
    /// This long for the smaller jobs. Of the `larger` ones there is no sample yet.
    Before {
        time: Duration,
        larger: u64,
    },
    Unknown,
}

impl Pace {
    /// The pace of a run that has jobs of each size `to_do`, and begins them `now`.
    pub fn new(kept: u64, to_do: [u64; MAX_RESULTS], now: Duration) -> Self {
        let levels = to_do.map(|jobs| Level { jobs, ended: 0, spent: Duration::ZERO });
        Self { kept, levels, latest: now }
    }

    pub fn job_ended(&mut self, size: usize, now: Duration) {
        let level = &mut self.levels[size - 1];
        level.ended += 1;
        level.spent += now.saturating_sub(self.latest);
        self.latest = now;
    }

    pub fn done(&self) -> u64 {
        self.kept + self.levels.iter().map(|level| level.ended).sum::<u64>()
    }

    pub fn total(&self) -> u64 {
        self.kept + self.levels.iter().map(|level| level.jobs).sum::<u64>()
    }

    pub fn time_left(&self, now: Duration) -> TimeLeft {
        let mut open: Vec<Level> = self.levels.into_iter().filter(|l| l.jobs_left() > 0).collect();
        if let Some(current) = open.first_mut() {
            current.spent += now.saturating_sub(self.latest);
        }
        let times: Vec<Duration> = open.iter().map_while(Level::time_left).collect();
        let (time, larger) =
            (times.iter().sum(), open[times.len()..].iter().map(Level::jobs_left).sum());
        if larger == 0 {
            TimeLeft::About(time)
        } else if times.is_empty() {
            TimeLeft::Unknown
        } else {
            TimeLeft::Before { time, larger }
        }
    }
}

impl fmt::Display for TimeLeft {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::About(time) => write!(f, "about {} left", roughly(time)),
            Self::Before { time, larger } => {
                write!(f, "{} to start in about {}", count(larger, "larger job"), roughly(time))
            }
            Self::Unknown => write!(f, "too early to tell the time left"),
        }
    }
}

/// Such as `40 s`, `12 min` or `2.5 h`.
pub fn roughly(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..120.0 => format!("{:.0} s", seconds.max(1.0)),
        seconds @ ..7200.0 => format!("{:.0} min", seconds / 60.0),
        seconds => format!("{:.1} h", seconds / 3600.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(number: u64) -> Duration {
        Duration::from_secs(number)
    }

    #[test]
    fn a_resumed_run_counts_the_jobs_kept_and_times_only_its_own() {
        let mut pace = Pace::new(900, [0, 100, 0, 0], seconds(7));
        assert_eq!((pace.done(), pace.total()), (900, 1000));
        assert_eq!(pace.time_left(seconds(8)), TimeLeft::Unknown);
        (1..=20).for_each(|job| pace.job_ended(2, seconds(7 + job)));
        assert_eq!(pace.time_left(seconds(27)).to_string(), "about 80 s left");
        assert_eq!(pace.time_left(seconds(47)), TimeLeft::About(seconds(160)), "a long job counts");
    }

    #[test]
    fn small_jobs_promise_nothing_about_larger_ones() {
        let mut pace = Pace::new(0, [10, 45, 0, 0], seconds(0));
        (1..=5).for_each(|job| pace.job_ended(1, seconds(job)));
        assert_eq!(pace.time_left(seconds(5)).to_string(), "45 larger jobs to start in about 5 s");
        (6..=10).for_each(|job| pace.job_ended(1, seconds(job)));
        assert_eq!(pace.time_left(seconds(10)), TimeLeft::Unknown);
        (1..=5).for_each(|job| pace.job_ended(2, seconds(10 + 30 * job)));
        assert_eq!(pace.time_left(seconds(160)).to_string(), "about 20 min left");
    }

    #[test]
    fn the_first_estimate_is_fair_when_late_names_cost_ten_times_as_much() {
        const NAMES: usize = 200;
        let cost = |name: usize| if name < NAMES / 2 { 1 } else { 10 };
        let groups = evenly((0..NAMES).map(|first| Group { prefix: vec![first] }));
        let mut costs = Vec::new();
        for first in groups.iter().map(|group| group.prefix[0]) {
            costs.extend((first + 1..NAMES).map(|second| seconds(cost(first) * cost(second))));
        }
        let mut pace = Pace::new(0, [0, costs.len() as u64, 0, 0], seconds(0));
        let (sample, rest) = costs.split_at(costs.len() / 10);
        for &cost in sample {
            pace.job_ended(2, pace.latest + cost);
        }
        let TimeLeft::About(estimate) = pace.time_left(pace.latest) else { panic!("no estimate") };
        let ratio = estimate.div_duration_f64(rest.iter().sum());
        assert!((0.8..1.25).contains(&ratio), "{ratio}");
    }
}
