//! Descriptions of any measures and of triples, against the definitions and before the checker.

use std::collections::BTreeSet;

use tsinv_checker::{Checker, Claim, Reason, Rejection};
use tsinv_model::internal::{
    Aggregator, Atom, Budget, Constraint, Definition, Description, Domain, Exactness, Feature,
    Formula, Given, Joint, Measure, Pattern, Query, Values, Vector, WeightedAutomaton, common_to,
};
use tsinv_synthesis::internal::{
    Enumeration, Job, Outcome, Prepared, Settings, Solution, describe, find_series,
};

const PEAK: (&str, u32, u32) = ("<(<|=)*(>|=)*>", 1, 1);
const VALLEY: (&str, u32, u32) = (">(>|=)*(<|=)*<", 1, 1);
const INFLEXION: (&str, u32, u32) = ("<(<|=)*>|>(>|=)*<", 1, 1);
const RISE: (&str, u32, u32) = ("<", 0, 0);
const RISES: (&str, u32, u32) = ("<+", 0, 0);
const FALLS: (&str, u32, u32) = (">+", 0, 0);
const LEVELS: (&str, u32, u32) = ("=+", 0, 0);
const PATTERNS: [(&str, u32, u32); 10] = [
    PEAK,
    VALLEY,
    INFLEXION,
    RISE,
    RISES,
    FALLS,
    LEVELS,
    ("<=*>", 1, 1),
    ("<=", 1, 0),
    ("><>", 0, 2),
];

fn measure(
    aggregator: Aggregator,
    feature: Feature,
    (regex, before, after): (&str, u32, u32),
    given: &Given,
) -> Constraint {
    let name = format!("{} of {regex}", Measure::prefix(aggregator, feature));
    let measure = Measure::new(aggregator, feature, Pattern { regex: regex.into(), before, after });
    Constraint::define(name, Definition::Measure(measure), given).unwrap()
}

fn count(pattern: (&str, u32, u32)) -> Constraint {
    measure(Aggregator::Sum, Feature::One, pattern, &Given::default())
}

fn width(pattern: (&str, u32, u32)) -> Constraint {
    measure(Aggregator::Sum, Feature::Width, pattern, &Given::default())
}

fn on_values(least: i64, greatest: i64) -> Given {
    Given::new(Some(Values::new(least, greatest).unwrap()), Vec::new()).unwrap()
}

fn names<'a>(constraints: &[&'a Constraint]) -> Vec<&'a str> {
    constraints.iter().map(|constraint| constraint.name()).collect()
}

/// The description within this `budget`, which the checker has confirmed.
fn confirmed(constraints: &[&Constraint], budget: u64) -> Solution {
    let solution = describe(constraints, &Settings { budget, ..Settings::default() }).unwrap();
    let outcome =
        Checker::default().confirm(constraints, &solution.inherited, &solution.description);
    assert_eq!(outcome, Ok(()), "{:?}", names(constraints));
    solution
}

fn admits(solution: &Solution, point: Vector) -> bool {
    let own = solution.description.invariants.iter().map(|invariant| &invariant.formula);
    !solution.inherited.iter().chain(own).any(|formula| formula.excludes(point))
}

fn point_of(constraints: &[&Constraint], series: &[i64]) -> Vector {
    let results = constraints.iter().map(|constraint| constraint.result_of(series).unwrap());
    Vector::new(&Vec::from_iter([series.len() as i64].into_iter().chain(results)))
}

/// The points of this `length` whose results all lie in `range`.
fn cube(length: i64, results: usize, range: std::ops::RangeInclusive<i64>) -> Vec<Vector> {
    (1..=results).fold(vec![Vector::LENGTH * length], |points, axis| {
        let along = |point: Vector| range.clone().map(move |x| point + Vector::unit(axis) * x);
        points.into_iter().flat_map(along).collect()
    })
}

/// Holds a description against all series of up to six values, of three from `least` on.
fn assert_true_of_short_series(constraints: &[&Constraint], least: i64, solution: &Solution) {
    let (names, description) = (names(constraints), &solution.description);
    let (given, alphabet) = common_to(constraints).unwrap();
    for length in 1..=6 {
        let series = |number: i64| {
            Vec::from_iter((0..length).map(|place| least + number / 3i64.pow(place) % 3))
        };
        let feasible: BTreeSet<Vector> =
            (0..3i64.pow(length)).map(|number| point_of(constraints, &series(number))).collect();
        for &point in &feasible {
            assert!(admits(solution, point), "{names:?} from {least} loses {point:?}");
        }
        if description.exactness != Exactness::Complete {
            continue;
        }
        // A reader takes a result to be natural unless it can be negative.
        let signs = Domain::of(constraints).signs();
        let is_point = |point: &Vector| {
            (1..=constraints.len()).all(|axis| point[axis] >= 0 || signs.can_be_negative(axis))
        };
        for point in cube(length.into(), constraints.len(), -25..=25).into_iter().filter(is_point) {
            assert_eq!(
                admits(solution, point),
                feasible.contains(&point),
                "{names:?} from {least}: {point:?}"
            );
        }
        for &point in &feasible {
            let word =
                description.families.iter().find_map(|family| family.word_for(point)).unwrap();
            assert_eq!(point_of(constraints, &given.series_of(&alphabet, &word).unwrap()), point);
        }
    }
}

#[test]
fn random_measures_agree_with_all_short_series() {
    let (mut random, kinds) = (fastrand::Rng::with_seed(22), Vec::from_iter(Measure::kinds()));
    let (mut exact, mut complete) = (0, 0);
    for _ in 0..60 {
        let least = random.i64(-2..=1);
        let given = on_values(least, least + 2);
        let pair = [(); 2].map(|()| {
            let (aggregator, feature) = kinds[random.usize(..kinds.len())];
            measure(aggregator, feature, PATTERNS[random.usize(..PATTERNS.len())], &given)
        });
        for constraints in [&[&pair[0]][..], &[&pair[0], &pair[1]]] {
            let solution = confirmed(constraints, 20_000_000);
            assert_true_of_short_series(constraints, least, &solution);
            let Description { exactness, families, maximum, .. } = solution.description;
            if constraints.iter().all(|constraint| constraint.is_exact()) {
                exact += 1;
                complete += usize::from(exactness == Exactness::Complete);
            } else {
                assert!(
                    exactness != Exactness::Complete && families.is_empty() && maximum.is_none()
                );
            }
        }
    }
    assert!(exact >= 60 && 10 * complete >= 9 * exact, "{complete} of {exact}");
}

#[test]
fn mirror_images_and_equal_functions_are_one_class() {
    let (given, settings) = (on_values(0, 2), Settings::default());
    let class = |feature, pattern| {
        let prepared = Prepared::new(measure(Aggregator::Max, feature, pattern, &given), &settings);
        Job::new(&[&prepared], &[]).class()
    };
    assert_eq!(class(Feature::Max, RISES), class(Feature::Max, FALLS));
    assert_eq!(class(Feature::Min, LEVELS), class(Feature::Height, LEVELS));
    assert_ne!(class(Feature::Max, RISES), class(Feature::Min, RISES));
}

fn automaton(constraints: &[&Constraint]) -> WeightedAutomaton {
    Joint::of(constraints).unwrap().into_reduced().unwrap()
}

/// The description admits every feasible point up to n = 12, and no other up to `exact`.
fn assert_exact_up_to(triple: &[&Constraint], solution: &Solution, exact: i64) {
    let table = Enumeration::new(&automaton(triple), 3, 1, 12).unwrap();
    for length in 1..=12 {
        for point in cube(length, 3, 0..=2 * length) {
            let (feasible, admitted) = (table.contains(point), admits(solution, point));
            assert!(
                admitted == feasible || admitted && length > exact,
                "{:?}: {point:?}",
                names(triple)
            );
        }
    }
}

#[test]
fn random_triples_are_exact_and_store_only_what_their_pairs_do_not_say() {
    let (mut random, mut complete) = (fastrand::Rng::with_seed(23), 0);
    for _ in 0..30 {
        let triple =
            [(); 3].map(|()| [count, width][random.usize(..2)](PATTERNS[random.usize(..8)]));
        let solution = confirmed(&triple.each_ref(), 20_000_000);
        let exact = match solution.description.exactness {
            Exactness::Complete => i64::MAX,
            Exactness::UpTo(length) => length.into(),
            other => panic!("{other:?} does not say how far it is exact"),
        };
        complete += usize::from(exact == i64::MAX);
        assert_exact_up_to(&triple.each_ref(), &solution, exact);
        for invariant in &solution.description.invariants {
            let implied = Query::implies(
                3,
                &solution.inherited,
                &invariant.formula,
                &mut Budget::for_automaton(),
            );
            assert_eq!(implied, Ok(false), "{}", invariant.formula);
        }
    }
    assert!(complete >= 25, "{complete}");
}

#[test]
fn a_triple_with_no_budget_is_exact_as_far_as_it_says_and_no_further() {
    let triple = [width(PEAK), width(VALLEY), width(LEVELS)];
    let solution = confirmed(&triple.each_ref(), 0);
    let Exactness::UpTo(length) = solution.description.exactness else {
        panic!("{:?}", solution.description.exactness)
    };
    assert_exact_up_to(&triple.each_ref(), &solution, length.into());
    let further = rejection(&triple, &solution, |description| {
        description.exactness = Exactness::UpTo(length + 1)
    });
    assert!(
        matches!(further.reason, Reason::Uncovered(point) if point[0] == i64::from(length) + 1)
    );
}

fn rejection(
    triple: &[Constraint; 3],
    solution: &Solution,
    mutate: impl FnOnce(&mut Description),
) -> Rejection {
    let mut mutant = solution.description.clone();
    mutate(&mut mutant);
    Checker::default().confirm(&triple.each_ref(), &solution.inherited, &mutant).unwrap_err()
}

#[test]
fn mutants_of_a_complete_triple_are_rejected_for_the_right_reason() {
    let triple = [count(PEAK), width(RISES), width(LEVELS)];
    let solution = confirmed(&triple.each_ref(), 20_000_000);
    let (description, automaton) = (&solution.description, automaton(&triple.each_ref()));
    assert_eq!(description.exactness, Exactness::Complete);
    assert!(description.families.iter().any(|family| family.points.periods.len() == 4));
    let uncovered = |rejection: Rejection| match rejection {
        Rejection { claim: Claim::Exactness, reason: Reason::Uncovered(point) } => {
            Enumeration::new(&automaton, 3, 1, point[0] as usize).unwrap().contains(point)
        }
        other => panic!("{other}"),
    };
    for index in 0..description.invariants.len() {
        let is_feasible =
            uncovered(rejection(&triple, &solution, |mutant| _ = mutant.invariants.remove(index)));
        assert!(!is_feasible, "without an invariant, a hole is left");
    }
    // Families on which the third result is 0 say nothing of the points above them.
    let flat = rejection(&triple, &solution, |mutant| {
        mutant.families.retain(|family| {
            family.points.periods.iter().chain([&family.points.base]).all(|v| v[3] == 0)
        });
    });
    assert!(uncovered(flat), "without a family, a feasible point is left");

    for axis in 0..=3 {
        let wrong = Rejection { claim: Claim::Family(1), reason: Reason::WrongWeight };
        assert_eq!(
            rejection(&triple, &solution, |mutant| mutant.families[0].points.base[axis] += 1),
            wrong
        );
        assert_eq!(
            rejection(&triple, &solution, |mutant| mutant.families[0].points.periods[3][axis] += 1),
            wrong
        );
    }
    let twice = rejection(&triple, &solution, |mutant| {
        let family = &mut mutant.families[0];
        let (turn, period) = (family.pieces[1].clone(), family.points.periods[0]);
        family.pieces.splice(1..1, [turn, Vec::new()]);
        family.points.periods.insert(0, period);
    });
    assert_eq!(twice.reason, Reason::Malformed("its periods are not linearly independent"));
}

#[test]
fn a_region_gets_a_series_or_invariants_that_exclude_it() {
    let four = [count(PEAK), count(VALLEY), count(INFLEXION), width(PEAK)];
    let (automaton, budget) = (automaton(&four.each_ref()), &mut Budget::new(200_000_000));
    let many_peaks = Atom::at_least(Vector::unit(1), 3_000);
    let lead = |by| Atom::equal(Vector::unit(1) - Vector::unit(2), by);

    let (region, mut known) = ([many_peaks, lead(1)], Vec::new());
    let Outcome::Series(word) = find_series(&automaton, 4, &region, &mut known, budget) else {
        panic!("there is a series")
    };
    assert!(region.iter().all(|atom| atom.holds(automaton.evaluate(&word).unwrap())));

    let region = [many_peaks, lead(2)];
    assert_eq!(find_series(&automaton, 4, &region, &mut known, budget), Outcome::Impossible);
    let known = known.iter().map(|invariant| &invariant.formula);
    assert_eq!(Query::implies(4, known, &Formula::new(region), budget), Ok(true));
}
