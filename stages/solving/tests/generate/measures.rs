//! Targets on any measure, under any rules and ends and within a band, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use tsinv_model::internal::{
    Definition, Ends, Function, Given, Measure, Pattern, Range, Rule, signature_of,
};
use tsinv_solving::internal::generate::{
    Distinct, Extent, Options, Outcome, Progress, Reason, Request, Target, generate,
};

use crate::support::patterns;

type Functions = Vec<(String, Function)>;

/// The catalogue's patterns, and one whose matches overlap.
fn all_patterns() -> Vec<(String, Pattern)> {
    let own = Pattern { regex: "<[<=>]>".into(), before: 0, after: 1 };
    patterns().into_iter().chain([("own".into(), own)]).collect()
}

/// This many measures of any kind, of which some are of the whole series.
fn random_functions(count: usize, range: Range, random: &mut Rng) -> Functions {
    let (kinds, patterns) = (Vec::from_iter(Measure::kinds()), all_patterns());
    let function = |place| {
        let (aggregator, feature) = *random.choice(&kinds).unwrap();
        let measure = match random.u8(..8) {
            0 => random.choice(Measure::WHOLE).unwrap().1,
            _ => Measure::new(aggregator, feature, random.choice(&patterns).unwrap().1.clone()),
        };
        (format!("r{place}"), Function::new(Definition::Measure(measure), Some(range)).unwrap())
    };
    (0..count).map(function).collect()
}

fn given(range: Range, rules: &[&str], ends: Ends) -> Given {
    let definition = |name: &str| {
        let whole = Measure::WHOLE.into_iter().find(|whole| whole.0 == name);
        let measure = whole.map(|whole| whole.1).unwrap_or_else(|| {
            let (aggregator, feature, name) = Measure::read_name(name).unwrap();
            let known = patterns().into_iter().find(|known| known.0 == name);
            let on = Pattern { regex: "[^0]+".into(), before: 0, after: 0 };
            Measure::new(aggregator, feature, known.map_or(on, |known| known.1))
        });
        Ok(Definition::Measure(measure))
    };
    let rules = rules.iter().map(|rule| Rule::read(rule, definition).unwrap()).collect();
    Given::over(Some(range), rules, ends).unwrap()
}

/// Every series within `band` that `given` allows.
fn all_series(band: &[(i64, i64)], given: &Given) -> Vec<Vec<i64>> {
    let mut all = vec![Vec::new()];
    for &(least, most) in band {
        let longer =
            |start: &Vec<i64>| Vec::from_iter((least..=most).map(|x| [start, &[x][..]].concat()));
        all = all.iter().flat_map(longer).collect();
    }
    all.retain(|series| given.first_breach(series).unwrap().is_none());
    all
}

/// A target for each function. Each comes from one of two series, and some are off by one, so they
/// may clash.
fn random_targets(functions: &Functions, all: &[Vec<i64>], random: &mut Rng) -> Vec<Target> {
    let models = [0, 1].map(|_| random.choice(all).unwrap());
    let length = models[0].len();
    let target = |(place, (_, function)): (usize, &(String, Function))| {
        let start = if random.u8(..4) == 0 { random.usize(..length) } else { 0 };
        let result = function.result_of(&random.choice(models).unwrap()[start..]).unwrap();
        let range = match random.u8(..8) {
            0 => i64::MIN..=result,
            1 => result..=i64::MAX,
            2 => result - 1..=result + 1,
            3 => result - 1..=result - 1,
            4 => result + 1..=result + 1,
            _ => result..=result,
        };
        Target::new(place, start..length, range)
    };
    functions.iter().enumerate().map(target).collect()
}

fn meeting<'a>(request: &Request, chosen: &[usize], all: &'a [Vec<i64>]) -> Vec<&'a Vec<i64>> {
    let meets = |series: &[i64], Target { constraint, places, range, .. }: &Target| {
        range
            .contains(&request.functions[*constraint].1.result_of(&series[places.clone()]).unwrap())
    };
    all.iter().filter(|series| chosen.iter().all(|&t| meets(series, &request.targets[t]))).collect()
}

/// Asks for more series than there are, holds the answer against `all`, and says if there was one.
fn check(mut request: Request, all: &[Vec<i64>], must_prove: bool) -> bool {
    request.count = all.len() + 1;
    let named = request.functions.iter().map(|(_, function)| function.definition());
    let case = format!("{} {:?} {:?}", request.given, Vec::from_iter(named), request.targets);
    let expected = meeting(&request, &Vec::from_iter(0..request.targets.len()), all);
    match generate(&request, Options::default(), &Progress::default()).unwrap() {
        Outcome::Found(found) => {
            assert!(found.series.iter().all(|series| expected.contains(&series)), "{case}");
            let key = |series: &Vec<i64>| match (request.distinct, found.signature.arity) {
                (Distinct::Shapes, 2) => signature_of(series).into_iter().map(i64::from).collect(),
                _ => series.clone(),
            };
            let keys = BTreeSet::from_iter(found.series.iter().map(key));
            assert_eq!(keys, expected.into_iter().map(key).collect(), "{case}");
            assert_eq!(keys.len(), found.series.len(), "{case}");
            assert!(matches!(found.extent, Extent::All { .. }), "{case}");
            true
        }
        Outcome::Impossible(conflict) => {
            assert!(meeting(&request, &conflict.targets, all).is_empty(), "{conflict:?} {case}");
            assert!(conflict.minimal && (conflict.proved || !must_prove), "{conflict:?} {case}");
            for dropped in &conflict.targets {
                let fewer =
                    Vec::from_iter(conflict.targets.iter().copied().filter(|t| t != dropped));
                assert!(!meeting(&request, &fewer, all).is_empty(), "{conflict:?} {case}");
            }
            if let Some(Reason::Linear(invariant)) = &conflict.reason {
                let targets = Vec::from_iter(conflict.targets.iter().map(|&t| &request.targets[t]));
                for series in all {
                    let segment = &series[targets[0].places.clone()];
                    let results = targets
                        .iter()
                        .map(|t| request.functions[t.constraint].1.result_of(segment));
                    let terms =
                        invariant.results().iter().zip(results).map(|(c, r)| c * r.unwrap());
                    let sum = invariant.constant()
                        + invariant.length() * segment.len() as i64
                        + terms.sum::<i64>();
                    assert!(
                        sum >= 0 && (sum == 0 || !invariant.is_equation()),
                        "{invariant:?} {case}"
                    );
                }
            }
            false
        }
        Outcome::Undecided => panic!("undecided with no deadline: {case}"),
    }
}

/// Checks random questions on each of `settings`, which has a length, and counts those with a series.
fn check_narrow(settings: &[(Given, usize)], each: usize, seed: u64) -> usize {
    let (mut random, mut possible) = (Rng::with_seed(seed), 0);
    for (given, length) in settings {
        let range = given.range().unwrap();
        let all = all_series(&vec![(range.least(), range.greatest()); *length], given);
        for _ in 0..each {
            let functions = random_functions(3, range, &mut random);
            let mut request = Request::new(&functions, given, *length);
            request.targets = random_targets(&functions, &all, &mut random);
            request.distinct = if random.bool() { Distinct::Shapes } else { Distinct::Values };
            possible += usize::from(check(request, &all, true));
        }
    }
    possible
}

fn range(least: i64, most: i64) -> Range {
    Range::new(least, most).unwrap()
}

#[test]
fn any_measures_agree_with_enumeration() {
    let plain = |least, most| given(range(least, most), &[], Ends::default());
    let settings = [
        (plain(-1, 1), 1),
        (plain(0, 3), 2),
        (plain(0, 2), 6),
        (plain(-2, 1), 5),
        (plain(-4, -2), 6),
    ];
    let possible = check_narrow(&settings, 25, 22);
    assert!((40..=115).contains(&possible), "{possible} of 125 have a series");
}

#[test]
fn counts_and_ends_are_honoured() {
    let open = Ends { open_start: true, open_end: true, ..Ends::default() };
    let history = Ends { history: vec![0, 2], open_end: true, ..Ends::default() };
    let cyclic = Ends { cyclic: true, ..Ends::default() };
    let settings = [
        (given(range(0, 1), &["min_width_on >= 3"], open), 7),
        (given(range(0, 2), &["min_width_on >= 3", "step <= 1"], history), 6),
        (given(range(0, 2), &["step <= 1"], cyclic), 5),
        (given(range(0, 1), &["sum_width_on <= 2 per 4"], Ends::default()), 7),
        (given(range(0, 2), &["nb_peak = 1", "total <= 6"], Ends::default()), 6),
    ];
    let possible = check_narrow(&settings, 10, 25);
    assert!((15..=47).contains(&possible), "{possible} of 50 have a series");
}

#[test]
fn a_band_in_a_wide_range_agrees_with_enumeration() {
    let (mut random, mut possible) = (Rng::with_seed(26), 0);
    let wide = range(-5_000_000, 5_000_000);
    for case in 0..40 {
        let level = random.i64(-4_000_000..4_000_000);
        let near = Vec::from_iter((0..5).map(|_| level + random.i64(0..3)));
        let total = format!("total <= {}", 5 * level + 12);
        let rules: &[&str] = if case % 2 == 0 { &["step <= 2"] } else { &[&total] };
        let given = given(wide, rules, Ends::default());
        let band = Vec::from_iter(near.iter().map(|x| (x - 1, x + 1)));
        let (all, functions) = (all_series(&band, &given), random_functions(3, wide, &mut random));
        let mut request = Request::new(&functions, &given, near.len());
        (request.near, request.band) = (Some(&near[..]), Some(&band[..]));
        request.targets = random_targets(&functions, &all, &mut random);
        request.distinct = if random.bool() { Distinct::Shapes } else { Distinct::Values };
        possible += usize::from(check(request, &all, false));
    }
    assert!((12..=38).contains(&possible), "{possible} of 40 have a series");
}

#[test]
fn five_results_of_a_random_series_are_met_on_any_range() {
    let mut random = Rng::with_seed(5);
    for range in [range(0, 9), range(-1_000_000, 3_000_000)] {
        let given = given(range, &[], Ends::default());
        for _ in 0..8 {
            let series =
                Vec::from_iter((0..24).map(|_| random.i64(range.least()..=range.greatest())));
            let functions = random_functions(5, range, &mut random);
            let results = |series: &[i64]| {
                Vec::from_iter(functions.iter().map(|f| f.1.result_of(series).unwrap()))
            };
            let mut request = Request::new(&functions, &given, 24);
            let exact = results(&series).into_iter().enumerate();
            request.targets =
                exact.map(|(place, result)| Target::new(place, 0..24, result..=result)).collect();
            let outcome = generate(&request, Options::default(), &Progress::default()).unwrap();
            let Outcome::Found(found) = outcome else { panic!("{outcome:?} for {series:?}") };
            assert_eq!(results(&found.series[0]), results(&series));
        }
    }
}
