//! What configurations mean, what is refused and where, and that no text makes the reader panic.

use anyhow::Result;
use tsinv::internal::config::{Config, GivenArgs};
use tsinv_model::internal::{Definition, Feature, Measure};

const SAMPLE: &str = r#"constraints = ["nb_*", "longest", "sum_width_ridge"]
lengths = [5, 9]
mining = { atoms = 2 }

[[pattern]]
name = "ridge"
regex = "<<=*>"
before = 1
after = 1

[[automaton]]
name = "longest"
alphabet = ["out", "in"]
arity = 1
states = ["outside", "inside"]
accepting = ["outside"]
registers = { A = 1, D = 0 }
result = "A"
transitions = [
  { from = "outside", on = "out", to = "outside" },
  { from = "outside", on = "in", to = "inside", update = { D = 1 } },
  { from = "inside", on = ["in"], to = "inside", update = { D = "1 + D" } },
  { from = "inside", on = "out", to = "outside", update = { A = "A + 1*D + 2", D = 0 } },
]
"#;

fn parse(text: &str) -> Result<Config> {
    Config::parse("my.toml", text, &GivenArgs::default())
}

fn automaton(config: &Config, name: &str) -> tsinv_model::internal::RegisterAutomaton {
    match &config.named(name).unwrap().definition {
        Definition::Automaton(automaton) => automaton.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn an_empty_file_is_the_default_and_every_built_in_definition_is_accepted() {
    let (empty, default) = (parse("").unwrap(), Config::load(None, &GivenArgs::default()).unwrap());
    assert_eq!((empty.settings, empty.arity), (default.settings, default.arity));
    assert_eq!((&empty.selected, default.selected.len()), (&default.selected, 44));
    default.selected.iter().for_each(|named| drop(named.under(&default.given).unwrap()));
}

#[test]
fn a_file_adds_selects_and_sets() {
    let config = parse(SAMPLE).unwrap();
    assert_eq!(config.selected.len(), 25);
    assert!(config.selected.is_sorted_by_key(|named| &named.name));
    assert_eq!((config.settings.lengths, config.settings.mining.atoms), ([5, 9], 2));
    let automaton = automaton(&config, "longest");
    assert_eq!(automaton.signature.alphabet, ["in", "out"]);
    assert_eq!(automaton.run(&[0, 0, 0, 1, 1, 0, 1]), Some(vec![0, 1 + (3 + 2) + (1 + 2)]));
    assert_eq!(automaton.run(&[1, 0]), None);
}

#[test]
fn transitions_may_be_tables_and_the_comparisons_may_come_in_any_order() {
    let text = r#"
        [[automaton]]
        name = "rises"
        alphabet = [">", "<", "="]
        states = [0]
        registers.R = 0
        [[automaton.transitions]]
        from = 0
        on = ["=", ">"]
        to = 0
        [[automaton.transitions]]
        from = 0
        on = "<"
        to = 0
        update.R = "R+1"
    "#;
    let automaton = automaton(&parse(text).unwrap(), "rises");
    assert!(automaton.signature.is_comparisons());
    assert_eq!(
        automaton.run(&tsinv_model::internal::signature_of(&[1, 2, 3, 3, 0])),
        Some(vec![2])
    );
}

#[test]
fn each_mistake_is_named_with_its_line() {
    for (right, wrong, line, reason) in [
        ("lengths =", "lenghts =", 2, "unknown key `lenghts`; did you mean `lengths`?"),
        ("[5, 9]", "[5, 129]", 2, "the value 129; the limits are 1 and 128"),
        ("[5, 9]", "[9, 5]", 2, "starts at 9, after its end at 5"),
        ("[5, 9]", "[5, 7, 9]", 2, "the first and the last length"),
        ("[5, 9]", "[-5, 9]", 2, "not negative"),
        ("lengths = [5, 9]", "arity = 5", 2, "the value 5; the limits are 1 and 4"),
        ("lengths = [5, 9]", "method = \"best\"", 2, "unknown value `best`"),
        ("atoms = 2", "atoms = 9", 3, "`mining.atoms` has the value 9"),
        ("atoms = 2", "atom = 2", 3, "unknown key `atom`"),
        ("\"nb_*\"", "\"nb_paek\"", 1, "did you mean `nb_peak`?"),
        ("\"nb_*\"", "\"most_*\"", 1, "unknown constraint `most_*`"),
        ("[[pattern]]", "[pattern]", 5, "double brackets"),
        ("\"ridge\"", "“ridge”", 6, "curly quotes"),
        ("\"ridge\"", "\"peak\"", 6, "`nb_peak` is built in"),
        ("\"ridge\"", "\"my ridge\"", 6, "ASCII letters, digits and underscores"),
        ("\"ridge\"", "\"\"", 6, "ASCII letters, digits and underscores"),
        ("regex = \"<<=*>\"\n", "", 5, "missing key `regex`"),
        ("<<=*>", "<<x*>", 7, "\n    <<x*>\n      ^"),
        ("<<=*>", "=*", 7, "matches the empty word"),
        ("before = 1", "before = 4", 7, "negative width -1"),
        ("after = 1", "after = 1\narity = 3", 10, "`arity` belongs above the first table"),
        ("name = \"longest\"", "name = \"nb_ridge\"", 12, "`nb_ridge` is defined twice"),
        ("[\"out\", \"in\"]", "[\"out\", \"in\", \"out\"]", 13, "the letter `out` is listed twice"),
        ("arity = 1", "arity = 3", 12, "the limits are 1 and 2"),
        (
            "= [\"outside\"]",
            "= [\"outsde\"]",
            16,
            "unknown state `outsde`; did you mean `outside`?",
        ),
        ("= [\"outside\"]", "= []", 12, "it accepts no series"),
        ("result = \"A\"\n", "", 17, "`result` must name the main one"),
        ("result = \"A\"", "result = \"R\"", 18, "unknown register `R`"),
        ("on = \"in\", to = \"inside\"", "on = \"in\", to = \"x\"", 21, "unknown state `x`"),
        ("on = \"in\"", "on = \"<\"", 21, "unknown letter `<`"),
        ("on = \"in\"", "on = []", 21, "`on` names no letter"),
        ("on = \"in\"", "on = \"out\"", 21, "repeats the state and letter"),
        ("{ D = 1 }", "{ E = 1 }", 21, "unknown register `E`"),
        ("{ D = 1 }", "{ D = 1.5 }", 21, "must be an integer or a sum"),
        ("1 + D", "1 + E", 22, "unknown register `E`"),
        ("1 + D", "max(D, 1)", 22, "must be an integer or a sum"),
        ("1 + D", "2*D", 22, "from `inside` to `inside` on `in` breaks the incremental"),
        ("1 + D", "D - 1", 22, "gets the constant -1"),
        (", D = 0 } }", " } }", 23, "`D` is added to `A` and not reset"),
    ] {
        assert!(SAMPLE.contains(right), "{right}");
        let error = parse(&SAMPLE.replacen(right, wrong, 1)).expect_err(wrong).to_string();
        assert!(error.starts_with(&format!("my.toml, line {line}: ")), "{wrong}: {error}");
        assert!(error.contains(reason), "{wrong}: {error}");
    }
}

#[test]
fn any_damaged_text_is_read_or_refused_with_a_line() {
    let pieces = [
        "\"",
        "[",
        "]",
        "{",
        "}",
        "\n",
        "=",
        ",",
        "-",
        "*",
        "+",
        "é",
        "ε",
        "\0",
        "D",
        "0",
        "9",
        "{9}",
        "9223372036854775807",
    ];
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..4_000 {
        let mut text: Vec<char> = SAMPLE.chars().collect();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..text.len() - 3);
            let piece = random.choice(pieces).filter(|_| random.bool()).unwrap_or("");
            text.splice(at..at + random.usize(..3), piece.chars());
        }
        match parse(&String::from_iter(text)) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.to_string().starts_with("my.toml, line "), "{error}"),
        }
    }
    assert!((200..3_800).contains(&accepted), "{accepted}");
}

fn selected(text: &str, features: &[&str]) -> Vec<String> {
    let features = features.iter().map(|name| name.parse().unwrap()).collect();
    let config = Config::parse("my.toml", text, &GivenArgs { features, ..GivenArgs::default() });
    config.unwrap().selected.into_iter().map(|named| named.name).collect()
}

#[test]
fn the_full_catalogue_has_the_published_number_of_each_feature() {
    let full = selected(include_str!("../../configs/full.toml"), &[]);
    let kinds = Vec::from_iter(full.iter().map(|name| Measure::read_name(name).unwrap().1));
    let counts = Feature::ALL.map(|wanted| kinds.iter().filter(|&&kind| kind == wanted).count());
    assert_eq!(counts, [22, 51, 66, 36, 36, 24, 18]);
    assert_eq!(selected(include_str!("../../configs/widths.toml"), &[]).len(), 44 + 34);
    assert_eq!(selected("", &["all"]).len(), 253 + 5);
}

#[test]
fn features_widen_the_star_and_the_option_replaces_the_key() {
    let peaks = "features = ['surf']\nconstraints = ['*_peak']";
    let surfs = ["max_surf_peak", "min_surf_peak", "nb_peak", "sum_surf_peak", "sum_width_peak"];
    assert_eq!(selected(peaks, &[]), surfs);
    assert_eq!(
        selected(peaks, &["min_max", "min_min"]),
        ["min_max_peak", "nb_peak", "sum_width_peak"]
    );
    let own = "constraints = ['*_p']\n[[pattern]]\nname = 'p'\nregex = '<>'\n";
    assert_eq!(selected(own, &["all"]).len(), 19);
    let keeps_no_value = format!("{own}before = 3");
    assert_eq!(selected(&keeps_no_value, &["all"]), ["nb_p", "sum_width_p"]);
}

#[test]
fn any_name_in_full_is_known_and_a_users_own_comes_first() {
    let names = ["highest", "min_range_gorge", "sum_one_peak", "total"];
    assert_eq!(selected(&format!("constraints = {names:?}"), &[]), names);
    assert_eq!(selected("constraints = ['max_max_*']", &[]).len(), 22);
    for name in ["total", "max_max_peak"] {
        let text = SAMPLE.replace("longest", name);
        assert_eq!(automaton(&parse(&text).unwrap(), name).states.len(), 2);
    }
}

#[test]
fn a_mistake_in_features_places_or_ends_is_named() {
    for (text, reason) in [
        (
            "\nfeatures = ['max_widht']",
            "line 2: unknown feature `max_widht`; did you mean `max_width`?",
        ),
        ("features = [1]", "line 1: `features` takes names"),
        ("except = ['nb_paek']", "line 1: unknown constraint `nb_paek`"),
        ("except = ['*']", "line 1: `except` leaves no constraint"),
        ("[[pattern]]\nname = 'p'\nregex = '<'\nat = 0", "line 4: the pattern `p`: `at` is 0"),
        ("open = 'left'", "line 1: unknown value `left`"),
        ("values = [0, 1]\ncyclic = true\nopen = 'end'", "`cyclic` does not go with `open`"),
        ("values = [0, 1]\nhistory = [1, 2]", "value 2 of the history, 2, is not among"),
    ] {
        let error = parse(text).expect_err(text).to_string();
        assert!(error.contains(reason), "{text}: {error}");
    }
}
