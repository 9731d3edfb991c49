//! `points` on the whole catalogue and on triples, against the results of all short series.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use tsinv::internal::config::{Config, GivenArgs};

use crate::support::tsinv;
use crate::truth::read;

/// The results of `names` on each series of this `length` whose values are from `least` to
/// `greatest`, straight from their definitions.
pub fn brute_force(names: &[&str], [least, greatest]: [i64; 2], length: u32) -> BTreeSet<Vec<i64>> {
    let values = format!("values = [{least}, {greatest}]");
    let config = Config::parse("values", &values, &GivenArgs::default()).unwrap();
    let functions = Vec::from_iter(names.iter().map(|name| config.function(name).unwrap()));
    let count = greatest - least + 1;
    let results = |number: i64| {
        let series =
            Vec::from_iter((0..length).map(|place| least + number / count.pow(place) % count));
        functions.iter().map(|function| function.result_of(&series).unwrap()).collect()
    };
    (0..count.pow(length)).map(results).collect()
}

fn points(names: &[&str], [least, greatest]: [i64; 2], length: u32) -> Value {
    let options = format!("--values={least}..{greatest} --length {length} --json");
    tsinv(["points"].iter().chain(names).copied().chain(options.split(' '))).exits(0).json()
}

#[test]
fn the_points_of_random_pairs_and_triples_are_those_of_all_series() {
    let patterns = ["peak", "zigzag", "plateau", "decreasing_sequence", "inflexion", "on", "gorge"];
    let features = ["width", "surf", "max", "min", "height", "range"];
    let mut random = fastrand::Rng::with_seed(22);
    for case in 0..48 {
        let mut name = || {
            let aggregator = random.choice(["sum", "max", "min"]).unwrap();
            let (feature, pattern) = (random.choice(features), random.choice(patterns));
            format!("{aggregator}_{}_{}", feature.unwrap(), pattern.unwrap())
        };
        let names = Vec::from_iter((0..2 + case % 2).map(|_| name()));
        let names = Vec::from_iter(names.iter().map(String::as_str));
        let values = random.choice([[0, 2], [-2, 1], [-3, -1], [4, 6]]).unwrap();
        let length = random.choice([1, 2, 5, 6, 6]).unwrap();
        let found: BTreeSet<Vec<i64>> = read(&points(&names, values, length)["feasible"]);
        assert_eq!(found, brute_force(&names, values, length), "{names:?} {values:?} n = {length}");
    }
}

#[test]
fn large_results_are_listed_until_their_holes_are_too_many() {
    for names in [["max_surf_peak", "min_surf_valley"], ["total", "sum_surf_peak"]] {
        let found: BTreeSet<Vec<i64>> = read(&points(&names, [100, 102], 6)["feasible"]);
        assert_eq!(found, brute_force(&names, [100, 102], 6), "{names:?}");
    }
    tsinv("points sum_surf_peak sum_surf_valley --length 6 --values 2000..2002".split(' '))
        .exits(2)
        .says("too far apart to list the holes");
}

#[test]
fn a_triple_has_the_holes_and_the_corners_of_its_solid_hull() {
    // Of four steps, each is a rise, a fall or level, so the points fill a triangle in a plane.
    let flat = points(&["nb_increasing", "nb_decreasing", "nb_steady"], [0, 4], 5);
    assert_eq!(flat["hull"], json!([[0, 0, 4], [0, 4, 0], [4, 0, 0]]));
    assert_eq!(flat["holes"], json!([]));

    // One peak is as wide as all together, so the slice of one peak is a line. The holes beside it lie
    // between the slices of no peak and of two.
    let names = ["sum_width_peak", "max_width_peak", "nb_peak"];
    let solid = points(&names, [0, 1], 10);
    assert_eq!(solid["holes"], json!([[2, 1, 1], [3, 1, 2], [3, 2, 1], [4, 3, 1], [5, 4, 1]]));
    tsinv(["points", names[0], names[1], names[2], "--length", "10"])
        .exits(0)
        .says("n = 10, nb_peak = 1: 8 feasible points, 4 holes");
}

#[test]
fn negative_results_are_drawn_on_their_own_axes() {
    tsinv("points total max_max_peak --length 3 --values=-1..1".split(' '))
        .exits(0)
        .says("-2 │  ◆  ■  ■  ■  ■  ■  ◆\n")
        .says("    -3 -2 -1  0  1  2  3  total");
}
