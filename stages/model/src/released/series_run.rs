//! Reading a series with an automaton.

use crate::alphabet::{Alphabet, Letter, Meaning, Signature};
use crate::automata::run::Run;
use crate::automata::weighted::WeightedAutomaton;
use crate::linear::vector::Vector;
use crate::released::stream::Datum;

/// A series being read, by an automaton whose letters are comparisons or values.
#[derive(Clone, Debug)]
pub struct SeriesRun<'a> {
    run: Run<'a>,
    meaning: Meaning,
}

impl<'a> SeriesRun<'a> {
    /// Starts with no value, or is `None` if the letters of `signature` are names.
    pub fn new(automaton: &'a WeightedAutomaton, signature: &Signature) -> Option<Self> {
        let meaning = Alphabet::from(signature).meaning().clone();
        (meaning != Meaning::Names).then(|| Self { run: Run::new(automaton), meaning })
    }

    /// Starts with no value, on a series that has a number in place of each letter: its code.
    pub fn with_codes(automaton: &'a WeightedAutomaton, codes: Vec<i64>) -> Self {
        Self { run: Run::new(automaton), meaning: Meaning::Values(codes) }
    }

    /// Reads the next value. If no letter stands for it, the series is not accepted.
    pub fn read(&mut self, datum: Datum) {
        let datum = datum.seen;
        let letter = match (&self.meaning, datum.order) {
            (Meaning::Comparisons(_), None) => return,
            (Meaning::Comparisons(orders), Some(order)) => orders.iter().position(|&o| o == order),
            (Meaning::Values(values), _) => values.iter().position(|&v| Some(v) == datum.value),
            (Meaning::Names, _) => None,
        };
        match letter {
            Some(letter) => self.run.step(letter as Letter),
            None => self.run.reject(),
        }
    }

    /// The length and results if the series ends here, or `None` if it is not accepted.
    pub fn point(&self) -> Option<Vector> {
        self.run.point()
    }
}
