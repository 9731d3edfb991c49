//! The parts of the benchmark that need the libraries. Given a database, it prints one JSON value
//! with the product automaton of each job, for z3, and with the times of enumeration. Given a number
//! too, it prints only the automata of a seeded sample of so many pairs.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use tsinv::internal::store::Database;
use tsinv_model::internal::{Constraint, Joint, RegisterAutomaton, Vector, WeightedAutomaton};
use tsinv_synthesis::internal::{Enumeration, register_automaton};

/// The plain walk takes about a second a pair at n = 16, so it gets one pair in this many.
const WALK_EVERY: usize = 100;

/// For each state and letter: the next state, then for the potential and the main register the
/// coefficient of the potential register and the constant.
type Table = Vec<[(usize, [[i64; 2]; 2]); 3]>;

fn table(automaton: &RegisterAutomaton) -> Table {
    let mut table: Table = vec![Default::default(); automaton.states.len()];
    for transition in &automaton.transitions {
        let updates = match &transition.updates[..] {
            [potential, main] => {
                [potential, main].map(|update| [update.coefficients[0], update.constant])
            }
            updates => [[0, 0], [0, updates[0].constant]],
        };
        table[transition.from][usize::from(transition.letter)] = (transition.to, updates);
    }
    table
}

/// Marks the results of every way to read `letters` more letters, sharing common prefixes.
fn walk(
    tables: &[Table; 2],
    at: [(usize, i64, i64); 2],
    letters: usize,
    seen: &mut [[bool; 64]; 64],
) {
    if letters == 0 {
        seen[at[0].2 as usize][at[1].2 as usize] = true;
        return;
    }
    for letter in 0..3 {
        let step = |(table, (state, potential, main)): (&Table, (usize, i64, i64))| {
            let (to, [[keep, grow], [add, gain]]) = table[state][letter];
            (to, keep * potential + grow, main + add * potential + gain)
        };
        walk(tables, [step((&tables[0], at[0])), step((&tables[1], at[1]))], letters - 1, seen);
    }
}

fn seconds<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = black_box(work());
    (start.elapsed().as_secs_f64(), result)
}

fn describe(names: &[&str], automaton: &WeightedAutomaton) -> Value {
    let initial: Vec<_> =
        automaton.initial().iter().map(|(state, weight)| json!([state, weight.0])).collect();
    let endings: Vec<_> =
        automaton.states().filter_map(|q| Some(json!([q, automaton.accepting(q)?.0]))).collect();
    let arcs: BTreeSet<_> =
        automaton.arcs().iter().map(|arc| (arc.from, arc.to, arc.weight.0)).collect();
    json!({ "constraints": names, "states": automaton.states().len(), "initial": initial, "endings": endings, "arcs": arcs })
}

/// The automata of this `many` pairs of `constraints`, and the number of all pairs.
fn sample(constraints: &[Constraint], many: usize) -> Result<Value> {
    let with_later = |(index, a)| constraints[index + 1..].iter().map(move |b| [a, b]);
    let pairs: Vec<[&Constraint; 2]> =
        constraints.iter().enumerate().flat_map(with_later).collect();
    let mut automata = Vec::new();
    for pair in fastrand::Rng::with_seed(1).choose_multiple(&pairs, many) {
        automata.push(describe(&pair.map(Constraint::name), &Joint::of(pair)?.into_reduced()?));
    }
    Ok(json!({ "automata": automata, "pairs": pairs.len() }))
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let path = PathBuf::from(arguments.next().context("usage: measure DATABASE [PAIRS]")?);
    let database = Database::open(&path)?;
    let constraints = database.definitions().iter().map(|named| database.constraint(&named.name));
    let constraints = constraints.collect::<Result<Vec<_>>>()?;
    if let Some(many) = arguments.next() {
        println!("{}", sample(&constraints, many.parse()?)?);
        return Ok(());
    }
    let (mut automata, mut pairs) = (Vec::new(), Vec::new());
    for (index, a) in constraints.iter().enumerate() {
        automata.push(describe(&[a.name()], a.automaton()));
        for b in &constraints[index + 1..] {
            let product = Joint::of(&[a, b])?.into_reduced()?;
            automata.push(describe(&[a.name(), b.name()], &product));
            pairs.push((product, [table(&register_automaton(a)?), table(&register_automaton(b)?)]));
        }
    }

    let mut walks = Vec::new();
    for length in [12, 16] {
        let (mut walked, mut enumerated, mut count) = (0.0, 0.0, 0.0);
        for (product, tables) in pairs.iter().step_by(WALK_EVERY) {
            let mut seen = [[false; 64]; 64];
            walked += seconds(|| walk(tables, [(0, 0, 0); 2], length - 1, &mut seen)).0;
            let (time, points) = seconds(|| Enumeration::new(product, 2, length, length));
            let cells =
                (0..64).flat_map(|a| (0..64).map(move |b| (a, b))).filter(|&(a, b)| seen[a][b]);
            let cells = cells.map(|(a, b)| Vector::new(&[length as i64, a as i64, b as i64]));
            ensure!(points?.points(length).eq(cells), "the walk and the enumeration disagree");
            (enumerated, count) = (enumerated + time, count + 1.0);
        }
        walks.push(json!({ "length": length, "pairs": count, "walk": walked / count, "enumeration": enumerated / count }));
    }
    let growth = [12, 16, 30, 60, 120].map(|length| {
        let all = || {
            pairs.iter().try_for_each(|(product, _)| {
                black_box(Enumeration::new(product, 2, length, length)).map(drop)
            })
        };
        let (time, outcome) = seconds(all);
        outcome.map(|()| json!({ "length": length, "enumeration": time / pairs.len() as f64 }))
    });
    let growth = growth.into_iter().collect::<Result<Vec<_>, _>>()?;
    println!("{}", json!({ "automata": automata, "walks": walks, "growth": growth }));
    Ok(())
}
