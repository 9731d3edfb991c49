//! `tsinv minizinc`, with the real MiniZinc and its solvers.

mod cases;
mod current;
mod exact;
mod features;
mod large;
mod schedules;
mod solvers;

use std::fs;
use std::path::Path;
use std::process::Command;

use self::cases::{Case, LEVELS, on_and_off};
use self::solvers::Solver::Gecode;
use crate::definition::{OWN, constraints, own_db};
use crate::support::{Output, Scratch, command, default_db, tsinv, tsinv_on};
use crate::truth;

#[test]
fn predicates_overlap_and_leave_a_users_names_alone() {
    let (pair, steady) =
        (Case::catalogue("nb_peak sum_width_valley"), Case::catalogue("nb_steady"));
    let fits = |x: &Vec<i64>| {
        pair.results(&x[..5]) == Some(vec![1, 2])
            && pair.results(&x[2..]).unwrap()[0] == steady.results(x).unwrap()[0]
    };
    let other = tsinv_on(default_db(), ["minizinc", "nb_steady", "--predicate", "flat"]).exits(0);
    let model = format!(
        "{}{}
        enum K = {{ R, R1, R2, m, k, y, arc, rest, states, word, results, prefix, wanted, value }};
        int: n = 99;
        enum Day = {{ Mon, Tue, Wed, Thu, Fri, Sat, Sun }};
        array[Day] of var 0..2: x;
        var int: peaks;
        constraint time_series(x[Mon..Fri], [1, 2]) /\\ time_series(x[Wed..Sun], [peaks, _]);
        constraint flat(x, [peaks]);
        solve :: flat_search(x) satisfy;",
        pair.library("suffix"),
        other.stdout
    );
    let expected: Vec<_> = pair.all_series(7).into_iter().filter(fits).collect();
    assert!(expected.len() > 10);
    assert_eq!(Gecode.solutions(&model, "array1d(x)"), expected);
}

/// The failures of a search for `length` values that meet `condition`, unless it gives up.
fn failures(case: &Case, level: &str, length: usize, condition: &str) -> Option<u64> {
    let model = format!(
        "{}
        array[1..{length}] of var 1..{length}: x;
        constraint {condition};
        solve :: time_series_search(x) satisfy;",
        case.library(level)
    );
    let output = Gecode.run(&model, &["--statistics", "--fzn-flags", "-fail 1000"]).exits(0).stdout;
    let failures = output.lines().find_map(|line| line.strip_prefix("%%%mzn-stat: failures="));
    (!output.contains("=UNKNOWN=")).then(|| failures.map_or(0, |count| count.parse().unwrap()))
}

#[test]
fn invariants_spare_the_search_its_failures() {
    let search = |names, results: [i64; 2], level| {
        failures(&Case::catalogue(names), level, 60, &format!("time_series(x, {results:?})"))
    };
    assert_eq!(search("nb_peak nb_valley", [12, 10], "none"), None);
    assert!(matches!(search("nb_peak nb_valley", [12, 10], "whole"), Some(0 | 1)));
    let names = "nb_decreasing sum_width_steady_sequence";
    assert_eq!(search(names, [25, 20], "whole"), None);
    assert_eq!(search(names, [25, 20], "suffix"), Some(0));
    // Once a rise is read, these pairs have bounds that no whole series has.
    assert_eq!(search("sum_width_peak sum_width_decreasing", [50, 54], "suffix"), Some(0));
    let names = "sum_width_summit sum_width_strictly_decreasing_sequence";
    assert!(matches!(search(names, [14, 40], "suffix"), Some(0..10)));
}

#[test]
fn the_joint_automaton_guides_a_search_for_all_results() {
    let all = constraints(default_db());
    let case = Case::catalogue(&Vec::from_iter(all.iter().map(|c| c.name())).join(" "));
    let day = [3, 2, 2, 1, 1, 1, 2, 4, 6, 7, 8, 9, 9, 8, 7, 6, 6, 7, 8, 9, 7, 5, 4, 3];
    let condition = format!("time_series(x, {:?})", case.results(&day).unwrap());
    // With only the costs that define the results, it fails over 3,000 times.
    assert!(failures(&case, "suffix", day.len(), &condition).is_some());
}

#[test]
fn a_disjunction_needs_no_long_search() {
    let case = Case::catalogue("nb_peak sum_width_zigzag");
    let model = format!(
        "{}
        array[1..5] of var 1..3: x;
        constraint time_series(x, [2, 3]) \\/ time_series(x, [1, 0]);",
        case.library("suffix")
    );
    Gecode
        .run(&model, &["--all-solutions", "--fzn-flags", "-fail 1000"])
        .exits(0)
        .says("==========");
    let long = "time_series(x, [14, 20]) \\/ time_series(x, [13, 9])";
    assert!(failures(&case, "suffix", 30, long).is_some());
}

#[test]
fn a_fixed_series_is_judged_and_its_results_may_be_any_number() {
    let model = format!(
        "{}
        var -5..50: peaks;
        var bool: shaped;
        constraint shaped <-> time_series([1, 3, 2, 4, 0], [peaks]);
        constraint not time_series([1, 2, 1], [-1]) /\\ not time_series([1, 2, 1], [99]);",
        Case::catalogue("nb_peak").library("suffix")
    );
    let expected: Vec<_> = (-5..=50).map(|peaks| vec![peaks, (peaks == 2).into()]).collect();
    assert_eq!(Gecode.solutions(&model, "[peaks, shaped]"), expected);
}

#[test]
fn without_a_database_the_same_file_is_written() {
    let (folder, names) = (tempfile::tempdir().unwrap(), "sum_width_zigzag nb_peak");
    for level in LEVELS {
        let mut command = command();
        command
            .current_dir(&folder)
            .args(["minizinc", "--invariants", level])
            .args(names.split(' '));
        assert_eq!(Output::of(&mut command).exits(0).stdout, Case::catalogue(names).library(level));
    }
    let computed = tsinv(["minizinc", "--config", OWN, "nb_ridge", "climb"]).exits(0);
    assert_eq!(computed.stdout, Case::stored(own_db(), "nb_ridge climb", (0, 2)).library("suffix"));
    let rules = ["--values", "0..1", "--rule", "min_width_on >= 2", "--rule", "nb_plain = 0"];
    let computed = tsinv([&["minizinc", "nb_on", "sum_width_on"][..], &rules].concat()).exits(0);
    assert_eq!(computed.stdout, on_and_off().library("suffix"));
}

#[test]
fn the_file_says_what_it_assumes() {
    tsinv_on(default_db(), ["minizinc", "nb_peak"]).exits(0).says("% It assumes unbounded values");
    let rules = ["--values", "0..1", "--rule", "nb_off = 0", "--rule", "max_width_on <= 3"];
    let output = tsinv([&["minizinc", "nb_on"][..], &rules].concat()).exits(0);
    let output = output.says("% It assumes values 0..1, nb_off = 0, max_width_on <= 3.");
    let statement = "The rules allow no series of length 4 or more.";
    assert!(output.stdout.contains(statement) && output.stderr.contains(statement));
    let model = format!(
        "{} array[1..4] of var int: x; var int: r; constraint time_series(x, [r]);",
        output.stdout
    );
    Gecode.run(&model, &[]).says("UNSATISFIABLE");

    let rules = ["--values", "0..1", "--rule", "nb_off = 0", "--rule", "nb_on = 0"];
    let output = tsinv([&["minizinc", "nb_on"][..], &rules].concat()).exits(0);
    let library = output.says("no series, of any length").stdout;
    let model =
        format!("{library} array[1..2] of var 0..1: x; constraint not time_series(x, [0]);");
    assert_eq!(Gecode.solutions(&model, "x").len(), 4);
}

#[test]
fn the_names_of_letters_stay_text() {
    let names = ["PREFIX */ é b", "a\"; solve satisfy; %\\(1)"];
    let config = format!(
        "constraints = ['marks']
        [[automaton]]
        name = 'marks'
        alphabet = {names:?}
        arity = 1
        states = ['s']
        registers = {{ R = 0 }}
        transitions = [{{ from = 's', on = {:?}, to = 's', update = {{ R = 'R + 1' }} }},
                       {{ from = 's', on = {:?}, to = 's' }}]",
        names[0], names[1]
    );
    let folder = Scratch::new();
    let config = folder.write("config.toml", config);
    let library =
        tsinv(["minizinc", "marks", "--config", config.to_str().unwrap()]).exits(0).stdout;
    let model = format!(
        "{library}
        array[1..2] of var index_set(time_series_letters): x;
        constraint time_series(x, [1]) /\\ x[2] = time_series_letter(time_series_letters[2]);
        output [time_series_letters[fix(letter)] ++ \"\\n\" | letter in x];"
    );
    Gecode.run(&model, &[]).exits(0).says(&names.join("\n"));
    let model = format!("{library} constraint time_series([time_series_letter(\"b\")], [0]);");
    Gecode.run(&model, &[]).exits(1).says("no letter is called b");
}

#[test]
fn mistakes_get_their_reason() {
    tsinv_on(default_db(), ["minizinc", "nb_paek"]).exits(2).says("did you mean `nb_peak`?");
    let mixed = ["minizinc", "tagged", "nb_peak"];
    tsinv_on(truth::own_db(), mixed).exits(2).says("cannot share a series with `nb_peak`");
    tsinv(["minizinc", "nb_peak", "--db", "no/such"]).exits(2).says("`tsinv run` builds one");
    tsinv(["minizinc", "nb_peak", "--predicate", "a b"]).exits(2).says("give a letter, then");
    for word in ["output", "solve", "in", "default", "inverse", "array1d", "max", "lex_less"] {
        tsinv(["minizinc", "nb_peak", "--predicate", word]).exits(2).says("reserved word");
    }
    let library = Case::catalogue("nb_peak").library("suffix");
    for (call, reason) in [
        ("time_series([], [0])", "at least one value"),
        ("time_series([1], [0, 0])", "the length 1"),
        ("not time_series([1], [0, 0])", "the length 1"),
    ] {
        Gecode.run(&format!("{library} constraint {call};"), &[]).exits(1).says(reason);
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

    let folder = Scratch::new();
    for file in ["examples/demand/day.csv", "examples/demand/profile.mzn"] {
        folder.write(file, fs::read(root.join(file)).unwrap());
    }
    let script = format!("tsinv() {{ \"$0\" \"$@\"; }}\n{}", script.join("\n"));
    let mut shell = Command::new("sh");
    shell.current_dir(folder.path("")).args(["-ec", &script, env!("CARGO_BIN_EXE_tsinv")]);
    let output = Output::of(&mut shell).exits(0).says("----------");
    assert_eq!(output.stdout.lines().collect::<Vec<_>>(), printed);
}
