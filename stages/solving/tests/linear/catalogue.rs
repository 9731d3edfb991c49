//! Models of any measure, and of rules with any ends, have the solutions that the definitions give.

use fastrand::Rng;
use tsinv_model::internal::{
    Definition, Ends, Function, Given, Measure, Pattern, Places, Range, Rule,
};
use tsinv_solving::internal::linear::{Counts, Edge, Request};
use tsinv_solving::linear::LinearModel;

use crate::search::solutions;

/// Expressions with `before` and `after`. The matches of several overlap.
const OF_COMPARISONS: [(&str, u32, u32); 7] = [
    ("<(<|=)*(>|=)*>", 1, 1),
    (">", 0, 0),
    ("=+", 0, 0),
    ("<(<|=)*<|<", 0, 0),
    ("<[<=>]<|=>=?", 0, 1),
    ("[<=>][<=>]", 0, 0),
    ("(<>)+", 2, 0),
];
const OF_VALUES: [(&str, u32, u32); 5] =
    [("[^0]+", 0, 0), ("10+1", 1, 1), ("1..", 0, 0), ("(11)+", 0, 0), ("1[01]*0|2", 0, 0)];
/// A cycle is written out this often on each side, to see the matches of its middle.
const ROUNDS: usize = 12;

fn random_pattern(rng: &mut Rng, may_read_values: bool) -> Pattern {
    let all: &[_] = if may_read_values && rng.bool() { &OF_VALUES } else { &OF_COMPARISONS };
    let &(regex, before, after) = rng.choice(all).unwrap();
    Pattern { regex: regex.into(), before, after }
}

fn random_measure(rng: &mut Rng, may_read_values: bool) -> Definition {
    let (aggregator, feature) = rng.choice(Vec::from_iter(Measure::kinds())).unwrap();
    Definition::Measure(match rng.u8(..10) {
        0 => rng.choice(Measure::WHOLE).unwrap().1,
        _ => Measure::new(aggregator, feature, random_pattern(rng, may_read_values)),
    })
}

fn all_series(values: std::ops::RangeInclusive<i64>, length: usize) -> Vec<Vec<i64>> {
    let longer = |start: Vec<i64>| values.clone().map(move |value| [&start, &[value][..]].concat());
    (0..length).fold(vec![Vec::new()], |all, _| all.into_iter().flat_map(longer).collect())
}

#[test]
fn a_model_pins_the_result_of_every_measure() {
    let mut rng = Rng::with_seed(22);
    for _ in 0..120 {
        let (least, greatest) = rng.choice([(0, 2), (-1, 2), (-3, 20), (-900, 40_000)]).unwrap();
        let range = Range::new(least, greatest).unwrap();
        let given = Given::over(Some(range), Vec::new(), Ends::default()).unwrap();
        let mut measure = |_| ("r", random_measure(&mut rng, given.values().is_some()));
        let constraints: Vec<_> = (0..2).map(&mut measure).collect();
        let first = rng.i64(least.max(-2)..=0);
        let (bounds, length) = (first..=first + 2, rng.choice([1, 2, 3, 4, 4]).unwrap());

        let function =
            |named: &(_, Definition)| Function::new(named.1.clone(), Some(range)).unwrap();
        let functions: Vec<Function> = constraints.iter().map(function).collect();
        let with_results = |series: Vec<i64>| {
            let results = functions.iter().map(|f| f.result_of(&series).unwrap()).collect();
            (series, results)
        };
        let expected: Vec<_> =
            all_series(bounds.clone(), length).into_iter().map(with_results).collect();
        let (constraints, counts) = (&constraints[..], Counts::Auto);
        let request =
            Request { constraints, edges: &[], given: &given, range: bounds, length, counts };
        let found = solutions(&LinearModel::of(&request).unwrap());
        assert_eq!(found, expected, "{constraints:?} on {range}");
    }
}

fn random_rule(rng: &mut Rng) -> Rule {
    let (small, width) = (rng.u8(1..=3), rng.u8(1..=4));
    let text = match rng.u8(..9) {
        0 => format!("min_width_p >= {small}"),
        1 => format!("max_width_p <= {small}"),
        2 => "nb_p = 0".into(),
        3 => "nb_pair = 0".into(),
        4 => "step <= 1".into(),
        5 => format!("nb_p <= {small}"),
        6 => format!("sum_width_p >= {small}"),
        7 => format!("total <= {} per {width}", small + 1),
        _ => format!("sum_width_p <= {small} per {width}"),
    };
    let mut pattern = random_pattern(rng, true);
    if text.contains("pair") {
        pattern = Pattern { regex: "21|10".into(), before: 0, after: 0 };
    } else if !text.contains("per") && rng.u8(..4) == 0 {
        pattern = pattern.at(Places::new(2, Some(2)).unwrap());
    }
    let definition = |name: &str| {
        Ok(Definition::Measure(match Measure::read_name(name) {
            Some((aggregator, feature, _)) => Measure::new(aggregator, feature, pattern.clone()),
            None => Measure::WHOLE[0].1.clone(),
        }))
    };
    Rule::read(&text, definition).unwrap()
}

fn random_ends(rng: &mut Rng) -> Ends {
    let history = (0..rng.u8(1..=4)).map(|_| rng.i64(0..=2)).collect();
    match rng.u8(..3) {
        0 => Ends { open_start: rng.bool(), open_end: rng.bool(), ..Ends::default() },
        1 => Ends { history, open_end: rng.bool(), ..Ends::default() },
        _ => Ends { cyclic: true, ..Ends::default() },
    }
}

/// For each value of `series`, whether a match of `pattern` keeps it first; then whether one does last.
fn edges(pattern: &Pattern, given: &Given, series: &[i64]) -> Vec<i64> {
    let round = series.repeat(if given.ends().cyclic { ROUNDS } else { 0 });
    let before = [&given.ends().history[..], &round].concat();
    let matches =
        pattern.matcher_on(given.range()).unwrap().matches(&[&before, series, &round].concat());
    let firsts = Vec::from_iter(matches.iter().map(|m| m.places.start + pattern.before as usize));
    let lasts =
        firsts.iter().zip(&matches).map(|(first, m)| first + m.width as usize - 1).collect();
    let places = before.len()..before.len() + series.len();
    let marks = |edges: Vec<usize>| places.clone().map(move |place| edges.contains(&place).into());
    marks(firsts).chain(marks(lasts)).collect()
}

#[test]
fn a_model_has_the_series_that_its_rules_and_ends_allow_with_their_edges() {
    let (mut rng, mut with_solutions) = (Rng::with_seed(25), 0);
    for _ in 0..120 {
        let range = Range::new(0, rng.choice([2, 2, 11]).unwrap()).unwrap();
        let rules = (0..rng.u8(..3)).map(|_| random_rule(&mut rng)).collect();
        let given = Given::over(Some(range), rules, random_ends(&mut rng)).unwrap();
        let (pattern, length) = (random_pattern(&mut rng, true), rng.usize(1..=4));
        let request = Request {
            constraints: &[],
            edges: &[Edge::Start, Edge::End].map(|edge| ("edge", edge, pattern.clone())),
            given: &given,
            range: 0..=2,
            length,
            counts: rng.choice([Counts::Auto, Counts::States, Counts::Rows]).unwrap(),
        };
        let model = match LinearModel::of(&request) {
            Ok(model) => model,
            Err(error) if error.to_string().contains("too large") => continue,
            Err(error) => panic!("{given}: {error}"),
        };
        let mut allowed = all_series(0..=2, length);
        allowed.retain(|series| given.first_breach(series).unwrap().is_none());
        let expected =
            allowed.iter().map(|series| (series.clone(), edges(&pattern, &given, series)));
        assert_eq!(solutions(&model), Vec::from_iter(expected), "{given:?}, {pattern:?}");
        with_solutions += usize::from(!allowed.is_empty());
    }
    assert!(with_solutions > 70, "{with_solutions}");
}
