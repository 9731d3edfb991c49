//! The solutions of a linear model are the allowed series, each once, with the defined results.

mod catalogue;
mod search;

use std::ops::RangeInclusive;

use fastrand::Rng;
use tsinv_model::{
    Atom, Constraint, Definition, Feature, Formula, Given, Pattern, Relation, Rule, Values, Vector,
};
use tsinv_solving::linear::{LinearModel, ModelError};

use self::search::solutions;

const OF_COMPARISONS: [&str; 7] =
    ["<(<|=)*(>|=)*>", ">(>|=)*(<|=)*<", "<", "=+", ">=*<", "(<>)+<(>|ε)|(><)+>(<|ε)", "<.<|=>=?"];
const OF_VALUES: [&str; 6] = ["0+", "[^0]+", "10+1", "1.1", "[1-1]0|0.?0", ".1"];

fn pattern(regex: &str) -> Pattern {
    let regex = if regex.contains('<') { regex.replace('.', "[<=>]") } else { regex.into() };
    Pattern { regex, before: 0, after: 0 }
}

fn random_pattern(rng: &mut Rng, has_values: bool) -> Pattern {
    let regexes: &[&str] = if has_values && rng.bool() { &OF_VALUES } else { &OF_COMPARISONS };
    pattern(rng.choice(regexes).unwrap())
}

fn random_definition(rng: &mut Rng, has_values: bool) -> Definition {
    let feature = if rng.bool() { Feature::Count } else { Feature::Width };
    Definition::Pattern(feature, random_pattern(rng, has_values))
}

fn random_rule(rng: &mut Rng, has_values: bool) -> Rule {
    let (name, pattern, bound) = ("p".into(), random_pattern(rng, has_values), rng.u32(1..4));
    match rng.u8(..if has_values { 4 } else { 3 }) {
        0 => Rule::MaxWidth { name, pattern, bound },
        1 => Rule::MinWidth { name, pattern, bound },
        2 => Rule::NoMatch { name, pattern },
        _ => Rule::Step { bound: bound - 1 },
    }
}

/// A model to build, and to hold against the definitions.
#[derive(Debug)]
struct Case {
    definitions: Vec<Definition>,
    given: Given,
    range: RangeInclusive<i64>,
    length: usize,
}

impl Case {
    fn model(&self) -> Result<LinearModel, ModelError> {
        let named: Vec<(&str, &Definition)> = self.definitions.iter().map(|d| ("r", d)).collect();
        LinearModel::new(&named, &self.given, self.range.clone(), self.length)
    }

    /// Each allowed series with its results, sorted.
    fn by_definition(&self) -> Vec<(Vec<i64>, Vec<i64>)> {
        let build = |d: &Definition| Constraint::under("r", d.clone(), &self.given).unwrap();
        let constraints: Vec<Constraint> = self.definitions.iter().map(build).collect();
        let mut all = vec![Vec::new()];
        for _ in 0..self.length {
            let longer =
                |start: Vec<i64>| self.range.clone().map(move |v| [&start, &[v][..]].concat());
            all = all.into_iter().flat_map(longer).collect();
        }
        all.retain(|series| self.given.breach(series).is_none());
        let results = |series: &[i64]| {
            constraints.iter().map(|constraint| constraint.result_of(series).unwrap()).collect()
        };
        all.iter().map(|series| (series.clone(), results(series))).collect()
    }
}

#[test]
fn random_models_have_exactly_the_allowed_series() {
    let mut rng = Rng::with_seed(15);
    for _ in 0..200 {
        let (range, longest) =
            rng.choice([(0..=1, 7), (0..=2, 4), (-1..=1, 4), (0..=4, 3)]).unwrap();
        // Values far past the range make those that read them part from the others.
        let greatest = if rng.bool() { *range.end() } else { 20 };
        let has_values = rng.u8(..4) > 0;
        let values = has_values.then(|| Values::new(*range.start(), greatest).unwrap());
        let rules = (0..rng.u8(..3)).map(|_| random_rule(&mut rng, has_values)).collect();
        let case = Case {
            definitions: (0..rng.u8(..4))
                .map(|_| random_definition(&mut rng, has_values))
                .collect(),
            given: Given::new(values, rules).unwrap(),
            range,
            length: rng.usize(1..=longest),
        };
        assert_eq!(solutions(&case.model().unwrap()), case.by_definition(), "{case:?}");
    }
}

#[test]
fn a_length_has_no_solution_if_the_rules_allow_no_series_of_it() {
    let values = Values::new(0, 1).unwrap();
    let at_least_3 = |pattern| Rule::MinWidth { name: "p".into(), pattern, bound: 3 };
    let given =
        Given::new(Some(values), [values.on(), values.off()].map(at_least_3).into()).unwrap();
    for (length, count) in [(1, 0), (2, 0), (3, 2), (6, 4)] {
        let model = LinearModel::new(&[], &given, 0..=1, length).unwrap();
        assert_eq!((solutions(&model).len(), model.is_plainly_infeasible()), (count, count == 0));
    }
}

#[test]
fn constraints_whose_product_is_large_get_flows_of_their_own() {
    let counting = |regex: &str| Definition::Pattern(Feature::Count, pattern(regex));
    let case = Case {
        definitions: ["0......0", "1......1", "2......2", "<"].map(counting).into(),
        given: Given::new(Values::new(0, 2).ok(), vec![Rule::Step { bound: 1 }]).unwrap(),
        range: 0..=1,
        length: 8,
    };
    let model = case.model().unwrap();
    assert!(model.variables().iter().any(|variable| variable.name.starts_with("arc.3.")));
    assert_eq!(solutions(&model), case.by_definition());
}

fn random_atom(rng: &mut Rng) -> Atom {
    let form = Vector::new(&[rng.i64(-1..=1), rng.i64(-2..=2), rng.i64(-2..=2)]);
    let (constant, modulus) = (rng.i64(-3..=5), rng.i64(2..=3));
    let relation = match rng.u8(..3) {
        0 => Relation::AtLeast(constant),
        1 => Relation::Equal(constant),
        _ => Relation::Congruent { modulus, residue: constant.rem_euclid(modulus) },
    };
    Atom::new(form, if rng.bool() { relation } else { relation.negated() })
}

#[test]
fn a_formula_removes_exactly_the_points_that_it_excludes() {
    let mut rng = Rng::with_seed(16);
    let case = Case {
        definitions: vec![
            Definition::Pattern(Feature::Count, pattern("0+")),
            Definition::Pattern(Feature::Width, pattern("[^0]+")),
        ],
        given: Given::new(Values::new(0, 1).ok(), Vec::new()).unwrap(),
        range: 0..=1,
        length: 6,
    };
    let all = case.by_definition();
    for _ in 0..300 {
        let (mut model, mut expected) = (case.model().unwrap(), all.clone());
        let mut formulas = Vec::new();
        for _ in 0..2 {
            let formula = Formula::new((0..rng.u8(1..=3)).map(|_| random_atom(&mut rng)));
            model.add_invariant(&formula, &[1, 0]);
            expected.retain(|(_, r)| !formula.excludes(Vector::new(&[6, r[1], r[0]])));
            formulas.push(formula.to_string());
        }
        assert_eq!(solutions(&model), expected, "{formulas:?}");
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let peaks = vec![Definition::Pattern(Feature::Count, pattern(OF_COMPARISONS[0]))];
    let refusal = |range, length| {
        let case = Case { definitions: peaks.clone(), given: Given::default(), range, length };
        case.model().unwrap_err().to_string()
    };
    assert!(refusal(0..=9, 0).contains("the length is 0"));
    assert!(refusal(0..=9, usize::MAX).contains("the limits are 1 and 2000000"));
    assert!(refusal(0..=9, 1_000_000).contains("at each of 1000000 places"));
    assert!(refusal(RangeInclusive::new(1, 0), 3).contains("is above the greatest"));
    assert!(refusal(i64::MIN..=i64::MAX, 3).contains("lies beyond"));
}
