//! Many values and long runs: descriptions whose cycles are longer than any sample.

use std::collections::BTreeSet;

use tsinv::Database;
use tsinv_model::{Budget, Exactness, Floor, Formula, Notation, Product, Vector};
use tsinv_synthesis::Enumeration;

use crate::support::{Scratch, tsinv_on};

const RUNS: [&str; 2] = ["nb_on", "sum_width_on"];

/// The verified database of `names`, under `config`.
fn verified(scratch: &Scratch, config: &str, names: &[&str]) -> Database {
    scratch.run("db", config, &["--update", "--only", &names.join(",")]).exits(0);
    tsinv_on(&scratch.path("db"), ["verify"]).exits(0);
    Database::open(&scratch.path("db")).unwrap()
}

fn on_off(rules: &[&str]) -> String {
    format!("values = [0, 1]\nrules = {rules:?}")
}

/// The points of a pair at `length` that `formulas` admit. No result here is above twice the length.
fn admitted(formulas: &[Formula], length: i64) -> BTreeSet<Vector> {
    let mut points = BTreeSet::new();
    for first in 0..=2 * length {
        points.extend((0..=2 * length).map(|second| Vector::new(&[length, first, second])));
    }
    points.retain(|&point| !formulas.iter().any(|formula| formula.excludes(point)));
    points
}

/// The pair is said to be complete, and at these `lengths` it admits just the enumerated points.
#[track_caller]
fn assert_exact(database: &Database, pair: [&str; 2], lengths: &[usize]) {
    assert_eq!(database.description(&pair).unwrap().exactness, Exactness::Complete, "{pair:?}");
    let [first, second] = pair.map(|name| database.constraint(name).unwrap());
    let automaton = Product::of(&[&first, &second]).unwrap().automaton().unwrap();
    let known = database.known(&pair).unwrap();
    for &length in lengths {
        let table = Enumeration::new(&automaton, 2, length, length).unwrap();
        let feasible: BTreeSet<Vector> = table.points(length).collect();
        assert_eq!(admitted(&known, length as i64), feasible, "{pair:?} at {length}");
    }
}

/// The results of `pair` on every allowed series of `length` values from 0, by their definitions.
fn by_brute_force(database: &Database, pair: [&str; 2], length: u32) -> BTreeSet<Vector> {
    let constraints = pair.map(|name| database.constraint(name).unwrap());
    let values = database.given().values().unwrap().count() as i64;
    let mut points = BTreeSet::new();
    for number in 0..values.pow(length) {
        let series: Vec<i64> =
            (0..length).map(|place| number / values.pow(place) % values).collect();
        if database.given().breach(&series).is_none() {
            let [first, second] = [0, 1].map(|i| constraints[i].result_of(&series).unwrap());
            points.insert(Vector::new(&[length.into(), first, second]));
        }
    }
    points
}

#[test]
fn the_hardest_pairs_on_six_values_are_exact_far_beyond_the_samples() {
    let names =
        ["nb_decreasing", "nb_increasing_terrace", "sum_width_increasing", "sum_width_summit"];
    let scratch = Scratch::new();
    let database = verified(&scratch, "values = [0, 5]", &names);
    for (index, &first) in names.iter().enumerate() {
        for &second in &names[index + 1..] {
            assert_exact(&database, [first, second], &[1, 4, 27, 61, 157]);
        }
    }
}

#[test]
fn long_minimum_times_give_the_three_formulas_of_short_ones() {
    let scratch = Scratch::new();
    let config = on_off(&["min_width_on >= 96", "min_width_off >= 48"]);
    let database = verified(&scratch, &config, &RUNS);
    assert_exact(&database, RUNS, &[47, 48, 96, 130, 240, 290]);
    let invariants = database.description(&RUNS).unwrap().invariants;
    let texts: Vec<String> = invariants.iter().map(|i| i.formula.to_string()).collect();
    assert_eq!(texts, ["48*R1 + R2 <= n + 48", "96*R1 <= R2", "R2 >= 1 -> R1 >= 1"]);

    let [runs, width] = RUNS.map(|name| database.description(&[name]).unwrap());
    assert_eq!([runs.exactness, width.exactness], [Exactness::Complete; 2]);
    let maximum = width.maximum.unwrap().text();
    assert_eq!(maximum, "n for n ≥ 96; none for n ≤ 47, 0 for n from 48 to 95");
}

#[test]
fn a_longest_run_of_200_is_complete() {
    let scratch = Scratch::new();
    let database = verified(&scratch, &on_off(&["max_width_on <= 200"]), &RUNS);
    assert_exact(&database, RUNS, &[200, 201]);
    assert_eq!(database.description(&RUNS[1..]).unwrap().exactness, Exactness::Complete);
}

#[test]
fn seeded_bounds_on_runs_agree_with_brute_force_and_with_enumeration() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(13));
    for _ in 0..8 {
        let mut rules = Vec::new();
        for pattern in ["on", "off"] {
            let least = random.u32(1..=5);
            rules.push(format!("min_width_{pattern} >= {least}"));
            if random.bool() {
                rules.push(format!("max_width_{pattern} <= {}", least + random.u32(0..=6)));
            }
        }
        let rules: Vec<&str> = rules.iter().map(String::as_str).collect();
        let database = verified(&scratch, &on_off(&rules), &RUNS);
        assert_exact(&database, RUNS, &[30, 53]);
        let known = database.known(&RUNS).unwrap();
        for length in [3, 8, 12] {
            let feasible = by_brute_force(&database, RUNS, length);
            assert_eq!(admitted(&known, length.into()), feasible, "{rules:?} at {length}");
        }
    }
}

#[test]
fn a_pair_that_needs_too_many_families_keeps_its_linear_invariants() {
    let scratch = Scratch::new();
    let config = on_off(&["max_width_on <= 90", "max_width_off <= 80"]);
    let description = verified(&scratch, &config, &RUNS).description(&RUNS).unwrap();
    assert_ne!(description.exactness, Exactness::Complete);
    assert!(description.invariants.iter().any(|i| i.formula.to_string() == "R2 <= 90*R1"));
}

#[test]
fn a_floor_admits_the_same_points_as_the_residues_that_it_stands_for() {
    let scratch = Scratch::new();
    for (most, rest) in [(12, 2), (9, 4), (24, 8)] {
        let rules = [format!("max_width_on <= {most}"), format!("min_width_off >= {rest}")];
        let database = verified(&scratch, &on_off(&[&rules[0], &rules[1]]), &RUNS[1..]);
        let description = database.description(&RUNS[1..]).unwrap();
        let own: Vec<&Formula> = description.invariants.iter().map(|i| &i.formula).collect();
        let budget = &mut Budget::for_automaton();
        let (floor, replaced) = Floor::replacing(1, &own, &[], budget).unwrap();
        let text = format!("R1 + {rest}·⌊(R1 − 1)/{most}⌋ ≤ n");
        assert_eq!(floor.text(&Notation::mathematical()), text);
        let maximum = description.maximum.as_ref().unwrap().text();
        assert!(maximum.starts_with(&format!("the greatest R with {}", text.replace("R1", "R"))));

        for (length, width) in (1..150).flat_map(|n| (0..150).map(move |width| (n, width))) {
            let admits = |place: usize| !own[place].excludes(Vector::new(&[length, width]));
            let by_floor = width + rest * (width - 1).div_euclid(most) <= length;
            let by_the_rest = (0..own.len()).filter(|place| !replaced.contains(place)).all(admits);
            assert_eq!(by_floor && by_the_rest, (0..own.len()).all(admits), "{length} {width}");
        }
    }
}

#[test]
fn show_prints_the_floor_unless_proofs_are_asked_for() {
    let scratch = Scratch::new();
    verified(&scratch, &on_off(&["max_width_on <= 24", "min_width_off >= 8"]), &RUNS[1..]);
    let show = |options: &[&str]| {
        tsinv_on(&scratch.path("db"), [&["show", RUNS[1]], options].concat()).exits(0).stdout
    };
    let (short, stored) = (show(&[]), show(&["--proofs"]));
    assert!(short.contains("\n  R1 + 8·⌊(R1 − 1)/24⌋ ≤ n") && !short.contains(" mod "), "{short}");
    assert!(stored.contains(" mod ") && !stored.contains("in place of"), "{stored}");
}

/// Slices alone would explain these holes one row at a time, for ever.
#[test]
fn a_pair_whose_matches_overlap_heavily_becomes_complete_from_conjectures() {
    let config = "[[pattern]]\nname = 'stair'\nregex = '>+=+>+'\nbefore = 1\nafter = 1";
    let (scratch, pair) = (Scratch::new(), ["sum_width_gorge", "sum_width_stair"]);
    assert_exact(&verified(&scratch, config, &pair), pair, &[27, 60]);
}
