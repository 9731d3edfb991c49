//! Values and rules, through the commands that answer questions about them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use serde_json::{Value, json};

use crate::support::{Scratch, default_db, shared, tsinv, tsinv_on};
use crate::truth::{exported, is_true, read};

const ON_OFF: [&str; 2] = ["--values", "0..1"];
const RUNS: [&str; 2] = ["nb_on", "sum_width_on"];

fn on_off_db() -> &'static Path {
    static DB: OnceLock<PathBuf> = OnceLock::new();
    DB.get_or_init(|| shared("on-off", &["run", "--config", "configs/on_off.toml"]))
}

/// The results of a pair at `length` that `points` finds. The invariants must admit just those.
fn points(pair: [&str; 2], length: i64, options: &[&str]) -> BTreeSet<[i64; 2]> {
    let text = length.to_string();
    let drawn = tsinv([&["points", "--json", "--length", &text], &pair[..], options].concat());
    let feasible: BTreeSet<[i64; 2]> = read(&drawn.exits(0).json()["feasible"]);
    let records: Vec<Value> =
        read(&tsinv([&["show", "--json"], &pair[..], options].concat()).exits(0).json());
    let admitted = |results: &[i64; 2]| {
        records.iter().all(|record| {
            let names: Vec<String> = read(&record["constraints"]);
            let result = |name: &String| results[usize::from(name == pair[1])];
            let point: Vec<i64> = [length].into_iter().chain(names.iter().map(result)).collect();
            is_true(record["formula"].as_str().unwrap(), &point)
        })
    };
    let grid = (0..=length + 1).flat_map(|x| (0..=length + 1).map(move |y| [x, y]));
    assert_eq!(BTreeSet::from_iter(grid.filter(admitted)), feasible);
    feasible
}

#[test]
fn on_two_values_rises_and_falls_differ_by_at_most_one() {
    let pair = ["nb_increasing", "nb_decreasing"];
    let found = points(pair, 10, &ON_OFF);
    assert!(found.iter().all(|[rises, falls]| rises.abs_diff(*falls) <= 1));
    assert_eq!([found.len(), points(pair, 10, &["--no-db"]).len()], [15, 55]);
}

#[test]
fn minimum_up_and_down_times_give_three_short_formulas() {
    let options = ["--config", "configs/on_off.toml"];
    assert_eq!(points(RUNS, 24, &options).len(), 61);
    tsinv([&["show"], &RUNS[..], &options].concat())
        .exits(0)
        .says("R1, R2 together: complete for every n")
        .says("3·R1 ≤ R2")
        .says("2·R1 + R2 ≤ n + 2")
        .says("R2 ≥ 1  ⇒  R1 ≥ 1");
}

#[test]
fn a_longest_run_bounds_the_total_width() {
    let options = ["--values", "0..1", "--rule", "max_width_on <= 5"];
    tsinv([&["show"], &RUNS[..], &options].concat()).exits(0).says("R2 ≤ 5·R1");
    assert!(!points(RUNS, 7, &options).contains(&[1, 6]));
}

#[test]
fn five_levels_with_pauses_between_changes_lose_points_that_unbounded_values_have() {
    let scratch = Scratch::new();
    let pattern = "rules = ['nb_haste = 0']\n[[pattern]]\nname = 'haste'\nregex = '[<>]={0,2}[<>]'";
    let config = scratch.write("levels.toml", pattern);
    let (pair, options) = (["nb_increasing", "nb_steady"], ["--config", config.to_str().unwrap()]);
    let unbounded = points(pair, 20, &options);
    let bounded = points(pair, 20, &[&options[..], &["--values", "0..4"]].concat());
    assert_eq!(&unbounded - &bounded, BTreeSet::from([[0, 14], [5, 14]]));
}

#[test]
fn the_shipped_configurations_are_complete_and_verify() {
    tsinv_on(on_off_db(), ["verify"]).exits(0).says("28 of 28 pairs complete for every n");
    let plant = shared("plant", &["run", "--config", "configs/plant.toml"]);
    tsinv_on(&plant, ["verify"]).exits(0).says("21 of 21 pairs complete for every n");
}

#[test]
fn every_output_says_what_it_assumes() {
    let rules = ["min_width_on >= 3", "min_width_rest >= 2"];
    for (db, given, text, fact) in [
        (
            on_off_db(),
            json!({"values": [0, 1], "rules": rules}),
            "values 0..1, min_width_on >= 3",
            "given(values(0, 1), ['min_width_on >= 3', ",
        ),
        (
            default_db(),
            json!({"values": null, "rules": []}),
            "unbounded values",
            "given(unbounded, []).",
        ),
    ] {
        for format in ["jsonl", "witnesses"] {
            let lines = exported(db, format);
            assert!(!lines.is_empty() && lines.iter().all(|line| line["given"] == given));
        }
        tsinv_on(db, ["export", "--format", "prolog"]).exits(0).says(fact);
        let points = ["points", "nb_increasing", "nb_decreasing", "--length", "9"];
        let drawn = tsinv_on(db, [&points[..], &["--json"]].concat()).says(text).json();
        assert_eq!(drawn.get("given"), Some(&given).filter(|_| db == on_off_db()));
        for command in
            [&points[..], &["show", "nb_increasing"], &["list"], &["status"], &["verify"]]
        {
            tsinv_on(db, command).exits(0).says(text);
        }
    }
}

#[test]
fn options_replace_the_configurations_values_and_rules_each_on_its_own() {
    let show = ["show", "nb_on", "--config", "configs/on_off.toml"];
    let with = |options: &[&str]| tsinv([&show, options].concat()).exits(0);
    with(&["--rule", "nb_rest=0"]).says("Assumed: values 0..1, nb_rest = 0.");
    with(&["--values", "-1..1"]).says("Assumed: values -1..1, min_width_on >= 3, ");
}

#[test]
fn a_database_answers_only_for_what_it_assumes() {
    tsinv_on(on_off_db(), ["show", "nb_on", "--values", "0..1"]).exits(0).says("min_width_on >= 3");
    tsinv_on(on_off_db(), ["show", "nb_on", "--config", "configs/on_off.toml"]).exits(0);
    for options in
        [["--values", "0..2"], ["--rule", "min_width_on >= 3"], ["--config", "configs/plant.toml"]]
    {
        let output = tsinv_on(on_off_db(), [&["show", "nb_on"], &options[..]].concat());
        output.exits(2).says("assumes values 0..1, min_width_on >= 3").says("leave out --db");
    }
}

#[test]
fn rules_that_allow_no_series_get_a_plain_statement() {
    let under = |command: &[&str], rules: [&str; 2]| {
        tsinv([command, &ON_OFF, &["--rule", rules[0], "--rule", rules[1]]].concat()).exits(0)
    };
    let points = ["points", RUNS[0], RUNS[1], "--length", "2"];
    for command in [&["show", RUNS[0], RUNS[1]][..], &points, &["list", "nb_on"]] {
        under(command, ["nb_on = 0", "nb_off = 0"]).says("allow no series, of any length");
        under(command, ["min_width_on >= 3", "min_width_off >= 4"])
            .says("no series of length 1 to 2.");
    }
}

#[test]
fn own_automata_on_the_values_share_jobs_with_patterns_of_both_kinds() {
    let scratch = Scratch::new();
    let automaton = "values = [0, 2]\n[[automaton]]\nname = 'total'\nalphabet = [0, 1, 2]\narity = 1\n\
        states = ['s']\nregisters = { R = 0 }\ntransitions = [{ from = 's', on = 0, to = 's' },\n\
        { from = 's', on = 1, to = 's', update = { R = 'R + 1' } },\n\
        { from = 's', on = 2, to = 's', update = { R = 'R + 2' } }]";
    scratch.run("db", automaton, &["--only", "total,nb_peak,sum_width_on"]).exits(0);
    tsinv_on(&scratch.path("db"), ["verify"]).exits(0).says("3 of 3 pairs complete");
    tsinv_on(&scratch.path("db"), ["show", "sum_width_on", "total"]).exits(0).says("R2 ≤ 2·R1");
}

#[test]
fn bad_values_and_rules_get_their_cause_and_place() {
    for (options, message) in [
        (&["--values", "0..128"][..], "has 129 values; the limit is 128"),
        (&["--values", "3..1"], "the least value, 3, is above the greatest, 1"),
        (&["--values", "0-4"], "such as 0..4"),
        (&["--rule", "step <= 1"], "--values LO..HI"),
        (&["--rule", "min_width_on >= 2"], "the pattern `on`: it reads the values themselves"),
        (&["--rule", "nb_paek = 0"], "did you mean `peak`? (column 4)"),
        (&["--rule", "max_width_peak <= 501"], "the bound is 501; the limit is 500"),
        (
            &["--values", "0..1", "--config", "configs/nb_group.toml", "nb_group"],
            "neither comparisons nor whole numbers",
        ),
    ] {
        tsinv([&["show", "nb_peak"], options].concat()).exits(2).says(message);
    }
    for (config, message) in [
        ("\nvalues = [0, 1, 2]", "line 2: `values` takes the least and the greatest"),
        ("values = [0, 1]\nrules = [\n'nb_on = 0',\n'min_width_on > 2']", "line 4: expected `>=`"),
        ("[[pattern]]\nname = 'p'\nregex = '1+'", "line 3: the pattern `p`: it reads the values"),
    ] {
        Scratch::new().run("db", config, &[]).exits(2).says(message);
    }
}

#[test]
fn a_rule_that_is_too_large_is_named_and_the_constraint_is_not_blamed() {
    let show = ["show", "nb_on", "--values", "0..127", "--rule", "max_width_peak <= 48"];
    for more in [&[][..], &["--rule", "nb_zigzag = 0"]] {
        let output = tsinv([&show[..], more].concat()).exits(2);
        output.says("the rule `max_width_peak <= 48` is too large for `nb_on` on values 0..127");
    }
}

#[test]
fn no_rules_drops_those_of_the_configuration() {
    let show = ["show", "nb_on", "--config", "configs/on_off.toml", "--no-rules"];
    tsinv(show).exits(0).says("Assumed: values 0..1.");
    tsinv_on(on_off_db(), ["show", "nb_on", "--no-rules"]).exits(2).says("not what is asked for");
}
