//! A deterministic form of a weighted automaton, for a solver to run from left to right.
//!
//! Its state is the set of states that the prefix can lead to. Two paths that read one prefix into
//! one state weigh the same, so a register for each member of the set holds all there is to know.
//! States that are never in one set share a register, which leaves one to three for most patterns.
//!
//! Take the total width of the peaks. After `<<` the automaton has either guessed that a fall will
//! come, and counted two values, or that none will, and counted nothing. The machine keeps both
//! sums. On `>` it goes on from the first, and if the word ends it takes the second.

use std::collections::BTreeSet;

use tsinv_model::internal::{Budget, Letter, Limit, Numbering, StateId, Vector, WeightedAutomaton};

/// A value computed from the registers: one of them, plus a gain.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Sum {
    /// The register that is read.
    pub register: usize,
    /// What is added to it.
    pub gain: Vector,
}

/// What reading a letter does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Move {
    /// The next state.
    pub to: StateId,
    /// The new value of each register.
    pub updates: Vec<Sum>,
}

/// A set of states of the weighted automaton.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct State {
    /// For each letter, its move, unless no accepted word goes on with it.
    pub moves: Vec<Option<Move>>,
    /// The weight of a word that ends here, if one may.
    pub end: Option<Sum>,
}

/// A deterministic register automaton that starts in its first state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Machine {
    /// The first value of each register.
    pub start: Vec<Vector>,
    /// Its states.
    pub states: Vec<State>,
    /// For each state of the weighted automaton, the register that holds the weight of its path.
    pub register_of: Vec<usize>,
}

/// Some states of a weighted automaton, and the subset that each letter leads to.
struct Subset {
    members: Vec<StateId>,
    next: Vec<Option<StateId>>,
}

impl Machine {
    /// The machine that gives each word over this many `letters` the same weight as `automaton`.
    pub fn new(automaton: &WeightedAutomaton, letters: usize) -> Result<Self, Limit> {
        let mut budget = Budget::for_automaton();
        let subsets = subsets(automaton, letters, &mut budget)?;
        let register_of = share_registers(automaton, &subsets);
        let registers = register_of.iter().max().map_or(1, |last| last + 1);
        budget.spend(subsets.len() * letters * registers)?;

        let sum = |state: StateId, gain| Sum { register: register_of[state], gain };
        let mut states = Vec::new();
        for Subset { members, next } in &subsets {
            let mut updates = vec![Vec::new(); letters];
            for arc in members.iter().flat_map(|&member| automaton.leaving(member)) {
                let update = (register_of[arc.to], sum(arc.from, arc.weight));
                updates[usize::from(arc.letter)].push(update);
            }
            let mut moves = Vec::new();
            for (to, updates) in next.iter().zip(updates) {
                moves.push(to.map(|to| Move { to, updates: fill(registers, updates) }));
            }
            let end = members.iter().find_map(|&q| Some(sum(q, automaton.accepting(q)?)));
            states.push(State { moves, end });
        }
        let start = automaton.initial().iter().map(|&(state, weight)| (register_of[state], weight));
        Ok(Self { start: fill(registers, start.collect()), states, register_of })
    }

    /// Whether it accepts every word.
    pub fn is_total(&self) -> bool {
        let total = |state: &State| state.end.is_some() && state.moves.iter().all(Option::is_some);
        self.states.iter().all(total)
    }

    /// A machine that accepts every word. Those that this one rejects end with the gain `mark`,
    /// which should lie on an axis of its own, and their other coordinates mean nothing.
    pub fn marking_rejection(mut self, mark: Vector) -> Self {
        let (sink, letters) = (self.states.len(), self.states[0].moves.len());
        let to_sink = Move { to: sink, updates: vec![Sum::default(); self.start.len()] };
        self.states.push(State { moves: vec![None; letters], end: None });
        for state in &mut self.states {
            for missing in state.moves.iter_mut().filter(|step| step.is_none()) {
                *missing = Some(to_sink.clone());
            }
            state.end.get_or_insert(Sum { register: 0, gain: mark });
        }
        self
    }

    /// The weight of `word`, or `None` if it is not accepted.
    pub fn evaluate(&self, word: &[Letter]) -> Option<Vector> {
        let (mut state, mut registers) = (&self.states[0], self.start.clone());
        for &letter in word {
            let step = state.moves.get(usize::from(letter))?.as_ref()?;
            registers = step.updates.iter().map(|sum| registers[sum.register] + sum.gain).collect();
            state = &self.states[step.to];
        }
        state.end.map(|sum| registers[sum.register] + sum.gain)
    }
}

/// The subset construction. The first subset holds the initial states.
fn subsets(
    automaton: &WeightedAutomaton,
    letters: usize,
    budget: &mut Budget,
) -> Result<Vec<Subset>, Limit> {
    let first: BTreeSet<StateId> = automaton.initial().iter().map(|start| start.0).collect();
    let (mut numbering, mut subsets) = (Numbering::default(), Vec::new());
    numbering.id(Vec::from_iter(first))?;
    while let Some((_, members)) = numbering.visit() {
        budget.spend(members.len() * (members.len() + letters))?;
        let mut next = Vec::new();
        for letter in 0..letters {
            let to = automaton.successors(&members, letter as Letter);
            next.push(if to.is_empty() { None } else { Some(numbering.id(to)?) });
        }
        subsets.push(Subset { members, next });
    }
    Ok(subsets)
}

/// Gives each state the first register that no earlier state has, of those that share a subset
/// with it.
fn share_registers(automaton: &WeightedAutomaton, subsets: &[Subset]) -> Vec<usize> {
    let mut rivals: Vec<BTreeSet<StateId>> = vec![BTreeSet::new(); automaton.states().len()];
    for Subset { members, .. } in subsets {
        for &state in members {
            rivals[state].extend(members.iter().filter(|&&other| other < state));
        }
    }
    let mut register_of = Vec::new();
    for earlier in &rivals {
        let taken: BTreeSet<usize> = earlier.iter().map(|&rival| register_of[rival]).collect();
        register_of.extend((0..).find(|register| !taken.contains(register)));
    }
    register_of
}

/// A value for each register. Those not `given` copy one that is, which keeps a solver's bounds
/// on them as tight as on the others.
fn fill<T: Copy + Default>(registers: usize, given: Vec<(usize, T)>) -> Vec<T> {
    let spare = given.first().map_or_else(T::default, |first| first.1);
    let mut values = vec![spare; registers];
    for (register, value) in given {
        values[register] = value;
    }
    values
}
