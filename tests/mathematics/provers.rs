//! The paper's prover, which intersects atom automata, against the slack and the definition.

use tsinv_model::{
    Atom, Constraint, Definition, Feature, Formula, Given, Pattern, Product, Rule, Values, Vector,
};
use tsinv_synthesis::{Job, Method, Prepared, Settings, gap_automaton, intersection_automaton};

use crate::naive::words;
use crate::support::{catalogue, named};

/// The settings of configs/paper.toml.
fn paper() -> Settings {
    Settings { method: Method::Paper, complete: false, ..Settings::default() }
}

/// How many functions of all pairs of `constraints` get one verdict from both provers.
fn compared(constraints: &[Constraint], settings: &Settings) -> usize {
    let prepared: Vec<_> = constraints.iter().map(|c| Prepared::new(c.clone(), settings)).collect();
    let mut compared = 0;
    for (index, first) in prepared.iter().enumerate() {
        for second in &prepared[index + 1..] {
            let names = [first, second].map(|prepared| prepared.constraint().name());
            let outcome = Job::new(&[first, second], &[]).compare_provers(settings);
            compared += outcome.unwrap_or_else(|error| panic!("{names:?}: {error}"));
        }
    }
    compared
}

/// Some constraints with long and short cycles, for values from 0 to 2 and no two steps up in a row.
fn under_a_rule() -> Vec<Constraint> {
    let values = Values::new(0, 2).unwrap();
    let two_rises = Pattern { regex: "<<".into(), before: 0, after: 0 };
    let rule = Rule::parse("nb_two_rises = 0", |_| Ok(two_rises.clone())).unwrap();
    let given = Given::new(Some(values), vec![rule]).unwrap();
    let names = ["nb_increasing", "nb_peak", "sum_width_decreasing_sequence", "sum_width_zigzag"];
    let mut definitions = names.map(|name| named(name).definition().clone()).to_vec();
    definitions.push(Definition::Pattern(Feature::Width, values.on()));
    let build = |definition| Constraint::under("c", definition, &given).unwrap();
    definitions.into_iter().map(build).collect()
}

#[test]
fn the_running_example_gets_the_same_verdicts_from_both_provers() {
    let pair = ["sum_width_decreasing_sequence", "sum_width_zigzag"].map(|n| named(n).clone());
    assert!(compared(&pair, &paper()) > 100);
}

#[test]
fn all_946_pairs_get_the_same_verdicts_from_both_provers() {
    assert_eq!(catalogue().len() * (catalogue().len() - 1) / 2, 946);
    let functions = compared(catalogue(), &paper());
    assert!(functions > 30_000, "{functions}");
}

#[test]
fn so_do_symmetric_images_and_constraints_under_rules() {
    let some: Vec<Constraint> = catalogue().iter().step_by(3).cloned().collect();
    assert!(compared(&some, &Settings::default()) > 1_000);
    assert!(compared(&under_a_rule(), &Settings::default()) > 100);
}

#[test]
fn an_intersection_accepts_the_allowed_words_that_satisfy_its_function() {
    let constraints = under_a_rule();
    let function = Formula::new([
        Atom::at_most(Vector::new(&[1, -2]), 4),
        Atom::congruent(Vector::unit(2), 2, 1),
        Atom::congruent(Vector::LENGTH, 3, 0).negated(),
    ]);
    for pair in [[&constraints[1], &constraints[2]], [&constraints[1], &constraints[4]]] {
        let exact = Product::of(&pair).unwrap().automaton().unwrap();
        let drawn = intersection_automaton(&pair, &function).unwrap();
        let mut accepted = 0;
        for word in (0..=7).flat_map(|length| words(3, length)) {
            let end = word.iter().try_fold(0, |state, &letter| {
                Some(drawn.transitions.iter().find(|t| (t.0, t.1) == (state, letter))?.2)
            });
            let satisfies = exact.evaluate(&word).is_some_and(|point| function.excludes(point));
            assert_eq!(end.is_some_and(|state| drawn.states[state].1), satisfies, "{word:?}");
            accepted += usize::from(satisfies);
        }
        assert!(accepted > 10);
    }
}

#[test]
fn gap_automata_under_rules_measure_from_the_maximum_under_them() {
    for constraint in under_a_rule() {
        let automata = [0, 1, 2].map(|gap| gap_automaton(&constraint, gap).unwrap());
        for length in 0..=7 {
            let result = |word: &[u8]| Some(constraint.automaton().evaluate(word)?[1]);
            let maximum = words(3, length).filter_map(|word| result(&word)).max();
            for word in words(3, length) {
                let gap = maximum.zip(result(&word)).map(|(maximum, result)| maximum - result);
                for (expected, automaton) in (0..).zip(&automata) {
                    assert_eq!(automaton.accepts(&word), gap == Some(expected), "{word:?}");
                }
            }
        }
    }
}
