//! Looking names up.

use tsinv::internal::names::{fits, nearest};

#[test]
fn the_nearest_name_mends_typos_case_and_a_missing_prefix() {
    let known = ["nb_gorge", "nb_peak", "nb_steady_sequence", "sum_width_peak"];
    for (typed, meant) in [("nb_paek", 1), ("NB_PEAK", 1), ("peak", 1), ("sum_with_peak", 3)] {
        assert_eq!(nearest(typed, &known), Some(known[meant]));
    }
}

#[test]
fn a_star_stands_for_any_text() {
    for glob in ["nb_peak", "*", "nb_*", "*peak", "n*_*e*k", "nb_peak*", "**"] {
        assert!(fits(glob, "nb_peak"), "{glob}");
    }
    for glob in ["", "nb_", "*nb", "nb_p*peak", "*k*p*"] {
        assert!(!fits(glob, "nb_peak"), "{glob}");
    }
}
