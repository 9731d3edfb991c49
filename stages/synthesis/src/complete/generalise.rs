//! From one hole to the short conjunctions around it that no feasible point of a sample satisfies.
//!
//! Each form of a vocabulary gives its tightest fact about the hole: its value if that is small, its
//! side if not, or its residue. A set of facts will do if each feasible point breaks one of them, so
//! the candidates are the small hitting sets. Each is then widened as far as the sample allows.

use std::cmp::Reverse;

use tsinv_model::{Atom, Budget, Formula, Limit, Relation, Vector};

use super::hitting::{Facts, hitting_sets, members};
use super::vocabulary::Vocabulary;
use crate::dominance::complexity;
use crate::enumerate::{bit, ones};
use crate::shared::sample::{Sample, overlap, remainder};

/// The percentage of its gain that a candidate keeps for each of its atoms.
const ATOM_DISCOUNT: u64 = 85;

#[derive(Clone, Copy, PartialEq)]
enum Fact {
    /// Scale `index` lies between two of its steps, both included.
    Between { index: usize, low: usize, high: usize },
    /// Residue `index` is this one, or, if `negated`, any other.
    Residue { index: usize, residue: usize, negated: bool },
}

/// The points of a sample, sorted by the value of one form.
struct Scale {
    form: Vector,
    /// Step i is the value i - reach - 1; the first and last steps take in all values beyond.
    reach: i64,
    /// For each step and one more, the points below it.
    below: Vec<u64>,
}

impl Scale {
    fn step(&self, value: i64) -> usize {
        (value.clamp(-self.reach - 1, self.reach + 1) + self.reach + 1) as usize
    }

    fn top(&self) -> usize {
        2 * self.reach as usize + 2
    }
}

/// A vocabulary evaluated on a sample.
pub struct Generaliser<'a> {
    sample: &'a Sample,
    words: usize,
    facts: usize,
    scales: Vec<Scale>,
    /// For each form and modulus, the points with each residue.
    residues: Vec<(Vector, i64, Vec<u64>)>,
}

impl<'a> Generaliser<'a> {
    pub fn new(
        sample: &'a Sample,
        vocabulary: &Vocabulary,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let words = sample.everything().len();
        budget.spend(words * 16 * (vocabulary.forms.len() + vocabulary.residues.len()))?;
        let scale = |&form: &Vector| {
            let reach = vocabulary.reach * (form.norm() + 2) / 3;
            let mut scale =
                Scale { form, reach: reach.min(8 * vocabulary.reach), below: Vec::new() };
            scale.below =
                sample.classify(form, scale.top() + 2, |value| scale.step(value.into()) + 1);
            (words..scale.below.len()).for_each(|i| scale.below[i] |= scale.below[i - words]);
            scale
        };
        let residue = |&(form, modulus): &(Vector, i64)| {
            // Neither a coefficient of a congruence nor a coordinate is negative.
            (form, modulus, sample.classify(form, modulus as usize, remainder(modulus)))
        };
        let scales = vocabulary.forms.iter().map(scale).collect();
        Ok(Self {
            sample,
            words,
            facts: vocabulary.facts,
            scales,
            residues: vocabulary.residues.iter().map(residue).collect(),
        })
    }

    /// Two bit sets: `fact` holds on the points of the first that are not in the second.
    #[inline(always)]
    fn sets(&self, fact: Fact) -> (&[u64], &[u64]) {
        let words = self.words;
        match fact {
            Fact::Between { index, low, high } => {
                let below = &self.scales[index].below;
                (&below[(high + 1) * words..][..words], &below[low * words..][..words])
            }
            Fact::Residue { index, residue, negated } => {
                let class = &self.residues[index].2[residue * words..][..words];
                if negated {
                    (self.sample.everything(), class)
                } else {
                    (class, &self.scales[0].below[..words])
                }
            }
        }
    }

    /// Sets `points` to those of the words from `start` on at which all `facts` hold.
    fn intersect(&self, facts: impl Iterator<Item = Fact>, start: usize, points: &mut [u64]) {
        points.copy_from_slice(&self.sample.everything()[start..][..points.len()]);
        for (inside, outside) in facts.map(|fact| self.sets(fact)) {
            for (word, (inside, outside)) in
                points.iter_mut().zip(inside[start..].iter().zip(&outside[start..]))
            {
                *word &= inside & !outside;
            }
        }
    }

    /// Whether `fact` holds on none of `points`.
    fn avoids(&self, fact: Fact, points: &[u64]) -> bool {
        let (inside, outside) = self.sets(fact);
        points
            .iter()
            .zip(inside.iter().zip(outside))
            .all(|(word, (inside, outside))| word & inside & !outside == 0)
    }

    /// The facts broken by some feasible point that satisfies those `chosen`, if there is one.
    fn survivor(&self, facts: &[Fact], chosen: Facts, scratch: &mut [u64]) -> Option<Facts> {
        self.intersect(members(chosen).map(|index| facts[index]), 0, scratch);
        let breaks = |position: usize| {
            let fails = |&fact: &Fact| {
                let (inside, outside) = self.sets(fact);
                !bit(inside, position) || bit(outside, position)
            };
            facts.iter().rev().fold(0, |set, fact| set << 1 | Facts::from(fails(fact)))
        };
        ones(scratch).take(4).map(breaks).min_by_key(|broken| broken.count_ones())
    }

    /// The candidates that exclude `hole`. Those that exclude the most `open` holes for their size
    /// come first, and of those the simplest.
    pub fn candidates<'s>(
        &'s self,
        hole: Vector,
        open: &[u64],
        budget: &mut Budget,
    ) -> Result<impl Iterator<Item = Formula> + use<'s, 'a>, Limit> {
        let scaled = self.scales.iter().enumerate().map(|(index, scale)| {
            let step = scale.step(scale.form.dot(hole));
            Fact::Between { index, low: step, high: step }
        });
        let residues =
            self.residues.iter().enumerate().map(|(index, (form, modulus, _))| Fact::Residue {
                index,
                residue: form.dot(hole).rem_euclid(*modulus) as usize,
                negated: false,
            });
        let facts: Vec<Fact> = scaled.chain(residues).take(Facts::BITS as usize).collect();
        let (mut scratch, mut holes) = (vec![0; self.sample.boundary], vec![0; open.len()]);
        let mut scored = Vec::new();
        for set in
            hitting_sets(self.facts, |chosen| self.survivor(&facts, chosen, &mut scratch), budget)?
        {
            let size = set.count_ones() as usize;
            budget.spend(size * size * self.words * 2)?;
            for first in 0..size {
                let mut wide: Vec<Fact> = members(set).map(|index| facts[index]).collect();
                (0..size)
                    .for_each(|turn| self.widen(&mut wide, (first + turn) % size, &mut scratch));
                if scored.last().is_none_or(|(_, last)| *last != wide) {
                    self.intersect(wide.iter().copied(), self.sample.boundary, &mut holes);
                    let atoms: usize = wide.iter().map(|&fact| self.atoms(fact)).sum();
                    let gain = u64::from(overlap(&holes, open)) << 20;
                    scored
                        .push(((0..atoms).fold(gain, |gain, _| gain * ATOM_DISCOUNT / 100), wide));
                }
            }
        }
        scored.sort_by_key(|(gain, facts)| (Reverse(*gain), facts.len()));
        // A group of equal gain is written out only when those before it have failed.
        let groups: Vec<Vec<_>> = scored.chunk_by(|a, b| a.0 == b.0).map(<[_]>::to_vec).collect();
        Ok(groups.into_iter().flat_map(|group| {
            let mut formulas: Vec<Formula> =
                group.iter().map(|(_, facts)| self.formula(facts)).collect();
            formulas.sort_by(|a, b| (complexity(a), a).cmp(&(complexity(b), b)));
            formulas.dedup();
            formulas
        }))
    }

    /// Widens fact `which` as far as no feasible point satisfies all `facts`.
    fn widen(&self, facts: &mut [Fact], which: usize, rest: &mut [u64]) {
        self.intersect(
            facts.iter().enumerate().filter(|(i, _)| *i != which).map(|(_, &fact)| fact),
            0,
            rest,
        );
        facts[which] = match facts[which] {
            Fact::Between { index, low, high } => {
                let clear = |low, high| self.avoids(Fact::Between { index, low, high }, rest);
                let farthest = |room: usize, clear: &dyn Fn(usize) -> bool| {
                    if clear(room) {
                        room
                    } else {
                        (1..room).take_while(|&steps| clear(steps)).count()
                    }
                };
                Fact::Between {
                    index,
                    low: low - farthest(low, &|steps| clear(low - steps, high)),
                    high: high
                        + farthest(self.scales[index].top() - high, &|steps| {
                            clear(low, high + steps)
                        }),
                }
            }
            fact @ Fact::Residue { index, .. } => {
                let modulus = self.residues[index].1 as usize;
                let others =
                    (0..modulus).map(|residue| Fact::Residue { index, residue, negated: true });
                others
                    .filter(|_| modulus > 2)
                    .find(|&other| self.avoids(other, rest))
                    .unwrap_or(fact)
            }
        };
    }

    /// The number of atoms that `fact` is written with.
    fn atoms(&self, fact: Fact) -> usize {
        match fact {
            Fact::Between { index, low, high } if low != high => {
                usize::from(low > 0) + usize::from(high < self.scales[index].top())
            }
            _ => 1,
        }
    }

    fn formula(&self, facts: &[Fact]) -> Formula {
        Formula::new(facts.iter().flat_map(|&fact| match fact {
            Fact::Between { index, low, high } => {
                let scale = &self.scales[index];
                let value = |step: usize| step as i64 - scale.reach - 1;
                [
                    if low > 0 { Atom::at_least(scale.form, value(low)) } else { Atom::TRUE },
                    if high < scale.top() {
                        Atom::at_most(scale.form, value(high))
                    } else {
                        Atom::TRUE
                    },
                ]
            }
            Fact::Residue { index, residue, negated } => {
                let (form, modulus, _) = self.residues[index];
                let relation = Relation::Congruent { modulus, residue: residue as i64 };
                [Atom::new(form, if negated { relation.negated() } else { relation }), Atom::TRUE]
            }
        }))
    }
}
