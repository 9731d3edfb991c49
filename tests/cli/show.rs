//! `show`: what a person reads of a set of constraints.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::{Output, Scratch, command, default_db, paper_db, tsinv, tsinv_on};
use crate::truth::{constraints, is_true, own_db, read};

#[test]
fn a_pair_fits_one_screen_whatever_the_order_of_its_names() {
    let shown = tsinv_on(default_db(), ["show", "nb_valley", "nb_peak"])
        .exits(0)
        .says("R1 = nb_peak")
        .says("R2 = nb_valley")
        .says("R1, R2 together: complete for every n")
        .says("n ≥ 2  ⇒  R1 + R2 ≤ n − 2")
        .says("how often the series has a climb and then a descent")
        .says("facet for n odd, n ≥ ")
        .says("maximum up(n) = ⌊(n − 1)/2⌋")
        .says("2·R2 ≤ n − 1")
        .stdout;
    assert!(shown.lines().count() <= 24 && shown.lines().all(|line| line.chars().count() <= 100));
    assert_eq!(shown, tsinv_on(default_db(), ["show", "nb_peak", "nb_valley"]).stdout);
}

#[test]
fn a_pair_that_was_not_completed_is_sound_only() {
    let pair = ["show", "nb_decreasing_terrace", "sum_width_gorge"];
    tsinv_on(paper_db(), pair).exits(0).says("R1, R2 together: sound only");
}

#[test]
fn more_names_than_the_arity_give_all_their_parts() {
    let names = ["show", "ones", "nb_valley", "blocks", "nb_peak", "nb_ridge", "tagged"];
    let output = tsinv_on(own_db(), names).exits(0).says("at most 2 constraints together");
    let shown = output.says("different signatures").says("R6 mod 3 = 0").stdout;
    let pairs = shown.lines().filter_map(|line| Some(line.split_once(" together: ")?.0));
    assert_eq!(pairs.collect::<Vec<_>>(), ["R1, R5", "R2, R3", "R2, R4", "R3, R4"]);
    assert_eq!(shown.matches(" alone: ").count(), 6);
}

#[test]
fn a_bad_name_is_refused() {
    tsinv_on(own_db(), ["show", "nb_paek"]).exits(2).says("did you mean `nb_peak`");
    tsinv_on(own_db(), ["show", "nb_peak", "nb_peak"]).exits(2).says("`nb_peak` is named twice");
}

#[test]
fn the_rules_of_the_proofs_wait_behind_an_option() {
    assert!(!tsinv_on(default_db(), ["show", "nb_peak"]).stdout.contains("shortest paths"));
    tsinv_on(default_db(), ["show", "nb_peak", "--proofs"]).exits(0).says("by shortest paths");
}

#[test]
fn the_json_holds_the_records_of_the_export_with_or_without_a_database() {
    let export = tsinv_on(default_db(), ["export", "--only", "nb_valley,nb_peak"]).exits(0).stdout;
    let records: Vec<Value> = export.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(records.len(), 5);
    let show = ["show", "nb_peak", "nb_valley", "--json"];
    assert_eq!(tsinv_on(default_db(), show).exits(0).json(), Value::from(records.clone()));
    assert_eq!(tsinv([&show[..], &["--no-db"]].concat()).exits(0).json(), Value::from(records));
}

/// The point (n, R1, ...) of `series`, for the constraints of `record`.
fn point(record: &Value, series: &[i64]) -> Vec<i64> {
    let result = |name: String| constraints(default_db(), [&name])[0].result_of(series).unwrap();
    let results = read::<Vec<String>>(&record["constraints"]).into_iter().map(result);
    [series.len() as i64].into_iter().chain(results).collect()
}

#[test]
fn all_constraints_together_have_twenty_true_equations() {
    tsinv_on(default_db(), ["show", "*"]).exits(0).says("among 44 results: 20 proved");
    let mut records: Vec<Value> = read(&tsinv_on(default_db(), ["show", "*", "--json"]).json());
    records.retain(|record| record["origin"] == "equation");
    assert_eq!(records.len(), 20);
    let mut rng = fastrand::Rng::with_seed(3);
    let series: Vec<i64> = (0..500).map(|_| rng.i64(0..5)).collect();
    for record in &records {
        assert!(is_true(record["formula"].as_str().unwrap(), &point(record, &series)), "{record}");
    }
    let steps = ["show", "nb_increasing", "nb_steady", "nb_decreasing"];
    tsinv_on(default_db(), steps).says("nb_decreasing + nb_increasing + nb_steady = n − 1");
}

#[test]
fn each_refuted_function_fails_on_its_counter_example() {
    let show = ["show", "sum_width_decreasing_sequence", "sum_width_zigzag", "--refuted"];
    let records: Vec<Value> = read(&tsinv_on(paper_db(), [&show[..], &["--json"]].concat()).json());
    assert!(!records.is_empty());
    for record in &records {
        let point = point(record, &read::<Vec<i64>>(&record["series"]));
        assert!(!is_true(record["refuted"].as_str().unwrap(), &point), "{record}");
    }
    let text = tsinv_on(paper_db(), show).exits(0).stdout;
    assert_eq!(text.matches("      fails on ").count(), records.len());
}

#[test]
fn with_no_database_the_answer_is_worked_out_on_the_spot() {
    let (empty, show) = (Scratch::new(), ["show", "nb_peak", "nb_valley"]);
    let output = Output::of(command().current_dir(empty.path("")).args(show)).exits(0);
    assert_eq!(output.stdout, tsinv_on(default_db(), show).stdout);
    assert!(!empty.path("outputs").exists());
}

#[test]
fn an_equation_names_the_automaton_that_it_rests_on() {
    let scratch = Scratch::new();
    let config = scratch.write(
        "rises.toml",
        "[[automaton]]\nname = 'rises'\nstates = ['s']\nregisters.R = 0\ntransitions = [
            { from = 's', on = '<', to = 's', update.R = 'R + 1' }, { from = 's', on = '=', to = 's' }]",
    );
    let show = ["show", "rises", "nb_peak", "nb_valley", "--config", config.to_str().unwrap()];
    let mut records: Vec<Value> = read(&tsinv([&show[..], &["--json"]].concat()).exits(0).json());
    records.retain(|record| record["origin"] == "equation");
    let members = Vec::from_iter(records.iter().map(|record| record["constraints"].clone()));
    assert!(members.contains(&json!(["nb_peak", "rises"])), "{members:?}");
    tsinv(show).says("rises does not accept every series").says("if rises accepts the series");
}

/// A counter over the comparisons. Each state has, for each letter, perhaps a target and a gain.
struct Counter {
    moves: Vec<[Option<(usize, i64)>; 3]>,
    accepting: Vec<usize>,
}

impl Counter {
    /// Two of three reject some series. State 0 always accepts.
    fn random(random: &mut fastrand::Rng) -> Self {
        let (states, is_total) = (random.usize(1..4), random.u8(..3) == 0);
        let accepting = (0..states).filter(|&q| q == 0 || is_total || random.bool()).collect();
        let mut one = |_| {
            (is_total || random.u8(..4) > 0).then(|| (random.usize(..states), random.i64(0..3)))
        };
        Self { moves: (0..states).map(|_| std::array::from_fn(&mut one)).collect(), accepting }
    }

    fn table(&self, name: &str) -> String {
        let mut transitions = String::new();
        for (from, moves) in self.moves.iter().enumerate() {
            for (on, found) in ["<", "=", ">"].iter().zip(moves) {
                let Some((to, gain)) = found else { continue };
                transitions += &format!(
                    "{{ from = {from}, on = '{on}', to = {to}, update.R = 'R + {gain}' }},"
                );
            }
        }
        let (states, accepting) = (Vec::from_iter(0..self.moves.len()), &self.accepting);
        format!(
            "[[automaton]]\nname = '{name}'\nstates = {states:?}\naccepting = {accepting:?}\n\
             registers.R = 0\ntransitions = [{transitions}]\n"
        )
    }

    fn result(&self, series: &[i64]) -> Option<i64> {
        let (state, total) = series.windows(2).try_fold((0, 0), |(state, total), pair| {
            let (to, gain) = self.moves[state][(pair[0].cmp(&pair[1]) as i8 + 1) as usize]?;
            Some((to, total + gain))
        })?;
        self.accepting.contains(&state).then_some(total)
    }
}

/// Every series of up to `longest` values among `0..count`.
pub fn all_series(count: i64, longest: u32) -> impl Iterator<Item = Vec<i64>> {
    let series = move |n, code: i64| (0..n).map(|place| code / count.pow(place) % count).collect();
    (1..=longest).flat_map(move |n| (0..count.pow(n)).map(move |code| series(n, code)))
}

#[test]
fn every_record_holds_of_each_series_that_its_own_constraints_accept() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(20));
    let [peaks, steps] = constraints(default_db(), ["nb_peak", "nb_steady"]);
    let (mut equations, mut rejected) = (0, 0);
    for round in 0..16 {
        let [a, b] = [(); 2].map(|()| Counter::random(&mut random));
        let values = if round % 2 == 0 { "" } else { "values = [0, 2]" };
        let config = format!("{values}\nbudget = 2_000_000\n{}{}", a.table("a"), b.table("b"));
        let path = scratch.write("random.toml", &config);
        let show = ["show", "a", "b", "nb_peak", "nb_steady", "--json", "--config"];
        let output = Output::of(command().args(show).arg(path)).exits(0);
        let records: Vec<Value> = read(&output.json());
        equations += records.iter().filter(|record| record["origin"] == "equation").count();
        for series in all_series(3, 6) {
            let results = BTreeMap::from([
                ("a", a.result(&series)),
                ("b", b.result(&series)),
                ("nb_peak", peaks.result_of(&series)),
                ("nb_steady", steps.result_of(&series)),
            ]);
            for record in &records {
                let names = record["constraints"].as_array().unwrap();
                let own = names.iter().map(|name| results[name.as_str().unwrap()]);
                let point: Option<Vec<i64>> =
                    [Some(series.len() as i64)].into_iter().chain(own).collect();
                rejected += usize::from(point.is_none());
                let holds =
                    point.is_none_or(|point| is_true(record["formula"].as_str().unwrap(), &point));
                assert!(holds, "{record} fails on {series:?} with\n{config}");
            }
        }
    }
    assert!(equations >= 5 && rejected > 0, "{equations} equations, {rejected} rejections");
}
