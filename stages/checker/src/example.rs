//! The rule `example`: the invariants admit a point, and no series reaches it.
//!
//! Less their baselines no weight is negative, so a path to the point stays in the box between the origin and the point.
//! The search reads one letter at a time, and keeps for each state the results in that box with
//! which it can be reached.
//!
//! To refute (n, R1, R2) = (3, 1, 0) for peaks and valleys, it would keep only (0, 0) and (1, 0).
//! After `< >` an accepting state holds (1, 0), so that point is feasible and the claim is rejected.

use tsinv_model::internal::{Limit, StateId, Vector, WeightedAutomaton};

use crate::Reason;
use crate::covering::Evidence;
use crate::meter::Meter;

/// The longest example that is checked.
const MAX_LENGTH: usize = 10_000;
/// The most memory for the results of one length. Two lengths are held at once.
const MAX_MEGABYTES: usize = 128;
const MAX_WORDS: usize = MAX_MEGABYTES << 17;
const WORD_BITS: usize = u64::BITS as usize;

/// Checks that `point` is admitted and infeasible.
pub fn check(
    automaton: &WeightedAutomaton,
    evidence: &Evidence,
    point: Vector,
) -> Result<(), Reason> {
    if evidence.results > 2 || !evidence.is_point(point) {
        return Err(Reason::Malformed("its example is not a point of one or two results"));
    }
    if evidence.known.iter().any(|known| known.excludes(point)) {
        return Err(Reason::Excluded(point));
    }
    let shift = evidence.domain.to_natural();
    if is_feasible(&shift.automaton(automaton).reduced()?, shift.point(&point), evidence.meter)? {
        return Err(Reason::Feasible(point));
    }
    Ok(())
}

fn is_feasible(
    automaton: &WeightedAutomaton,
    point: Vector,
    meter: &Meter,
) -> Result<bool, Reason> {
    let length = usize::try_from(point[0]).ok().filter(|&length| length <= MAX_LENGTH);
    let length = length.ok_or(Limit::Length(MAX_LENGTH))?;
    let starts = automaton.initial();
    let endings: Vec<(StateId, Vector)> =
        automaton.states().filter_map(|q| Some((q, automaton.accepting(q)?))).collect();
    // Arcs that differ only in their letter count once.
    let mut arcs: Vec<_> = automaton.arcs().iter().map(|a| (a.from, a.to, a.weight)).collect();
    arcs.sort_unstable();
    arcs.dedup();

    let weights = || starts.iter().chain(&endings).map(|w| w.1).chain(arcs.iter().map(|a| a.2));
    if weights().any(|weight| weight.0.iter().any(|&x| x < 0))
        || arcs.iter().any(|arc| arc.2[0] != 1)
        || endings.iter().any(|ending| ending.1[0] != 0)
    {
        return Err(Reason::Malformed("its automaton does not count letters and results upwards"));
    }
    // A path has a start, an ending and n arcs at most, which spares a large box far outside.
    let out_of_reach = |axis: usize| {
        let heaviest = weights().map(|weight| weight[axis]).max().unwrap_or(0);
        point[axis] > heaviest.saturating_mul(point[0].strict_add(2))
    };
    if out_of_reach(1) || out_of_reach(2) || point.0.iter().any(|&x| x < 0) {
        return Ok(false);
    }

    let mut reached = Reached::nothing(automaton.states().len(), point)?;
    let mut before = reached.clone();
    for n in 0..=length {
        meter.spend(arcs.len().max(automaton.states().len()), reached.words_of_state)?;
        std::mem::swap(&mut reached, &mut before);
        reached.bits.fill(0);
        for &(state, weight) in starts.iter().filter(|start| start.1[0] == n as i64) {
            reached.insert(state, weight);
        }
        for &(from, to, weight) in &arcs {
            reached.follow(&before, from, to, weight);
        }
    }
    let ends_on_point = |&(state, weight): &(StateId, Vector)| {
        reached.contains(state, std::ops::Sub::sub(point, weight))
    };
    Ok(endings.iter().any(ends_on_point))
}

/// For each state, a set of results in the box: a row of bits for each value of one result.
#[derive(Clone)]
struct Reached {
    /// The result that picks the row, and the one that picks the bit, which is the larger.
    axes: [usize; 2],
    rows: usize,
    words_of_row: usize,
    words_of_state: usize,
    bits: Vec<u64>,
}

impl Reached {
    fn nothing(states: usize, corner: Vector) -> Result<Self, Limit> {
        let axes = if corner[1] > corner[2] { [2, 1] } else { [1, 2] };
        let [rows, columns] = axes.map(|axis| (corner[axis] as usize).saturating_add(1));
        let words_of_row = columns.div_ceil(WORD_BITS);
        let words_of_state = rows.saturating_mul(words_of_row);
        let words = states.saturating_mul(words_of_state);
        if words > MAX_WORDS {
            return Err(Limit::Memory(MAX_MEGABYTES));
        }
        Ok(Self { axes, rows, words_of_row, words_of_state, bits: vec![0; words] })
    }

    /// The row of `results`, their word in it and their bit in that, unless they are outside the box.
    fn locate(&self, results: Vector) -> Option<(usize, usize, u32)> {
        let [row, column] = self.axes.map(|axis| usize::try_from(results[axis]).ok());
        let (row, word, bit) = (row?, column? / WORD_BITS, column? % WORD_BITS);
        (row < self.rows && word < self.words_of_row).then_some((row, word, bit as u32))
    }

    fn index(&self, state: StateId, row: usize, word: usize) -> usize {
        let row = state.strict_mul(self.rows).strict_add(row);
        row.strict_mul(self.words_of_row).strict_add(word)
    }

    fn insert(&mut self, state: StateId, results: Vector) {
        if let Some((row, word, bit)) = self.locate(results) {
            let index = self.index(state, row, word);
            self.bits[index] |= 1 << bit;
        }
    }

    fn contains(&self, state: StateId, results: Vector) -> bool {
        self.locate(results)
            .is_some_and(|(row, word, bit)| self.bits[self.index(state, row, word)] >> bit & 1 == 1)
    }

    /// Gives `to` the results that `from` had `before`, plus `weight`.
    fn follow(&mut self, before: &Self, from: StateId, to: StateId, weight: Vector) {
        let Some((first_row, first_word, bits)) = self.locate(weight) else { return };
        let words = self.words_of_row.strict_sub(first_word);
        for (old_row, new_row) in (first_row..self.rows).enumerate() {
            let (old, new) = (before.index(from, old_row, 0), self.index(to, new_row, first_word));
            let mut carry = 0;
            for (target, &source) in self.bits[new..][..words].iter_mut().zip(&before.bits[old..]) {
                let shifted = u128::from(source) << bits;
                *target |= shifted as u64 | carry;
                carry = (shifted >> u64::BITS) as u64;
            }
        }
    }
}
