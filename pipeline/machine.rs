//! A deterministic form of a weighted automaton, for a stream of values or a solver to run.
//!
//! Its state is the set of states that the prefix can lead to. Two paths that read one prefix into
//! one state weigh the same, so a register for each member of the set holds all there is to know.
//! States that are never in one set share a register, which leaves one to three for most patterns.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use tsinv_model::{
    Budget, Constraint, Letter, Limit, Numbering, Signature, StateId, Vector, WeightedAutomaton,
};

/// A value computed from the registers: one of them, plus a gain.
#[derive(Clone, Copy, Debug)]
pub struct Sum {
    pub register: usize,
    pub gain: Vector,
}

/// What reading a letter does.
#[derive(Debug)]
pub struct Move {
    pub to: StateId,
    /// The new value of each register.
    pub updates: Vec<Sum>,
}

/// A set of states of the weighted automaton.
#[derive(Debug)]
pub struct State {
    /// For each letter, its move, unless no accepted word goes on with it.
    pub moves: Vec<Option<Move>>,
    /// The result, if a word may end here.
    pub end: Option<Sum>,
}

/// A deterministic register automaton that starts in its first state.
#[derive(Debug)]
pub struct Machine {
    /// The first value of each register.
    pub start: Vec<Vector>,
    pub states: Vec<State>,
    /// For each state of the weighted automaton, the register that holds the weight of its path.
    pub register_of: Vec<usize>,
}

impl Machine {
    /// The machine that gives each word over this many `letters` the same weight as `automaton`.
    pub fn new(automaton: &WeightedAutomaton, letters: usize) -> Result<Self, Limit> {
        let mut budget = Budget::for_automaton();
        let mut numbering = Numbering::default();
        let first: BTreeSet<StateId> = automaton.initial().iter().map(|start| start.0).collect();
        numbering.id(Vec::from_iter(first))?;
        let mut sets = Vec::new();
        let mut rivals = vec![BTreeSet::new(); automaton.states().len()];
        while let Some((_, set)) = numbering.visit() {
            budget.spend(set.len() * (set.len() + letters))?;
            set.iter().for_each(|&state| rivals[state].extend(set.iter().filter(|&&q| q < state)));
            let mut next = Vec::new();
            for letter in 0..letters {
                let to = automaton.successors(&set, letter as Letter);
                next.push(if to.is_empty() { None } else { Some(numbering.id(to)?) });
            }
            sets.push((set, next));
        }

        let mut register_of: Vec<usize> = Vec::new();
        for earlier in &rivals {
            let taken: BTreeSet<usize> = earlier.iter().map(|&q: &usize| register_of[q]).collect();
            register_of.extend((0..).find(|register| !taken.contains(register)));
        }
        let registers = register_of.iter().max().map_or(1, |last| last + 1);
        budget.spend(sets.len() * letters * registers)?;

        let sum = |state: StateId, gain| Sum { register: register_of[state], gain };
        let state = |(members, next): (Vec<StateId>, Vec<Option<StateId>>)| {
            let moves = next.iter().enumerate().map(|(letter, &to)| {
                let arcs = members.iter().flat_map(|&state| automaton.leaving(state));
                let taken = arcs.filter(|arc| usize::from(arc.letter) == letter);
                let updates = taken.map(|arc| (register_of[arc.to], sum(arc.from, arc.weight)));
                Some(Move { to: to?, updates: fill(registers, updates) })
            });
            let end = members.iter().find_map(|&q| Some(sum(q, automaton.accepting(q)?)));
            State { moves: moves.collect(), end }
        };
        let start = automaton.initial().iter().map(|&(state, weight)| (register_of[state], weight));
        let (start, states) = (fill(registers, start), sets.into_iter().map(state).collect());
        Ok(Self { start, states, register_of })
    }
}

/// A value for each register. Those not `given` copy one that is, which keeps a solver's bounds
/// on them as tight as on the others.
fn fill<T: Copy>(registers: usize, given: impl Iterator<Item = (usize, T)>) -> Vec<T> {
    let mut values = Vec::new();
    for (register, value) in given {
        values.resize(registers, value);
        values[register] = value;
    }
    values
}

/// The letters of a comparison, in the order of their codes 1, 2 and 3.
const COMPARISONS: [&str; 3] = ["<", "=", ">"];

/// What each letter of `constraint` stands for: with arity 2, a comparison of neighbours, coded
/// 1 to 3; with arity 1, a value. Other alphabets do not say how to read a series of numbers.
pub fn meanings(constraint: &Constraint) -> Result<Vec<i64>> {
    let Signature { alphabet, arity } = constraint.signature();
    let meaning = |letter: &String| match arity {
        2 => (1..).zip(COMPARISONS).find(|(_, name)| name == letter).map(|(code, _)| code),
        _ => letter.parse::<i32>().ok().map(i64::from),
    };
    let meanings: Vec<i64> = alphabet.iter().filter_map(meaning).collect();
    if BTreeSet::from_iter(&meanings).len() < alphabet.len() {
        bail!(
            "`{}` reads the letters {alphabet:?} with arity {arity}, which does not say how to read \
             a series of numbers; that takes `<`, `=` and `>` with arity 2, or distinct integers \
             with arity 1",
            constraint.name()
        );
    }
    Ok(meanings)
}

/// A word being read by a machine with one result.
#[derive(Debug)]
pub struct Reading {
    machine: Machine,
    /// `None` once no accepted word starts with the letters read.
    state: Option<StateId>,
    values: Vec<i64>,
}

impl Reading {
    /// Starts with the empty word.
    pub fn new(machine: Machine) -> Self {
        let values = machine.start.iter().map(|weight| weight[1]).collect();
        Self { machine, state: Some(0), values }
    }

    /// Reads more letters. One outside the alphabet rejects the word.
    pub fn read(&mut self, letters: impl IntoIterator<Item = usize>) {
        let mut spare = self.values.clone();
        self.state = self.state.and_then(|state| {
            letters.into_iter().try_fold(state, |state, letter| {
                let step = self.machine.states[state].moves.get(letter)?.as_ref()?;
                for (value, update) in spare.iter_mut().zip(&step.updates) {
                    *value = self.values[update.register] + update.gain[1];
                }
                std::mem::swap(&mut self.values, &mut spare);
                Some(step.to)
            })
        });
    }

    /// The result if the word ends here, or `None` if it is not accepted.
    pub fn result(&self) -> Option<i64> {
        let end = self.machine.states[self.state?].end?;
        Some(self.values[end.register] + end.gain[1])
    }
}
