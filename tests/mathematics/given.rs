//! Values, rules and patterns on values, against brute force over all short series. The truth comes
//! from an independent regular-expression engine, and from no automaton of ours.

use std::collections::BTreeSet;

use fastrand::Rng;
use regex_lite::Regex;
use tsinv_checker::Checker;
use tsinv_model::{
    Constraint, Definition, DefinitionError, Exactness, Feature, Given, Pattern, Product, Rule,
    Values, Vector,
};
use tsinv_synthesis::{Enumeration, Settings};

use crate::naive::words;
use crate::support::{admits, all_known, solve, window};

/// The most series of one length that are tried.
const MOST_SERIES: usize = 1_100;

fn pattern(regex: &str, before: u32, after: u32) -> Pattern {
    Pattern { regex: regex.into(), before, after }
}

fn given(values: &str, rules: &[(&str, &str)]) -> Given {
    let rule =
        |&(text, regex): &(&str, &str)| Rule::parse(text, |_| Ok(pattern(regex, 0, 0))).unwrap();
    Given::new(values.parse().ok(), rules.iter().map(rule).collect()).unwrap()
}

/// A pattern, matched by trying every factor.
struct Truth {
    pattern: Pattern,
    whole: Regex,
}

impl Truth {
    fn new(pattern: &Pattern) -> Self {
        Self {
            pattern: pattern.clone(),
            whole: Regex::new(&format!("^(?:{})$", pattern.regex)).unwrap(),
        }
    }

    /// The widths of the maximal matches in a `series` of digits.
    fn widths(&self, series: &[i64]) -> Vec<i64> {
        let compares = self.pattern.regex.contains(['<', '=', '>']);
        let step = |pair: &[i64]| ['<', '=', '>'][(pair[0].cmp(&pair[1]) as i8 + 1) as usize];
        let text: String = match compares {
            true => series.windows(2).map(step).collect(),
            false => series.iter().map(i64::to_string).collect(),
        };
        let factors = (0..text.len()).flat_map(|i| (i + 1..=text.len()).map(move |j| (i, j)));
        let matches: Vec<_> = factors.filter(|&(i, j)| self.whole.is_match(&text[i..j])).collect();
        let inside = |a: &(usize, usize), b: &(usize, usize)| a != b && b.0 <= a.0 && a.1 <= b.1;
        let maximal = matches.iter().filter(|a| !matches.iter().any(|b| inside(a, b)));
        let trim = i64::from(self.pattern.before + self.pattern.after) - i64::from(compares);
        maximal.map(|(i, j)| (j - i) as i64 - trim).collect()
    }

    fn result(&self, feature: Feature, series: &[i64]) -> i64 {
        let widths = self.widths(series);
        if feature == Feature::Count { widths.len() as i64 } else { widths.iter().sum() }
    }
}

fn obeys(rule: &Rule, truth: Option<&Truth>, series: &[i64]) -> bool {
    let widths = truth.map(|truth| truth.widths(series)).unwrap_or_default();
    match *rule {
        Rule::MaxWidth { bound, .. } => widths.iter().all(|&width| width <= bound.into()),
        Rule::MinWidth { bound, .. } => widths.iter().all(|&width| width >= bound.into()),
        Rule::NoMatch { .. } => widths.is_empty(),
        Rule::Step { bound } => series.windows(2).all(|p| (p[0] - p[1]).abs() <= bound.into()),
        _ => unreachable!(),
    }
}

fn random_pattern(rng: &mut Rng, values: Values) -> Pattern {
    let reads_values = rng.bool();
    let letter = |rng: &mut Rng| {
        let [a, b] = [0; 2].map(|_| rng.i64(values.least()..=values.greatest()));
        match (reads_values, rng.u8(..8)) {
            (false, choice) => {
                ["<", "=", ">", "<", "=", ">", "[<=]", "(>|=)"][usize::from(choice)].into()
            }
            (true, 0) => ".".into(),
            (true, 1) => format!("[^{a}]"),
            (true, 2) => format!("[{}-{}]", a.min(b), a.max(b)),
            (true, _) => a.to_string(),
        }
    };
    loop {
        let item = |_| letter(rng) + ["", "", "+", "+", "*", "?", "{2}"][rng.usize(..7)];
        let items: Vec<String> = (0..3).map(item).collect();
        let pattern = pattern(&items[..rng.usize(1..=3)].concat(), rng.u32(..2), rng.u32(..2));
        if pattern.matcher(Some(values)).is_ok() {
            return pattern;
        }
    }
}

fn random_rule(rng: &mut Rng, values: Values) -> Rule {
    let (name, pattern, bound) = ("p".into(), random_pattern(rng, values), rng.u32(1..5));
    match rng.u8(..7) {
        0 | 1 => Rule::MaxWidth { name, pattern, bound },
        2..=4 => Rule::MinWidth { name, pattern, bound },
        5 => Rule::NoMatch { name, pattern },
        _ => Rule::Step { bound: rng.u32(..3) },
    }
}

/// Two constraints under values and rules, with their truths.
struct Case {
    given: Given,
    pair: [Constraint; 2],
    features: [(Feature, Truth); 2],
}

impl Case {
    fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let least = rng.i64(0..3);
        let values = Values::new(least, least + [0, 1, 1, 1, 2, 2, 2, 3][rng.usize(..8)]).unwrap();
        let rules = (0..rng.usize(..3)).map(|_| random_rule(rng, values)).collect();
        let given = Given::new(Some(values), rules).unwrap();
        let features = [0; 2].map(|_| {
            let feature = if rng.bool() { Feature::Count } else { Feature::Width };
            (feature, Truth::new(&random_pattern(rng, values)))
        });
        let pair = features.each_ref().map(|(feature, truth)| {
            Constraint::under("c", Definition::Pattern(*feature, truth.pattern.clone()), &given)
                .unwrap()
        });
        Self { given, pair, features }
    }

    fn last_length(&self) -> usize {
        MOST_SERIES.ilog(self.given.values().unwrap().count().max(2)) as usize
    }

    /// The points of the allowed series. Each series is also read by the scanner and the watch.
    fn feasible(&self, length: usize) -> BTreeSet<Vector> {
        let (values, rules) = (self.given.values().unwrap(), self.given.rules());
        let truths: Vec<_> =
            rules.iter().map(|r| r.pattern().map(|(_, p)| Truth::new(p))).collect();
        let mut points = BTreeSet::new();
        for word in words(values.count(), length) {
            let series: Vec<i64> = word.iter().map(|&l| values.least() + i64::from(l)).collect();
            let allowed = rules.iter().zip(&truths).all(|(r, t)| obeys(r, t.as_ref(), &series));
            assert_eq!(self.given.breach(&series).is_none(), allowed, "{rules:?} on {series:?}");
            if allowed {
                let [a, b] = self.features.each_ref().map(|(f, truth)| truth.result(*f, &series));
                assert_eq!(self.pair.each_ref().map(|c| c.result_of(&series)), [Some(a), Some(b)]);
                points.insert(Vector::new(&[length as i64, a, b]));
            }
        }
        points
    }
}

#[test]
fn random_values_rules_and_patterns_have_the_points_of_brute_force() {
    for seed in 0..80 {
        let case = Case::new(seed);
        let automaton = Product::of(&case.pair.each_ref()).unwrap().automaton().unwrap();
        let table = Enumeration::new(&automaton, 2, 1, case.last_length()).unwrap();
        for length in 1..=case.last_length() {
            let feasible = case.feasible(length);
            assert_eq!(BTreeSet::from_iter(table.points(length)), feasible, "seed {seed}");
            assert_eq!(case.given.lengths().unwrap().contains(length), !feasible.is_empty());
        }
    }
}

#[test]
fn their_descriptions_check_and_admit_the_points_of_brute_force() {
    let (settings, mut complete) = (Settings { budget: 20_000_000, ..Settings::default() }, 0);
    for seed in 100..160 {
        let case = Case::new(seed);
        let pair = case.pair.each_ref();
        let (inherited, description) = solve(&pair, &settings);
        Checker::default().check(&pair, &inherited, &description).unwrap();
        let known = all_known(&inherited, &description);
        let product = Product::of(&pair).unwrap();
        let table =
            Enumeration::new(&product.automaton().unwrap(), 2, 1, case.last_length()).unwrap();
        complete += usize::from(description.exactness == Exactness::Complete);
        for length in 1..=case.last_length() {
            let feasible = case.feasible(length);
            assert!(feasible.iter().all(|&point| admits(&known, point)), "seed {seed}");
            if description.exactness == Exactness::Complete {
                let admitted = window(&table, length).filter(|&point| admits(&known, point));
                assert_eq!(BTreeSet::from_iter(admitted), feasible, "seed {seed}");
            }
        }
        for family in &description.families {
            let point = family.points.periods.iter().fold(family.points.base, |sum, &p| sum + p);
            let series = case.given.series(product.signature(), &family.word_for(point).unwrap());
            let series = series.unwrap();
            assert_eq!(case.given.breach(&series), None, "seed {seed}");
            assert_eq!(pair.map(|c| c.result_of(&series)), [Some(point[1]), Some(point[2])]);
        }
    }
    assert!(complete >= 50, "{complete}");
}

#[test]
fn an_invariant_under_rules_is_rejected_without_them() {
    let definition = Definition::Pattern(Feature::Count, pattern("1+", 0, 0));
    let under = |given: &Given| Constraint::under("c", definition.clone(), given).unwrap();
    let (ruled, free) =
        (under(&given("0..1", &[("min_width_p >= 3", "1+")])), under(&given("0..1", &[])));
    let (_, description) = solve(&[&ruled], &Settings::default());
    let rejection = Checker::default().check(&[&free], &[], &description).unwrap_err();
    assert!(matches!(rejection.claim, tsinv_checker::Claim::Invariant { .. }), "{rejection}");
    assert_ne!(ruled.fingerprint(), free.fingerprint());
    let mixed = Product::of(&[&ruled, &free]).unwrap_err().to_string();
    assert_eq!(mixed, "the constraints assume different values or rules");
}

#[test]
fn rules_on_comparisons_need_no_values() {
    let given = given("unbounded", &[("max_width_p <= 3", "<+"), ("nb_p = 0", "=")]);
    let allowed = given.allowed_comparisons().unwrap().unwrap();
    for word in (0..7).flat_map(|length| words(3, length)) {
        let obeys = !word.contains(&1) && !word.windows(3).any(|three| three == [0, 0, 0]);
        assert_eq!(allowed.accepts(&word), obeys, "{word:?}");
    }
}

#[test]
fn the_lengths_with_no_series_are_stated() {
    let text = |rules: &[(&str, &str)]| given("0..1", rules).lengths().unwrap().to_string();
    assert_eq!(text(&[]), "The rules allow some series of every length.");
    assert_eq!(text(&[("nb_p = 0", ".")]), "The rules allow no series, of any length.");
    assert_eq!(text(&[("min_width_p >= 4", ".+")]), "The rules allow no series of length 1 to 3.");
    assert_eq!(
        text(&[("min_width_p >= 2", ".+"), ("max_width_p <= 5", ".+")]),
        "The rules allow no series of length 1, or 6 or more."
    );
    let twos = ["min_width_p >= 2", "max_width_p <= 2"].map(|rule| [(rule, "0+"), (rule, "1+")]);
    assert_eq!(text(twos.as_flattened()), "The rules allow no series of length 1, 3, 5, …");
}

#[test]
fn the_first_breach_is_the_one_that_starts_first() {
    let given = given("0..4", &[("min_width_p >= 5", "[1-4]+"), ("step <= 1", "")]);
    let breach = |series: &[i64]| given.breach(series).unwrap().to_string();
    assert_eq!(
        breach(&[0, 1, 2, 4, 3, 0]),
        "values 2 to 5: `min_width_p >= 5` is broken by a match of width 4"
    );
    assert_eq!(breach(&[0, 1, 3, 2, 1, 1]), "values 2 to 3: `step <= 1` is broken by a step of 2");
    assert_eq!(breach(&[-1, 0]), "value 1: it is not among the values 0..4");
}

#[test]
fn on_and_off_fit_any_range() {
    for least in [-3, 0, 9, 250] {
        let values = Values::new(least, least + 2).unwrap();
        let series = [0, 0, 1, 2, 0, 2].map(|step| least + step);
        let widths = |pattern: Pattern| -> Vec<i64> {
            pattern
                .matcher(Some(values))
                .unwrap()
                .matches(&series)
                .iter()
                .map(|m| m.width)
                .collect()
        };
        assert_eq!([widths(values.off()), widths(values.on())], [[2, 1], [2, 1]]);
    }
}

#[test]
fn a_faulty_rule_or_pattern_of_values_gets_its_column() {
    let column = |error| match error {
        DefinitionError::Syntax { column, problem, .. } => (column, problem),
        other => panic!("{other}"),
    };
    for (text, at, problem) in [
        ("", 1, "a rule is"),
        ("max_max_p <= 3", 1, "a rule is"),
        ("min_width_p <= 3", 13, "expected `>=`"),
        ("max_width_p <= -1", 16, "not negative"),
        ("max_width_p <= 99999999999", 16, "the limit is 500"),
        ("nb_p = two", 8, "expected a whole number"),
        ("nb_p < 2", 6, "expected `<=`, `>=` or `=`"),
        ("step <= 1 and more", 11, "has ended"),
        (" nb_q = 0", 5, "no such pattern"),
    ] {
        let find =
            |name: &str| (name == "p").then(|| pattern("<", 0, 0)).ok_or("no such pattern".into());
        let found = column(Rule::parse(text, find).unwrap_err());
        assert!(found.0 == at && found.1.contains(problem), "{text}: {found:?}");
    }
    for (regex, at, problem) in [
        ("1<", 2, "either comparisons or values"),
        ("<{2}1", 5, "either comparisons or values"),
        ("12", 2, "not among the values 0..1"),
        ("1[1-0]", 3, "lowest first"),
        ("1[0", 2, "never closed"),
    ] {
        let found = column(pattern(regex, 0, 0).matcher(Values::new(0, 1).ok()).unwrap_err());
        assert!(found.0 == at && found.1.contains(problem), "{regex}: {found:?}");
    }
    assert_eq!(pattern("1+", 0, 0).language(), Err(DefinitionError::NeedsValues));
}
