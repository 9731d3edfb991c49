//! The stage `prove`: deciding a formula for every length, by the rules that the checker knows.
//!
//! The exact automaton is narrowed to the words that satisfy one atom after another. If no word is
//! left, the steps taken are the proof. Nothing else admits an invariant: the paper's own prover, in
//! `intersect`, decides which mined functions are true, and each is stored with a proof from here.

use tsinv_model::internal::{
    Atom, Budget, Facet, Formula, Invariant, Letter, Limit, MAX_STORED, Origin, Passage, Query,
    StateId, Step, Vector, WeightedAutomaton,
};

use crate::conditional::{Stuck, restrict};

/// The steps that one proof may take.
pub const PROOF_STEPS: u64 = 20_000_000;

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

/// The series that an automaton accepts. These depend on its language alone, so both provers give
/// the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Examples {
    /// Of the shortest words, the first in the order of the letters.
    pub word: Vec<Letter>,
    /// The length of the longest series, if there are only finitely many.
    pub longest: Option<i64>,
}

impl Examples {
    /// `None` if `automaton` accepts nothing.
    pub fn of(automaton: &WeightedAutomaton) -> Option<Self> {
        let word = first_word(automaton)?;
        let distances = automaton.distances(-Vector::LENGTH).ok();
        let least = distances.and_then(|distances| automaton.least(-Vector::LENGTH, &distances));
        Some(Self { word, longest: least.map(|least| -least) })
    }
}

/// Decides whether some word of `automaton` satisfies all atoms of `formula`.
pub fn prove(automaton: &WeightedAutomaton, formula: &Formula, budget: &mut Budget) -> Verdict {
    match restrict(automaton, formula.atoms(), budget) {
        Ok((rest, steps)) => match Examples::of(&rest) {
            None if storable(formula, &steps) => Verdict::Proved(steps),
            None => Verdict::Unknown(Some(Limit::Overflow)),
            Some(Examples { word, longest }) => Verdict::Refuted { word, longest },
        },
        Err(Stuck::Unbounded) => Verdict::Unknown(None),
        Err(Stuck::Limit(limit)) => Verdict::Unknown(Some(limit)),
    }
}

/// Whether a database can hold all the numbers of an invariant.
fn storable(formula: &Formula, steps: &[Step]) -> bool {
    let fits = |form: Vector, constant: i64| form.norm().max(constant.abs()) as u64 <= MAX_STORED;
    let step_fits = |step: &Step| match *step {
        Step::Consequence(form, most) => fits(form, most),
        _ => true,
    };
    formula.atoms().iter().all(|atom| fits(atom.form(), atom.relation().constant()))
        && steps.iter().all(step_fits)
}

/// The invariant `formula`, if it can be proved within the steps of one proof, taken from `budget`.
pub fn proved_within(
    automaton: &WeightedAutomaton,
    formula: Formula,
    origin: Origin,
    budget: &mut Budget,
) -> Option<Invariant> {
    let verdict = budget.share(PROOF_STEPS, |budget| prove(automaton, &formula, budget));
    let Verdict::Proved(proof) = verdict else { return None };
    Some(Invariant { formula, origin, proof, facet: Facet::NotApplicable })
}

/// `formula` for the lengths past the `longest` of its finitely many counter-examples.
pub fn beyond(formula: &Formula, longest: i64) -> Formula {
    let longer = Atom::at_least(Vector::LENGTH, longest + 1);
    Formula::new(formula.atoms().iter().copied().chain([longer]))
}

/// A proof of `formula` by arithmetic alone, from those of `lemmas` that it needs.
pub fn from_lemmas(
    results: usize,
    formula: &Formula,
    lemmas: &[Formula],
    budget: &mut Budget,
) -> Option<Vec<Step>> {
    let mut follows =
        |lemmas: &[Formula]| Query::implies(results, lemmas, formula, budget) == Ok(true);
    let mut needed = follows(lemmas).then(|| lemmas.to_vec())?;
    for index in (0..needed.len()).rev() {
        let lemma = needed.remove(index);
        if !follows(&needed) {
            needed.insert(index, lemma);
        }
    }
    Some(vec![Step::Lemmas(needed)])
}

/// Of the shortest words of `automaton`, the first in the order of the letters.
pub fn first_word<W: Clone + Ord>(automaton: &WeightedAutomaton<W>) -> Option<Vec<Letter>> {
    let mut states: Vec<StateId> = automaton.initial().iter().map(|start| start.0).collect();
    // For each state, the fewest letters that lead from it to acceptance.
    let letters = automaton.map(|_, passage| i64::from(matches!(passage, Passage::Arc(..))));
    let letters_left = letters.shortest_paths(|&letters| Some(letters)).ok()?.distances;
    let shortest = states.iter().map(|&state| letters_left[state]).min()?;
    let mut word = Vec::new();
    for left in (0..shortest).rev() {
        let arcs = states.iter().flat_map(|&state| automaton.leaving(state));
        let letter = arcs.filter(|arc| letters_left[arc.to] == left).map(|arc| arc.letter).min()?;
        word.push(letter);
        states = automaton.successors(&states, letter);
    }
    Some(word)
}
