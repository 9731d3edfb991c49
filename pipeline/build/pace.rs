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
