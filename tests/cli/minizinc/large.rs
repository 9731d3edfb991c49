//! Values and rules whose product is too large to build, but which a file posts one by one.

use super::cases::Case;
use super::solvers::Solver::Gecode;
use crate::support::tsinv;

#[test]
fn a_rule_that_is_left_out_of_the_invariants_is_still_posted() {
    let given = ["--values", "0..100", "--rule", "max_width_peak <= 48", "--rule", "step <= 60"];
    for level in ["none", "suffix"] {
        let command = ["minizinc", "nb_on", "nb_peak", "--invariants", level];
        let output = tsinv([&command[..], &given].concat()).exits(0);
        let output = output.says("% It assumes values 0..100, max_width_peak <= 48, step <= 60.");
        // A peak of this width and height, between two zeros.
        let model = format!(
            "{}
            array[1..4] of var bool: holds = [
                time_series([0] ++ [height | k in 1..width] ++ [0], [1, 1])
                | width in 48..49, height in 60..61];",
            output.stdout
        );
        assert_eq!(Gecode.solutions(&model, "[bool2int(b) | b in holds]"), [[1, 0, 0, 0]]);
    }
}

#[test]
fn each_invariant_says_which_rules_it_assumes() {
    let given = ["--values", "0..100", "--rule", "max_width_peak <= 48", "--rule", "nb_off = 0"];
    tsinv([&["minizinc", "nb_on"][..], &given].concat())
        .exits(0)
        .says("% The invariants of nb_on, given values 0..100, nb_off = 0.");
}

#[test]
fn widths_too_large_for_states_are_counted_in_variables() {
    let config = "values = [0, 127]\nrules = ['min_width_on >= 20', 'max_width_on <= 21']";
    let library = Case::configured("nb_on", config, (0, 1)).library("none");
    assert!(library.lines().count() < 1_500, "no table has a row for each width and value");
    let model = format!(
        "{library} array[1..6] of var bool: holds = [time_series([0, 0], [0]), time_series([1], [1])]
            ++ [time_series([0] ++ [7 | k in 1..width], [1]) | width in 19..22];"
    );
    assert_eq!(Gecode.solutions(&model, "[bool2int(b) | b in holds]"), [[1, 0, 0, 1, 1, 0]]);
}

#[test]
fn rules_that_must_share_too_large_an_automaton_are_named() {
    tsinv(["minizinc", "nb_on", "--values", "0..70", "--rule", "step <= 10", "--cyclic"])
        .exits(2)
        .says("share one automaton (values 0..70, step <= 10, cyclic)")
        .says("the limit is 200000");
}
