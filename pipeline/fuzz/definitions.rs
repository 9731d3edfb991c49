//! Expressions, rules and configurations. What is accepted must mean what the definitions say.

use tsinv_model::internal::{
    Constraint, Datum, Definition, Feature, Given, Pattern, Rule, Scanner, Values,
};

use super::{Case, Fuzzer, Outcome};
use crate::config::pattern::{built_in, off_and_on};
use crate::config::{Config, GivenArgs};

/// Short random series with these `values`, which are the same each time.
pub fn some_series(values: Values) -> Vec<Vec<i64>> {
    let mut random = fastrand::Rng::with_seed(1);
    let range = values.least()..=values.greatest();
    (0..40).map(|n| (0..=n % 13).map(|_| random.i64(range.clone())).collect()).collect()
}

/// Asserts that the automaton of `constraint` gives each series its result, if that is allowed.
fn check_automaton(constraint: &Constraint) {
    let values = constraint.given().values().unwrap_or(Values::new(0, 2).unwrap());
    for series in some_series(values) {
        let Some(word) = constraint.signature().word_of(&series) else { continue };
        let found = constraint.automaton().evaluate(&word).map(|point| point[1]);
        let is_allowed = constraint.given().breach(&series).is_none();
        assert_eq!(found, constraint.result_of(&series).filter(|_| is_allowed), "on {series:?}");
    }
}

fn check_expression(regex: String, values: Option<Values>) -> Outcome {
    let pattern = Pattern { regex, before: 0, after: 1 };
    let given = Given::new(values, Vec::new())?;
    let constraint = Constraint::under("w", Definition::Pattern(Feature::Width, pattern), &given)?;
    check_automaton(&constraint);
    let (_, matcher) = constraint.matcher().unwrap();
    for series in some_series(values.unwrap_or(Values::new(0, 2)?)) {
        let mut scanner = Scanner::new(matcher);
        Datum::all(&series).for_each(|datum| scanner.read(datum));
        assert_eq!(Some(scanner.finish().sum), constraint.result_of(&series), "on {series:?}");
    }
    Ok("s".repeat(constraint.automaton().states().len().ilog2() as usize))
}

const OPERATORS: [&[u8]; 15] = [
    b"(",
    b")",
    b"|",
    b"*",
    b"+",
    b"?",
    b"[",
    b"]",
    b"^",
    b".",
    b" ",
    b"{2}",
    b"{1,3}",
    b"{0,}",
    b"\xce\xb5",
];

#[test]
fn fuzz_expressions_of_comparisons() {
    let corpus = built_in().iter().map(|named| Case::new(0, &*named.pattern.regex));
    let corpus =
        corpus.chain(["<[<=>]<|=>=?", "<><(=|ε)"].map(|text| Case::new(0, text))).collect();
    let dictionary = [&OPERATORS[..], &[b"<", b"=", b">", b"(<|=)*", b"[^=]"]].concat();
    Fuzzer { corpus, dictionary: &dictionary, rounds: 200 }
        .run(|case| check_expression(case.text(), None));
}

#[test]
fn fuzz_expressions_of_values() {
    let ranges = ["0..1", "0..4", "-2..12"].map(|text| text.parse::<Values>().unwrap());
    let corpus =
        [(0, "10+1"), (0, "0.*1|11?"), (1, "[1-4]+0"), (1, "[^0]2(3|4)*"), (2, "[-2..3][10..12]+")];
    let corpus = corpus.map(|(range, text)| Case::new(range, text)).into();
    let dictionary =
        [&OPERATORS[..], &[b"0", b"1", b"9", b"-", b"..", b",", b"[^1]", b"<"]].concat();
    Fuzzer { corpus, dictionary: &dictionary, rounds: 200 }
        .run(|case| check_expression(case.text(), Some(ranges[case.setting])));
}

#[test]
fn fuzz_rules() {
    let values = Values::new(0, 2).unwrap();
    let patterns = [built_in(), &off_and_on(values)].concat();
    let find = |name: &str| match patterns.iter().find(|named| named.name == name) {
        Some(named) => Ok(named.pattern.clone()),
        None => Err("unknown pattern".to_string()),
    };
    let corpus = [
        "min_width_on >= 3",
        "max_width_peak<=4",
        "nb_zigzag = 0",
        " step ≤ 1",
        "min_width_off ≥ 2",
    ];
    let dictionary: [&[u8]; 12] = [
        b"<=",
        b">=",
        b"=",
        b" ",
        b"_",
        b"nb_",
        b"max_width_",
        b"step",
        b"on",
        b"\xe2\x89\xa4",
        b"\xc2\xa0",
        b"-",
    ];
    let corpus = corpus.map(|text| Case::new(0, text)).into();
    Fuzzer { corpus, dictionary: &dictionary, rounds: 500 }.run(|case| {
        let rule = Rule::parse(&case.text(), find)?;
        assert_eq!(Rule::parse(&rule.to_string(), find).as_ref(), Ok(&rule));
        let (word, given) = (rule.to_string(), Given::new(Some(values), vec![rule])?);
        let on = Definition::Pattern(Feature::Count, values.on());
        check_automaton(&Constraint::under("nb_on", on, &given)?);
        Ok(word)
    });
}

/// This reaches the parser of a register's update, such as `R + D + 1`.
#[test]
fn fuzz_configurations() {
    const COUNTER: &str = r#"values = [0, 2]
rules = ["step <= 1"]
constraints = ["climb"]
[[automaton]]
name = "climb"
alphabet = ["<", "=", ">"]
arity = 2
states = ["s"]
registers = { D = 1, R = 0 }
result = "R"
transitions = [
{ from = "s", on = "<", to = "s", update = { D = "D + 1" } },
{ from = "s", on = ">", to = "s", update = { D = 0, R = "R + D + 2" } },
]"#;
    let corpus = [
        COUNTER,
        include_str!("../../configs/nb_group.toml"),
        include_str!("../../configs/paper.toml"),
    ];
    let dictionary: [&[u8]; 12] =
        [b" + ", b"R", b"D", b"2*", b"-", b"\"", b",", b"\n", b"[]", b" + R", b" + 1", b"\xc3\xa9"];
    let corpus = corpus.map(|text| Case::new(0, text)).into();
    Fuzzer { corpus, dictionary: &dictionary, rounds: 200 }.run(|case| {
        let config = Config::parse("fuzz.toml", &case.text(), &GivenArgs::default())?;
        for named in config.selected.iter().take(3) {
            check_automaton(&config.constraint(&named.name)?);
        }
        Ok(config.given.to_string())
    });
}
