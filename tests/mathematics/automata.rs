//! Every derived automaton against naive matching.

use std::collections::BTreeMap;

use tsinv_model::{Feature, Letter, Numbering, Pattern, Vector, coarsest_partition, signature_of};
use tsinv_synthesis::{
    LossAutomaton, NoAutomaton, Phase, gap_automaton, loss_automaton, register_automaton,
    seed_transducer,
};

use crate::naive::{Naive, words};
use crate::support::{FEATURES, build, catalogue, named, patterns};

fn loss_of(loss: &LossAutomaton, word: &[Letter]) -> i64 {
    let registers = loss.automaton.run(word).unwrap();
    registers[0] + registers[2]
}

#[test]
fn all_automata_of_the_catalogue_agree_with_naive_matching_up_to_nine_letters() {
    for (name, pattern) in patterns("patterns.toml") {
        let naive = Naive::new(&pattern);
        let all: Vec<_> = (0..=9)
            .flat_map(|length| words(3, length))
            .map(|word| (naive.results(&word), word))
            .collect();
        for (family, feature) in FEATURES.into_iter().enumerate() {
            let constraint = build(&name, feature, &pattern);
            let name = constraint.name();
            let (seed, registers) =
                (seed_transducer(&constraint).unwrap(), register_automaton(&constraint).unwrap());
            registers.check_incremental().unwrap();
            let loss = loss_automaton(&constraint).unwrap_or_else(|why| panic!("{name}: {why}"));
            assert!(loss.regrets.iter().all(|&regret| regret >= 0), "{name}");
            let gaps = [0, 1, 2, 3].map(|gap| gap_automaton(&constraint, gap).unwrap());
            assert!(constraint.automaton().states().len() <= 10, "{name}");

            let (mut maximum, mut shortest) = ([0; 10], BTreeMap::new());
            for (results, word) in &all {
                maximum[word.len()] = maximum[word.len()].max(results[family]);
                shortest.entry(results[family]).or_insert(word.len());
            }
            for (results, word) in &all {
                let (result, length) = (results[family], word.len() as i64 + 1);
                assert_eq!(
                    constraint.automaton().evaluate(word),
                    Some(Vector::new(&[length, result])),
                    "{name} {word:?}"
                );
                assert_eq!(registers.run(word).unwrap().pop(), Some(result), "{name} {word:?}");
                assert_eq!(
                    loss_of(&loss, word),
                    (word.len() - shortest[&result]) as i64,
                    "{name} {word:?}"
                );
                for (gap, automaton) in (0..).zip(&gaps) {
                    assert_eq!(
                        automaton.accepts(word),
                        result == maximum[word.len()] - gap,
                        "{name} {gap} {word:?}"
                    );
                }
                let phases = word.iter().scan(0, |state, &letter| {
                    let phase;
                    (*state, phase) = seed.transitions[*state][usize::from(letter)];
                    Some(phase)
                });
                let found = phases.filter(|phase| matches!(phase, Phase::Found | Phase::FoundEnd));
                assert_eq!(found.count() as i64, results[0], "{name} {word:?}");
            }
        }
    }
}

#[test]
fn the_minimal_product_of_the_nb_automata_has_sixteen_states() {
    let automata: Vec<_> =
        catalogue()[..22].iter().map(|c| register_automaton(c).unwrap()).collect();
    let tables: Vec<_> = automata.iter().map(|automaton| automaton.leaving()).collect();
    let (mut states, mut rows) = (Numbering::default(), Vec::new());
    states.id(vec![0; 22]).unwrap();
    while let Some((_, state)) = states.visit() {
        rows.push([0, 1, 2].map(|letter| {
            let taken = tables.iter().zip(&state).map(|(table, &q)| table[q][letter]);
            let (to, found): (Vec<_>, Vec<_>) =
                taken.map(|t| (t.to, t.updates[0].constant)).unzip();
            (states.id(to).unwrap(), found)
        }));
    }
    let classes = coarsest_partition(rows.len(), |q, class| {
        rows[q].clone().map(|(to, found)| (class[to], found))
    });
    assert_eq!(classes.unwrap().iter().max(), Some(&15));
}

#[test]
fn peak_has_the_regrets_losses_and_loss_intervals_of_the_paper() {
    let loss = loss_automaton(named("nb_peak")).unwrap();
    assert_eq!(loss.automaton.states.len(), 4);
    for (transition, &regret) in loss.automaton.transitions.iter().zip(&loss.regrets) {
        assert_eq!(regret, i64::from(transition.from == transition.to));
    }
    for (series, expected) in [
        (&[1, 2, 1, 2, 1, 2, 1][..], 0),
        (&[1, 2, 1, 2, 1, 1, 1, 1], 3),
        (&[1, 1, 1, 0, 0, 1, 1, 1, 1], 8),
        (&[1, 1, 2, 1, 2, 1, 1, 2, 1, 2], 3),
    ] {
        assert_eq!(loss_of(&loss, &signature_of(series)), expected, "{series:?}");
    }
    for gap in 0..4 {
        let (automaton, interval) =
            (gap_automaton(named("nb_peak"), gap).unwrap(), 2 * gap..=2 * gap + 1);
        for word in (0..=9).flat_map(|length| words(3, length)) {
            assert_eq!(
                automaton.accepts(&word),
                interval.contains(&(loss_of(&loss, &word) as u32))
            );
        }
    }
}

#[test]
fn overlapping_matches_have_an_exact_automaton_and_no_transducer() {
    let pattern = Pattern { regex: "<<<".into(), before: 0, after: 0 };
    let widths = build("three_rises", Feature::Width, &pattern);
    assert_eq!(widths.automaton().evaluate(&[0; 5]), Some(Vector::new(&[6, 12])));
    assert_eq!(seed_transducer(&widths), Err(NoAutomaton::NoTransducer));
}

#[test]
fn a_long_pattern_that_overlaps_itself_has_a_small_automaton() {
    let pattern = Pattern { regex: "={48}".into(), before: 0, after: 0 };
    let widths = build("steady_day", Feature::Width, &pattern);
    assert!(widths.automaton().states().len() <= 150);
    assert_eq!(widths.automaton().evaluate(&[1; 50]), Some(Vector::new(&[51, 3 * 49])));
}

#[test]
fn a_gap_past_the_limit_on_states_is_refused() {
    let refusal = gap_automaton(named("nb_peak"), u32::MAX).unwrap_err().to_string();
    assert!(refusal.contains("more than 100000 states"), "{refusal}");
}
