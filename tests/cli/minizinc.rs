//! `tsinv minizinc`, with the real MiniZinc and Gecode.

use std::fs;
use std::path::Path;
use std::process::Command;

use tsinv::Database;

use crate::definition::{OWN, constraints, own_db, result};
use crate::support::{Output, command, default_db, tsinv, tsinv_on};

const LEVELS: [&str; 3] = ["none", "whole", "suffix"];

fn library(db: &Path, names: &[&str], level: &str) -> String {
    tsinv_on(db, [&["minizinc", "--invariants", level], names].concat()).exits(0).stdout
}

fn minizinc(model: &str, options: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.mzn");
    fs::write(&path, model).unwrap();
    Output::of(Command::new("minizinc").args(["--solver", "gecode"]).args(options).arg(path))
}

/// The sorted solutions of `model`, each as the values of the array `shown`.
fn solutions(model: &str, shown: &str) -> Vec<Vec<i64>> {
    let model = format!("{model}\noutput [show({shown}), \"\\n\"];");
    let output = minizinc(&model, &["--all-solutions", "--non-unique"]).exits(0).says("=====");
    assert!(!output.stderr.contains("undefined"), "{}", output.stderr);
    let lines = output.stdout.lines().filter(|line| line.starts_with('['));
    let mut found: Vec<Vec<i64>> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    found.sort();
    found
}

/// All series of `n` values below `values`, sorted.
fn all_series(n: u32, values: i64) -> impl Iterator<Item = Vec<i64>> {
    let digits = move |code: i64| (0..n).rev().map(|i| code / values.pow(i) % values).collect();
    (0..values.pow(n)).map(digits)
}

/// Asserts that each level has the solutions of the definition, each once, and no others.
fn check(db: &Path, names: &[&str], levels: &[&str], lengths: &[u32], values: i64) {
    let database = Database::open(db).unwrap();
    let chosen: Vec<_> = names.iter().map(|name| database.constraint(name).unwrap()).collect();
    for level in levels {
        let library = library(db, names, level);
        for &n in lengths {
            let with_results = |series: Vec<i64>| {
                let results: Option<Vec<_>> = chosen.iter().map(|c| result(c, &series)).collect();
                Some([series, results?].concat())
            };
            let expected: Vec<_> = all_series(n, values).filter_map(with_results).collect();
            let model = format!(
                "{library}
                array[-2..{n} - 3] of var 0..{values} - 1: x;
                array[0..{} - 1] of var int: results;
                constraint time_series(x, results);
                solve :: int_search(x, input_order, indomain_min) satisfy;",
                names.len()
            );
            let found = solutions(&model, "array1d(x) ++ array1d(results)");
            let (wanted, got) = (expected.len(), found.len());
            assert!(found == expected, "{names:?}, {level}, n = {n}: {got} solutions for {wanted}");
        }
    }
}

#[test]
fn every_level_has_exactly_the_solutions_of_the_definition() {
    for names in [
        &["sum_width_zigzag"][..],
        &["nb_valley", "nb_peak"],
        &["sum_width_gorge", "nb_decreasing_terrace"],
        &["sum_width_summit", "nb_zigzag", "sum_width_summit", "sum_width_increasing_sequence"],
    ] {
        check(default_db(), names, &LEVELS, &[1, 2, 7], 3);
    }
}

#[test]
fn so_have_all_constraints_together() {
    let all = constraints(default_db());
    let names: Vec<&str> = all.iter().map(|constraint| constraint.name()).collect();
    check(default_db(), &names, &LEVELS, &[1, 2, 7], 3);
}

#[test]
fn so_have_a_users_patterns_and_automata() {
    for names in [
        &["sum_width_ridge", "sum_width_echo"][..],
        &["nb_echo", "climb"],
        &["ones", "closed", "nb_peak"],
        &["ones", "closed", "nb_peak", "sum_width_echo", "nb_echo"],
    ] {
        check(own_db(), names, &LEVELS, &[1, 2, 7], 3);
    }
}

#[test]
fn suffixes_lose_no_signature_of_any_constraint() {
    let all = constraints(default_db());
    let mut names: Vec<&str> = all.iter().map(|constraint| constraint.name()).collect();
    fastrand::Rng::with_seed(7).shuffle(&mut names);
    for pair in names.chunks(2) {
        let model = format!(
            "{}
            array[1..8] of var 1..8: x;
            array[1..2] of var int: results;
            array[int] of var int: signature = time_series_signature(x);
            constraint time_series(x, results);
            solve :: int_search(signature, input_order, indomain_min) satisfy;",
            library(default_db(), pair, "suffix")
        );
        assert_eq!(solutions(&model, "signature ++ results").len(), 3usize.pow(7), "{pair:?}");
    }
}

#[test]
fn predicates_overlap_and_leave_a_users_names_alone() {
    let database = Database::open(default_db()).unwrap();
    let value = |name, series: &[i64]| result(&database.constraint(name).unwrap(), series).unwrap();
    let fits = |x: &Vec<i64>| {
        let (early, late) = (&x[..5], &x[2..]);
        [value("nb_peak", early), value("sum_width_valley", early)] == [1, 2]
            && value("nb_peak", late) == value("nb_steady", x)
    };
    let other = tsinv_on(default_db(), ["minizinc", "nb_steady", "--predicate", "flat"]).exits(0);
    let model = format!(
        "{}{}
        enum K = {{ R, R1, R2, m, k, arc, rest, states, word, results, prefix, given, value }};
        int: n = 99;
        enum Day = {{ Mon, Tue, Wed, Thu, Fri, Sat, Sun }};
        array[Day] of var 0..2: x;
        var int: peaks;
        constraint time_series(x[Mon..Fri], [1, 2]) /\\ time_series(x[Wed..Sun], [peaks, _]);
        constraint flat(x, [peaks]);",
        library(default_db(), &["nb_peak", "sum_width_valley"], "suffix"),
        other.stdout
    );
    let expected: Vec<_> = all_series(7, 3).filter(fits).collect();
    assert!(expected.len() > 10);
    assert_eq!(solutions(&model, "array1d(x)"), expected);
}

/// The failures of a search for a series of 60 values with these results, and whether it ended.
fn search(names: &[&str], results: [i64; 2], level: &str) -> (u64, bool) {
    let model = format!(
        "{}
        array[1..60] of var 1..60: x;
        constraint time_series(x, {results:?});
        solve :: seq_search([int_search(time_series_signature(x), input_order, indomain_min),
                             int_search(x, input_order, indomain_min)]) satisfy;",
        library(default_db(), names, level)
    );
    let output = minizinc(&model, &["--statistics", "--fzn-flags", "-fail 2000"]).exits(0).stdout;
    let failures = output.lines().find_map(|line| line.strip_prefix("%%%mzn-stat: failures="));
    (failures.map_or(0, |count| count.parse().unwrap()), !output.contains("=UNKNOWN="))
}

#[test]
fn invariants_spare_the_search_its_failures() {
    let names = ["nb_peak", "nb_valley"];
    assert!(!search(&names, [12, 10], "none").1);
    assert!(matches!(search(&names, [12, 10], "whole"), (0 | 1, true)));
    let names = ["nb_decreasing", "sum_width_steady_sequence"];
    assert!(!search(&names, [25, 20], "whole").1);
    assert_eq!(search(&names, [25, 20], "suffix"), (0, true));
    // Once a rise is read, these pairs have bounds that no whole series has.
    assert_eq!(search(&["sum_width_peak", "sum_width_decreasing"], [50, 54], "suffix"), (0, true));
    let names = ["sum_width_summit", "sum_width_strictly_decreasing_sequence"];
    assert!(matches!(search(&names, [14, 40], "suffix"), (0..10, true)));
}

#[test]
fn the_predicate_may_be_implied_and_its_results_unbounded() {
    let model = format!(
        "{}
        array[1..5] of var 0..2: x;
        array[1..2] of var int: results;
        var bool: shaped;
        constraint shaped -> time_series(x, results);
        constraint results[1] - results[2] = 2;
        solve maximize shaped;
        output [show([shaped] ++ results)];",
        library(default_db(), &["sum_width_gorge", "nb_peak"], "suffix")
    );
    minizinc(&model, &[]).exits(0).says("[1, ").says("=====");
}

#[test]
fn without_a_database_the_same_invariants_are_computed() {
    let (folder, names) = (tempfile::tempdir().unwrap(), ["sum_width_zigzag", "nb_peak"]);
    for level in LEVELS {
        let mut command = command();
        command.current_dir(&folder).args(["minizinc", "--invariants", level]).args(names);
        assert_eq!(Output::of(&mut command).exits(0).stdout, library(default_db(), &names, level));
    }
    let computed = tsinv(["minizinc", "--config", OWN, "nb_ridge", "climb"]).exits(0);
    assert_eq!(computed.stdout, library(own_db(), &["nb_ridge", "climb"], "suffix"));
}

#[test]
fn mistakes_get_their_reason() {
    tsinv_on(default_db(), ["minizinc", "nb_paek"]).exits(2).says("did you mean `nb_peak`?");
    tsinv_on(own_db(), ["minizinc", "colours"]).exits(2).says("does not say how to read");
    tsinv(["minizinc", "nb_peak", "--db", "no/such"]).exits(2).says("`tsinv run` builds one");
    tsinv(["minizinc", "nb_peak", "--predicate", "a b"]).exits(2).says("give a letter, then");
    let library = library(default_db(), &["nb_peak"], "suffix");
    for (call, reason) in [("[], [0]", "at least one value"), ("[1], [0, 0]", "the length 1")] {
        minizinc(&format!("{library} constraint time_series({call});"), &[]).exits(1).says(reason);
    }
}

/// Runs the commands of the worked example, and compares what they print with what the page shows.
#[test]
fn the_worked_example_goes_from_a_csv_file_to_a_solved_model() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/solvers.md")).unwrap();
    let session = page.split("```console\n").nth(1).unwrap().split("```").next().unwrap();
    let (commands, printed): (Vec<&str>, Vec<&str>) =
        session.lines().partition(|line| line.starts_with("$ "));
    let script: Vec<&str> = commands.iter().map(|line| &line[2..]).collect();

    let folder = tempfile::tempdir().unwrap();
    let example = folder.path().join("examples/demand");
    fs::create_dir_all(&example).unwrap();
    for file in ["day.csv", "profile.mzn"] {
        fs::copy(root.join("examples/demand").join(file), example.join(file)).unwrap();
    }
    let script = format!("tsinv() {{ \"$0\" \"$@\"; }}\n{}", script.join("\n"));
    let mut shell = Command::new("sh");
    shell.current_dir(&folder).args(["-ec", &script, env!("CARGO_BIN_EXE_tsinv")]);
    let output = Output::of(&mut shell).exits(0).says("----------");
    assert_eq!(output.stdout.lines().collect::<Vec<_>>(), printed);
}
