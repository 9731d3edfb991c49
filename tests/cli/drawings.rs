//! `points` and `automaton`.

use serde_json::json;

use crate::support::tsinv;

#[test]
fn points_follow_the_order_of_the_names() {
    let points = |a, b| tsinv(["points", a, b, "--length", "4", "--json"]).exits(0).json();
    let (count, width) = ("nb_steady_sequence", "sum_width_steady_sequence");
    let expected = json!({
        "feasible": [[0, 0], [1, 2], [1, 3], [1, 4], [2, 4]],
        "holes": [],
        "hull": [[0, 0], [2, 4], [1, 4]],
    });
    assert_eq!(points(count, width), expected);
    assert_eq!(points(width, count)["feasible"], json!([[0, 0], [2, 1], [3, 1], [4, 1], [4, 2]]));
}

#[test]
fn points_are_drawn_and_a_large_plot_fits_a_screen() {
    let draw = |length| {
        tsinv([
            "points",
            "nb_decreasing_terrace",
            "sum_width_increasing_terrace",
            "--length",
            length,
        ])
    };
    draw("12")
        .exits(0)
        .says(" 1 │  ○  ○  ○  ○  ○  ·\n 0 │  ◆  ■  ■  ■  ■  ◆\n")
        .says("27 feasible points, 9 holes");
    let large = draw("1000").exits(0).says("a character stands for 8 × 25 points").stdout;
    assert!(large.lines().count() <= 50 && large.lines().all(|line| line.chars().count() <= 100));
    draw("1001").exits(2).says("--length is 1001; the limits are 1 and 1000");
    tsinv(["points", "nb_peek", "nb_valley", "--length", "5"])
        .exits(2)
        .says("nb_peek")
        .says("nb_peak");
}

#[test]
fn each_kind_of_automaton_is_written_as_dot() {
    let draw = |name, kind| {
        tsinv(["automaton", name, "--kind", kind]).exits(0).says("digraph automaton {")
    };
    draw("sum_width_peak", "seed").says(r#"1 -> 1 [label="<, =\nmaybe_b"];"#);
    draw("sum_width_peak", "register").says(r#"1 -> 2 [label=">\nD ← 0\nR ← R + D + 1"];"#);
    draw("nb_peak", "loss").says(r#"1 -> 2 [label=">\nregret 0\nC ← 0\nD ← 0\nR ← R + D"];"#);
    draw("nb_peak", "gap").says("0-gap automaton of nb_peak");
    tsinv(["automaton", "nb_peak", "--kind", "seed", "--gap", "1"])
        .exits(2)
        .says("--gap goes with --kind gap");
    let overlapping =
        ["automaton", "sum_width_three_rises", "--kind", "seed", "--config", "configs/shapes.toml"];
    tsinv(overlapping).exits(2).says("has no seed transducer");
}

#[test]
fn a_users_names_stay_text_in_dot() {
    let folder = tempfile::tempdir().unwrap();
    let config = folder.path().join("own.toml");
    let automaton = r#"
        [[automaton]]
        name = "own"
        alphabet = ['a"]; x', 'b\N']
        states = ["&lt;s"]
        registers = { R = 0 }
        transitions = [{ from = "&lt;s", on = ['a"]; x', 'b\N'], to = "&lt;s" }]"#;
    std::fs::write(&config, automaton).unwrap();
    tsinv(["automaton", "own", "--kind", "register", "--config", config.to_str().unwrap()])
        .exits(0)
        .says(r#"0 -> 0 [label="a\"]; x, b\\N"];"#)
        .says(r#"label="&amp;lt;s""#);
}
