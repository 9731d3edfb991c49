use std::collections::BTreeSet;

use tsinv_model::internal::{
    Aggregator, Budget, Constraint, Definition, Domain, Feature, Form, Given, Joint, Letter, Line,
    Linear, Measure, Pattern, ShortPoints, Values, Vector, WeightedAutomaton,
};

use crate::naive::{Naive, all_series, pattern};

fn constraint(name: &str, pattern: &Pattern, given: &Given) -> Constraint {
    let (aggregator, feature, _) = Measure::read_name(name).unwrap();
    let measure = Measure::new(aggregator, feature, pattern.clone());
    Constraint::define(name, Definition::Measure(measure), given).unwrap()
}

fn on(least: i64, greatest: i64) -> Given {
    Given::new(Some(Values::new(least, greatest).unwrap()), Vec::new()).unwrap()
}

/// The results on all accepting paths of `word`.
fn results(automaton: &WeightedAutomaton, word: &[Letter]) -> BTreeSet<i64> {
    let mut paths: BTreeSet<_> = automaton.initial().iter().copied().collect();
    for &letter in word {
        let onward = |&(q, sum)| automaton.arcs_on(q, letter).map(move |a| (a.to, a.weight + sum));
        paths = paths.iter().flat_map(onward).collect();
    }
    paths.iter().filter_map(|&(state, sum)| Some((sum + automaton.accepting(state)?)[1])).collect()
}

fn feature_of(feature: Feature, core: &[i64]) -> i64 {
    let (least, greatest) = (core.iter().min().unwrap(), core.iter().max().unwrap());
    match feature {
        Feature::One => 1,
        Feature::Width => core.len() as i64,
        Feature::Surf => core.iter().sum(),
        Feature::Max => *greatest,
        Feature::Min | Feature::Height => *least,
        Feature::Range => greatest - least,
    }
}

fn with_no_match(aggregator: Aggregator, feature: Feature, (lo, hi): (i64, i64), n: i64) -> i64 {
    match (aggregator, feature) {
        (Aggregator::Sum, _) | (Aggregator::Max, Feature::Width | Feature::Range) => 0,
        (Aggregator::Min, Feature::Width) => n + 1,
        (Aggregator::Min, Feature::Range) => hi - lo + 1,
        (Aggregator::Max, Feature::Surf) => (lo * n).min(0) - 1,
        (Aggregator::Min, Feature::Surf) => (hi * n).max(0) + 1,
        (Aggregator::Max, _) => lo - 1,
        (Aggregator::Min, _) => hi + 1,
    }
}

#[test]
fn every_measure_weighs_what_its_definition_says() {
    for (pattern, range) in [
        (pattern("<(<|=)*(>|=)*>", 1, 1), (-1, 1)),
        (pattern("<(<|=)*>|>(>|=)*<", 0, 0), (-3, -1)),
        (pattern("=", 0, 0), (2, 4)),
        (pattern("[<=][<=>]>?", 2, 0), (0, 2)),
        (pattern("<[<=>][=>]+", 0, 3), (0, 2)),
        (pattern("0.*2|1", 0, 0), (0, 2)),
        (pattern("1[01]1?", 1, 0), (0, 2)),
        (pattern("@2/3:[^0].|.[^0]", 0, 0), (0, 2)),
        (pattern("@2:[<=]+", 0, 1), (0, 2)),
    ] {
        let (naive, given) = (Naive::new(&pattern), on(range.0, range.1));
        let series: Vec<_> = (1..=6).flat_map(|n| all_series(range.0, range.1, n)).collect();
        let cores: Vec<_> = series.iter().map(|series| naive.cores(series)).collect();
        for (aggregator, feature) in Measure::kinds() {
            let name = format!("{}_p", Measure::prefix(aggregator, feature));
            let constraint = constraint(&name, &pattern, &given);
            for (series, cores) in series.iter().zip(&cores) {
                let n = series.len() as i64;
                let features = cores.iter().map(|core| feature_of(feature, core));
                let result = features.clone().reduce(|a, b| aggregator.join(a, b));
                let result = result.unwrap_or(with_no_match(aggregator, feature, range, n));
                let mut expected = BTreeSet::from([result]);
                if !constraint.is_exact() {
                    expected.extend(features);
                }
                let word = constraint.alphabet().word_of(series).unwrap();
                let context = (&name, &pattern.regex, series);
                assert_eq!(constraint.result_of(series), Some(result), "{context:?}");
                assert_eq!(results(constraint.automaton(), &word), expected, "{context:?}");
                assert!(constraint.baseline().at(n) <= result, "{context:?}");
            }
        }
    }
}

#[test]
fn one_automaton_holds_any_number_of_results() {
    let given = on(-1, 2);
    let whole = Measure::WHOLE.map(|(name, measure)| {
        Constraint::define(name, Definition::Measure(measure), &given).unwrap()
    });
    let peak = pattern("<(<|=)*(>|=)*>", 1, 1);
    let of_peaks = ["nb_peak", "sum_width_peak", "max_max_peak", "sum_surf_peak"]
        .map(|name| constraint(name, &peak, &given));
    let all: Vec<&Constraint> = whole.iter().chain(&of_peaks).collect();
    let joint = Joint::<Form>::of(&all).unwrap();
    let point = |series: &[i64]| joint.automaton().evaluate(&joint.alphabet().word_of(series)?);
    assert_eq!(point(&[-1, 2, 1, 0, 0]), Some(Form::from_slice(&[5, 2, 2, -1, 1, 2, 2, 3])));
    assert_eq!(point(&[-1]), Some(Form::from_slice(&[1, -1, -1, -1, 0, 0, -2, 0])));

    let domain = Domain::of(&all);
    assert_eq!(domain.baselines()[0], Line { slope: -1, constant: 0 });
    for series in all_series(-1, 2, 4) {
        let point = point(&series).unwrap();
        let by_definition: Vec<i64> = all.iter().map(|c| c.result_of(&series).unwrap()).collect();
        assert_eq!(point.results(all.len()), by_definition);
        let natural = domain.to_natural().point(&point);
        assert!(natural.coordinates().iter().all(|&x| x >= 0), "{series:?}");
        assert_eq!(domain.to_true().point(&natural), point);
        assert!(domain.floors().iter().all(|floor| floor.holds_at(&point)));
    }
}

#[test]
fn a_feature_needs_values_and_a_match_that_keeps_one() {
    let refusal = |feature, pattern, given: &Given| {
        let measure = Measure::new(Aggregator::Max, feature, pattern);
        Constraint::define("c", Definition::Measure(measure), given).unwrap_err().to_string()
    };
    assert!(refusal(Feature::Max, pattern("<>", 1, 1), &Given::default()).contains("their range"));
    assert!(refusal(Feature::Width, pattern("<+", 1, 1), &on(0, 1)).contains("no value"));
}

#[test]
fn the_short_points_are_those_of_all_short_series() {
    let given = on(-1, 1);
    let (peak, overlapping) = (pattern("<(<|=)*(>|=)*>", 1, 1), pattern("[<=][<=>]>*", 0, 0));
    let all = [
        constraint("max_width_p", &peak, &given),
        constraint("min_width_p", &overlapping, &given),
        constraint("min_surf_p", &peak, &given),
        constraint("max_surf_p", &overlapping, &given),
        constraint("sum_surf_p", &overlapping, &given),
        constraint("max_min_p", &peak, &given),
    ];
    let pairs = all.iter().flat_map(|a| all.iter().map(move |b| vec![a, b]));
    for job in pairs.chain(all.iter().map(|alone| vec![alone])) {
        let points = ShortPoints::of(&job, 6, &mut Budget::for_automaton()).unwrap();
        for length in 1..=6 {
            let point = |series: &Vec<i64>| {
                let results = job.iter().map(|constraint| constraint.result_of(series).unwrap());
                Vector::new(&Vec::from_iter([length as i64].into_iter().chain(results)))
            };
            let expected: BTreeSet<Vector> = all_series(-1, 1, length).iter().map(point).collect();
            assert_eq!(points.at(length), Vec::from_iter(expected), "{}", job[0].name());
        }
    }
}
