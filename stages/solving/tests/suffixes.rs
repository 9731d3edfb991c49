//! Plans for seeded random patterns, against all short paths, and the checker against their mutants.

use std::collections::BTreeMap;

use fastrand::Rng;
use tsinv_checker::suffixes::{Flaw, Least, check_bound};
use tsinv_model::internal::{
    Atom, Constraint, Formula, Given, Letter, Pattern, Rule, StateId, Values, Vector,
    WeightedAutomaton, series_of,
};
use tsinv_model::{Definition, Feature};

use tsinv_solving::internal::suffix::{Shape, sharpest};
use tsinv_solving::machine::Machine;
use tsinv_solving::suffixes::{Group, Ledger, Plan};

const PIECES: [&str; 8] = ["<", "=", ">", "<+", ">+", "=*", "(<|=)", "(>|=)*"];

fn random_pattern(random: &mut Rng) -> Pattern {
    let mut regex = PIECES[random.usize(..5)].to_string();
    regex.extend((0..random.usize(1..3)).map(|_| PIECES[random.usize(..PIECES.len())]));
    Pattern { regex, before: random.u32(..2), after: 0 }
}

fn random_constraints(random: &mut Rng, count: usize, given: &Given) -> Vec<Constraint> {
    let constraint = |number| {
        let feature = if random.bool() { Feature::Count } else { Feature::Width };
        let definition = Definition::Pattern(feature, random_pattern(random));
        Constraint::under(format!("c{number}"), definition, given).unwrap()
    };
    (0..count).map(constraint).collect()
}

/// Unbounded values, or three of them with no two level steps in a row.
fn random_given(random: &mut Rng) -> Given {
    let level = Pattern { regex: "==".into(), before: 0, after: 0 };
    let rule = Rule::parse("nb_level = 0", |_| Ok(level)).unwrap();
    let bounded = Given::new(Values::new(0, 2).ok(), vec![rule]).unwrap();
    if random.bool() { bounded } else { Given::default() }
}

/// An inequality or a congruence with small numbers.
fn random_atom(random: &mut Rng) -> Atom {
    let form = Vector::new(&[random.i64(-1..=1), random.i64(-2..=2), random.i64(-2..=2)]);
    match random.usize(..4) {
        0 => Atom::congruent(form, random.i64(2..4), 1),
        1 => Atom::equal(form, random.i64(0..3)).negated(),
        _ => Atom::at_least(form, random.i64(-2..3)),
    }
}

/// The group of a random pair, with shapes from formulas that are mostly false.
fn random_group(random: &mut Rng) -> Group {
    let given = random_given(random);
    let constraints = random_constraints(random, 2, &given);
    let formulas =
        (0..6).map(|_| Formula::new([random_atom(random), random_atom(random)])).collect();
    let mut plan = Plan::new(&constraints, &BTreeMap::from([(vec![0, 1], formulas)])).unwrap();
    assert_eq!((plan.groups.len(), plan.ledgers.len()), (1, 0));
    plan.groups.remove(0)
}

/// The points of the suffixes from `state` with at most this many `letters`.
fn suffixes(automaton: &WeightedAutomaton, state: StateId, letters: usize) -> Vec<Vector> {
    let mut points = Vec::from_iter(automaton.accepting(state).map(|end| end + Vector::LENGTH));
    for arc in automaton.leaving(state).iter().filter(|_| letters > 0) {
        points.extend(suffixes(automaton, arc.to, letters - 1).iter().map(|&p| p + arc.weight));
    }
    points.sort_unstable();
    points.dedup();
    points
}

fn all_words(length: u32) -> impl Iterator<Item = Vec<Letter>> {
    let word = move |code: u32| (0..length).map(|i| (code / 3u32.pow(i) % 3) as Letter).collect();
    (0..3u32.pow(length)).map(word)
}

#[test]
fn no_short_suffix_breaks_a_bound() {
    let (mut random, mut reached) = (Rng::with_seed(1), 0);
    for _ in 0..25 {
        let Group { automaton, bounds, .. } = random_group(&mut random);
        for (place, arc) in automaton.arcs().iter().enumerate() {
            for point in suffixes(&automaton, arc.to, 5).into_iter().map(|p| p + arc.weight) {
                for bound in bounds.iter().filter(|b| b.guards.iter().all(|g| g.holds(point))) {
                    let value = Least::Value(bound.form.dot(point));
                    assert!(value >= bound.least[place], "{bound:?} at {point:?}");
                    reached += usize::from(value == bound.least[place]);
                }
            }
        }
    }
    assert!(reached > 1_000, "the bounds are sharp");
}

/// A bound is sharp, so any greater constant is false, whatever proof comes with it.
#[test]
fn the_checker_rejects_each_constant_that_is_one_too_high() {
    let (mut random, mut mutants) = (Rng::with_seed(2), 0);
    for _ in 0..10 {
        let Group { automaton, bounds, .. } = random_group(&mut random);
        for known in bounds {
            let shape = Shape { guards: known.guards, form: known.form };
            let (mut bound, mut classes) = sharpest(&automaton, &shape).unwrap();
            let arc = random.usize(..bound.least.len());
            let Least::Value(least) = bound.least[arc] else { continue };
            bound.least[arc] = Least::Value(least + 1);
            assert_eq!(check_bound(&automaton, &bound, &classes), Err(Flaw::TooStrong(arc)));
            for class in &mut classes {
                if let Least::Value(least) = &mut class.least {
                    *least += 1;
                }
            }
            let verdict = check_bound(&automaton, &bound, &classes);
            assert!(matches!(verdict, Err(Flaw::EndingLeftOut(_))), "{verdict:?}");
            mutants += 1;
        }
    }
    assert!(mutants > 50);
}

/// The passages of each accepting path of `word`.
fn paths(ledger: &Ledger, word: &[Letter]) -> Vec<Vec<usize>> {
    let mut paths = vec![(None, Vec::new())];
    for letter in [None].into_iter().chain(word.iter().copied().map(Some)).chain([None]) {
        let mut longer = Vec::new();
        for (state, path) in &paths {
            for (place, passage) in ledger.passages.iter().enumerate() {
                if passage.from == *state && ledger.letters[place] == letter {
                    longer.push((passage.to, [&path[..], &[place]].concat()));
                }
            }
        }
        paths = longer;
    }
    paths.into_iter().map(|(_, path)| path).collect()
}

#[test]
fn the_costs_of_a_word_add_up_to_each_form() {
    let mut random = Rng::with_seed(3);
    for _ in 0..6 {
        let given = random_given(&mut random);
        let constraints = random_constraints(&mut random, 6, &given);
        let ledger = Plan::new(&constraints, &BTreeMap::new()).unwrap().ledgers.remove(0);
        assert!(ledger.balances.len() > constraints.len(), "some bounds were found");
        for word in (0..6).flat_map(all_words) {
            let (series, paths) = (series_of(&word), paths(&ledger, &word));
            assert_eq!(paths.len(), usize::from(given.breach(&series).is_none()));
            let results = constraints.iter().map(|c| c.result_of(&series).unwrap());
            let point: Vec<i64> = [series.len() as i64].into_iter().chain(results).collect();
            for (path, balance) in paths.first().into_iter().cycle().zip(&ledger.balances) {
                let value: i64 = balance.form.iter().zip(&point).map(|(a, b)| a * b).sum();
                assert_eq!(path.iter().map(|&place| balance.costs[place]).sum::<i64>(), value);
            }
        }
    }
}

#[test]
fn a_machine_computes_the_result_or_marks_the_word() {
    let (mut random, mark) = (Rng::with_seed(4), Vector::unit(2));
    for _ in 0..40 {
        let given = random_given(&mut random);
        let constraint = random_constraints(&mut random, 1, &given).remove(0);
        let machine = Machine::new(constraint.automaton(), 3).unwrap();
        assert_eq!(machine.is_total(), given.assumes_nothing());
        let total = machine.clone().marking_rejection(mark);
        for word in (0..6).flat_map(all_words) {
            let series = series_of(&word);
            let result = constraint.result_of(&series).filter(|_| given.breach(&series).is_none());
            assert_eq!(machine.evaluate(&word).map(|point| point[1]), result);
            let marked = total.evaluate(&word).unwrap();
            assert_eq!((marked[2] == 0).then_some(marked[1]), result);
        }
    }
}
