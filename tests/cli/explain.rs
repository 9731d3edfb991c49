//! `explain`: its series have the results asked for, and its invariants forbid them.

use std::path::Path;

use serde_json::{Value, json};
use tsinv_model::{Letter, Vector, signature_of};

use crate::support::{Output, default_db, paper_db, tsinv_on};
use crate::truth::{constraints, exported, feasible, is_true, own_db, read, result};

fn explain(db: &Path, length: i64, results: &[(&str, i64)]) -> Output {
    let mut arguments = vec!["explain".into(), "--json".into(), format!("--length={length}")];
    arguments.extend(results.iter().map(|(name, value)| format!("{name}={value}")));
    tsinv_on(db, arguments)
}

/// Asks about points with a neighbour on the other side of the boundary, for a sorted pair.
fn check_boundary(
    db: &Path,
    names: [&str; 2],
    export: &[Value],
    word_of: fn(&[i64]) -> Vec<Letter>,
) {
    const LENGTH: i64 = 100;
    let pair = constraints(db, names);
    let reached = feasible(&pair, LENGTH);
    let neighbours = |&[x, y]: &[i64; 2]| {
        [[x + 1, y], [x - 1, y], [x, y + 1], [x, y - 1]].map(|next| ([x, y], next))
    };
    let crossings = reached.iter().flat_map(neighbours);
    let crossings = crossings.filter(|(_, out)| !reached.contains(out) && out[0].min(out[1]) >= 0);
    let sample = fastrand::Rng::with_seed(100).choose_multiple(crossings, 25);
    assert_eq!(sample.len(), 25);
    for (inside, outside) in sample {
        let ask = |[x, y]: [i64; 2]| explain(db, LENGTH, &[(names[1], y), (names[0], x)]);
        let series: Vec<i64> = read(&ask(inside).exits(0).json()["series"]);
        assert_eq!(series.len() as i64, LENGTH);
        assert_eq!(pair.each_ref().map(|c| result(c, &word_of(&series))), inside.map(Some));

        let answer = ask(outside).exits(1).json();
        let line = export.iter().find(|line| line["id"] == answer["violates"]).unwrap();
        assert_eq!(line["formula"], answer["formula"]);
        assert_eq!(line["constraints"], answer["constraints"]);
        let value = |name: &String| outside[usize::from(name == names[1])];
        let mut point = vec![LENGTH];
        point.extend(read::<Vec<String>>(&line["constraints"]).iter().map(value));
        assert!(!is_true(&read::<String>(&line["formula"]), &point), "{line} at {point:?}");
    }
}

#[test]
fn it_agrees_with_enumeration_on_both_sides_of_the_boundary() {
    let export = exported(default_db(), "jsonl");
    for names in [
        ["nb_peak", "nb_valley"],
        ["nb_decreasing", "nb_zigzag"],
        ["nb_decreasing_terrace", "sum_width_gorge"],
        ["sum_width_decreasing_sequence", "sum_width_zigzag"],
        ["sum_width_decreasing_terrace", "sum_width_inflexion"],
    ] {
        check_boundary(default_db(), names, &export, signature_of);
    }
}

#[test]
fn it_answers_for_users_own_patterns_and_alphabets() {
    let export = exported(own_db(), "jsonl");
    check_boundary(own_db(), ["nb_valley", "sum_width_ridge"], &export, signature_of);
    let bits = |series: &[i64]| series.iter().map(|&bit| bit as Letter).collect();
    check_boundary(own_db(), ["blocks", "ones"], &export, bits);
    let answer = explain(own_db(), 2, &[("tagged", 6)]).exits(0).json();
    assert_eq!(answer, json!({"signature": ["</script><b>", "</script><b>"]}));
}

#[test]
fn the_shortest_and_a_very_long_series_are_found() {
    let results = |peaks, valleys| [("nb_peak", peaks), ("nb_valley", valleys)];
    assert_eq!(explain(own_db(), 1, &results(0, 0)).exits(0).json(), json!({"series": [0]}));
    let answer = explain(own_db(), 1_000_000, &results(400_000, 399_999)).exits(0).json();
    let word = signature_of(&read::<Vec<i64>>(&answer["series"]));
    let [peaks] = constraints(own_db(), ["nb_peak"]);
    assert_eq!(peaks.automaton().evaluate(&word), Some(Vector::new(&[1_000_000, 400_000])));
}

#[test]
fn negative_and_huge_values_are_forbidden() {
    let answer = explain(own_db(), 9, &[("nb_peak", 0), ("nb_valley", -1)]).exits(1).json();
    let expected =
        json!({"violates": "non_negative", "formula": "R1 >= 0", "constraints": ["nb_valley"]});
    assert_eq!(answer, expected);
    let huge = format!("nb_peak={}", i64::MAX);
    tsinv_on(own_db(), ["explain", "--length", "9", &huge]).exits(1).says("2·nb_peak ≤ n − 1");
}

#[test]
fn it_does_not_guess_for_a_pair_that_is_not_complete() {
    let results = [("nb_decreasing", 30), ("nb_zigzag", 20)];
    explain(default_db(), 61, &results).exits(1);
    let output = explain(paper_db(), 61, &results).exits(2).says("unknown").says("not complete");
    assert_eq!(output.stdout, "");
}

#[test]
fn bad_questions_are_refused_with_the_reason() {
    for (arguments, reason) in [
        ("--length 0 nb_peak=0", "--length is 0; the limits are 1 and 10000000"),
        ("--length 10000001 nb_peak=0", "10000001; the limits are 1 and 10000000"),
        ("--length 9 nb_peak", "write NAME=VALUE"),
        ("--length 9 nb_peak=1.5", "`1.5` is not"),
        ("--length 9 peak=1", "did you mean `nb_peak`"),
        ("--length 9 nb_peak=1 nb_peak=2", "named twice"),
        ("--length 9 nb_peak=3..1", "the range 3..1 is empty"),
        ("--length 9 nb_peak=1 ones=1", "different signatures"),
    ] {
        tsinv_on(own_db(), ["explain"].into_iter().chain(arguments.split(' ')))
            .exits(2)
            .says(reason);
    }
}

#[test]
fn it_takes_any_measure_and_negative_results() {
    let explain = |line: &str| {
        crate::support::tsinv(["explain", "--no-db", "--json"].into_iter().chain(line.split(' ')))
    };
    let answer = explain("--length=3 --values=-5..-1 sum_surf_peak=-4 max_width_peak=1").exits(0);
    assert_eq!(answer.json(), json!({"series": [-5, -4, -5]}));
    // With no match, the result is one below the least value.
    let answer = explain("--length=3 --values=0..1 max_max_peak=-1 total=2 nb_steady=0").exits(0);
    assert_eq!(answer.json(), json!({"series": [1, 0, 1]}));
    let answer = explain("--length=9 --values=0..3 sum_surf_peak=-1").exits(1).json();
    assert_eq!(answer["violates"], "non_negative");
    let answer = explain("--length=9 max_width_peak=4 sum_width_peak=3").exits(1).json();
    let formula: String = read(&answer["formula"]);
    assert!(!is_true(&formula, &[9, 4, 3]) && is_true(&formula, &[9, 3, 4]), "{formula}");
}
