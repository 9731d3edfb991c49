//! Reading a word with a weighted automaton, a letter at a time and in constant memory.
//!
//! Two paths that read one prefix into one state have the same weight, since both can be finished
//! in the same way. So one weight for each state is enough.

use crate::{Letter, StateId, Vector, WeightedAutomaton};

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

impl WeightedAutomaton {
    /// The length and results of `word`, or `None` if it is not accepted.
    pub fn evaluate(&self, word: &[Letter]) -> Option<Vector> {
        let mut run = Run::new(self);
        word.iter().for_each(|&letter| run.step(letter));
        run.point()
    }
}
