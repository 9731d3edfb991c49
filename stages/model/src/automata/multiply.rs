//! Running automata side by side on one word.

use crate::alphabet::Letter;
use crate::automata::dfa::Dfa;
use crate::automata::explore::StateId;
use crate::automata::weighted::WeightedAutomaton;
use crate::limit::Limit;
use crate::linear::Linear;

impl<W: Clone> WeightedAutomaton<W> {
    /// The automaton that runs this one and `other` side by side, and `join`s their weights.
    #[doc(hidden)]
    pub fn times<X: Clone, Y: Clone>(
        &self,
        other: &WeightedAutomaton<X>,
        mut join: impl FnMut(&W, &X) -> Y,
    ) -> Result<WeightedAutomaton<Y>, Limit> {
        let mut initial = Vec::new();
        for (p, left) in self.initial() {
            initial.extend(other.initial().iter().map(|(q, right)| ((*p, *q), join(left, right))));
        }
        WeightedAutomaton::build(initial, |(p, q), arcs| {
            for a in self.leaving(p) {
                for b in other.arcs_on(q, a.letter) {
                    arcs.push((a.letter, (a.to, b.to), join(&a.weight, &b.weight)));
                }
            }
            Ok(self.ending(p).zip(other.ending(q)).map(|(left, right)| join(left, right)))
        })
    }

    /// The part of the automaton whose words `allowed` accepts too.
    pub fn within(&self, allowed: &Dfa) -> Result<Self, Limit> {
        self.times(&allowed.weighted((), ())?, |weight, ()| weight.clone())
    }
}

impl<W: Linear> WeightedAutomaton<W> {
    /// The automaton that runs `factors`, each with one result, side by side. The result of
    /// factor i becomes coordinate i + 1.
    pub fn product(factors: &[&Self]) -> Result<Self, Limit> {
        let mut product = factors[0].clone();
        for (axis, factor) in (1..).zip(factors).skip(1) {
            product = product.times(factor, |left, right| left.with(axis, right.at(1)))?;
        }
        Ok(product)
    }

    /// The reduced [`product`](Self::product) of `factors`, on the `allowed` words or on all.
    pub fn exact_product(factors: &[&Self], allowed: Option<&Dfa>) -> Result<Self, Limit> {
        let Some(allowed) = allowed else { return Self::product(factors)?.reduced() };
        // Restricting first keeps the forbidden words out of every step of the product.
        let first = factors[0].within(allowed)?;
        Self::product(&[&[&first], &factors[1..]].concat())?.reduced()
    }
}

impl Dfa {
    /// The same automaton, with the weight `start` at the start and `letter` on each arc.
    #[doc(hidden)]
    pub fn weighted<W: Clone + Default>(
        &self,
        start: W,
        letter: W,
    ) -> Result<WeightedAutomaton<W>, Limit> {
        WeightedAutomaton::build([(0, start)], |state: StateId, arcs| {
            for read in (0..self.letters()).map(|read| read as Letter) {
                arcs.extend(self.next(state, read).map(|to| (read, to, letter.clone())));
            }
            Ok(self.accepting(state).then(W::default))
        })
    }
}
