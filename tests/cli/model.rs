//! `tsinv model`. The solutions are tested in stages/solving, and with solvers in tests/python.

use std::fs;

use serde_json::{Value, json};

use crate::definition::OWN;
use crate::support::{Output, Scratch, command, tsinv};

/// Runs `tsinv model --no-db` with the words of `line`, and then `more`.
fn model(line: &str, more: &[&str]) -> Output {
    tsinv(["model", "--no-db"].into_iter().chain(line.split(' ')).chain(more.iter().copied()))
}

fn rows_for(role: &str, model: &Value) -> usize {
    model["rows"].as_array().unwrap().iter().filter(|row| row["role"] == role).count()
}

#[test]
fn both_formats_say_what_they_assume_and_name_the_series_and_the_results() {
    let (line, rule) = ("nb_on nb_on --length 7 --values 0..1", "--rule=min_width_on >= 3");
    let json = model(line, &[rule]).exits(0).json();
    assert_eq!(json["given"], json!({"values": [0, 1], "rules": ["min_width_on >= 3"]}));
    assert_eq!(json["results"], json!({"nb_on": 7}));
    assert_eq!(
        json["variables"][7],
        json!({"name": "nb_on", "lower": 0, "upper": 2, "integer": true})
    );
    model(line, &[rule, "--format=lp"])
        .exits(0)
        .says("\\ The series is x1 to x7, with values 0..1.\n\\ It obeys min_width_on >= 3.\n")
        .says(" 0 <= x7 <= 1\n 0 <= nb_on <= 2\n");
}

#[test]
fn an_on_off_series_takes_one_variable_more_for_each_pair_of_neighbours() {
    let line = "nb_on sum_width_on nb_increasing --length 96 --values 0..1 --invariants never";
    let json = model(line, &[]).exits(0).json();
    assert_eq!(json["variables"].as_array().unwrap().len(), 96 + 3 + 95);
}

#[test]
fn the_size_does_not_grow_with_the_range() {
    let size = |line: &str, values| {
        model(line, &["--length=20", "--values", values]).exits(0).json()["rows"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(size("nb_peak", "0..100"), size("nb_peak", "-10000..10000"));
    let features = "min_max_peak max_surf_valley total";
    assert_eq!(size(features, "0..200"), size(features, "0..40000"));
    assert_eq!(size("nb_peak nb_on", "0..20"), size("nb_peak nb_on", "0..127"));
}

#[test]
fn a_few_constraints_get_their_invariants() {
    let invariants = |names: &str, more: &[&str]| {
        rows_for(
            "invariant",
            &model(&format!("{names} --length 9 --values 0..50"), more).exits(0).json(),
        )
    };
    let many =
        "nb_peak nb_valley nb_plain nb_plateau nb_gorge nb_summit nb_zigzag nb_steady nb_inflexion";
    assert!(invariants("nb_peak nb_valley", &[]) > 0);
    assert_eq!(invariants("nb_peak nb_valley", &["--invariants=never"]), 0);
    assert_eq!(invariants(many, &[]), 0);
    assert!(invariants(many, &["--invariants=always"]) > 0);
}

#[test]
fn a_mip_solver_gets_no_invariant_that_its_relaxation_obeys() {
    let invariants = |solver| {
        let line = "nb_peak nb_valley --length 9 --values 0..50 --solver";
        rows_for("invariant", &model(line, &[solver]).exits(0).json())
    };
    assert!(invariants("mip") < invariants("cp"));
}

#[test]
fn a_small_count_goes_into_the_states_unless_the_user_says_otherwise() {
    let count_rows = |rule, counts| {
        let more = ["--rule=min_width_on >= 2", "--rule", rule, "--counts", counts];
        rows_for("count", &model("--length 60 --values 0..1", &more).exits(0).json())
    };
    assert_eq!([count_rows("nb_on <= 2", "auto"), count_rows("nb_on <= 2", "rows")], [0, 1]);
    assert_eq!([count_rows("nb_on <= 9", "auto"), count_rows("nb_on <= 9", "states")], [1, 0]);
    assert_eq!(count_rows("sum_width_on <= 30 per 50", "auto"), 11);
}

#[test]
fn the_database_at_the_default_place_gives_its_values_and_rules() {
    let scratch = Scratch::new();
    let config = "values = [0, 1]\nrules = ['max_width_on <= 2']\nconstraints = ['*_on']";
    scratch.run("outputs/catalogue", config, &[]).exits(0);
    let there = |more: &[&str]| {
        Output::of(command().current_dir(scratch.path("")).args(["model", "--length=5"]).args(more))
    };
    let stored = there(&["nb_on", "sum_width_on"]).exits(0).json();
    assert_eq!(stored["given"], json!({"values": [0, 1], "rules": ["max_width_on <= 2"]}));
    assert!(rows_for("invariant", &stored) > 0);
    let wide = there(&["nb_peak", "--values=0..999"]).exits(0).json();
    assert_eq!(wide["given"], json!({"values": [0, 999], "rules": []}));
}

#[test]
fn a_length_with_no_series_gives_a_model_with_no_solution_and_says_why() {
    let rules = ["--rule=min_width_on >= 3", "--rule=min_width_off >= 3"];
    let output = model("nb_on --length 2 --values 0..1", &rules).exits(0);
    assert!(output.stderr.contains("The rules allow no series of length 1 to 2."), "{output:?}");
    assert!(rows_for("impossible", &output.json()) > 0);
    let rules = ["--rule=min_width_on >= 3", "--rule=sum_width_on <= 2 per 3", "--rule=nb_on >= 1"];
    model("--length 9 --values 0..1", &rules).exits(0).says("The rules allow no series");
    model("closed --length 2 --values 1..5 --config", &[OWN])
        .exits(0)
        .says("accept no allowed series");
}

#[test]
fn a_name_that_an_lp_file_would_misread_is_refused_there_alone() {
    let scratch = Scratch::new();
    let own = fs::read_to_string(OWN).unwrap();
    for (name, reason) in [
        ("x3", "the name of a value"),
        ("End", "a keyword"),
        ("st", "a keyword"),
        ("inflow", "as a number"),
        ("NaNs", "as a number"),
        ("e5", "an exponent"),
        ("e", "an exponent"),
        ("ee", "an exponent"),
        ("ints", "a keyword"),
        ("bins", "a keyword"),
        ("pwl", "a keyword"),
        ("scenario", "a keyword"),
    ] {
        let config = scratch.write("own.toml", own.replace("\"ones\"", &format!("\"{name}\"")));
        let (line, config) = (format!("{name} --length 3 --values 0..1"), config.to_str().unwrap());
        let refused = model(&line, &["--config", config, "--format=lp"]).exits(2).says(reason);
        assert_eq!(refused.stdout, "");
        assert_eq!(model(&line, &["--config", config]).exits(0).json()["results"][name], 3);
    }
}

#[test]
fn numbers_too_large_for_a_solver_with_tolerances_get_a_warning() {
    let warning = |values| {
        model("nb_peak --length 3 --values", &[values]).exits(0).json()["imprecise"].to_string()
    };
    assert_eq!(warning("10000000..10050000"), "null");
    assert!(warning("0..50001").contains("lie more than 50000 apart"));
    assert!(warning("-1000000001..-999999999").contains("lie beyond"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (line, cause) in [
        ("nb_peak --length 5", "needs the least and the greatest value"),
        ("--length 5 --values 0..1", "name a constraint, or give a rule"),
        ("nb_paek --length 5 --values 0..1", "did you mean `nb_peak`"),
        ("nb_peak --length 0 --values 0..1", "the length is 0"),
        ("nb_peak --length 1999999 --values 0..1", "the limit is 2000000 in all"),
        ("nb_peak --length 5 --values 1..0", "the least value, 1, is above"),
        ("nb_peak --length 5 --values 0-1", "such as 0..4"),
        ("nb_peak --length 5 --values -9223372036854775808..9223372036854775807", "lies beyond"),
        ("nb_on --length 5 --values 0..128", "0..128 has more than 128 values"),
        ("nb_peak --length 5 --values 0..999 --cyclic", "0..999 has 1000 values"),
        ("starts_paek --length 5 --values 0..1", "`starts_paek` needs a pattern `paek`"),
        ("total --length 5 --values 0..9000000000", "the limit for `sum_surf`"),
        (
            "nb_on --length 99999 --values 0..1 --rule nb_on<=9\tper\t400",
            "the limit is 2000000 in all",
        ),
    ] {
        model(line, &[]).exits(2).says(cause);
    }
}
