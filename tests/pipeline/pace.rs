//! The estimate of the time that a run still needs.

use std::time::Duration;

use tsinv::internal::build::pace::{Pace, TimeLeft, evenly};
use tsinv::internal::store::Group;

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
    let mut now = seconds(0);
    for &cost in sample {
        now += cost;
        pace.job_ended(2, now);
    }
    let TimeLeft::About(estimate) = pace.time_left(now) else { panic!("no estimate") };
    let ratio = estimate.div_duration_f64(rest.iter().sum());
    assert!((0.8..1.25).contains(&ratio), "{ratio}");
}
