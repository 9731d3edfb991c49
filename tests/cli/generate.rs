//! `generate`: its series have their targets, by `eval` or by the definitions, and its refusals
//! say why.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use serde_json::{Value, json};
use tsinv_model::{Letter, signature_of};

use crate::definition;
use crate::support::{Output, Scratch, command, default_db, signal, tsinv};
use crate::truth::{self, read};

const DAY: [&str; 4] = ["eval", "examples/demand/day.csv", "--column=load mw", "--json"];

/// Runs `generate` with the options in `line`, and then with `more`.
fn generate(line: &str, more: &[&str]) -> Output {
    tsinv(["generate", "--no-db"].into_iter().chain(line.split_whitespace()).chain(more.to_vec()))
}

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

fn series_in(answer: &Value) -> Vec<Vec<i64>> {
    read(&answer["series"])
}

/// Every signature with no level step that has the results `targets`, by naive matching.
fn strict_shapes(length: usize, targets: &Value) -> BTreeSet<Vec<Letter>> {
    let [rise, fall] = [signature_of(&[0, 1])[0], signature_of(&[1, 0])[0]];
    let target = |name: &str| targets[name].as_i64().unwrap();
    // A bit stands for a rise. Counting rises and turns leaves few words for the slow definitions.
    let turns = |bits: u32| ((bits ^ bits >> 1) % (1 << (length - 2))).count_ones();
    let candidates = (0..1_u32 << (length - 1))
        .filter(|bits| i64::from(bits.count_ones()) == target("nb_increasing"))
        .filter(|&bits| i64::from(turns(bits)) == target("nb_peak") + target("nb_valley"));
    let letters = |bits: u32| (0..length - 1).map(move |i| [fall, rise][bits as usize >> i & 1]);
    let constraints = definition::constraints(default_db());
    let has_targets = |word: &Vec<Letter>| {
        constraints.iter().all(|c| truth::result(c, word) == Some(target(c.name())))
    };
    candidates.map(|bits| letters(bits).collect()).filter(has_targets).collect()
}

#[test]
fn the_example_day_has_56_shapes() {
    let (scratch, day) = (Scratch::new(), tsinv(DAY).exits(0));
    assert_eq!(day.json()["nb_steady"], 0);
    let expected = strict_shapes(24, &day.json());
    assert_eq!(expected.len(), 56);

    let targets = scratch.write("day.json", &day.stdout);
    let output = generate("--length 24 --count 100 --json --targets", &[text(&targets)]).exits(0);
    let answer = output.says("Only 56 shapes meet the targets; there are no more.").json();
    let shapes: Vec<_> = series_in(&answer).iter().map(|series| signature_of(series)).collect();
    assert_eq!((shapes.len(), BTreeSet::from_iter(shapes)), (56, expected));
    assert_eq!((&answer["all"], &answer["proved"]), (&json!(true), &json!(true)));
}

#[test]
fn eval_reads_back_each_column_with_the_results_of_each_segment() {
    let scratch = Scratch::new();
    let wanted = tsinv([&DAY[..], &["--step=50", "--segments=12:6"]].concat()).exits(0);
    let targets = scratch.write("segments.json", &wanted.stdout);
    let table = generate("--count 2 --targets", &[text(&targets)]).exits(0).stdout;
    let table = scratch.write("series.csv", table);
    for column in ["series_1", "series_2"] {
        let again = tsinv(["eval", text(&table), "--column", column, "--segments=12:6", "--json"]);
        assert_eq!(again.exits(0).json(), wanted.json());
    }
}

#[test]
fn a_seed_fixes_the_series() {
    let with = |seed| generate("--length 300 nb_peak=40..50 --count 5 --seed", &[seed]).exits(0);
    assert_eq!(with("7").stdout, with("7").stdout);
    assert_ne!(with("7").stdout, with("8").stdout);
}

#[test]
fn the_whole_range_of_values_is_used() {
    let answer = generate("--length 30 nb_peak=9 --values 10..19 --count 20 --json", &[]).exits(0);
    let used: BTreeSet<i64> = series_in(&answer.json()).into_iter().flatten().collect();
    assert_eq!(used, (10..=19).collect());
}

#[test]
fn seven_days_with_at_most_five_on_in_a_row_are_125_series() {
    let line = "--length 7 nb_on=0.. --values 0..1 --count 1000 --json --rule";
    let answer = generate(line, &["max_width_on <= 5"]).exits(0).json();
    let series = BTreeSet::from_iter(series_in(&answer));
    assert_eq!(series.len(), 125);
    assert!(series.iter().all(|one| one.windows(6).all(|days| days.contains(&0))));
    assert_eq!(answer["given"], json!({"values": [0, 1], "rules": ["max_width_on <= 5"]}));
}

#[test]
fn a_million_values_are_found() {
    let answer = generate("--length 1000000 nb_peak=200000 nb_steady=1234 --json", &[]).exits(0);
    let series = &series_in(&answer.json())[0];
    let mut distinct = series.clone();
    distinct.dedup();
    let peaks = distinct.windows(3).filter(|x| x[0] < x[1] && x[1] > x[2]).count();
    assert_eq!((series.len(), series.len() - distinct.len(), peaks), (1_000_000, 1234, 200_000));
}

#[test]
fn a_conflict_names_only_the_targets_that_clash() {
    let answer = generate("--length 11 nb_peak=5 nb_steady=0 nb_valley=5 --json", &[]).exits(1);
    let whole = |name| json!({"constraint": name, "start": 1, "length": 11});
    assert_eq!(answer.json()["conflict"], json!([whole("nb_peak"), whole("nb_valley")]));
    assert_eq!(answer.json()["formula"], "n >= 2 -> R1 + R2 <= n - 2");
    assert_eq!(answer.json()["proved"], true);

    let segments = json!([
        {"start": 1, "length": 8, "results": {"nb_steady": 7}},
        {"start": 5, "length": 8, "results": {"nb_increasing": [6, 7], "nb_peak": 0}},
    ]);
    let scratch = Scratch::new();
    let targets = scratch.write("segments.json", segments.to_string());
    let clash =
        "  nb_steady=7 on values 1 to 8\n  nb_increasing=6..7 on values 5 to 12\nThat is proved";
    generate("--targets", &[text(&targets)]).exits(1).says(clash);
}

#[test]
fn explain_takes_ranges_and_many_results() {
    let explain = |line: &str| tsinv(["explain", "--no-db"].into_iter().chain(line.split(' ')));
    let answer = explain("--length=24 nb_peak=2..3 nb_valley=2 nb_steady=5 --json").exits(0).json();
    let word = signature_of(&read::<Vec<i64>>(&answer["series"]));
    let constraints = truth::constraints(default_db(), ["nb_peak", "nb_valley", "nb_steady"]);
    let results = constraints.map(|constraint| truth::result(&constraint, &word).unwrap());
    assert!(matches!(results, [2..=3, 2, 5]), "{results:?}");
    explain("--length=10 nb_peak=2..3 nb_valley=1 nb_steady=7")
        .exits(1)
        .says("2·nb_peak + nb_steady ≤ n − 1");
}

#[test]
fn malformed_targets_get_their_place() {
    let scratch = Scratch::new();
    for (content, reason, place) in [
        ("{\n \"nb_peak\": 1,\n \"nb_valey\": 2}", "did you mean `nb_valley`", "line 3"),
        ("{\"nb_peak\": 1.5}", "expected a whole number", "line 1 column 16"),
        ("{\"nb_peak\": 1,\n\"nb_peak\": 2}", "named twice", "line 2"),
        ("{\"nb_peak\": [3, 1]}", "the range 3..1 is empty", "line 1"),
        ("[{\"start\": 0, \"length\": 3}]", "`start` must be a whole number from 1", "column 12"),
        ("[\n{\"start\": 1, \"length\": 3}]", "has no `results`", "line 2"),
        ("[{\"start\": 4, \"length\": 3, \"results\": {}}]", "--length is 5", "ends at value 6"),
        ("[{\"start\": 1,\n\"lenght\": 3}]", "unknown field `lenght`", "line 2 column 8"),
        ("[]", "the list has no segment", "line 1"),
        ("{\"nb_peak\": 1,", "EOF", "line 1 column 14"),
        ("", "is empty", "targets.json"),
    ] {
        let targets = scratch.write("targets.json", content);
        let output = generate("--length 5 --targets", &[text(&targets)]).exits(2);
        assert_eq!(output.says(reason).says(place).says("targets.json").stdout, "");
    }
}

#[test]
fn a_count_past_the_limit_is_refused_before_any_search() {
    let scratch = Scratch::new();
    let output = generate("--count 2000000 --targets", &[text(&hopeless(&scratch))]).exits(2);
    output.says("--count is 2000000; the limit is 10666 at this length");
    generate("--length 24 nb_peak=3 --count 2000000", &[]).exits(2).says("the limit is 1000000");
}

#[test]
fn named_letters_stay_text_in_a_spreadsheet() {
    let scratch = Scratch::new();
    for (letter, cell) in [("=1+1", "'=1+1"), ("@a", "'@a"), ("'b", "''b"), ("c-", "c-")] {
        let config = format!(
            r#"[[automaton]]
            name = "marks"
            alphabet = ["plain", "{letter}"]
            arity = 1
            states = ["s"]
            registers = {{ R = 0 }}
            transitions = [
              {{ from = "s", on = "plain", to = "s" }},
              {{ from = "s", on = "{letter}", to = "s", update = {{ R = "R + 1" }} }},
            ]"#
        );
        let config = scratch.write("marks.toml", config);
        let output = generate("--length 1 marks=1 --config", &[text(&config)]).exits(0);
        assert_eq!(output.stdout, format!("series_1\n{cell}\n"));
    }
}

/// Targets far beyond what any method can meet: all results of many long, overlapping segments.
fn hopeless(scratch: &Scratch) -> std::path::PathBuf {
    let mut random = fastrand::Rng::with_seed(1);
    let series: Vec<i64> = (0..3000).map(|_| random.i64(0..3)).collect();
    let series = scratch.write("series.json", json!(series).to_string());
    let segments = tsinv(["eval", text(&series), "--segments=300:100", "--json"]).exits(0);
    scratch.write("hopeless.json", segments.stdout)
}

#[test]
fn the_time_limit_ends_a_search_as_undecided() {
    let scratch = Scratch::new();
    let output = generate("--time-limit 0.2 --json --targets", &[text(&hopeless(&scratch))]);
    assert_eq!(output.exits(2).says("undecided at the time limit").stdout, "");
}

#[test]
fn a_long_search_shows_progress_and_obeys_ctrl_c() {
    let scratch = Scratch::new();
    let mut search = command();
    search.args(["generate", "--no-db", "--time-limit=60", "--targets"]).arg(hopeless(&scratch));
    let mut child = search.stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.ends_with("0 of 1 series found.")));
    signal(child.id(), "INT");
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
