//! On short series, Gecode has exactly the solutions that brute force finds.

use super::cases::Context::{Either, Negated, Posted, Reified};
use super::cases::{Case, FIVE, LEVELS, OTHER_CONTEXTS, WITH_MOD, groups, on_and_off, small_steps};
use super::solvers::Solver::Gecode;
use crate::definition::{constraints, own_db};
use crate::support::{Scratch, default_db};

fn all_names() -> Vec<String> {
    constraints(default_db()).iter().map(|constraint| constraint.name().into()).collect()
}

#[test]
fn every_level_has_exactly_the_solutions_of_the_definition() {
    Case::catalogue(WITH_MOD).check(Gecode, Posted, &LEVELS, &[1, 2, 7]);
    for names in [
        "sum_width_zigzag",
        "sum_width_summit nb_zigzag sum_width_summit sum_width_increasing_sequence",
    ] {
        Case::catalogue(names).check(Gecode, Posted, &["suffix"], &[1, 2, 6]);
    }
}

#[test]
fn so_have_all_constraints_together() {
    let case = Case::catalogue(&all_names().join(" "));
    case.check(Gecode, Posted, &["suffix"], &[1, 2, 7]);
    case.check(Gecode, Posted, &["whole"], &[4]);
}

#[test]
fn so_have_a_users_patterns_and_automata() {
    for names in [
        "sum_width_ridge sum_width_echo",
        "nb_echo climb",
        "ones closed nb_peak sum_width_echo nb_echo",
    ] {
        Case::stored(own_db(), names, (0, 2)).check(Gecode, Posted, &["suffix"], &[1, 2, 6]);
    }
    let mixed = Case::stored(own_db(), "climb closed sum_width_echo", (0, 2));
    mixed.check(Gecode, Posted, &["none", "whole"], &[1, 5]);
}

#[test]
fn the_predicate_posts_the_values_and_the_rules() {
    for case in [on_and_off(), small_steps()] {
        case.check(Gecode, Posted, &["suffix"], &[1, 2, 7]);
        case.check(Gecode, Posted, &["none"], &[5]);
    }
    let unbounded = Case::built(FIVE, &["--rule", "max_width_peak <= 1"], (0, 2));
    unbounded.check(Gecode, Posted, &["suffix"], &[6]);
    unbounded.check(Gecode, Negated, &["suffix"], &[4]);
    let two_values = Case::built("nb_increasing nb_decreasing", &["--values", "0..1"], (0, 2));
    two_values.check(Gecode, Posted, &["suffix"], &[6]);
    two_values.check(Gecode, Negated, &["suffix"], &[4]);
}

#[test]
fn rules_that_make_the_automata_too_large_are_still_posted() {
    let options = ["--values", "0..59", "--rule", "step <= 20", "--rule", "nb_steady = 0"];
    let case = Case::built("nb_peak", &options, (57, 60));
    assert!(!case.library("suffix").contains("time_series_suffixes_1"));
    case.check(Gecode, Posted, &["suffix"], &[4]);
}

#[test]
fn named_letters_are_their_places() {
    groups().check(Gecode, Posted, &LEVELS, &[1, 5]);
    // With arity 2 a letter stands between two values, so x is one shorter than the series.
    let folder = Scratch::new();
    let config = std::fs::read_to_string("configs/nb_group.toml").unwrap();
    let config = folder.write("steps.toml", config.replace("arity = 1", "arity = 2"));
    let steps = Case::built("nb_group nb_member", &["--config", config.to_str().unwrap()], (1, 2));
    steps.check(Gecode, Posted, &["suffix"], &[0, 1, 6]);
}

#[test]
fn the_predicate_is_safe_in_any_context() {
    let pair = Case::stored(default_db(), "nb_peak sum_width_zigzag", (1, 3));
    for case in [pair, on_and_off()] {
        for context in OTHER_CONTEXTS {
            case.check(Gecode, context, &["suffix"], &[5]);
        }
        case.check(Gecode, Reified, &["none"], &[1, 2]);
    }
    let rejecting = Case::stored(own_db(), "closed climb", (0, 2));
    for case in [Case::catalogue(FIVE), small_steps(), groups(), rejecting] {
        case.check(Gecode, Reified, &["suffix"], &[1, 4]);
        case.check(Gecode, Either, &["whole"], &[4]);
    }
}

#[test]
fn suffixes_lose_no_signature_of_any_constraint() {
    let mut names = all_names();
    fastrand::Rng::with_seed(7).shuffle(&mut names);
    for pair in names.chunks(2) {
        let model = format!(
            "{}
            array[1..7] of var 1..7: x;
            array[1..2] of var int: results;
            array[int] of var int: signature = time_series_signature(x);
            constraint time_series(x, results);
            solve :: int_search(signature, input_order, indomain_min) satisfy;",
            Case::catalogue(&pair.join(" ")).library("suffix")
        );
        assert_eq!(
            Gecode.solutions(&model, "signature ++ results").len(),
            3usize.pow(6),
            "{pair:?}"
        );
    }
}

#[test]
fn the_invariants_of_a_triple_are_posted() {
    let case = Case::configured("nb_decreasing nb_increasing nb_steady", "arity = 3", (0, 2));
    assert!(case.library("whole").contains("time_series_invariants_1_2_3(n, R[1], R[2], R[3])"));
    case.check(Gecode, Posted, &["whole"], &[5]);
}
