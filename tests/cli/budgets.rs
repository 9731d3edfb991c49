//! Jobs that meet a limit: they end, stay sound, and say so.

use std::process::Command;

use crate::support::{Output, Scratch, tsinv_on};

const WIDE_MINING: &str = r#"
    constraints = ["sum_width_decreasing_sequence", "sum_width_zigzag"]
    method = "paper"
    complete = false
    [mining]
    atoms = 5
    constant = 16
    modulus = 6
    gap = 8
    coefficient = 4"#;

/// Runs `config` on one thread, with 512 MB for its data.
fn run_capped(scratch: &Scratch, config: &str) -> Output {
    let script = r#"ulimit -d 524288 && exec "$0" run --jobs 1 --config "$1" --db "$2""#;
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_tsinv")]);
    Output::of(command.arg(scratch.write("config.toml", config)).arg(scratch.path("db")))
}

#[test]
fn wide_mining_ends_at_a_step_limit_and_says_so() {
    let scratch = Scratch::new();
    run_capped(&scratch, WIDE_MINING)
        .exits(0)
        .says("sum_width_decreasing_sequence, sum_width_zigzag")
        .says("the stage `prove` stopped early: it takes more than 200000000 steps")
        .says("108 holes at the mined lengths; 108 holes excluded");
    tsinv_on(&scratch.path("db"), ["verify"]).exits(0);
}

#[test]
fn wide_mining_of_long_series_stays_within_the_memory_of_a_job() {
    let scratch = Scratch::new();
    run_capped(&scratch, &format!("lengths = [1, 128]\n{WIDE_MINING}"))
        .exits(0)
        .says("the stage `mine` stopped early");
    tsinv_on(&scratch.path("db"), ["verify"]).exits(0);
}

#[test]
fn a_job_within_its_budget_reports_no_limit_and_a_low_budget_keeps_the_other_stages() {
    let scratch = Scratch::new();
    let config = "constraints = ['sum_width_decreasing_sequence', 'sum_width_zigzag']";
    let output = scratch.run("db", config, &[]).exits(0);
    assert!(!output.stderr.contains("stopped early"), "{}", output.stderr);

    scratch.run("low", format!("budget = 1\n{config}"), &[]).exits(0);
    tsinv_on(&scratch.path("low"), ["export", "--format", "jsonl"])
        .exits(0)
        .says("R2 <= R1")
        .says("R1 = n -> R2 mod 2 = 0");
}

#[test]
fn a_long_period_has_its_maximum_and_its_facets() {
    let scratch = Scratch::new();
    let config = "values = [0, 1]\nrules = ['min_width_on >= 96', 'min_width_off >= 48']\n\
                  constraints = ['nb_on', 'sum_width_on']";
    scratch.run("db", config, &[]).exits(0);
    let database = tsinv::Database::open(&scratch.path("db")).unwrap();
    let runs = database.description(&["nb_on"]).unwrap();
    let maximum = runs.maximum.unwrap();
    let expected = [(47, None), (48, Some(0)), (96, Some(1)), (239, Some(1)), (240, Some(2))];
    assert_eq!(expected.map(|(n, _)| (n, maximum.at(n))), expected);
    assert!(runs.invariants.len() <= 5, "short lengths are excluded by ranges");
    let pair = database.description(&["nb_on", "sum_width_on"]).unwrap();
    assert!(pair.invariants.iter().filter_map(|i| i.facet.condition()).any(|c| c.first == 240));
    tsinv_on(&scratch.path("db"), ["verify"]).exits(0);
}
