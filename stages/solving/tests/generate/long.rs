//! Questions too long to enumerate. Their targets come from a series, so they can be met.

use std::ops::Range;

use fastrand::Rng;
use tsinv_model::{Constraint, Given};
use tsinv_solving::generate::{Outcome, Request, Target};

use crate::support::{answer, catalogue, found, given, meets, walk};

/// Asks for the results that `series` has on each of `segments`.
fn like<'a>(
    series: &[i64],
    segments: impl IntoIterator<Item = Range<usize>>,
    constraints: &'a [Constraint],
    given: &'a Given,
) -> Request<'a> {
    let mut request = Request::new(constraints, given, series.len());
    for segment in segments {
        for (place, constraint) in constraints.iter().enumerate() {
            let result = constraint.result_of(&series[segment.clone()]).unwrap();
            request.targets.push(Target::new(place, segment.clone(), result..=result));
        }
    }
    request
}

fn whole(length: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::once(0..length)
}

#[test]
fn all_44_results_are_met_on_three_overlapping_segments() {
    let (unbounded, mut random) = (Given::default(), Rng::with_seed(1));
    let constraints = catalogue(&unbounded);
    for _ in 0..10 {
        let series = walk(48, &mut random);
        let request = like(&series, [0..24, 12..36, 24..48], &constraints, &unbounded);
        assert!(meets(&request, &found(&request).series[0]));
    }
}

#[test]
fn all_44_results_are_met_on_one_long_segment() {
    let (unbounded, mut random) = (Given::default(), Rng::with_seed(2));
    let constraints = catalogue(&unbounded);
    for length in [1, 2, 48, 336, 4032] {
        let request = like(&walk(length, &mut random), whole(length), &constraints, &unbounded);
        assert!(meets(&request, &found(&request).series[0]));
    }
}

#[test]
fn a_long_series_obeys_the_rules() {
    let assumed = given(4, &["step <= 1", "min_width_on >= 6"]);
    let mut constraints = catalogue(&assumed);
    constraints.retain(|constraint| ["nb_on", "nb_peak"].contains(&constraint.name()));
    let mut request = Request::new(&constraints, &assumed, 2000);
    request.targets = vec![Target::new(0, 0..2000, 300..=300), Target::new(1, 0..2000, 90..=100)];
    request.count = 3;
    let found = found(&request);
    assert_eq!(found.series.len(), 3);
    assert!(found.series.iter().all(|series| meets(&request, series)));
}

#[test]
fn the_series_of_one_answer_are_far_apart() {
    let (unbounded, mut random) = (Given::default(), Rng::with_seed(3));
    let constraints = catalogue(&unbounded);
    let mut request = like(&walk(200, &mut random), whole(200), &constraints, &unbounded);
    request.count = 10;
    let words = found(&request).words;
    assert_eq!(words.len(), 10);
    for (place, word) in words.iter().enumerate() {
        for other in &words[..place] {
            // Two random words differ in two letters of three.
            let differences = word.iter().zip(other).filter(|(a, b)| a != b).count();
            assert!(differences > word.len() / 3, "only {differences} letters differ");
        }
    }
}

#[test]
fn one_wrong_result_among_44_is_found_out() {
    let (unbounded, mut random) = (Given::default(), Rng::with_seed(4));
    let constraints = catalogue(&unbounded);
    let mut request = like(&walk(336, &mut random), whole(336), &constraints, &unbounded);
    let wrong = constraints.iter().position(|c| c.name() == "nb_steady").unwrap();
    let result = request.targets[wrong].range.start() + 1;
    request.targets[wrong].range = result..=result;
    let Outcome::Impossible(conflict) = answer(&request) else { panic!("no conflict") };
    assert!(conflict.targets.contains(&wrong) && conflict.targets.len() <= 4, "{conflict:?}");
    assert!(conflict.proved && conflict.minimal && conflict.reason.is_some(), "{conflict:?}");
}
