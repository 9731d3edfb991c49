//! Reading a word with a weighted automaton, a letter at a time and in constant memory.
//!
//! Two paths that read one prefix into one state have the same weight, since both can be finished
//! in the same way. So one weight for each state is enough.

use std::cmp::Ordering;

use crate::{Datum, Letter, Signature, StateId, Vector, WeightedAutomaton};

/// A word being read.
#[derive(Clone, Debug)]
pub struct Run<'a> {
    automaton: &'a WeightedAutomaton,
    paths: Vec<(StateId, Vector)>,
    spare: Vec<(StateId, Vector)>,
}

impl<'a> Run<'a> {
    /// Starts with the empty word.
    pub fn new(automaton: &'a WeightedAutomaton) -> Self {
        Self { automaton, paths: automaton.initial().to_vec(), spare: Vec::new() }
    }

    /// Reads one more letter.
    pub fn step(&mut self, letter: Letter) {
        for (state, weight) in self.paths.drain(..) {
            for arc in self.automaton.leaving(state) {
                if arc.letter == letter && self.spare.iter().all(|path| path.0 != arc.to) {
                    self.spare.push((arc.to, weight + arc.weight));
                }
            }
        }
        std::mem::swap(&mut self.paths, &mut self.spare);
    }

    /// The length and results if the word ends here, or `None` if it is not accepted.
    pub fn point(&self) -> Option<Vector> {
        self.paths
            .iter()
            .find_map(|&(state, weight)| Some(weight + self.automaton.accepting(state)?))
    }
}

/// A series being read, by an automaton whose letters are comparisons or values.
#[derive(Clone, Debug)]
pub struct SeriesRun<'a> {
    run: Run<'a>,
    meanings: Meanings,
}

/// What each letter stands for.
#[derive(Clone, Debug)]
enum Meanings {
    Orders(Vec<Ordering>),
    Values(Vec<i64>),
}

impl<'a> SeriesRun<'a> {
    /// Starts with no value, or is `None` if the letters of `signature` are names.
    pub fn new(automaton: &'a WeightedAutomaton, signature: &Signature) -> Option<Self> {
        match signature.orders() {
            Some(orders) => {
                Some(Self { run: Run::new(automaton), meanings: Meanings::Orders(orders) })
            }
            None => Some(Self::with_codes(automaton, signature.values()?)),
        }
    }

    /// Starts with no value, on a series that has a number in place of each letter: its code.
    pub fn with_codes(automaton: &'a WeightedAutomaton, codes: Vec<i64>) -> Self {
        Self { run: Run::new(automaton), meanings: Meanings::Values(codes) }
    }

    /// Reads the next value. If no letter stands for it, the series is not accepted.
    pub fn read(&mut self, datum: Datum) {
        let letter = match (&self.meanings, datum.order) {
            (Meanings::Orders(_), None) => return,
            (Meanings::Orders(orders), Some(order)) => orders.iter().position(|&o| o == order),
            (Meanings::Values(values), _) => values.iter().position(|&v| Some(v) == datum.value),
        };
        match letter {
            Some(letter) => self.run.step(letter as Letter),
            None => self.run.paths.clear(),
        }
    }

    /// The length and results if the series ends here, or `None` if it is not accepted.
    pub fn point(&self) -> Option<Vector> {
        self.run.point()
    }
}

impl WeightedAutomaton {
    /// The length and results of `word`, or `None` if it is not accepted.
    pub fn evaluate(&self, word: &[Letter]) -> Option<Vector> {
        let mut run = Run::new(self);
        word.iter().for_each(|&letter| run.step(letter));
        run.point()
    }
}
