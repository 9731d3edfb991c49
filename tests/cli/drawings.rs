//! `points` and `automaton`.

use serde_json::{Value, json};

use crate::support::{default_db, tsinv, tsinv_on};

#[test]
fn points_follow_the_order_of_the_names() {
    let points = |a, b| tsinv(["points", a, b, "--length", "4", "--json"]).exits(0).json();
    let (count, width) = ("nb_steady_sequence", "sum_width_steady_sequence");
    let expected = json!({
        "feasible": [[0, 0], [1, 2], [1, 3], [1, 4], [2, 4]],
        "holes": [],
        "hull": [[0, 0], [2, 4], [1, 4]],
    });
    let found = points(count, width);
    for key in ["feasible", "holes", "hull"] {
        assert_eq!(found[key], expected[key], "{key}");
    }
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
fn a_figure_for_print_has_each_point_and_hole_and_the_names() {
    let names = ["nb_decreasing_terrace", "sum_width_increasing_terrace"];
    let draw = |length, format| {
        tsinv(["points", names[0], names[1], "--length", length, "--format", format])
    };
    // The legend has one more of each.
    let svg = draw("12", "svg").exits(0).says(names[0]).says(names[1]).says("<polygon").stdout;
    let circles = || svg.lines().filter(|line| line.starts_with("<circle"));
    let rings = circles().filter(|line| line.contains("stroke")).count();
    assert_eq!([circles().count() - rings, rings], [27 + 1, 9 + 1]);
    let tikz = draw("12", "tikz").exits(0).says(r"{nb\_decreasing\_terrace}").stdout;
    assert_eq!(tikz.matches(" circle[").count(), 27 + 9 + 2);

    let crowded = draw("300", "tikz").exits(0).says(" rectangle ").stdout;
    assert!(!crowded.contains("circle") && crowded.lines().count() < 1_000);
    tsinv(
        ["points", "nb_on", "nb_peak", "--length", "6", "--format", "svg", "--values", "0..2"]
            .into_iter()
            .chain(["--rule", "step <= 1"]),
    )
    .exits(0)
    .says("Assumed: values 0..2, step &lt;= 1.");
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

const RUNNING_EXAMPLE: [&str; 3] =
    ["automaton", "sum_width_zigzag", "sum_width_decreasing_sequence"];

#[test]
fn a_true_invariant_has_an_intersection_with_no_accepting_state() {
    let draw =
        |function| tsinv([&RUNNING_EXAMPLE[..], &["--function", function]].concat()).exits(0);
    let drawing = draw("R1 = n -> R2 mod 2 = 0")
        .says("R1 = sum_width_decreasing_sequence, R2 = sum_width_zigzag")
        .says("no series is accepted, so R1 = n  ⇒  R2 even holds for every n")
        .says("assumes unbounded values")
        .stdout;
    assert!(drawing.matches("shape=circle").count() > 3 && !drawing.contains("doublecircle"));

    let export = tsinv_on(default_db(), ["export", "--format", "jsonl"]).exits(0).stdout;
    let mut records = export.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let is_it = |record: &Value| {
        record["formula"] == "R1 = n -> R2 mod 2 = 0"
            && record["constraints"] == json!(["sum_width_decreasing_sequence", "sum_width_zigzag"])
    };
    let record = records.find(is_it).unwrap();
    for spelling in
        ["R1 = n  ⇒  R2 even", "R1 = n ∧ sum_width_zigzag odd", record["id"].as_str().unwrap()]
    {
        assert_eq!(draw(spelling).stdout, drawing, "{spelling}");
    }
}

#[test]
fn a_false_one_shows_a_series_and_from_where_it_holds() {
    let draw = |function| tsinv(["automaton", "nb_peak", "nb_valley", "--function", function]);
    draw("R1 >= 1 -> R2 >= 1")
        .exits(0)
        .says("doublecircle")
        .says("the series 0 1 0 is accepted, and infinitely many others");
    draw("R1 + R2 <= n - 2").exits(0).says("but R1 + R2 ≤ n − 2 holds for n ≥ 2");
    draw("R1 != 3*R2 + n - 9*R3")
        .exits(2)
        .says("expected a number or one of n, R1, R2 (column 20)");
    draw("4*R1 != n").exits(2).says("no counter decides `4*R1 = n`");
    draw("0123456789abcdef").exits(2).says("has the id 0123456789abcdef");
    tsinv(["automaton", "nb_peak", "nb_valley"]).exits(2).says("only with --function");
}

#[test]
fn drawings_say_what_they_assume_and_keep_to_it() {
    let given = ["--values", "0..1", "--rule", "min_width_on >= 3"];
    let draw = |arguments: &[&str]| tsinv([&["automaton"], arguments, &given].concat());
    let assumes = "assumes values 0..1, min_width_on >= 3";
    draw(&["nb_on"]).exits(0).says("exact automaton of nb_on").says(assumes);
    draw(&["nb_peak", "--kind", "gap"]).exits(0).says(assumes);
    draw(&["nb_peak", "--kind", "seed"]).exits(0).says("it does not enforce values 0..1");
    draw(&["nb_peak", "--kind", "loss"]).exits(2).says("loss automata are derived without them");
    draw(&["nb_on", "--kind", "seed"]).exits(2).says("its pattern reads values");
    draw(&["sum_width_on", "--function", "R1 != 2"]).exits(0).says("no series is accepted");
    draw(&["sum_width_on", "--function", "R1 != 4"])
        .exits(0)
        .says("the series 1 1 1 1 is accepted");
}
