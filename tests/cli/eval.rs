//! `tsinv eval`, against the definition and on files as people save them.

use std::fs::{self, File};

use serde_json::{Value, json};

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
