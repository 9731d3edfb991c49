//! Users' own constraints: seeded random patterns and register automata, and twenty natural shapes.

use fastrand::Rng;
use tsinv_checker::Checker;
use tsinv_model::{
    Constraint, Definition, DefinitionError, Exactness, Pattern, Register, RegisterAutomaton,
    Signature, Transition, Update,
};
use tsinv_synthesis::{Method, Settings, gap_automaton, loss_automaton, register_automaton};

use crate::catalogue::false_facet;
use crate::naive::{Naive, words};
use crate::support::{
    FEATURES, admits, all_known, build, enumerate, left, lost, patterns, run, solve,
};

/// The number of cases: `quick`, unless the variable TSINV_CASES asks for a longer search.
fn cases(quick: u64) -> std::ops::Range<u64> {
    0..std::env::var("TSINV_CASES").map_or(quick, |cases| cases.parse().unwrap())
}

fn expression(rng: &mut Rng, depth: u32) -> String {
    let (choice, mut inner) = (if depth == 0 { 0 } else { rng.u8(..8) }, rng.fork());
    let mut part = || expression(&mut inner, depth - 1);
    match choice {
        0 => ["<", ">", "=", "<", ">", "[<=]", "[=>]"][rng.usize(..7)].into(),
        1..=4 => part() + &part(),
        5 => format!("({}|{})", part(), part()),
        _ => {
            format!("({}){}", part(), ["*", "+", "+", "?", "{2}", "{1,2}", "{2,}"][rng.usize(..7)])
        }
    }
}

fn pattern(rng: &mut Rng) -> Pattern {
    loop {
        let pattern =
            Pattern { regex: expression(rng, 3), before: rng.u32(..3), after: rng.u32(..3) };
        match pattern.language() {
            Ok(_) => return pattern,
            Err(DefinitionError::MatchesEmptyWord | DefinitionError::NegativeWidth { .. }) => {}
            Err(error) => panic!("{pattern:?}: {error}"),
        }
    }
}

/// An incremental automaton with one potential register, which may reject some words.
fn automaton(rng: &mut Rng, signature: &Signature) -> RegisterAutomaton {
    let states = rng.usize(1..=3);
    let mut transitions = Vec::new();
    for (from, letter) in
        (0..states).flat_map(|from| (0..signature.alphabet.len() as u8).map(move |l| (from, l)))
    {
        let (potential, main): (&[usize], &[usize]) =
            [(&[0][..], &[1][..]), (&[], &[1]), (&[], &[0, 1])][rng.usize(..3)];
        let updates = vec![
            Update::sum(2, potential, rng.i64(0..2)),
            Update::sum(2, main, rng.i64(-2..3).max(0)),
        ];
        if rng.u8(..8) > 0 {
            transitions.push(Transition { from, letter, to: rng.usize(..states), updates });
        }
    }
    RegisterAutomaton {
        signature: signature.clone(),
        states: (0..states).map(|state| state.to_string()).collect(),
        initial: 0,
        accepting: (0..states).map(|_| rng.u8(..4) > 0).collect(),
        registers: ["D", "R"]
            .map(|name| Register { name: name.into(), initial: rng.i64(-3..3).max(0) })
            .into(),
        transitions,
    }
}

/// Solves a pair and its singles, and holds every claim against enumeration and the checker.
fn assert_sound(pair: [&Constraint; 2], seed: u64) {
    let method = if seed % 4 == 3 { Method::Paper } else { Method::Exact };
    let budget = [0, 100_000, 20_000_000, 20_000_000, 20_000_000][seed as usize % 5];
    let settings =
        Settings { method, complete: method == Method::Exact, budget, ..Settings::default() };
    let context = format!("seed {seed}: {:?}", pair.map(Constraint::definition));
    for constraints in [&pair[..1], &pair[1..], &pair[..]] {
        let (inherited, description) = solve(constraints, &settings);
        let (known, table) = (all_known(&inherited, &description), enumerate(constraints, 40));
        assert_eq!(lost(&known, &table, 1..=40), None, "{context}");
        Checker::default()
            .check(constraints, &inherited, &description)
            .unwrap_or_else(|why| panic!("{why}\n{context}"));
        assert!(
            description.invariants.iter().all(|i| false_facet(i, &table, 40).is_none()),
            "{context}"
        );
        match description.exactness {
            Exactness::Inexact(point) => {
                assert!(admits(&known, point) && !table.contains(point), "{context}")
            }
            _ if constraints.len() == 1 => {}
            Exactness::Complete => assert_eq!(left(&known, &table, 1..=40), None, "{context}"),
            Exactness::UpTo(last) => {
                assert_eq!(left(&known, &table, 1..=40.min(last as usize)), None, "{context}")
            }
            Exactness::Sound => {}
        }
    }
}

#[test]
fn the_automata_of_random_patterns_agree_with_naive_matching() {
    for seed in cases(150) {
        let rng = &mut Rng::with_seed(seed);
        let pattern = pattern(rng);
        let (naive, language) = (Naive::new(&pattern), pattern.language().unwrap());
        let constraints = FEATURES.map(|feature| build("random", feature, &pattern));
        let registers =
            constraints.each_ref().map(|constraint| register_automaton(constraint).ok());
        let long: Vec<Vec<u8>> = (0..20).map(|_| (0..16).map(|_| rng.u8(..3)).collect()).collect();
        for word in (0..=5).flat_map(|length| words(3, length)).chain(long) {
            let results = naive.results(&word);
            assert_eq!(
                constraints.each_ref().map(|c| c.automaton().evaluate(&word).unwrap()[1]),
                results,
                "{pattern:?}"
            );
            assert_eq!(language.maximal_matches(&word).len() as i64, results[0]);
            for (registers, result) in registers.iter().zip(results) {
                assert!(
                    registers.as_ref().is_none_or(|r| r.run(&word).unwrap().pop() == Some(result)),
                    "{pattern:?}"
                );
            }
        }
        for constraint in &constraints {
            let (table, gap, loss) = (
                enumerate(&[constraint], 7),
                gap_automaton(constraint, 1),
                loss_automaton(constraint),
            );
            for word in words(3, 6) {
                let result = constraint.automaton().evaluate(&word).unwrap()[1];
                let maximum = table.points(7).last().unwrap()[1];
                assert!(
                    gap.iter().all(|gap| gap.accepts(&word) == (result == maximum - 1)),
                    "{pattern:?}"
                );
                let shortest =
                    (1..=7).find(|&n| table.points(n).any(|point| point[1] == result)).unwrap();
                let lost =
                    loss.iter().map(|loss| loss.automaton.run(&word).unwrap()).map(|r| r[0] + r[2]);
                assert!(lost.into_iter().all(|lost| lost == 7 - shortest as i64), "{pattern:?}");
            }
        }
    }
}

#[test]
fn random_patterns_never_get_a_false_claim() {
    for seed in cases(100) {
        let rng = &mut Rng::with_seed(seed);
        let pair = ["a", "b"].map(|name| build(name, FEATURES[rng.usize(..2)], &pattern(rng)));
        assert_sound(pair.each_ref(), seed);
    }
}

#[test]
fn random_register_automata_never_get_a_false_claim() {
    for seed in cases(100) {
        let rng = &mut Rng::with_seed(seed);
        let signature = Signature { alphabet: vec!["a".into(), "b".into()], arity: rng.u8(1..=2) };
        let automata = [0, 1].map(|_| automaton(rng, &signature));
        let [Ok(a), Ok(b)] = automata
            .clone()
            .map(|automaton| Constraint::new("own", Definition::Automaton(automaton)))
        else {
            continue;
        };
        for word in (1..=7).flat_map(|length| words(2, length)) {
            assert_eq!(
                a.automaton().evaluate(&word).map(|point| point[1]),
                automata[0].run(&word).map(|values| values[1])
            );
        }
        assert_sound([&a, &b], seed);
    }
}

#[test]
fn at_least_95_percent_of_the_pairs_of_twenty_natural_patterns_are_exact() {
    let patterns = patterns("shapes.toml");
    let mut all: Vec<Constraint> =
        patterns.iter().flat_map(|(name, p)| FEATURES.map(|f| build(name, f, p))).collect();
    all.sort_by(|a, b| a.name().cmp(b.name()));
    let only = all.iter().map(Constraint::name).collect::<Vec<_>>().join(",");
    let database = run("shapes", &["--config", "configs/shapes.toml", "--only", &only]);
    let mut complete = 0;
    for (a, b) in all.iter().enumerate().flat_map(|(i, a)| all[i + 1..].iter().map(move |b| (a, b)))
    {
        let (names, table) = ([a.name(), b.name()], enumerate(&[a, b], 40));
        let known = database.known(&names).unwrap();
        assert_eq!(lost(&known, &table, 1..=40), None, "{names:?}");
        if database.description(&names).unwrap().exactness == Exactness::Complete {
            assert_eq!(left(&known, &table, 1..=40), None, "{names:?}");
            complete += 1;
        }
    }
    assert_eq!(all.len(), 40);
    assert!(complete * 100 >= 780 * 95, "{complete} of 780");
}

#[test]
fn a_job_out_of_budget_keeps_its_sound_invariants_and_names_a_point() {
    let pair = ["nb_decreasing", "nb_zigzag"].map(crate::support::named);
    let settings = Settings {
        budget: 0,
        mining: tsinv_synthesis::Mining { atoms: 0, ..Default::default() },
        ..Settings::default()
    };
    let (inherited, description) = solve(&pair, &settings);
    let Exactness::Inexact(point) = description.exactness else {
        panic!("{:?}", description.exactness)
    };
    assert!(
        admits(&all_known(&inherited, &description), point)
            && !enumerate(&pair, 40).contains(point)
    );
    assert!(!description.invariants.is_empty());
}
