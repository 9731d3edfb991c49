//! The worked examples of the paper.

use tsinv::Database;
use tsinv_model::{Atom, Budget, Facet, Formula, Notation, Numbering, Query, Vector};
use tsinv_synthesis::{gap_automaton, loss_automaton, register_automaton};

use crate::naive::words;
use crate::support::{admits, default_db, enumerate, lost, paper_db, run};

fn stored(database: &Database, names: [&str; 2]) -> Vec<String> {
    database.description(&names).unwrap().invariants.iter().map(|i| i.formula.to_string()).collect()
}

#[test]
fn peaks_and_valleys_have_three_inequalities_and_the_last_is_a_facet_for_odd_lengths() {
    for database in [default_db(), paper_db()] {
        let names = ["nb_peak", "nb_valley"];
        assert_eq!(
            stored(database, names),
            ["R2 <= R1 + 1", "R1 <= R2 + 1", "n >= 2 -> R1 + R2 <= n - 2"]
        );
        let facet = &database.description(&names).unwrap().invariants[2].facet;
        assert!(matches!(facet, Facet::Proved { only_then: true, .. }));
        assert_eq!(
            facet.condition().unwrap().text(&Notation::minizinc()),
            "n mod 2 = 1 /\\ n >= 3"
        );
    }
}

#[test]
fn terraces_have_a_sharper_bound_when_both_occur() {
    for database in [default_db(), paper_db()] {
        let found = stored(database, ["nb_decreasing_terrace", "sum_width_increasing_terrace"]);
        for expected in
            ["n >= 2 -> 2*R1 + R2 <= n - 2", "R1 >= 1 /\\ R2 >= 1 -> 2*R1 + R2 <= n - 3"]
        {
            assert!(found.iter().any(|formula| formula == expected), "{found:?}");
        }
    }
}

#[test]
fn the_running_example_excludes_all_that_the_seven_functions_do() {
    for database in [default_db(), paper_db()] {
        let known = database.known(&["sum_width_decreasing_sequence", "sum_width_zigzag"]).unwrap();
        for (n, a, b) in
            (1..=48).flat_map(|n| (0..=n).flat_map(move |a| (0..=n).map(move |b| (n, a, b))))
        {
            let (up_a, up_b) = (if n >= 2 { n } else { 0 }, if n >= 4 { n - 2 } else { 0 });
            let functions = [
                a == 1,
                b == 1,
                a == 5 && b >= 4,
                a == 3 && b >= 1,
                a == up_a && b % 2 == 1,
                a % 2 == 1 && a == b,
                n % 2 == 0 && a == up_a - 1 && b == up_b,
            ];
            assert!(
                !functions.contains(&true) || !admits(&known, Vector::new(&[n, a, b])),
                "{n} {a} {b}"
            );
        }
    }
}

#[test]
fn among_and_stretch_has_seventeen_states_and_implies_the_inequality() {
    let database = run("among", &["--config", "configs/among_stretch.toml"]);
    let names = ["among_0", "among_1", "among_2", "among_3"];
    let constraints = names.map(|name| database.constraint(name).unwrap());
    let automata = constraints.each_ref().map(|constraint| register_automaton(constraint).unwrap());
    let (mut states, mut count) = (Numbering::default(), 0);
    states.id(vec![0; 4]).unwrap();
    while let Some((_, state)) = states.visit() {
        count += 1;
        for letter in 0..4 {
            let taken = automata
                .iter()
                .zip(&state)
                .map(|(a, &q)| a.transitions.iter().find(|t| (t.from, t.letter) == (q, letter)));
            if let Some(next) = taken.map(|t| t.map(|t| t.to)).collect() {
                states.id(next).unwrap();
            }
        }
    }
    assert_eq!(count, 17);

    let known = database.known(&names).unwrap();
    let inequality = Formula::implication(&[], Atom::at_least(Vector::new(&[1, 1, 1, -1, -2]), -2));
    assert_eq!(Query::implies(4, &known, &inequality, &mut Budget::new(1 << 30)), Ok(true));
    assert_eq!(lost(&known, &enumerate(&constraints.each_ref(), 14), 1..=14), None);
}

#[test]
fn nb_group_is_at_most_half_the_length_rounded_up() {
    let database = run("group", &["--config", "configs/nb_group.toml"]);
    let maximum = database.description(&["nb_group"]).unwrap().maximum.unwrap();
    assert!((1..100).all(|n| maximum.at(n) == Some((n + 1) / 2)));

    let groups = database.constraint("nb_group").unwrap();
    let (tight, loss) = (gap_automaton(&groups, 0).unwrap(), loss_automaton(&groups).unwrap());
    assert!(!tight.accepts(&[]), "a series has at least one value");
    for word in (1..=10).flat_map(|length| words(2, length)) {
        let count = word.chunk_by(|a, b| a == b).filter(|stretch| stretch[0] == 0).count();
        assert_eq!(tight.accepts(&word), count == word.len().div_ceil(2));
        let registers = loss.automaton.run(&word).unwrap();
        assert_eq!((registers[0] + registers[2]) as usize, word.len() + 1 - (2 * count).max(2));
    }
}
