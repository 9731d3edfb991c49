//! Reading a series backwards, and turning it upside down.
//!
//! Backwards, 0 2 1 is 1 2 0, so its comparisons `< >` stay `< >`. Upside down on the values 0..2 it is
//! 2 0 1, with the comparisons `> <`. So peaks are their own mirror image, and flip into valleys.

use tsinv_model::internal::{Alphabet, Budget, Dfa, Language, Letter, Limit, StateId};

/// A one-to-one map of series that is its own inverse. It works on words of comparisons in their usual
/// order, and on words of the values of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symmetry {
    pub backwards: bool,
    pub upside_down: bool,
}

impl Symmetry {
    /// All four. The first two keep the values as they are.
    pub const ALL: [Self; 4] = [
        Self { backwards: false, upside_down: false },
        Self { backwards: true, upside_down: false },
        Self { backwards: false, upside_down: true },
        Self { backwards: true, upside_down: true },
    ];

    fn letter(self, letter: Letter, alphabet: &Alphabet) -> Letter {
        let turns = self.upside_down != (self.backwards && alphabet.is_comparisons());
        if turns { (alphabet.names().len() - 1) as Letter - letter } else { letter }
    }

    /// Maps `word` in place.
    pub fn apply(self, word: &mut [Letter], alphabet: &Alphabet) {
        word.iter_mut().for_each(|letter| *letter = self.letter(*letter, alphabet));
        if self.backwards {
            word.reverse();
        }
    }

    /// The minimal automaton for the images of the words of `dfa`.
    pub fn image(self, dfa: &Dfa, alphabet: &Alphabet) -> Result<Dfa, Limit> {
        let next = |state: StateId, letter| dfa.next(state, self.letter(letter, alphabet));
        if !self.backwards {
            let step = |state: &Option<StateId>, letter| Ok(state.and_then(|q| next(q, letter)));
            let accepts = |state: &Option<StateId>| state.is_some_and(|q| dfa.accepting(q));
            return Dfa::build(dfa.letters(), Some(0), step, accepts);
        }
        // A state is the set of those from which the letters read so far, backwards, are accepted.
        let mut budget = Budget::for_automaton();
        let step = |set: &Vec<bool>, letter| {
            budget.spend(set.len())?;
            Ok((0..set.len()).map(|q| next(q, letter).is_some_and(|to| set[to])).collect())
        };
        let accepting = (0..dfa.states()).map(|q| dfa.accepting(q)).collect();
        Dfa::build(dfa.letters(), accepting, step, |set| set[0])
    }

    /// The pattern that matches the images of the matches of `language`.
    pub fn language(self, language: &Language, alphabet: &Alphabet) -> Result<Language, Limit> {
        let &Language { before, after, .. } = language;
        let (before, after) = if self.backwards { (after, before) } else { (before, after) };
        Ok(Language { dfa: self.image(&language.dfa, alphabet)?, before, after })
    }
}
