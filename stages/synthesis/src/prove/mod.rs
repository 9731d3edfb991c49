//! Stage 4: proving an invariant for every length, by showing that the intersection of the
//! conditional automata of its atoms is empty. Nothing else admits an invariant.

use std::collections::VecDeque;

use tsinv_model::{
    Atom, Budget, Facet, Formula, Invariant, Letter, Limit, MAX_STORED, Origin, Query, Step,
    Vector, WeightedAutomaton,
};

use crate::automata::conditional::{Stuck, restrict};

/// The steps that one proof may take.
const PROOF_STEPS: u64 = 20_000_000;

/// What the prover concludes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No series satisfies the atoms.
    Proved(Vec<Step>),
    /// Some series does.
    Refuted {
        /// The signature of a shortest one.
        word: Vec<Letter>,
        /// The length of the longest, if there are only finitely many.
        longest: Option<i64>,
    },
    /// The prover gave up, at this limit or for want of a bounded form.
    Unknown(Option<Limit>),
}

/// Decides whether some word of `automaton` satisfies all atoms of `formula`.
pub fn prove(automaton: &WeightedAutomaton, formula: &Formula, budget: &mut Budget) -> Verdict {
    match restrict(automaton, formula.atoms(), budget) {
        Ok((rest, steps)) => match shortest_word(&rest) {
            None if storable(formula, &steps) => Verdict::Proved(steps),
            None => Verdict::Unknown(Some(Limit::Overflow)),
            Some(word) => {
                let distances = rest.distances(-Vector::LENGTH).ok();
                let least = distances.and_then(|distances| rest.least(-Vector::LENGTH, &distances));
                Verdict::Refuted { word, longest: least.map(|least| -least) }
            }
        },
        Err(Stuck::Unbounded) => Verdict::Unknown(None),
        Err(Stuck::Limit(limit)) => Verdict::Unknown(Some(limit)),
    }
}

/// Whether a database can hold all the numbers of an invariant.
fn storable(formula: &Formula, steps: &[Step]) -> bool {
    let consequences = steps.iter().filter_map(|step| match step {
        Step::Consequence(form, most) => Some((*form, *most)),
        _ => None,
    });
    let mut numbers = formula
        .atoms()
        .iter()
        .map(|atom| (atom.form(), atom.relation().constant()))
        .chain(consequences);
    numbers.all(|(form, constant)| form.norm().max(constant.abs()) as u64 <= MAX_STORED)
}

/// As [`prove`], with the budget of one proof.
pub fn decide(automaton: &WeightedAutomaton, formula: &Formula) -> Verdict {
    prove(automaton, formula, &mut Budget::new(PROOF_STEPS))
}

/// The invariant `formula`, if it can be proved.
pub fn proved(
    automaton: &WeightedAutomaton,
    formula: Formula,
    origin: Origin,
) -> Option<Invariant> {
    let Verdict::Proved(proof) = decide(automaton, &formula) else { return None };
    Some(Invariant { formula, origin, proof, facet: Facet::NotApplicable })
}

/// `formula` for the lengths past the `longest` of its finitely many counter-examples.
pub fn beyond(formula: &Formula, longest: i64) -> Formula {
    Formula::new(
        formula.atoms().iter().copied().chain([Atom::at_least(Vector::LENGTH, longest + 1)]),
    )
}

/// A proof of `formula` by arithmetic alone from the fewest of `lemmas` that it needs.
pub fn from_lemmas(results: usize, formula: &Formula, lemmas: &[Formula]) -> Option<Vec<Step>> {
    let follows = |lemmas: &[Formula]| {
        Query::implies(results, lemmas, formula, &mut Budget::new(PROOF_STEPS)) == Ok(true)
    };
    let mut needed = follows(lemmas).then(|| lemmas.to_vec())?;
    for index in (0..needed.len()).rev() {
        let lemma = needed.remove(index);
        if !follows(&needed) {
            needed.insert(index, lemma);
        }
    }
    Some(vec![Step::Lemmas(needed)])
}

fn shortest_word(automaton: &WeightedAutomaton) -> Option<Vec<Letter>> {
    let mut words: Vec<Option<Vec<Letter>>> = vec![None; automaton.states().len()];
    let mut queue: VecDeque<_> = automaton.initial().iter().map(|start| start.0).collect();
    queue.iter().for_each(|&state| words[state] = Some(Vec::new()));
    while let Some(state) = queue.pop_front() {
        let word = words[state].replace(Vec::new())?;
        if automaton.accepting(state).is_some() {
            return Some(word);
        }
        for arc in automaton.leaving(state) {
            if words[arc.to].is_none() {
                words[arc.to] = Some([&word[..], &[arc.letter]].concat());
                queue.push_back(arc.to);
            }
        }
    }
    None
}
