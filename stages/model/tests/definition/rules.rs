use tsinv_model::internal::{
    Definition, DefinitionError, Ends, Given, Measure, Pattern, Range, Rule,
};

use crate::naive::{Naive, all_series, pattern};

fn pattern_of(name: &str) -> Pattern {
    match name {
        "on" => pattern("[^0]+", 0, 0),
        "off" => pattern("0+", 0, 0),
        "peak" => pattern("<(<|=)*(>|=)*>", 1, 1),
        "weekend" => pattern("@6/7:[^0].|.[^0]", 0, 0),
        "third" => pattern("@2/3:11", 0, 0),
        _ => panic!("no pattern {name}"),
    }
}

fn given(values: &str, rules: &[&str], ends: Ends) -> Result<Given, DefinitionError> {
    let find = |name: &str| {
        let (aggregator, feature, name) = Measure::read_name(name).ok_or("unknown")?;
        Ok(Definition::Measure(Measure::new(aggregator, feature, pattern_of(name))))
    };
    let rules = rules.iter().map(|text| Rule::read(text, find)).collect::<Result<_, _>>()?;
    Given::over(values.parse::<Range>().ok(), rules, ends)
}

fn ends(open_start: bool, open_end: bool, history: &[i64]) -> Ends {
    Ends { open_start, open_end, history: history.to_vec(), cyclic: false }
}

const CYCLIC: Ends = Ends { open_start: false, open_end: false, history: Vec::new(), cyclic: true };

/// The series of this `length` that the automaton allows. The watch must agree.
fn allowed(given: &Given, length: usize) -> Vec<Vec<i64>> {
    let (values, alphabet) = (given.values().unwrap(), given.alphabet(&[]).unwrap());
    let words = given.allowed(&alphabet).unwrap().unwrap();
    let mut all = all_series(values.least(), values.greatest(), length);
    for series in all.iter().step_by(all.len() / 40 + 1) {
        let accepted = words.accepts(&alphabet.word_of(series).unwrap());
        assert_eq!(given.first_breach(series).unwrap().is_none(), accepted, "{given}: {series:?}");
    }
    all.retain(|series| words.accepts(&alphabet.word_of(series).unwrap()));
    all
}

#[test]
fn schedules_are_counted_rightly() {
    let count = |rules: &[&str], ends, n| allowed(&given("0..1", rules, ends).unwrap(), n).len();
    let times = ["min_width_on >= 3", "min_width_off >= 2"];
    assert_eq!(count(&times, Ends::default(), 8), 14);
    assert_eq!(count(&times, ends(true, true, &[]), 8), 49);
    assert_eq!(count(&times, CYCLIC, 8), 34);
    let longer = ["min_width_on >= 4", "min_width_off >= 2"];
    assert_eq!(count(&longer, ends(false, true, &[1, 1]), 8), 17);
    assert_eq!(count(&longer, ends(false, true, &[0, 1, 0, 0, 0]), 6), 10);
    assert_eq!(count(&["sum_width_on <= 5 per 7"], Ends::default(), 10), 893);
    let roster =
        ["min_width_on >= 2", "max_width_on <= 5", "min_width_off >= 2", "nb_weekend <= 1"];
    assert_eq!(count(&roster, ends(true, true, &[]), 14), 569);
}

#[test]
fn a_history_is_cut_to_what_can_begin_a_series() {
    let past = |history: &[i64]| {
        let given = given("0..1", &["min_width_on >= 4"], ends(false, false, history)).unwrap();
        given.past().map(|past| (past.kept.to_vec(), past.broke_a_rule)).unwrap()
    };
    assert_eq!(past(&[0, 1, 1]), (vec![0, 1, 1], false));
    assert_eq!(past(&[1, 0, 0]), (vec![0, 0], false));
    assert_eq!(past(&[0, 1, 0, 1]), (vec![0, 1], true));
}

type Allows<'a> = &'a dyn Fn(&[i64]) -> bool;
type Test = Box<dyn Fn(&[i64]) -> bool>;

/// Some rules, each with what it says of a series with closed ends.
fn ongoing_rules() -> Vec<(&'static str, Test)> {
    let widths = |name, fits: fn(usize) -> bool| -> Test {
        let naive = Naive::new(&pattern_of(name));
        Box::new(move |series| naive.cores(series).iter().all(|core| fits(core.len())))
    };
    let ones = |window: &[i64]| window.iter().sum::<i64>();
    let rises =
        |window: &[i64]| window[0] + window.windows(2).filter(|p| p[0] < p[1]).count() as i64;
    vec![
        ("min_width_on >= 2", widths("on", |width| width >= 2)),
        ("max_width_off <= 2", widths("off", |width| width <= 2)),
        ("max_width_peak <= 2", widths("peak", |width| width <= 2)),
        ("sum_width_on <= 2 per 3", Box::new(move |s| s.windows(3).all(|w| ones(w) <= 2))),
        ("sum_surf_on >= 1 per 2", Box::new(move |s| s.windows(2).all(|w| ones(w) >= 1))),
        ("nb_on <= 1 per 3", Box::new(move |s| s.windows(3).all(|w| rises(w) <= 1))),
    ]
}

#[test]
fn each_kind_of_end_allows_what_its_definition_says() {
    let margins: Vec<Vec<i64>> = (0..=2).flat_map(|n| all_series(0, 1, n)).collect();
    let rules = ongoing_rules();
    for (first, second) in (0..rules.len()).flat_map(|i| (i..rules.len()).map(move |j| (i, j))) {
        let obeys = |series: &[i64]| rules[first].1(series) && rules[second].1(series);
        let fits = |series: &[i64], before: &[Vec<i64>], after: &[Vec<i64>]| {
            before.iter().any(|b| after.iter().any(|a| obeys(&[b, series, a].concat())))
        };
        let (none, any, history) = (&margins[..1], &margins[..], &[vec![1]]);
        let cases: [(Ends, Allows); 6] = [
            (Ends::default(), &|series| obeys(series)),
            (ends(true, false, &[]), &|series| fits(series, any, none)),
            (ends(false, true, &[]), &|series| fits(series, none, any)),
            (ends(true, true, &[]), &|series| fits(series, any, any)),
            (ends(false, true, &[1]), &|series| fits(series, history, any)),
            (CYCLIC, &|series| fits(&series.repeat(2 + 3 / series.len()), any, any)),
        ];
        for (ends, is_allowed) in cases {
            let texts = [rules[first].0, rules[second].0, "sum_width_on <= 3"];
            let given = given("0..1", &texts, ends).unwrap();
            for length in [1, 2, 5] {
                let mut expected = all_series(0, 1, length);
                expected.retain(|series| series.iter().sum::<i64>() <= 3 && is_allowed(series));
                assert_eq!(allowed(&given, length), expected, "{given}");
            }
        }
    }
}

#[test]
fn fixed_places_go_on_counting_round_a_cycle() {
    let (naive, given) =
        (Naive::new(&pattern_of("third")), given("0..1", &["nb_third = 0"], CYCLIC));
    for length in 1..=6 {
        let mut expected = all_series(0, 1, length);
        expected.retain(|series| naive.cores(&series.repeat(6)).is_empty());
        assert_eq!(allowed(given.as_ref().unwrap(), length), expected);
    }
}

#[test]
fn what_cannot_be_meant_or_built_is_refused_with_its_cause() {
    let closed = Ends::default;
    for (values, rule, ends, cause) in [
        ("0..1", "step <= 1", Ends { open_end: true, ..CYCLIC }, "does not go with `open`"),
        ("0..1", "step <= 1", Ends { history: vec![0], ..CYCLIC }, "does not go with `history`"),
        ("0..1", "step <= 1", ends(true, false, &[1]), "only the end can be open"),
        ("0..1", "step <= 1", ends(false, false, &[1, 2]), "value 2 of the history, 2, is not"),
        ("", "nb_peak = 0", CYCLIC, "a cycle: it reads the values"),
        ("0..1", "max_max_on <= 1", closed(), "a rule is"),
        ("0..1", "nb_on <= 1 per 0", closed(), "the window is 0; the limit is 1"),
        ("0..1", "nb_weekend <= 1 per 14", closed(), "cannot count a pattern at fixed places"),
        ("-1..1", "sum_surf_on <= 1", closed(), "can fall as well as rise"),
        ("0..1", "sum_width_on <= 20 per 40", closed(), "per 40`: it is too large"),
    ] {
        let build = |given: Given| given.allowed(&given.alphabet(&[])?).map(drop);
        let error = given(values, &[rule], ends).and_then(build).unwrap_err().to_string();
        assert!(error.contains(cause), "{rule}: {error}");
    }
}
