//! `tsinv prove`, as a user meets it.

use serde_json::{Value, json};

use crate::support::{Output, Scratch, tsinv};

fn prove(arguments: &[&str]) -> Output {
    tsinv([&["prove"], arguments].concat())
}

fn verdict(formula: &str, options: &[&str]) -> Value {
    prove(&[options, &["--json", "--", formula]].concat()).json()[0].take()
}

/// Asserts that `formula` is refuted by a series of which `eval` gives the same results.
fn refutation(formula: &str, options: &[&str]) -> Value {
    let record = verdict(formula, options);
    assert_eq!(record["verdict"], "refuted", "{record}");
    let names = Vec::from_iter(record["results"].as_object().unwrap().keys().cloned()).join(",");
    if !names.is_empty() {
        let scratch = Scratch::new();
        let file = scratch.write("series.json", record["series"].to_string());
        let arguments = ["eval", file.to_str().unwrap(), "--json", "--only", &names];
        assert_eq!(tsinv([&arguments, options].concat()).exits(0).json(), record["results"]);
    }
    record
}

#[test]
fn true_formulas_of_each_shape_are_proved() {
    prove(&[
        "n >= 1",
        "nb_peak <= (n - 1) div 2",
        "abs(nb_peak - nb_valley) <= 1 /\\ max(nb_peak, nb_valley) <= nb_inflexion",
        "nb_increasing + nb_decreasing + nb_steady = n - 1",
        "nb_peak + nb_valley + nb_steady + nb_decreasing_terrace <= nb_inflexion + 2*nb_steady",
        "sum_width_decreasing_sequence = n -> sum_width_zigzag mod 2 = 0",
        "(nb_peak - nb_valley) div 2 = 0 /\\ (0 - n) mod 3 <= 0",
        "nb_peak >= 1 <-> sum_width_peak >= 1",
        "if nb_peak = 0 then max_width_peak = 0 else min_width_peak <= max_width_peak endif",
        "nb_peak * min_width_peak <= n",
        "sum_width_peak <= max_width_peak * (n - 1 - sum_width_peak)",
        "nb_peak >= 1 -> sum_width_peak div nb_peak <= max_width_peak",
        "max_width_plateau <= max_width_peak",
        "1000000000000 * nb_peak <= 999999999999 * n",
        "(nb_peak - nb_steady) * (nb_peak - nb_steady) >= 0",
    ])
    .exits(0);
}

#[test]
fn values_and_rules_apply_and_results_can_be_negative() {
    let shifts = ["--values", "0..1", "--rule", "min_width_on >= 3"];
    assert_eq!(verdict("nb_on <= (n + 1) div 4", &shifts)["verdict"], "proved");
    assert_eq!(refutation("nb_on <= n div 4", &shifts)["series"], json!([1, 1, 1]));
    let signed = ["--values=-1..1"];
    for formula in [
        "-n <= total /\\ lowest <= highest",
        "total < 0 -> total mod 2 <= 0",
        "nb_peak >= 1 -> max_max_peak >= 0",
        "nb_valley >= 1 -> nb_valley * min_surf_valley <= sum_surf_valley",
    ] {
        assert_eq!(verdict(formula, &signed)["verdict"], "proved", "{formula}");
    }
    assert_eq!(refutation("total mod 2 >= 0", &signed)["series"], json!([-1]));
}

#[test]
fn a_counter_example_is_short_also_if_that_is_thousands_of_values() {
    for (formula, length) in [
        ("nb_peak <= nb_steady", 3),
        ("n div nb_peak >= 0", 1),
        ("nb_peak <= 1500", 3003),
        ("nb_peak - nb_steady <= 2000", 4003),
        ("n mod 4000 != 3999", 3999),
        ("nb_peak = 700 -> sum_width_peak != 3001", 3702),
        ("max_width_peak <= 3000", 3003),
    ] {
        let record = refutation(formula, &[]);
        assert_eq!(record["series"].as_array().unwrap().len(), length, "{formula}");
        assert_eq!(record.get("holds_from"), None, "{formula}");
    }
    refutation("sum_width_peak mod 97 = 5 /\\ n mod 101 = 3 -> nb_zigzag <= 300", &[]);
    refutation("nb_peak * min_width_peak <= 5000 \\/ min_width_peak <= 40", &[]);
}

#[test]
fn a_formula_that_holds_from_some_length_says_from_which() {
    for (formula, first) in [
        ("nb_peak + nb_valley <= n - 2", 2),
        ("n >= 5000", 5000),
        ("nb_peak <= n - 40", 78),
        ("nb_peak * max_width_peak <= n * n - 30", 6),
    ] {
        assert_eq!(refutation(formula, &[])["holds_from"], first, "{formula}");
    }
}

#[test]
fn the_exit_code_and_the_list_follow_the_verdicts() {
    let (holds, fails, open) = ("nb_peak <= n", "nb_peak = 0", "nb_peak <= 100000000000");
    prove(&[holds, open]).exits(2).says("unknown  nb_peak <= 100000000").says("up to n = ");
    let list = prove(&[open, fails, holds, "--json"]).exits(1).json();
    let verdicts = Vec::from_iter(list.as_array().unwrap().iter().map(|it| it["verdict"].clone()));
    assert_eq!(verdicts, ["unknown", "refuted", "proved"]);
    assert_eq!(list[2], json!({"formula": holds, "verdict": "proved"}));
    prove(&[open, "--time-limit", "0.000001"]).exits(2).says("the time limit was reached");
}

#[test]
fn a_mistake_gets_its_place_and_nothing_is_decided() {
    let scratch = Scratch::new();
    let file = scratch.write("f.txt", "# bounds\nnb_peak <= n  # true\n\nnb_paek <= n\nn <= (1\n");
    let refused = prove(&["--file", file.to_str().unwrap()])
        .exits(2)
        .says("f.txt, line 4: unknown constraint `nb_paek`; did you mean `nb_peak`? (column 1)")
        .says("f.txt, line 5: expected `)` (column 8)");
    assert_eq!(refused.stdout, "");
    prove(&["R1 <= n"]).exits(2).says("--results");
    prove(&["sum_surf_peak <= n"]).exits(2).says("--values");
    prove(&[&"(".repeat(5000)]).exits(2).says("the limit is 100 levels");
}

#[test]
fn what_show_and_export_print_is_proved() {
    let scratch = Scratch::new();
    let shifts =
        ["--values", "0..1", "--rule", "max_width_on <= 6", "--rule", "min_width_off >= 4"];
    for (names, options) in [
        (["sum_width_decreasing_sequence", "sum_width_zigzag"], &[][..]),
        (["nb_peak", "nb_valley"], &[]),
        (["nb_on", "sum_width_on"], &shifts),
        (["max_max_peak", "sum_surf_valley"], &["--values=-1..1"]),
    ] {
        let only = names.join(",");
        let export = |format| ["export", "--only", &only, "--format", format];
        let exports = ["jsonl", "prolog", "latex"].map(export);
        for command in [&["show", names[0], names[1]][..], &exports[0], &exports[1], &exports[2]] {
            let printed = tsinv([command, options, &["--no-db"]].concat()).exits(0).stdout;
            let file = scratch.write("printed.txt", &printed);
            let proved = prove(&[&["--file", file.to_str().unwrap()], options].concat()).exits(0);
            assert!(proved.stdout.lines().count() >= 4, "{printed}\n{}", proved.stdout);
        }
    }
    prove(&["--results", "nb_peak,nb_valley", "R2 ≤ R1 + 1   facet for n ≥ 5"]).exits(0);
}

#[test]
fn a_proof_shows_its_cases_and_its_steps() {
    prove(&["nb_peak * min_width_peak <= n", "--proofs"])
        .exits(0)
        .says("cases, by the tie of min_width_peak")
        .says("if nb_peak = 0 ∧ min_width_peak = n + 1:")
        .says("sum: no factor is negative");
}
