//! The joint automaton has the results of the definitions, and its equations are true of them.

use tsinv_model::{Constraint, Given};
use tsinv_solving::joint::Joint;

use crate::support::{all_series, catalogue, given, results, walk};

#[test]
fn the_whole_catalogue_is_one_small_automaton() {
    let constraints = catalogue(&Given::default());
    let all: Vec<&Constraint> = constraints.iter().collect();
    let joint = Joint::new(&all).unwrap();
    assert_eq!((joint.results(), joint.states().len(), joint.arcs().len()), (44, 55, 203));

    let mut random = fastrand::Rng::with_seed(1);
    let short = (1..=7).flat_map(|length| all_series(&Given::default(), length));
    for series in short.chain((8..200).map(|length| walk(length, &mut random))) {
        let word = joint.signature().word_of(&series).unwrap();
        assert_eq!(joint.evaluate(&word), Some(results(&all, &series)), "{series:?}");
    }
}

#[test]
fn under_values_and_rules_it_accepts_the_allowed_series_alone() {
    let mut random = fastrand::Rng::with_seed(2);
    for rules in [&[][..], &["min_width_on >= 2"], &["step <= 1", "nb_zigzag = 0"]] {
        let assumed = given(2, rules);
        let mut constraints = catalogue(&assumed);
        random.shuffle(&mut constraints);
        let all: Vec<&Constraint> = constraints.iter().collect();
        let joint = Joint::new(&all).unwrap();
        for series in (1..=6).flat_map(|length| all_series(&given(2, &[]), length)) {
            let expected = assumed.breach(&series).is_none().then(|| results(&all, &series));
            let word = joint.signature().word_of(&series).unwrap();
            assert_eq!(joint.evaluate(&word), expected, "{series:?} under {assumed}");
        }
    }
}

#[test]
fn twenty_short_equations_tie_the_catalogue_together() {
    let constraints = catalogue(&Given::default());
    let all: Vec<&Constraint> = constraints.iter().collect();
    let names: Vec<&str> = all.iter().map(|constraint| constraint.name()).collect();
    let joint = Joint::new(&all).unwrap();
    let equations = joint.equations().unwrap();
    let texts: Vec<String> = equations.iter().map(|e| e.mathematical(&names)).collect();
    assert_eq!(equations.len(), 20);
    assert!(texts.contains(&"nb_decreasing + nb_increasing + nb_steady = n − 1".into()));

    let mut random = fastrand::Rng::with_seed(3);
    for length in 1..100 {
        let results = results(&all, &walk(length, &mut random));
        for equation in &equations {
            let terms: i64 = equation.results().iter().zip(&results).map(|(c, r)| c * r).sum();
            assert_eq!(equation.constant() + equation.length() * length as i64 + terms, 0);
        }
    }
}
