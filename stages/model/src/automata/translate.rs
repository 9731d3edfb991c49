//! Making an automaton read another alphabet.
//!
//! Letters that mean the same are renamed. An automaton of comparisons reads values by remembering
//! the last one: on 0 2 2 it takes its initial weight, then reads `<`, then `=`.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::alphabet::{Alphabet, Letter, Meaning};
use crate::automata::explore::StateId;
use crate::automata::weighted::WeightedAutomaton;
use crate::limit::Limit;

impl<W: Clone + Default> WeightedAutomaton<W> {
    /// This automaton, which reads the alphabet `own`, made to read `other`. A series that has no
    /// word in one of the two is not accepted.
    ///
    /// # Panics
    ///
    /// If the letters of `own` do not follow from those of `other`, as values do not from
    /// comparisons.
    #[doc(hidden)]
    pub fn reading(&self, own: &Alphabet, other: &Alphabet) -> Result<Cow<'_, Self>, Limit> {
        if own == other {
            return Ok(Cow::Borrowed(self));
        }
        Ok(Cow::Owned(match (own.meaning(), other.meaning()) {
            (Meaning::Comparisons(own), Meaning::Comparisons(other)) => self.renamed(own, other)?,
            (Meaning::Values(own), Meaning::Values(other)) => self.renamed(own, other)?,
            (Meaning::Comparisons(orders), Meaning::Values(values)) => {
                self.remembering(orders, values)?
            }
            _ => panic!("{own:?} cannot be read off {other:?}"),
        }))
    }

    /// Gives each arc the place in `other` of what its letter means in `own`.
    fn renamed<T: PartialEq>(&self, own: &[T], other: &[T]) -> Result<Self, Limit> {
        let place = |meaning| other.iter().position(|other| other == meaning);
        let images: Vec<Option<usize>> = own.iter().map(place).collect();
        Self::build(self.initial().iter().cloned(), |state, arcs| {
            for arc in self.leaving(state) {
                let image = images[usize::from(arc.letter)];
                arcs.extend(image.map(|letter| (letter as Letter, arc.to, arc.weight.clone())));
            }
            Ok(self.accepting(state))
        })
    }

    fn remembering(&self, orders: &[Ordering], values: &[i64]) -> Result<Self, Limit> {
        // A state is `None` before the first value, and then a state of `self` with the last value.
        Self::build([(None, W::default())], |here: Option<(StateId, i64)>, arcs| {
            for (letter, &value) in (0..=Letter::MAX).zip(values) {
                let mut go =
                    |to, weight: &W| arcs.push((letter, Some((to, value)), weight.clone()));
                let Some((state, last)) = here else {
                    self.initial().iter().for_each(|(to, weight)| go(*to, weight));
                    continue;
                };
                for arc in self.leaving(state) {
                    if orders[usize::from(arc.letter)] == last.cmp(&value) {
                        go(arc.to, &arc.weight);
                    }
                }
            }
            Ok(here.and_then(|(state, _)| self.accepting(state)))
        })
    }
}
