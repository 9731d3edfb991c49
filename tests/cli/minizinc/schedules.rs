//! Open ends, histories, cycles, counts, windows and fixed places.

use fastrand::Rng;

use super::cases::Case;
use super::cases::Context::{Negated, Posted};
use super::solvers::Solver::Gecode;

const WEEKEND: &str = "pattern = [{ name = 'weekend', regex = '[^0].|.[^0]', before = 0, after = 0, at = 6, every = 7 }]";

/// Runs of 0 and 1 under some `rules`, with these `ends`.
pub fn schedule(rules: &[&str], ends: &str) -> Case {
    let config = format!("values = [0, 1]\nrules = {rules:?}\n{ends}\n{WEEKEND}");
    Case::configured("nb_on sum_width_on", &config, (0, 1))
}

#[test]
fn schedules_are_as_many_as_brute_force_counts() {
    let short = ["min_width_on >= 3", "min_width_off >= 2"];
    let long = ["min_width_on >= 4", "min_width_off >= 2"];
    let roster =
        ["min_width_on >= 2", "max_width_on <= 5", "min_width_off >= 2", "nb_weekend <= 1"];
    for (case, length, count, assumed) in [
        (schedule(&short, ""), 8, 14, "min_width_off >= 2."),
        (schedule(&short, "open = 'both'"), 8, 49, "open at both ends."),
        (schedule(&short, "cyclic = true"), 8, 34, "cyclic."),
        (schedule(&long, "history = [1, 1]\nopen = 'end'"), 8, 17, "history 1,1, open at the end."),
        (schedule(&long, "history = [0, 1, 0, 0, 0]\nopen = 'end'"), 6, 10, "history 0,1,0,0,0"),
        (schedule(&["sum_width_on <= 5 per 7"], ""), 10, 893, "sum_width_on <= 5 per 7."),
        (schedule(&roster, "open = 'both'"), 14, 569, "nb_weekend <= 1, open at both ends."),
    ] {
        let library = case.library("suffix");
        assert!(library.lines().nth(1).unwrap().contains(assumed), "{library}");
        let model = format!(
            "{library} array[1..{length}] of var int: x; var int: runs; constraint time_series(x, [runs, _]);"
        );
        assert_eq!(Gecode.solutions(&model, "x").len(), count, "{assumed}");
    }
}

#[test]
fn random_rules_and_ends_allow_the_series_of_their_definition() {
    let mut rules = [
        "min_width_on >= 2",
        "max_width_off <= 2",
        "max_width_peak <= 1",
        "nb_steady = 0",
        "step <= 1",
        "nb_peak >= 1",
        "total = 5",
        "sum_width_on <= 2 per 3",
        "nb_increasing >= 1 per 4",
        "nb_second = 0",
    ];
    let second =
        "pattern = [{ name = 'second', regex = '2', before = 0, after = 0, at = 2, every = 3 }]";
    let mut random = Rng::with_seed(25);
    for ends in ["", "", "open = 'start'", "open = 'end'", "cyclic = true", "history = [2, 0, 1]"] {
        random.shuffle(&mut rules);
        let config = format!("values = [0, 2]\nrules = {:?}\n{ends}\n{second}", &rules[..3]);
        let case = Case::configured("nb_peak sum_width_on", &config, (0, 2));
        case.check(Gecode, Posted, &["suffix"], &[random.usize(1..=2), 6]);
        case.check(Gecode, Negated, &["whole"], &[4]);
    }
}
