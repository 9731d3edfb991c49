//! `show`: what a person reads of a set of constraints.

use crate::support::{default_db, paper_db, tsinv_on};
use crate::truth::own_db;

#[test]
fn a_pair_fits_one_screen_whatever_the_order_of_its_names() {
    let shown = tsinv_on(default_db(), ["show", "nb_valley", "nb_peak"])
        .exits(0)
        .says("R1 = nb_peak")
        .says("R2 = nb_valley")
        .says("R1, R2 together: complete for every n")
        .says("n ≥ 2  ⇒  R1 + R2 ≤ n − 2")
        .says("by shortest paths")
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
