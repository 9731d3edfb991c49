//! The least value of a form at each length, and the rhythm that such a sequence settles into.
//! A rhythm is only a guess: whatever is built on it is proved afterwards.

use tsinv_model::internal::{Budget, Limit, StateId, Vector, WeightedAutomaton};

/// The last lengths up to which a sequence is computed, in the order in which they are tried.
const HORIZONS: [usize; 7] = [48, 192, 768, 1_536, 3_072, 6_144, 12_288];
/// A horizon is at least this many times the depth of the automaton. A rule such as
/// `min_width_on >= 96` shows nothing of its rhythm in shorter series.
const DEPTHS_IN_HORIZON: usize = 4;
/// A rhythm is believed if it repeats this often in the second half of the lengths.
const REPEATS: usize = 4;
/// So many arcs are followed in one step of a budget.
const ARCS_IN_STEP: usize = 8;

/// For each length from 0 to `last`, the least value of `form` on an accepted word.
pub fn least_by_length(
    automaton: &WeightedAutomaton,
    form: Vector,
    last: usize,
    budget: &mut Budget,
) -> Result<Vec<Option<i64>>, Limit> {
    /// Stands for "not reached". Costs are added to it too, so anything near it does.
    const FAR: i64 = i64::MAX / 4;
    let mut arcs: Vec<(StateId, StateId, i64)> =
        automaton.arcs().iter().map(|arc| (arc.from, arc.to, form.dot(arc.weight))).collect();
    // Of parallel arcs only the cheapest matters.
    arcs.sort_unstable();
    arcs.dedup_by_key(|&mut (from, to, _)| (from, to));
    budget.spend(automaton.arcs().len() + arcs.len() * last / ARCS_IN_STEP)?;
    let endings: Vec<(StateId, i64)> =
        automaton.states().filter_map(|q| Some((q, form.dot(automaton.accepting(q)?)))).collect();

    let mut least = vec![FAR; automaton.states().len()];
    let mut next = least.clone();
    let mut values = Vec::with_capacity(last + 1);
    for length in 0..=last as i64 {
        next.fill(FAR);
        for &(from, to, cost) in &arcs {
            next[to] = next[to].min(least[from] + cost);
        }
        for &(state, weight) in automaton.initial().iter().filter(|start| start.1[0] == length) {
            next[state] = next[state].min(form.dot(weight));
        }
        std::mem::swap(&mut least, &mut next);
        let value = endings.iter().map(|&(state, cost)| least[state] + cost).min();
        values.push(value.filter(|&value| value < FAR / 2));
    }
    Ok(values)
}

/// `N` numbers for each length from 0, or none at a length.
pub type Sequence<const N: usize> = Vec<Option<[i64; N]>>;

/// From `start` on, a sequence changes by the same amount every `period` lengths, in each class.
#[derive(Clone, Copy, Debug)]
pub struct Rhythm {
    pub start: usize,
    pub period: usize,
}

/// Computes a `sequence` for ever more lengths, until its second half has a rhythm. It comes from
/// an automaton of this [`depth`].
pub fn settle<const N: usize>(
    depth: usize,
    mut sequence: impl FnMut(usize) -> Result<Sequence<N>, Limit>,
) -> Option<(Sequence<N>, Rhythm)> {
    let least_horizon = DEPTHS_IN_HORIZON * depth;
    for last in HORIZONS.into_iter().filter(|&last| last >= least_horizon) {
        let values = sequence(last).ok()?;
        if let Some(rhythm) = (1..=last / 2 / REPEATS).find_map(|period| rhythm(&values, period)) {
            return Some((values, rhythm));
        }
    }
    None
}

/// The rhythm with this `period`, if the second half of `values` has it.
fn rhythm<const N: usize>(values: &Sequence<N>, period: usize) -> Option<Rhythm> {
    let last = values.len() - 1;
    let steady = |&n: &usize| match [values[n], values[n + period], values[n + 2 * period]] {
        [Some(a), Some(b), Some(c)] => (0..N).all(|i| b[i] - a[i] == c[i] - b[i]),
        others => others == [None; 3],
    };
    let start = (1..=last - 2 * period).rev().take_while(steady).last()?;
    (start <= last / 2).then_some(Rhythm { start, period })
}

/// The most letters that it takes to reach a state.
pub fn depth(automaton: &WeightedAutomaton) -> usize {
    let mut seen = vec![false; automaton.states().len()];
    let mut layer: Vec<StateId> = automaton.initial().iter().map(|start| start.0).collect();
    let mut layers: usize = 0;
    loop {
        layer.retain(|&state| !std::mem::replace(&mut seen[state], true));
        if layer.is_empty() {
            return layers.saturating_sub(1);
        }
        layer =
            layer.iter().flat_map(|&state| automaton.leaving(state)).map(|arc| arc.to).collect();
        layers += 1;
    }
}
