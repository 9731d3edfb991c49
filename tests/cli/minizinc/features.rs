//! Every feature and aggregator, against brute force.

use fastrand::Rng;
use tsinv_model::internal::Measure;

use super::cases::Context::{Posted, Reified};
use super::cases::{Case, LEVELS};
use super::solvers::Solver::Gecode;

/// Patterns whose cores overlap, lag behind their matches, read values, or start at fixed places.
pub const PATTERNS: &str = "
pattern = [
  { name = 'turns', regex = '(<|>){3}', before = 0, after = 0 },
  { name = 'late', regex = '<=*(<|>)+', before = 2, after = 0 },
  { name = 'pair', regex = '[^0].|.[^0]', before = 0, after = 0 },
  { name = 'even', regex = '(<|=)+', before = 0, after = 1, at = 2, every = 2 },
]";

/// Each aggregator of each feature of `pattern`.
fn all_kinds(pattern: &str) -> String {
    let name =
        |(aggregator, feature)| format!("{}_{pattern} ", Measure::prefix(aggregator, feature));
    Measure::kinds().map(name).collect()
}

/// Some features on values of both signs.
pub fn signed() -> Case {
    let names = "sum_surf_turns min_max_peak max_range_late min_width_pair total";
    Case::configured(names, &format!("values = [-1, 1]{PATTERNS}"), (-1, 1))
}

/// A result that is never positive, with invariants on its remainders.
pub fn negative_remainders() -> Case {
    let case = Case::configured("sum_surf_decreasing total", "values = [-2, -1]", (-2, -1));
    assert!(case.library("whole").contains("time_series_mod(R1, 3)"));
    case
}

/// Extreme widths, whose invariants multiply results.
pub fn with_products() -> Case {
    let case = Case::configured("min_width_peak nb_peak", "", (0, 2));
    assert!(case.library("whole").contains("R1*R2"));
    case
}

#[test]
fn invariants_with_products_lose_no_series_and_refute_at_once() {
    let case = with_products();
    case.check(Gecode, Posted, &["suffix"], &[1, 7]);
    // Five peaks of width 12 or more need 66 values.
    let model = format!(
        "{} array[1..65] of var 0..9: x; constraint time_series(x, [12, 5]);",
        case.library("whole")
    );
    Gecode.run(&model, &["--fzn-flags", "-fail 1"]).exits(0).says("UNSATISFIABLE");
}

#[test]
fn a_remainder_counts_from_zero_also_for_a_negative_result() {
    negative_remainders().check(Gecode, Posted, &["whole"], &[2, 7]);
}

#[test]
fn every_kind_of_measure_has_the_results_of_its_definition() {
    let config = format!("values = [-2, 1]{PATTERNS}");
    for pattern in ["peak", "turns", "late", "pair", "even"] {
        let case = Case::configured(&all_kinds(pattern), &config, (-2, 1));
        case.check(Gecode, Posted, &["none"], &[1, 5]);
    }
    Case::configured("total highest lowest", &config, (-3, 1)).check(Gecode, Posted, &LEVELS, &[3]);
}

#[test]
fn invariants_lose_no_series_of_random_measures() {
    let patterns = ["peak", "zigzag", "increasing", "steady_sequence", "turns", "pair"];
    let all: String = patterns.map(all_kinds).concat();
    let (mut all, mut random) = (Vec::from_iter(all.split_whitespace()), Rng::with_seed(22));
    for _ in 0..6 {
        random.shuffle(&mut all);
        let least = random.i64(-2..=0);
        let config = format!("values = [{least}, {}]{PATTERNS}", least + 2);
        let case = Case::configured(&all[..3].join(" "), &config, (least, least + 2));
        case.check(Gecode, Posted, &["suffix"], &[random.usize(1..=2), 6]);
    }
}

#[test]
fn features_are_safe_where_the_predicate_need_not_hold() {
    signed().check(Gecode, Reified, &["suffix"], &[4]);
    let config = "values = [-1, 1]\nrules = ['nb_steady = 0']";
    Case::configured("max_surf_peak lowest", config, (-2, 1)).check(
        Gecode,
        Reified,
        &["suffix"],
        &[3],
    );
}

#[test]
fn the_file_does_not_grow_with_the_range() {
    let names = "max_max_peak sum_surf_valley min_range_increasing nb_peak max_width_peak total";
    let on = |range: &str| {
        let config = format!("values = {range}\nrules = ['step <= 2', 'total <= 1']");
        Case::configured(names, &config, (-2, 1))
    };
    let (wide, less_wide) = (on("[-100000, 100000]"), on("[-100, 100]"));
    assert!(wide.library("suffix").len() < less_wide.library("suffix").len() + 500);
    wide.check(Gecode, Posted, &["suffix"], &[2, 5]);
}

#[test]
fn an_objective_cannot_move_a_result() {
    let case = Case::configured("min_max_peak", "values = [-500, 500]", (0, 0));
    for (goal, best) in [("minimize", -499), ("maximize", 501)] {
        let model = format!(
            "{} array[1..5] of var int: x; var int: r; constraint time_series(x, [r]);
            solve :: seq_search([int_search(time_series_signature(x), input_order, indomain_min),
                                 int_search([r], input_order, indomain_split)]) {goal} r;
            output [show([r] ++ x)];",
            case.library("suffix")
        );
        let output = Gecode.run(&model, &[]).exits(0).says("==========").stdout;
        let found: Vec<i64> = serde_json::from_str(output.lines().next().unwrap()).unwrap();
        assert_eq!((found[0], case.results(&found[1..])), (best, Some(vec![best])));
    }
}
