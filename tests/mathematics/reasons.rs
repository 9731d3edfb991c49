//! For each reason that the checker can give, a description that it must give it for. Each stands
//! beside a true description that differs as little as possible, so the reason is the only fault.

use tsinv_checker::{Checker, Claim, Reason};
use tsinv_model::{
    Atom, Constraint, Definition, Description, Exactness, Facet, Family, Feature, Formula, Given,
    Invariant, LengthCondition, Limit, LinearSet, Origin, Product, Refutation, Rule, Step, Values,
    Vector,
};
use tsinv_synthesis::{Enumeration, Settings};

use crate::support::{named, solve, window};

fn vector(coordinates: [i64; 3]) -> Vector {
    Vector::new(&coordinates)
}

fn peak_and_valley() -> [&'static Constraint; 2] {
    [named("nb_peak"), named("nb_valley")]
}

/// Why `description` is rejected, if it is.
fn reason(constraints: &[&Constraint], description: Description) -> Option<Reason> {
    Some(Checker::default().check(constraints, &[], &description).err()?.reason)
}

/// The number and the total width of the runs of values above 0, under `rule`.
fn runs(greatest: i64, rule: &str) -> [Constraint; 2] {
    let values = Values::new(0, greatest).unwrap();
    let rule = Rule::parse(rule, |_| Ok(values.on())).unwrap();
    let given = Given::new(Some(values), vec![rule]).unwrap();
    [Feature::Count, Feature::Width]
        .map(|feature| Constraint::under("on", Definition::Pattern(feature, values.on()), &given))
        .map(Result::unwrap)
}

#[test]
fn each_fault_in_a_proof_has_its_reason() {
    let surplus = vector([0, 1, -1]);
    let at_most = |bound| Formula::implication(&[], Atom::at_most(surplus, bound));
    let check = |proofs: Vec<(Formula, Vec<Step>)>| {
        let (origin, facet) = (Origin::Linear, Facet::NotProved);
        let invariant =
            |(formula, proof)| Invariant { formula, origin, proof, facet: facet.clone() };
        let invariants = proofs.into_iter().map(invariant).collect();
        reason(&peak_and_valley(), Description { invariants, ..Description::default() })
    };
    let by = |bound, step| check(vec![(at_most(bound), vec![step])]);
    assert_eq!(by(1, Step::Slack(-surplus)), None);
    assert_eq!(by(0, Step::Slack(-surplus)), Some(Reason::SeriesRemain));
    assert_eq!(by(1, Step::Unknown(9)), Some(Reason::UnknownRule(9)));
    assert_eq!(by(1, Step::Slack(Vector::LENGTH)), Some(Reason::NoSuchAtom));
    assert_eq!(by(1, Step::Residue(surplus, 2)), Some(Reason::NoSuchAtom));
    assert_eq!(by(2, Step::Lemmas(vec![at_most(1)])), Some(Reason::MissingLemma(at_most(1))));
    assert_eq!(by(1, Step::Lemmas(vec![at_most(1)])), Some(Reason::CircularLemma(at_most(1))));
    assert!(matches!(by(1, Step::Lemmas(vec![])), Some(Reason::NotImplied(_))));
    assert!(matches!(by(1, Step::Consequence(-surplus, -3)), Some(Reason::NotImplied(_))));

    let peaks = Vector::unit(1);
    let few_peaks = |most, form| {
        check(vec![(Formula::new([Atom::at_least(peaks, most)]), vec![Step::Slack(form)])])
    };
    assert_eq!(few_peaks(9, -peaks), Some(Reason::NegativeCycle));
    assert_eq!(few_peaks(1_000_000, peaks), Some(Reason::Limit(Limit::States(100_000))));
    let third_result = Formula::new([Atom::at_least(Vector::unit(3), 1)]);
    assert!(matches!(check(vec![(third_result, vec![])]), Some(Reason::Malformed(_))));
}

#[test]
fn a_family_is_rejected_if_only_some_numbers_of_turns_are_allowed() {
    let [_, width] = runs(1, "max_width_on <= 5");
    let repeating = |turn: &[u8], period: [i64; 3]| {
        let points = LinearSet { base: vector([1, 1, 0]), periods: vec![vector(period)] };
        let families = vec![Family { pieces: vec![vec![1], turn.to_vec(), vec![]], points }];
        reason(&[&width], Description { families, ..Description::default() })
    };
    assert_eq!(repeating(&[0, 1], [2, 1, 0]), None);
    assert_eq!(repeating(&[0, 1], [2, 2, 0]), Some(Reason::WrongWeight));
    // Up to four turns are allowed, and have the right weight.
    assert_eq!(repeating(&[1], [1, 1, 0]), Some(Reason::NotAccepted));
    assert_eq!(repeating(&[7], [1, 1, 0]), Some(Reason::NotAccepted));
    assert!(matches!(repeating(&[], [0, 0, 0]), Some(Reason::Malformed(_))));
}

#[test]
fn a_refutation_needs_a_word_that_satisfies_its_function() {
    let no_peak = Formula::new([Atom::at_least(Vector::unit(1), 1)]);
    let refuted_by = |word: &[u8]| {
        let refutations = vec![Refutation { formula: no_peak.clone(), word: word.to_vec() }];
        reason(&peak_and_valley(), Description { refutations, ..Description::default() })
    };
    assert_eq!(refuted_by(&[0, 2]), None);
    assert_eq!(refuted_by(&[2, 0]), Some(Reason::NoCounterExample));
}

#[test]
fn each_fault_in_a_claim_on_points_has_its_reason() {
    let pair = peak_and_valley();
    let (inherited, description) = solve(&pair, &Settings::default());
    let changed = |change: &dyn Fn(&mut Description)| {
        let mut mutant = description.clone();
        change(&mut mutant);
        Some(Checker::default().check(&pair, &inherited, &mutant).err()?.reason)
    };
    assert_eq!(changed(&|_| ()), None);
    let example = |point| changed(&|d| d.exactness = Exactness::Inexact(vector(point)));
    assert_eq!(example([3, 1, 0]), Some(Reason::Feasible(vector([3, 1, 0]))));
    assert_eq!(example([9, 3, 1]), Some(Reason::Excluded(vector([9, 3, 1]))));
    assert!(matches!(example([3, -1, 0]), Some(Reason::Malformed(_))));
    assert!(matches!(example([0, 0, 0]), Some(Reason::Malformed(_))));
    assert_eq!(example([1 << 20, 0, 0]), Some(Reason::Limit(Limit::Length(10_000))));
    assert!(matches!(changed(&|d| d.families.clear()), Some(Reason::Uncovered(_))));

    // The last invariant is R1 + R2 <= n - 2, a facet for the odd n from 3.
    let facet = |change: &dyn Fn(&mut LengthCondition, &mut Vec<[LinearSet; 2]>)| {
        changed(&|d| match &mut d.invariants[2].facet {
            Facet::Proved { condition, points, .. } => change(condition, points),
            other => panic!("{other:?}"),
        })
    };
    assert_eq!(
        facet(&|condition, _| condition.residues = vec![0, 1]),
        Some(Reason::NoTwoPoints(4))
    );
    assert_eq!(
        facet(&|_, points| points[0][1] = points[0][0].clone()),
        Some(Reason::NoTwoPoints(3))
    );
    assert!(matches!(facet(&|_, points| points[0][0].base[0] += 2), Some(Reason::OffTheLine(_))));
    assert_eq!(
        facet(&|condition, _| (condition.modulus, condition.residues) = (4, vec![3])),
        Some(Reason::TwoPoints(5))
    );

    let peaks = [named("nb_peak")];
    let (_, mut single) = solve(&peaks, &Settings::default());
    single.maximum.as_mut().unwrap().pieces[0].periods[0][1] = 0;
    assert_eq!(reason(&peaks, single), Some(Reason::AboveMaximum(vector([3, 1, 0]))));
}

#[test]
fn an_example_is_accepted_exactly_if_no_series_reaches_it() {
    let (on_off, levels) = (runs(1, "min_width_on >= 3"), runs(4, "max_width_on <= 70"));
    let zigzag = [named("sum_width_decreasing_sequence"), named("sum_width_zigzag")];
    let mut random = fastrand::Rng::with_seed(12);
    for constraints in [&zigzag[..], &on_off.each_ref(), &levels.each_ref(), &[&levels[1]]] {
        let automaton = Product::of(constraints).unwrap().automaton().unwrap();
        let table = Enumeration::new(&automaton, constraints.len(), 1, 300).unwrap();
        let mut verdicts = [0, 0];
        for (length, tries) in [(1, 3), (7, 20), (65, 20), (140, 8), (300, 2)] {
            // Only a point beside a feasible one can tell a search that is nearly right.
            let beside = |p: &Vector| (1..3).any(|i| table.contains(*p - Vector::unit(i)));
            let points = window(&table, length).filter(|p| constraints.len() == 2 || p[2] == 0);
            let (feasible, holes): (Vec<_>, Vec<_>) = points.partition(|&p| table.contains(p));
            let holes = holes.into_iter().filter(beside).collect();
            for points in [feasible, holes] {
                for point in random.choose_multiple(points, tries) {
                    let exactness = Exactness::Inexact(point);
                    let description = Description { exactness, ..Description::default() };
                    let outcome = Checker::default().check(constraints, &[], &description);
                    let expected = table.contains(point).then_some(Reason::Feasible(point));
                    let blamed = outcome.err().map(|rejection| (rejection.claim, rejection.reason));
                    assert_eq!(blamed, expected.map(|reason| (Claim::Exactness, reason)));
                    verdicts[usize::from(table.contains(point))] += 1;
                }
            }
        }
        assert!(verdicts.iter().all(|&count| count >= 5), "{verdicts:?}");
    }
}
