//! The least value of a form at each length, and the pattern that such a sequence settles into.
//! A pattern is only a guess: whatever is built on it is proved afterwards.

use tsinv_model::{Vector, WeightedAutomaton};

/// For each length from 0 to `last`, the least value of `form` on an accepted word.
pub fn least_by_length(
    automaton: &WeightedAutomaton,
    form: Vector,
    last: usize,
) -> Vec<Option<i64>> {
    const FAR: i64 = i64::MAX / 4;
    let mut arcs: Vec<_> =
        automaton.arcs().iter().map(|arc| (arc.from, arc.to, form.dot(arc.weight))).collect();
    // Of parallel arcs only the cheapest matters.
    arcs.sort_unstable();
    arcs.dedup_by_key(|arc| (arc.0, arc.1));
    let endings: Vec<_> =
        automaton.states().filter_map(|q| Some((q, form.dot(automaton.accepting(q)?)))).collect();
    let mut least = vec![FAR; automaton.states().len()];
    let mut next = least.clone();
    let level = |length: i64| {
        next.fill(FAR);
        for &(from, to, cost) in &arcs {
            next[to] = next[to].min(least[from] + cost);
        }
        for &(state, weight) in automaton.initial().iter().filter(|start| start.1[0] == length) {
            next[state] = next[state].min(form.dot(weight));
        }
        std::mem::swap(&mut least, &mut next);
        endings
            .iter()
            .map(|&(state, cost)| least[state] + cost)
            .min()
            .filter(|&value| value < FAR / 2)
    };
    (0..=last as i64).map(level).collect()
}

/// From `start` on, a sequence changes by the same amount every `period` lengths, in each class.
#[derive(Clone, Copy, Debug)]
pub struct Rhythm {
    pub start: usize,
    pub period: usize,
}

/// Computes a sequence, indexed by length, for ever more lengths until its second half has a
/// rhythm that repeats several times.
pub fn settle<const N: usize>(
    sequence: impl Fn(usize) -> Vec<Option<[i64; N]>>,
) -> Option<(Vec<Option<[i64; N]>>, Rhythm)> {
    [48, 192, 768].into_iter().find_map(|last| {
        let values = sequence(last);
        let rhythm = (1..=last / 8).find_map(|period| {
            let steady = |n: &usize| match [values[*n], values[n + period], values[n + 2 * period]]
            {
                [Some(a), Some(b), Some(c)] => (0..N).all(|i| b[i] - a[i] == c[i] - b[i]),
                others => others == [None; 3],
            };
            let start = (1..=last - 2 * period).rev().take_while(steady).last()?;
            (start <= last / 2).then_some(Rhythm { start, period })
        })?;
        Some((values, rhythm))
    })
}
