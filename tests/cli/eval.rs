//! `tsinv eval`, against the definition and on files as people save them.

use std::fs::{self, File};

use serde_json::{Value, json};
use tsinv_model::{Feature, signature_of};

use crate::definition::{OWN, constraints, own_db, result};
use crate::support::{Output, command, default_db, tsinv};

/// Runs `tsinv eval - --json` on `text`.
fn eval(text: impl AsRef<[u8]>, options: &[&str]) -> Output {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let input = File::open(&file).unwrap();
    Output::of(command().args(["eval", "-", "--json"]).args(options).stdin(input))
}

fn lines(series: &[i64], between: &str) -> String {
    series.iter().map(i64::to_string).collect::<Vec<_>>().join(between)
}

#[test]
fn results_are_those_of_the_definition() {
    let (all, mut random) = (constraints(default_db()), fastrand::Rng::with_seed(1));
    // The longest series passes the end of the sample that decides the layout.
    for n in (1..30).chain([4096, 4097, 150_000]) {
        let series: Vec<i64> = (0..n).map(|_| random.i64(-1..4)).collect();
        let expected = all.iter().map(|c| (c.name(), json!(result(c, &series))));
        let found = eval(lines(&series, ["\n", ", "][n % 2]), &[]).exits(0).json();
        assert_eq!(found, Value::from_iter(expected), "{series:?}");
    }
}

#[test]
fn a_users_automata_give_their_results_or_reject() {
    let (mut own, mut random) = (constraints(own_db()), fastrand::Rng::with_seed(2));
    own.retain(|constraint| constraint.name() != "colours");
    let only = own.iter().map(|constraint| constraint.name()).collect::<Vec<_>>().join(",");
    for round in 0..60 {
        let series: Vec<i64> = (0..1 + round % 9).map(|_| random.i64(0..2 + round % 2)).collect();
        let results: Vec<_> = own.iter().map(|c| (c.name(), json!(result(c, &series)))).collect();
        let code = results.iter().any(|(_, result)| result.is_null()).into();
        let found = eval(lines(&series, "\n"), &["--config", OWN, "--only", &only]).exits(code);
        assert_eq!(found.json(), Value::from_iter(results), "{series:?}");
    }
    eval("1", &["--config", OWN]).exits(2).says("`colours` reads the letters");
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let text = "Tag;Größe\r\nMo;1,5\r\nDi;2,25\r\nMi;2\r\n";
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "").chars().map(|c| c as u8).collect(),
    ] {
        let output = eval(bytes, &["--column", "größe", "--only", "nb_peak"]).exits(0);
        let output = output.says("Read 3 values from the column `Größe`, lines 2 to 4.");
        assert_eq!(output.json(), json!({"nb_peak": 1}));
    }
}

#[test]
fn people_get_a_table_and_errors_name_the_file() {
    let day = ["eval", "examples/demand/day.csv", "--only", "nb_peak,nb_steady"];
    let output = tsinv([&day[..], &["--column", "load mw", "--step", "50"]].concat()).exits(0);
    assert_eq!(output.stdout, "nb_peak    2\nnb_steady  9\n");
    tsinv(day).exits(2).says("examples/demand/day.csv: line 3: the columns `Hour`, `Temperature`");
    tsinv(["eval", "no/such.csv"]).exits(2).says("cannot read no/such.csv");
    eval("1\nNaN\n", &[]).exits(2).says("standard input: line 2: `NaN` stands for a missing");
    eval("1", &["--only", "nb_paek"]).exits(2).says("did you mean `nb_peak`?");
    eval("1", &["--step", "0"]).exits(2).says("give a positive number");
}

#[test]
fn extreme_widths_are_those_of_the_definition_and_come_only_when_asked_for() {
    let (all, mut random) = (constraints(own_db()), fastrand::Rng::with_seed(3));
    for n in 1..40 {
        let series: Vec<i64> = (0..n).map(|_| random.i64(0..3)).collect();
        let found = eval(lines(&series, " "), &["--config", OWN, "--only", "max_width_*,min_w*"]);
        let found = found.exits(0).json();
        for constraint in &all {
            let Some((Feature::Count, language)) = constraint.language() else { continue };
            let trimmed = (language.before + language.after) as usize;
            let matches = language.maximal_matches(&signature_of(&series));
            let widths = || matches.iter().map(|letters| letters.len() + 1 - trimmed);
            let feature = |prefix| &found[constraint.name().replace("nb_", prefix)];
            assert_eq!(feature("max_width_"), widths().max().unwrap_or(0), "{series:?}");
            assert_eq!(feature("min_width_"), widths().min().unwrap_or(n + 1), "{series:?}");
        }
    }
    let peaks = eval("1 3 2", &["--only", "*_peak"]).json();
    assert_eq!(peaks, json!({"nb_peak": 1, "sum_width_peak": 1}));
    eval("1", &["--only", "max_width_paek"]).exits(2).says("did you mean `max_width_peak`?");
    eval("1", &["--only", "min_width_on"]).exits(2).says("--values LO..HI");
}

#[test]
fn the_first_place_that_breaks_a_rule_is_named() {
    let file = "on\n0\n1\n\n1\n0\n2\n2\n2\n2\n";
    let check = |values, rules: &[&str]| {
        let rules = rules.iter().flat_map(|rule| ["--rule", rule]);
        let options = ["--only", "nb_on,max_width_on", "--values", values].into_iter().chain(rules);
        eval(file, &options.collect::<Vec<_>>())
    };
    let obeyed = check("0..2", &["min_width_on >= 2"]).exits(0);
    let obeyed = obeyed.says("Assumed: values 0..2, min_width_on >= 2. The series obeys that.");
    assert_eq!(obeyed.json(), json!({"max_width_on": 4, "nb_on": 2}));
    check("0..1", &[]).exits(1).says("line 7, value 5: it is not among the values 0..1");
    check("0..2", &["step <= 1"]).exits(1).says("lines 6 to 7, values 4 to 5: `step <= 1` is");
    check("0..2", &["nb_peak = 0"]).exits(1).says("lines 2 to 6, values 1 to 4: `nb_peak = 0`");
    check("0..2", &["max_width_on <= 3", "step <= 1", "min_width_on >= 3"])
        .exits(1)
        .says("lines 3 to 5, values 2 to 3: `min_width_on >= 3` is broken by a match of width 2");
    let text = "values 4 to 5: `step <= 1` is broken by a step of 2";
    let record = json!({"text": text, "values": [4, 5], "lines": [6, 7]});
    assert_eq!(check("0..2", &["step <= 1"]).json()["broken rule"], record);
    let segments = eval(file, &["--values=0..2", "--rule=step <= 1", "--segments=4:4"]).exits(1);
    assert_eq!(segments.json()[1]["broken rule"], record);
    eval("0.5 1", &["--values", "0..1"]).exits(1).says("value 1: it is not among the values");
    eval("1", &[]).exits(0).says("Assumed: unbounded values.");
}

#[test]
fn an_automaton_with_named_letters_reads_those_names() {
    let group = ["--config", "configs/nb_group.toml"];
    for text in ["in\nin\nout\nin\n", "in,in,out,in", "t,set\n1,in\n2,in\n3,out\n4,in\n"] {
        let expected = json!({"nb_group": 2, "nb_member": 3, "sum_width_long_group": 2});
        assert_eq!(eval(text, &group).exits(0).json(), expected);
    }
    eval("in\n1\n", &group).exits(2).says("line 2: `1` is none of the letters [\"in\", \"out\"]");
}

#[test]
fn each_segment_has_the_results_of_its_values_alone() {
    let (all, mut random) = (constraints(default_db()), fastrand::Rng::with_seed(4));
    let series: Vec<i64> = (0..50).map(|_| random.i64(0..4)).collect();
    for (length, stride) in [(24, 12), (1, 7), (5, 9), (50, 1), (10, 10)] {
        let segment = |(start, values): (u64, &[i64])| {
            let results = Value::from_iter(all.iter().map(|c| (c.name(), result(c, values))));
            json!({"start": start, "length": length, "results": results})
        };
        let expected = (1..).zip(series.windows(length)).step_by(stride).map(segment);
        let found = eval(lines(&series, "\n"), &["--segments", &format!("{length}:{stride}")]);
        assert_eq!(found.exits(0).json(), Value::from_iter(expected));
    }
    eval("1 2 3 4", &["--segments", "3:2"]).says("Cut 1 segment of 3, with 1 value left over.");
    eval("1 2", &["--segments", "3:1"]).exits(2).says("2 values, too few for a segment of 3");
    eval("1 2", &["--segments", "2:0"]).exits(2).says("such as 24:12");
    assert_eq!(eval("1\n2\n3\nx\n", &["--segments", "2:1"]).exits(2).stdout, "");
}

#[test]
fn every_feature_is_exact_and_has_its_result_with_no_match() {
    let results = |series: &str, names: &str, options: &[&str]| {
        eval(series, &[&["--only", names], options].concat()).exits(0).stdout
    };
    let (series, names) = ("1 3 3 2 2 4 5 0 0", "max_max_peak,min_max_peak,sum_surf_peak");
    assert_eq!(
        results(series, names, &[]),
        "{\"max_max_peak\":5,\"min_max_peak\":3,\"sum_surf_peak\":15}\n"
    );
    let names = "max_max_zigzag,min_surf_zigzag,sum_height_steady_sequence";
    let expected = |max, min| {
        format!(
            "{{\"max_max_zigzag\":{max},\"min_surf_zigzag\":{min},\"sum_height_steady_sequence\":5}}\n"
        )
    };
    assert_eq!(results(series, names, &["--values=0..5"]), expected("-1", "46"));
    assert_eq!(results(series, names, &["--values=-7..1000000"]), expected("-8", "9000001"));
    assert_eq!(results(series, names, &[]), expected("null", "null"));
    let whole = results("0.1 0.2 -1e-30 1e20", "total,highest,lowest", &[]);
    let (big, tiny) = ("100000000000000000000", "0.000000000000000000000000000001");
    let total = format!("{big}.299999999999999999999999999999");
    assert_eq!(whole, format!("{{\"highest\":{big},\"lowest\":-{tiny},\"total\":{total}}}\n"));
    eval("1\n1e-401\n", &["--only=total"]).exits(2).says("line 2: 1e-401 has digits past");

    let count = |features| {
        eval(series, &["--features", features]).exits(0).json().as_object().unwrap().len()
    };
    assert_eq!([count("all"), count("max_width,min_width")], [253 + 5, 44 + 34]);
    let days =
        eval("1 2.5 1 4 4 4", &["--only=max_max_peak,total", "--segments=3:3"]).exits(0).json();
    assert_eq!(days[0]["results"], json!({"max_max_peak": 2.5, "total": 4.5}));
    assert_eq!(days[1]["results"], json!({"max_max_peak": null, "total": 12}));
}

#[test]
fn the_ends_and_the_rules_on_counts_are_honoured_and_said() {
    let check = |series: &str, options: &[&str]| {
        eval(series, &[&["--values=0..1", "--only=nb_on"], options].concat())
    };
    let rule = "--rule=min_width_on >= 3";
    check("1 0 1 1", &[rule]).exits(1).says("value 1: `min_width_on >= 3` is broken");
    let open = check("1 0 1 1", &[rule, "--open=both"]).exits(0);
    assert_eq!(
        open.says("min_width_on >= 3, open at both ends. The series obeys that.").json(),
        json!({"nb_on": 2})
    );
    check("1 0 1 1", &[rule, "--cyclic"]).exits(0).says("cyclic. The series obeys that.");
    check("1 0 0 1", &[rule, "--cyclic"])
        .exits(1)
        .says("is broken at the end, for a series that is cyclic");
    check("1 0", &[rule, "--history=0,1,1"]).exits(0).says("after the history 0,1,1");
    check("1\n0\n", &[rule, "--history=0,1"]).exits(1).says("line 2, value 2: `min_width_on >= 3`");
    check("0 0", &[rule, "--history=0,1,0"]).exits(0).says("the history breaks a rule");
    check("1 0 1", &["--rule=nb_on <= 1"])
        .exits(1)
        .says("values 1 to 3: `nb_on <= 1` is broken by a result of 2");
    let window = "--rule=sum_width_on <= 2 per 3";
    check("0\n1\n1\n1\n", &[window]).exits(1).says("lines 2 to 4, values 2 to 4");
    check("1 1 NA 1", &[window, "--gaps=split"]).exits(0);
    check("1 NA 1", &["--rule=nb_on <= 1", "--gaps=split"])
        .exits(2)
        .says("is about the whole series");
}

/// Run it with `TSINV_EXAMPLES=PATH scripts/test published -- --ignored`.
#[test]
#[ignore = "needs a JSON list of {constraint, series, result}"]
fn published_examples_agree() {
    let path =
        std::env::var("TSINV_EXAMPLES").expect("TSINV_EXAMPLES gives the path of the examples");
    let examples: Vec<Value> = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert!(!examples.is_empty());
    for example in &examples {
        let name = example["constraint"].as_str().unwrap();
        let found = eval(example["series"].to_string(), &["--only", name]).exits(0).json();
        assert_eq!(found[name], example["result"], "{example}");
    }
    println!("All {} examples agree.", examples.len());
}
