//! Databases of the whole catalogue's measures, and of series with ends, counts and fixed places.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use serde_json::{Value, json};
use tsinv::internal::config::{Config, GivenArgs};
use tsinv_model::internal::{Measure, Statement, Vector};

use crate::show::all_series;
use crate::support::{Output, Scratch, command, default_db, shards, shared, tsinv, tsinv_on};
use crate::truth::read;

/// Eleven constraints of every kind, some with negative results.
pub const PART_OF_THE_CATALOGUE: [&str; 7] =
    ["run", "--config", "configs/full.toml", "--values", "-1..0", "--only", "*_peak,total"];

/// Their database. Do not change it.
pub fn part_db() -> &'static Path {
    static DB: OnceLock<PathBuf> = OnceLock::new();
    DB.get_or_init(|| shared("part", &PART_OF_THE_CATALOGUE))
}

fn format_of(db: &Path) -> Value {
    let manifest = fs::read_to_string(db.join("manifest.json")).unwrap();
    manifest.parse::<Value>().unwrap()["format"].take()
}

#[test]
fn a_part_of_the_catalogue_verifies_and_its_own_parts_merge_into_the_same_bytes() {
    tsinv_on(part_db(), ["verify"]).exits(0).says("66 jobs");
    let scratch = Scratch::new();
    let [first, second, whole] = ["0", "1", "whole"].map(|name| scratch.path(name));
    for (db, part) in [(&first, "0/2"), (&second, "1/2")] {
        tsinv_on(db, [&PART_OF_THE_CATALOGUE[..], &["--shard", part]].concat()).exits(0);
    }
    let mut merge = command();
    merge.arg("merge").args([&first, &second]).args(&PART_OF_THE_CATALOGUE[1..]);
    Output::of(merge.arg("--db").arg(&whole)).exits(0);
    assert_eq!(shards(&whole), shards(part_db()));
    tsinv([Path::new("diff"), &whole, part_db()]).exits(0);
}

#[test]
fn the_released_reader_gives_out_only_what_its_types_can_say() {
    let database = tsinv::Database::open(part_db()).unwrap();
    let names = Vec::from_iter(database.definitions().iter().map(|named| &named.name));
    assert_eq!(names, ["nb_peak", "sum_width_peak"]);
    assert!(database.constraint("total").unwrap_err().to_string().contains("cannot say"));
    let known = database.known(&["total"]).unwrap();
    let admits = |total| !known.iter().any(|formula| formula.excludes(Vector::new(&[3, total])));
    assert_eq!([-4, -3, 0, 1].map(admits), [false, true, true, false]);
}

#[test]
fn the_format_is_the_oldest_that_can_say_what_is_stored() {
    let weekend = "[[pattern]]\nname = 'w'\nregex = '<'\nat = 6\nevery = 7";
    for (text, format) in [
        ("constraints = ['nb_peak']", 1),
        ("constraints = ['nb_on']\nvalues = [0, 1]\nrules = ['nb_peak = 0']", 2),
        ("constraints = ['max_width_peak']", 3),
        ("constraints = ['nb_on']\nvalues = [0, 1]\nrules = ['nb_peak <= 1']", 3),
        ("constraints = ['nb_on']\nvalues = [0, 1]\nrules = ['nb_peak = 0']\ncyclic = true", 3),
        (&format!("constraints = ['nb_w']\n{weekend}"), 3),
    ] {
        let scratch = Scratch::new();
        scratch.run("db", text, &[]).exits(0);
        assert_eq!(format_of(&scratch.path("db")), format, "{text}");
        tsinv_on(&scratch.path("db"), ["verify"]).exits(0);
    }
}

#[test]
fn a_feature_that_needs_values_says_so_and_nothing_is_written() {
    let scratch = Scratch::new();
    let need = "so it needs their range: `values`, or --values LO..HI";
    tsinv(["show", "sum_surf_peak", "--no-db"]).exits(2).says("`sum_surf_peak`").says(need);
    scratch.run("db", "", &["--features", "all"]).exits(2).says(need);
    assert!(!scratch.path("db").exists());
}

#[test]
fn a_constraint_that_is_too_large_fails_its_own_jobs_and_the_run_goes_on() {
    let (scratch, text) = (Scratch::new(), "constraints = ['nb_peak', 'max_range_zigzag']");
    let output = scratch.run("db", text, &["--values", "0..127"]).exits(2).says("1 of 3 done");
    output
        .says("max_range_zigzag: the definition of `max_range_zigzag` is refused: it is too large");
    tsinv_on(&scratch.path("db"), ["show", "nb_peak"]).exits(0);
}

#[test]
fn a_name_that_the_default_database_lacks_is_worked_out_on_the_spot() {
    let scratch = Scratch::new();
    tsinv_on(&scratch.path("outputs/catalogue"), ["run", "--only", "nb_peak"]).exits(0);
    let show = ["show", "sum_one_peak", "max_width_peak"];
    Output::of(command().current_dir(scratch.path("")).args(show)).exits(0).says("R1, R2 together");
    let widest = ["show", "*_peak", "--features", "max_width"];
    tsinv_on(default_db(), widest).exits(2).says("lacks one of the --features");
    tsinv_on(default_db(), show).exits(2).says("unknown constraint `max_width_peak`");
}

#[test]
fn a_result_that_can_now_be_negative_makes_a_database_weaker() {
    let scratch = Scratch::new();
    for (db, values) in [("old", "0..1"), ("new", "-1..1")] {
        scratch.run(db, "constraints = ['highest']", &["--values", values]).exits(0);
    }
    let diff = [Path::new("diff"), &scratch.path("old"), &scratch.path("new"), Path::new("--json")];
    let job = tsinv(diff).exits(1).json()["jobs"][0].take();
    assert_eq!((&job["verdict"], &job["now_admitted"]), (&json!("weaker"), &json!([1, -1])));
}

#[test]
fn the_ends_are_stored_said_and_compared() {
    let scratch = Scratch::new();
    let text =
        "constraints = ['nb_on']\nvalues = [0, 1]\nrules = ['min_width_on >= 4']\nopen = 'end'";
    let assumed = "values 0..1, min_width_on >= 4, after the history 1,1, open at the end";
    scratch.run("db", text, &["--history", "1,1"]).exits(0).says(assumed);
    let db = scratch.path("db");
    for arguments in [&["status"][..], &["verify"], &["show", "nb_on", "--open", "end"]] {
        tsinv_on(&db, arguments).exits(0).says(assumed);
    }
    let given = tsinv_on(&db, ["show", "nb_on", "--json"]).json()[0]["given"].take();
    assert_eq!((&given["open"], &given["history"]), (&json!("end"), &json!([1, 1])));
    tsinv_on(&db, ["show", "nb_on", "--history="]).exits(2).says("not what is asked for");
    scratch.run("db", text, &[]).exits(2).says("what is assumed changes from");
    scratch.run("broken", text, &["--history", "0,1,0,0,0"]).says("the history breaks a rule");
    scratch.run("other", text, &["--history", "1,x"]).exits(2).says("value 2, `x`, is no whole");
}

/// Holds the text of each formula that `show` prints for the configuration `text` against all short
/// series that it allows, and returns the number of formulas.
fn check_by_brute_force(text: &str) -> usize {
    let (scratch, config) =
        (Scratch::new(), Config::parse("", text, &GivenArgs::default()).unwrap());
    let mut show = command();
    show.args(["show", "*", "--json", "--config"]).arg(scratch.write("random.toml", text));
    let records: Vec<Value> = read(&Output::of(&mut show).exits(0).json());
    let values = config.given.values().unwrap();
    let mut allowed = Vec::from_iter(all_series(values.count() as i64, 6));
    allowed.iter_mut().flatten().for_each(|value| *value += values.least());
    allowed.retain(|series| config.given.first_breach(series).unwrap().is_none());
    for record in &records {
        let names: Vec<String> = read(&record["constraints"]);
        let functions = Vec::from_iter(names.iter().map(|name| config.function(name).unwrap()));
        let axis = |name: &str| name[1..].parse().map_err(|_| format!("no result {name}"));
        let statement = Statement::parse(record["formula"].as_str().unwrap(), axis).unwrap();
        for series in &allowed {
            let results = functions.iter().map(|function| function.result_of(series).unwrap());
            let point = Vec::from_iter([series.len() as i64].into_iter().chain(results));
            assert_eq!(statement.holds(&point), Ok(true), "{record} on {series:?} with\n{text}");
        }
    }
    records.len()
}

#[test]
fn the_formulas_of_random_measures_hold_of_all_short_series() {
    let (mut random, mut formulas) = (fastrand::Rng::with_seed(22), 0);
    let kinds = Vec::from_iter(Measure::kinds());
    for _ in 0..14 {
        let least = random.i64(-3..=1);
        let values = [least, least + random.i64(1..=2)];
        let names = [(); 3].map(|()| {
            let (aggregator, feature) = kinds[random.usize(..kinds.len())];
            let pattern = random.choice(["peak", "plain", "increasing", "steady", "on", "own"]);
            format!("{}_{}", Measure::prefix(aggregator, feature), pattern.unwrap())
        });
        let own = random.choice(["<[<=>]>", "(<|=)+>?", "=<|>>+"]).unwrap();
        formulas += check_by_brute_force(&format!(
            "constraints = {names:?}\nvalues = {values:?}\nbudget = 2_000_000\n\
             [[pattern]]\nname = 'own'\nafter = 1\nregex = '{own}'"
        ));
    }
    assert!(formulas > 100, "{formulas}");
}

#[test]
fn the_formulas_under_ends_counts_and_fixed_places_hold_of_all_short_series() {
    for (rule, ends) in [
        ("min_width_off >= 2", "open = 'both'"),
        ("max_width_on <= 3", "cyclic = true"),
        ("sum_width_on <= 2 per 4", "history = [1, 1]"),
        ("nb_even <= 1", "open = 'end'"),
    ] {
        let formulas = check_by_brute_force(&format!(
            "constraints = ['nb_on', 'nb_even', 'total']\nvalues = [0, 1]\n{ends}\n\
             rules = ['min_width_on >= 2', '{rule}']\nbudget = 2_000_000\n\
             [[pattern]]\nname = 'even'\nregex = '1'\nat = 2\nevery = 2"
        ));
        assert!(formulas >= 3, "{rule}: {formulas}");
    }
}

#[test]
fn an_exact_triple_is_counted_shown_and_compared() {
    let (scratch, names) = (Scratch::new(), ["nb_inflexion", "nb_peak", "nb_valley"]);
    let text = format!("arity = 3\nconstraints = {names:?}");
    scratch.run("new", &text, &[]).exits(0).says("Triples     1 of 1 triples exact");
    let new = scratch.path("new");
    let totals = tsinv_on(&new, ["status", "--json"]).json()["totals"].take();
    assert_eq!([&totals["pairs"]["complete"], &totals["triples"]["complete"]], [3, 1]);
    tsinv_on(&new, ["verify"]).exits(0).says("for every n, and 1 of 1 triple.");
    let show = tsinv_on(&new, [&["show"], &names[..]].concat());
    show.says("R1, R2, R3 together: complete for every n");

    let old = Path::new("tests/fixtures/format2/rules.tar.gz");
    scratch.run("again", include_str!("../fixtures/format2/rules.toml"), &[]).exits(0);
    let diff = tsinv([Path::new("diff"), old, &scratch.path("again"), Path::new("--json")]).json();
    let change = json!({"old": "sound only", "new": "complete for every n"});
    assert_eq!(diff["jobs"][6]["exactness"], change);
}
