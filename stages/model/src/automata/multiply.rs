//! Running automata side by side on one word.

use crate::{Dfa, Limit, Vector, WeightedAutomaton};

impl WeightedAutomaton {
    /// The automaton that runs `factors`, each with one result, side by side. The result of
    /// factor i becomes coordinate i + 1.
    pub fn product(factors: &[&Self]) -> Result<Self, Limit> {
        let mut product = factors[0].clone();
        for (place, factor) in factors.iter().enumerate().skip(1) {
            let join = |mut left: Vector, right: Vector| {
                left[place + 1] = right[1];
                left
            };
            let initial = product.initial().iter().flat_map(|&(p, left)| {
                factor.initial().iter().map(move |&(q, right)| ((p, q), join(left, right)))
            });
            product = Self::build(initial, |(p, q), arcs| {
                for a in product.leaving(p) {
                    let matching = factor.leaving(q).iter().filter(|b| b.letter == a.letter);
                    arcs.extend(
                        matching.map(|b| (a.letter, (a.to, b.to), join(a.weight, b.weight))),
                    );
                }
                Ok(product.accepting(p).zip(factor.accepting(q)).map(|(a, b)| join(a, b)))
            })?;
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

    /// The part of the automaton whose words `allowed` accepts too.
    pub fn within(&self, allowed: &Dfa) -> Result<Self, Limit> {
        let initial = self.initial().iter().map(|&(state, weight)| ((state, 0), weight));
        Self::build(initial, |(state, other), arcs| {
            for arc in self.leaving(state) {
                let next = allowed.next(other, arc.letter);
                arcs.extend(next.map(|next| (arc.letter, (arc.to, next), arc.weight)));
            }
            Ok(self.accepting(state).filter(|_| allowed.accepting(other)))
        })
    }
}
