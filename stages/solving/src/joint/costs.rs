//! Proofs of linear invariants on a joint automaton, for the checker's rule `costs`.

use tsinv_checker::suffixes::{Passage, check_inequality};
use tsinv_model::internal::{Letter, Vector, WeightedAutomaton};

use super::{Joint, LinearInvariant};

impl Joint {
    /// Whether the checker confirms that `invariant` holds of every word that it accepts.
    #[doc(hidden)]
    pub fn confirms(&self, invariant: &LinearInvariant) -> bool {
        let passages = Vec::from_iter(self.passages().into_iter().map(|(passage, _)| passage));
        let is_never_negative = |&sign: &i64| {
            let coefficients = [&[invariant.length()], invariant.results()].concat();
            let form = Vec::from_iter(coefficients.iter().map(|coefficient| sign * coefficient));
            let claim = (&form[..], sign * invariant.constant());
            reduced_costs(&passages, self.states().len(), &form).is_some_and(|(costs, proof)| {
                check_inequality(&passages, claim, &costs, &proof).is_ok()
            })
        };
        let signs: &[i64] = if invariant.is_equation() { &[1, -1] } else { &[1] };
        signs.iter().all(is_never_negative)
    }

    /// Its initial weights, its arcs with their letters, and its final weights.
    pub(crate) fn passages(&self) -> Vec<(Passage, Option<Letter>)> {
        let mut passages = Vec::new();
        let initial_length = i64::from(self.signature().arity) - 1;
        for (state, gains) in self.initial() {
            passages.push((Passage::new(None, Some(state), initial_length, gains), None));
        }
        for arc in self.arcs() {
            let passage = Passage::new(Some(arc.from), Some(arc.to), 1, arc.weights);
            passages.push((passage, Some(arc.letter)));
        }
        for (state, gains) in self.states().filter_map(|q| Some((q, self.accepting(q)?))) {
            passages.push((Passage::new(Some(state), None, 0, gains), None));
        }
        passages
    }
}

/// The cost of each passage and the potential of each state, or `None` if `form` has no least value.
/// Each cost is charged as early as it can be: a potential is the least that a suffix adds.
pub(crate) fn reduced_costs(
    passages: &[Passage],
    states: usize,
    form: &[i64],
) -> Option<(Vec<i64>, Vec<i64>)> {
    let value = |passage: &Passage| form.iter().zip(&passage.weight).map(|(a, b)| a * b).sum();
    let mut costs: Vec<i64> = passages.iter().map(value).collect();
    let (mut leaving, mut ending) = (vec![Vec::new(); states], vec![None; states]);
    for (passage, &value) in passages.iter().zip(&costs) {
        let weight = Vector::new(&[value]);
        match (passage.from, passage.to) {
            (Some(from), Some(to)) => leaving[from].push((0, to, weight)),
            (Some(from), None) => ending[from] = Some(weight),
            (None, _) => {}
        }
    }
    // With every state initial, each keeps its number.
    let graph = WeightedAutomaton::build((0..states).map(|q| (q, Vector::ZERO)), |state, arcs| {
        arcs.append(&mut leaving[state]);
        Ok(ending[state])
    });
    let potentials = graph.ok()?.distances(Vector::unit(0)).ok()?;
    let potential = |state: Option<usize>| state.map_or(0, |state| potentials[state]);
    for (cost, passage) in costs.iter_mut().zip(passages) {
        *cost += potential(passage.to) - potential(passage.from);
    }
    Some((costs, potentials))
}
