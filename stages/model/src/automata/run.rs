//! Reading a word with an exact automaton, a letter at a time and in constant memory.
//!
//! Two paths that read one prefix into one state have the same weight, since both can be finished
//! in the same way. So one weight for each state is enough.

use crate::alphabet::Letter;
use crate::automata::explore::StateId;
use crate::automata::weighted::WeightedAutomaton;
use crate::linear::Linear;
use crate::linear::vector::Vector;

/// A word being read.
#[derive(Clone, Debug)]
pub struct Run<'a, W = Vector> {
    automaton: &'a WeightedAutomaton<W>,
    paths: Vec<(StateId, W)>,
    spare: Vec<(StateId, W)>,
}

impl<'a, W: Linear> Run<'a, W> {
    /// Starts with the empty word.
    pub fn new(automaton: &'a WeightedAutomaton<W>) -> Self {
        Self { automaton, paths: automaton.initial().to_vec(), spare: Vec::new() }
    }

    /// Reads one more letter.
    pub fn step(&mut self, letter: Letter) {
        for (state, weight) in self.paths.drain(..) {
            for arc in self.automaton.arcs_on(state, letter) {
                if self.spare.iter().all(|path| path.0 != arc.to) {
                    self.spare.push((arc.to, weight.plus(&arc.weight)));
                }
            }
        }
        std::mem::swap(&mut self.paths, &mut self.spare);
    }

    /// Reads something that has no letter, after which the word is not accepted.
    #[doc(hidden)]
    pub fn reject(&mut self) {
        self.paths.clear();
    }

    /// The length and results if the word ends here, or `None` if it is not accepted.
    pub fn point(&self) -> Option<W> {
        let mut paths = self.paths.iter();
        paths.find_map(|(state, weight)| Some(weight.plus(self.automaton.ending(*state)?)))
    }
}

impl<W: Linear> WeightedAutomaton<W> {
    /// The length and results of `word`, or `None` if it is not accepted. The automaton is exact.
    pub fn evaluate(&self, word: &[Letter]) -> Option<W> {
        let mut run = Run::new(self);
        word.iter().for_each(|&letter| run.step(letter));
        run.point()
    }
}
