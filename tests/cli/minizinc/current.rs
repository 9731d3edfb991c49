//! Chuffed and HiGHS, in a current MiniZinc. scripts/test-minizinc runs these.

use super::cases::{Case, Context, FIVE, WITH_MOD, groups, on_and_off, small_steps};
use super::features::{negative_remainders, signed, with_products};
use super::schedules::schedule;
use super::solvers::Solver::{self, Chuffed, Highs};
use crate::definition::own_db;

/// The cases that differ most in their text, at the default level.
fn every_kind_of_file(solver: Solver, length: usize) {
    let pair = Case::catalogue(WITH_MOD);
    assert!(pair.library("suffix").contains("time_series_mod("));
    pair.check(solver, Context::Posted, &["suffix"], &[1, 2, length]);
    pair.check(solver, Context::Posted, &["none", "whole"], &[length]);
    Case::catalogue(FIVE).check(solver, Context::Posted, &["suffix"], &[1, length]);
    on_and_off().check(solver, Context::Posted, &["suffix"], &[2, length + 1]);
    let own = Case::stored(own_db(), "ones closed climb", (0, 2));
    let cycle = schedule(&["min_width_on >= 2", "nb_on <= 1"], "cyclic = true");
    for case in [small_steps(), groups(), own, signed(), cycle] {
        case.check(solver, Context::Posted, &["suffix"], &[length]);
    }
}

fn negation_and_disjunction(solver: Solver, length: usize) {
    for case in [Case::catalogue("nb_peak sum_width_zigzag"), on_and_off()] {
        for context in [Context::Negated, Context::Either] {
            case.check(solver, context, &["suffix"], &[length]);
        }
    }
}

#[test]
#[ignore = "needs a current MiniZinc: scripts/test-minizinc"]
fn chuffed_has_the_solutions_of_the_definition() {
    every_kind_of_file(Chuffed, 6);
}

#[test]
#[ignore = "needs a current MiniZinc: scripts/test-minizinc"]
fn highs_has_the_solutions_of_the_definition() {
    every_kind_of_file(Highs, 3);
}

#[test]
#[ignore = "needs a current MiniZinc: scripts/test-minizinc"]
fn both_take_negation_and_disjunction() {
    negation_and_disjunction(Chuffed, 5);
    negation_and_disjunction(Highs, 3);
}

#[test]
#[ignore = "needs a current MiniZinc: scripts/test-minizinc"]
fn both_solve_a_model_with_fixed_results_and_the_search() {
    let case = Case::catalogue(WITH_MOD);
    let wanted = case.results(&[0, 2, 1, 2, 0, 1, 1, 2, 1, 0]).unwrap();
    let model = format!(
        "{}
        array[1..10] of var 0..2: x;
        constraint time_series(x, {wanted:?});
        solve :: time_series_search(x) satisfy;
        output [show(x), \"\\n\"];",
        case.library("suffix")
    );
    for solver in [Chuffed, Highs] {
        let output = solver.run(&model, &[]).exits(0).says("----------").stdout;
        let series: Vec<i64> = serde_json::from_str(output.lines().next().unwrap()).unwrap();
        assert_eq!(case.results(&series).as_ref(), Some(&wanted), "{solver:?}");
    }
}

#[test]
#[ignore = "needs a current MiniZinc: scripts/test-minizinc"]
fn an_enum_stands_for_named_letters_with_no_warning() {
    let model = format!(
        "{}
        enum Letter = {{ In, Out }};
        array[1..4] of var Letter: x;
        constraint time_series(x, [2, 0]) /\\ not time_series(x[2..4], [1, 0]);
        solve :: time_series_search(x) satisfy;",
        groups().library("suffix")
    );
    assert_eq!(Chuffed.run(&model, &[]).exits(0).says("Out, In, Out, In").stderr, "");
}

#[test]
#[ignore = "needs a current MiniZinc: scripts/test-minizinc"]
fn chuffed_takes_products_and_remainders_of_negative_results() {
    with_products().check(Chuffed, Context::Posted, &["whole"], &[5]);
    negative_remainders().check(Chuffed, Context::Posted, &["whole"], &[5]);
}
