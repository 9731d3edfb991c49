//! Swapping `<` with `>`, and reading a signature backwards.

use tsinv_model::internal::{Budget, Dfa, Letter, Limit, StateId};

/// A one-to-one map of signatures that is its own inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Symmetry {
    pub swap: bool,
    pub reverse: bool,
}

impl Symmetry {
    /// All four, the identity first.
    pub const ALL: [Self; 4] = [
        Self { swap: false, reverse: false },
        Self { swap: true, reverse: false },
        Self { swap: false, reverse: true },
        Self { swap: true, reverse: true },
    ];

    fn letter(self, letter: Letter) -> Letter {
        if self.swap { 2 - letter } else { letter }
    }

    /// Maps `word` in place.
    pub fn apply(self, word: &mut [Letter]) {
        word.iter_mut().for_each(|letter| *letter = self.letter(*letter));
        if self.reverse {
            word.reverse();
        }
    }

    /// The minimal automaton for the images of the words of `dfa`.
    pub fn image(self, dfa: &Dfa) -> Result<Dfa, Limit> {
        if !self.reverse {
            let step = |state: &Option<StateId>, letter| {
                Ok(state.and_then(|q| dfa.next(q, self.letter(letter))))
            };
            return Dfa::build(3, Some(0), step, |state| state.is_some_and(|q| dfa.accepting(q)));
        }
        let mut budget = Budget::for_automaton();
        let step = |set: &Vec<bool>, letter| {
            budget.spend(set.len())?;
            Ok((0..set.len())
                .map(|q| dfa.next(q, self.letter(letter)).is_some_and(|to| set[to]))
                .collect())
        };
        Dfa::build(3, (0..dfa.states()).map(|q| dfa.accepting(q)).collect(), step, |set| set[0])
    }
}
