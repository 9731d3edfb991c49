//! `show`: what a person reads of a set of constraints.

use serde_json::Value;

use crate::support::{default_db, paper_db, tsinv, tsinv_on};
use crate::truth::{constraints, is_true, own_db, read};

#[test]
fn a_pair_fits_one_screen_whatever_the_order_of_its_names() {
    let shown = tsinv_on(default_db(), ["show", "nb_valley", "nb_peak"])
        .exits(0)
        .says("R1 = nb_peak")
        .says("R2 = nb_valley")
        .says("R1, R2 together: complete for every n")
        .says("n ≥ 2  ⇒  R1 + R2 ≤ n − 2")
        .says("how often the series has a climb and then a descent")
        .says("facet for n odd, n ≥ ")
        .says("maximum up(n) = ⌊(n − 1)/2⌋")
        .says("2·R2 ≤ n − 1")
        .stdout;
    assert!(shown.lines().count() <= 24 && shown.lines().all(|line| line.chars().count() <= 100));
    assert_eq!(shown, tsinv_on(default_db(), ["show", "nb_peak", "nb_valley"]).stdout);
}

#[test]
fn a_pair_that_was_not_completed_is_sound_only() {
    let pair = ["show", "nb_decreasing_terrace", "sum_width_gorge"];
    tsinv_on(paper_db(), pair).exits(0).says("R1, R2 together: sound only");
}

#[test]
fn more_names_than_the_arity_give_all_their_parts() {
    let names = ["show", "ones", "nb_valley", "blocks", "nb_peak", "nb_ridge", "tagged"];
    let output = tsinv_on(own_db(), names).exits(0).says("at most 2 constraints together");
    let shown = output.says("different signatures").says("R6 mod 3 = 0").stdout;
    let pairs = shown.lines().filter_map(|line| Some(line.split_once(" together: ")?.0));
    assert_eq!(pairs.collect::<Vec<_>>(), ["R1, R5", "R2, R3", "R2, R4", "R3, R4"]);
    assert_eq!(shown.matches(" alone: ").count(), 6);
}

#[test]
fn a_bad_name_is_refused() {
    tsinv_on(own_db(), ["show", "nb_paek"]).exits(2).says("did you mean `nb_peak`");
    tsinv_on(own_db(), ["show", "nb_peak", "nb_peak"]).exits(2).says("`nb_peak` is named twice");
}

#[test]
fn another_feature_of_the_catalogue_is_not_supported_and_gets_no_suggestion() {
    for name in ["max_height_peak", "min_width_peak", "sum_surf_valley"] {
        let output = tsinv_on(own_db(), ["show", name]).exits(2).says("is not supported");
        assert!(!output.stderr.contains("did you mean"));
    }
}

#[test]
fn the_rules_of_the_proofs_wait_behind_an_option() {
    assert!(!tsinv_on(default_db(), ["show", "nb_peak"]).stdout.contains("shortest paths"));
    tsinv_on(default_db(), ["show", "nb_peak", "--proofs"]).exits(0).says("by shortest paths");
}

#[test]
fn the_json_holds_the_records_of_the_export_with_or_without_a_database() {
    let export = tsinv_on(default_db(), ["export", "--only", "nb_valley,nb_peak"]).exits(0).stdout;
    let records: Vec<Value> = export.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(records.len(), 5);
    let show = ["show", "nb_peak", "nb_valley", "--json"];
    assert_eq!(tsinv_on(default_db(), show).exits(0).json(), Value::from(records.clone()));
    assert_eq!(tsinv([&show[..], &["--no-db"]].concat()).exits(0).json(), Value::from(records));
}

/// The point (n, R1, ...) of `series`, for the constraints of `record`.
fn point(record: &Value, series: &[i64]) -> Vec<i64> {
    let result = |name: String| constraints(default_db(), [&name])[0].result_of(series).unwrap();
    let results = read::<Vec<String>>(&record["constraints"]).into_iter().map(result);
    [series.len() as i64].into_iter().chain(results).collect()
}

#[test]
fn all_constraints_together_have_twenty_true_equations() {
    tsinv_on(default_db(), ["show", "*"]).exits(0).says("among 44 results: 20 proved");
    let mut records: Vec<Value> = read(&tsinv_on(default_db(), ["show", "*", "--json"]).json());
    records.retain(|record| record["origin"] == "equation");
    assert_eq!(records.len(), 20);
    let mut rng = fastrand::Rng::with_seed(3);
    let series: Vec<i64> = (0..500).map(|_| rng.i64(0..5)).collect();
    for record in &records {
        assert!(is_true(record["formula"].as_str().unwrap(), &point(record, &series)), "{record}");
    }
    let steps = ["show", "nb_increasing", "nb_steady", "nb_decreasing"];
    tsinv_on(default_db(), steps).says("nb_decreasing + nb_increasing + nb_steady = n − 1");
}

#[test]
fn each_refuted_function_fails_on_its_counter_example() {
    let show = ["show", "sum_width_decreasing_sequence", "sum_width_zigzag", "--refuted"];
    let records: Vec<Value> = read(&tsinv_on(paper_db(), [&show[..], &["--json"]].concat()).json());
    assert!(!records.is_empty());
    for record in &records {
        let point = point(record, &read::<Vec<i64>>(&record["series"]));
        assert!(!is_true(record["refuted"].as_str().unwrap(), &point), "{record}");
    }
    let text = tsinv_on(paper_db(), show).exits(0).stdout;
    assert_eq!(text.matches("      fails on ").count(), records.len());
}
