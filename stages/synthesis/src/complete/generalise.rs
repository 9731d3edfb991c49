//! From one hole to the short conjunctions around it that no feasible point of a sample satisfies.
//!
//! Each form of a vocabulary gives its tightest fact about the hole: its value if that is small, its
//! side if not, or its residue. A set of facts will do if each feasible point breaks one of them, so
//! the candidates are the small hitting sets. Each is then widened as far as the sample allows.
//!
//! Say that (n, R1, R2) = (24, 0, 3) is a hole, since a width needs a match. Among its facts are
//! R1 = 0 and R2 = 3, and no feasible point has both. The second widens to R2 >= 1, which gives the
//! candidate `R2 >= 1 -> R1 >= 1`.

use std::cmp::Reverse;

use tsinv_model::internal::{Budget, Formula, Limit, Vector};

use super::facts::{Fact, Truth};
use super::hitting::{Facts, hitting_sets, members};
use super::vocabulary::Vocabulary;
use crate::dominance::complexity;
use crate::enumerate::ones;
use crate::sample::{Sample, overlap};

/// The percentage of its gain that a candidate keeps for each of its atoms.
const ATOM_DISCOUNT: u64 = 85;
/// What one excluded hole gains, large enough for the discounts not to round it away.
const HOLE_GAIN: u64 = 1 << 20;
/// How many surviving points are compared, to find one that breaks few facts.
const SURVIVORS: usize = 4;

/// A conjunction that no feasible point of the sample satisfies.
#[derive(Clone)]
struct Candidate {
    facts: Vec<Fact>,
    /// The open holes that it excludes, discounted for its length.
    gain: u64,
}

/// Proposes candidates in one vocabulary.
pub struct Generaliser<'a> {
    truth: Truth<'a>,
    /// The most facts in a candidate.
    most: usize,
}

impl<'a> Generaliser<'a> {
    pub fn new(
        sample: &'a Sample,
        vocabulary: &Vocabulary,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        Ok(Self { truth: Truth::new(sample, vocabulary, budget)?, most: vocabulary.facts })
    }

    /// The candidates that exclude `hole`. Those that exclude the most `open` holes for their size
    /// come first, and of those the simplest.
    pub fn candidates<'s>(
        &'s self,
        hole: Vector,
        open: &[u64],
        budget: &mut Budget,
    ) -> Result<impl Iterator<Item = Formula> + use<'s, 'a>, Limit> {
        let mut candidates = self.widened(hole, open, budget)?;
        candidates.sort_by_key(|candidate| (Reverse(candidate.gain), candidate.facts.len()));
        let groups = candidates.chunk_by(|a, b| a.gain == b.gain);
        let groups: Vec<Vec<Candidate>> = groups.map(<[_]>::to_vec).collect();
        // A group of equal gain is written out only when those before it have failed.
        Ok(groups.into_iter().flat_map(|group| self.simplest_first(&group)))
    }

    /// Each hitting set of the facts about `hole`, widened starting from each of its facts.
    fn widened(
        &self,
        hole: Vector,
        open: &[u64],
        budget: &mut Budget,
    ) -> Result<Vec<Candidate>, Limit> {
        let sample = self.truth.sample;
        let mut facts = self.truth.facts_about(hole);
        facts.truncate(Facts::BITS as usize);
        let (mut feasible, mut holes) = (vec![0; sample.boundary], vec![0; open.len()]);
        let survivor = |chosen| self.survivor(&facts, chosen, &mut feasible);
        let mut candidates: Vec<Candidate> = Vec::new();
        for set in hitting_sets(self.most, survivor, budget)? {
            let size = set.count_ones() as usize;
            budget.spend(size * size * sample.everything().len() * 2)?;
            for first in 0..size {
                let mut wide: Vec<Fact> = members(set).map(|index| facts[index]).collect();
                for turn in 0..size {
                    self.widen(&mut wide, (first + turn) % size, &mut feasible);
                }
                if candidates.last().is_none_or(|last| last.facts != wide) {
                    self.truth.intersect(wide.iter().copied(), sample.boundary, &mut holes);
                    let gain = self.gain(&wide, overlap(&holes, open));
                    candidates.push(Candidate { facts: wide, gain });
                }
            }
        }
        Ok(candidates)
    }

    fn gain(&self, facts: &[Fact], excluded: u32) -> u64 {
        let atoms: usize = facts.iter().map(|&fact| self.truth.size(fact)).sum();
        (0..atoms).fold(u64::from(excluded) * HOLE_GAIN, |gain, _| gain * ATOM_DISCOUNT / 100)
    }

    fn simplest_first(&self, group: &[Candidate]) -> Vec<Formula> {
        let mut formulas: Vec<Formula> =
            group.iter().map(|candidate| self.truth.formula(&candidate.facts)).collect();
        formulas.sort_by(|a, b| (complexity(a), a).cmp(&(complexity(b), b)));
        formulas.dedup();
        formulas
    }

    /// The facts broken by some feasible point that satisfies those `chosen`, if there is one.
    fn survivor(&self, facts: &[Fact], chosen: Facts, scratch: &mut [u64]) -> Option<Facts> {
        self.truth.intersect(members(chosen).map(|index| facts[index]), 0, scratch);
        let broken_at = |position: usize| {
            let mut broken: Facts = 0;
            for &fact in facts.iter().rev() {
                broken = broken << 1 | Facts::from(!self.truth.holds(fact, position));
            }
            broken
        };
        ones(scratch).take(SURVIVORS).map(broken_at).min_by_key(|broken| broken.count_ones())
    }

    /// Widens fact `which` as far as no feasible point satisfies all `facts`.
    fn widen(&self, facts: &mut [Fact], which: usize, rest: &mut [u64]) {
        let others = facts[..which].iter().chain(&facts[which + 1..]);
        self.truth.intersect(others.copied(), 0, rest);
        facts[which] = match facts[which] {
            Fact::Between { index, low, high } => {
                let clear = |low, high| self.truth.avoids(Fact::Between { index, low, high }, rest);
                let down = farthest(low, |steps| clear(low - steps, high));
                let up = farthest(self.truth.top(index) - high, |steps| clear(low, high + steps));
                Fact::Between { index, low: low - down, high: high + up }
            }
            Fact::Residue { index, .. } if self.truth.modulus(index) > 2 => {
                let all_but = |residue| Fact::Residue { index, residue, negated: true };
                let mut wider = (0..self.truth.modulus(index)).map(all_but);
                wider.find(|&fact| self.truth.avoids(fact, rest)).unwrap_or(facts[which])
            }
            parity => parity,
        };
    }
}

/// The most steps, up to `room`, that are `clear`. Fewer steps than a clear number are clear too.
fn farthest(room: usize, clear: impl Fn(usize) -> bool) -> usize {
    if clear(room) { room } else { (1..room).take_while(|&steps| clear(steps)).count() }
}
