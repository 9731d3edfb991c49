//! From one hole to the short conjunctions around it that no feasible point of a sample satisfies.
//!
//! Each form of a vocabulary gives its tightest fact about the hole: its value if that is small, its
//! side if not, or its residue. A set of facts will do if each feasible point breaks one of them, so
//! the candidates are the small hitting sets. Each is then widened as far as the sample allows.

use rustc_hash::FxHashMap;
use tsinv_model::{Atom, Budget, Formula, Limit, Relation, Vector};

use crate::dominance::complexity;
use crate::enumerate::{bit, ones};
use crate::sample::{Sample, overlap, value};

/// The most hitting sets that are widened for one hole.
const MAX_SETS: usize = 400;

/// The language that candidates are drawn from.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// The forms that are compared with constants.
    pub forms: Vec<Vector>,
    /// The forms whose residues are taken, each with its modulus.
    pub residues: Vec<(Vector, i64)>,
    /// The largest constant, for a form with small coefficients.
    pub reach: i64,
    /// The most facts in a candidate.
    pub facts: usize,
}

#[derive(Clone, Copy)]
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
                sample.classify(scale.top() + 2, |point| scale.step(value(form, point)) + 1);
            (words..scale.below.len()).for_each(|i| scale.below[i] |= scale.below[i - words]);
            scale
        };
        let mut cubes: FxHashMap<i64, Vec<u64>> = FxHashMap::default();
        let residue = |&(form, modulus): &(Vector, i64)| {
            // The points by their residues in all three coordinates, which decide those of any form.
            let m = modulus as usize;
            let cube = cubes.entry(modulus).or_insert_with(|| {
                sample.classify(m * m * m, |point| {
                    point.iter().fold(0, |cell, &x| cell * m + (x as u32 % m as u32) as usize)
                })
            });
            let mut classes = vec![0; m * words];
            for (cell, points) in cube.chunks_exact(words).enumerate() {
                let class = value(form, &[cell / m / m, cell / m % m, cell % m].map(|x| x as i32))
                    .rem_euclid(modulus) as usize;
                classes[class * words..]
                    .iter_mut()
                    .zip(points)
                    .for_each(|(class, points)| *class |= points);
            }
            (form, modulus, classes)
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
    #[inline]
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

    /// The candidates that exclude `hole`, each with the holes that it excludes. Those that exclude
    /// the most `open` holes come first, and of those the simplest.
    pub fn candidates(
        &self,
        hole: Vector,
        open: &[u64],
        budget: &mut Budget,
    ) -> Result<Vec<(Formula, Vec<u64>)>, Limit> {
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
        let facts: Vec<Fact> = scaled.chain(residues).take(u128::BITS as usize).collect();
        let scratch = vec![0; self.sample.boundary];
        let mut search = HittingSets {
            generaliser: self,
            facts: &facts,
            broken: Vec::new(),
            found: Vec::new(),
            scratch,
            budget,
        };
        for size in 1..=self.facts {
            search.extend(0, 0, size)?;
        }
        let HittingSets { found, mut scratch, .. } = search;
        let mut scored = Vec::new();
        for set in found {
            let tight: Vec<Fact> = members(set).map(|index| facts[index]).collect();
            budget.spend(tight.len().pow(2) * self.words * 4)?;
            for first in 0..tight.len() {
                let mut wide = tight.clone();
                (0..tight.len()).for_each(|turn| {
                    self.widen(&mut wide, (first + turn) % tight.len(), &mut scratch)
                });
                let mut holes = vec![0; open.len()];
                self.intersect(wide.iter().copied(), self.sample.boundary, &mut holes);
                scored.push((overlap(&holes, open), wide, holes));
            }
        }
        // Only the best are worth writing out.
        scored.sort_by_key(|(gain, facts, _)| (std::cmp::Reverse(*gain), facts.len()));
        let mut written: Vec<_> = scored
            .into_iter()
            .take(48)
            .map(|(gain, facts, holes)| (gain, self.formula(&facts), holes))
            .collect();
        written.sort_by_cached_key(|(gain, formula, _)| {
            (std::cmp::Reverse(*gain), complexity(formula), formula.clone())
        });
        written.dedup_by(|a, b| a.1 == b.1);
        Ok(written.into_iter().map(|(_, formula, holes)| (formula, holes)).collect())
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

fn members(set: u128) -> impl Iterator<Item = usize> {
    let rest = std::iter::successors(Some(set).filter(|&s| s != 0), |s| {
        Some(s & (s - 1)).filter(|&s| s != 0)
    });
    rest.map(|set| set.trailing_zeros() as usize)
}

/// The search for minimal sets of facts that every feasible point breaks.
struct HittingSets<'a> {
    generaliser: &'a Generaliser<'a>,
    facts: &'a [Fact],
    /// For the feasible points met so far, the facts that each breaks.
    broken: Vec<u128>,
    found: Vec<u128>,
    scratch: Vec<u64>,
    budget: &'a mut Budget,
}

impl HittingSets<'_> {
    /// Adds exactly `room` facts to `chosen`, none of them `barred`.
    fn extend(&mut self, chosen: u128, mut barred: u128, room: usize) -> Result<(), Limit> {
        self.budget.spend(self.broken.len() / 4 + self.found.len() / 4 + 1)?;
        if self.found.len() == MAX_SETS || self.found.iter().any(|set| set & !chosen == 0) {
            return Ok(());
        }
        let missed = self
            .broken
            .iter()
            .filter(|&broken| broken & chosen == 0)
            .map(|broken| broken & !barred);
        let options = if room == 1 {
            missed.reduce(|a, b| a & b)
        } else {
            missed.min_by_key(|options| options.count_ones())
        };
        let Some(options) = options.or_else(|| self.survivor(chosen)) else {
            self.found.push(chosen);
            return Ok(());
        };
        for fact in members(options & !barred).filter(|_| room > 0) {
            self.extend(chosen | 1 << fact, barred, room - 1)?;
            barred |= 1 << fact;
        }
        Ok(())
    }

    /// Finds a feasible point that satisfies all `chosen` facts, and records what it breaks.
    fn survivor(&mut self, chosen: u128) -> Option<u128> {
        let generaliser = self.generaliser;
        generaliser.intersect(members(chosen).map(|index| self.facts[index]), 0, &mut self.scratch);
        let breaks = |position: usize| {
            let fails = |&fact: &Fact| {
                let (inside, outside) = generaliser.sets(fact);
                !bit(inside, position) || bit(outside, position)
            };
            self.facts.iter().rev().fold(0, |set, fact| set << 1 | u128::from(fails(fact)))
        };
        let broken =
            ones(&self.scratch).take(4).map(breaks).min_by_key(|broken| broken.count_ones())?;
        self.broken.push(broken);
        Some(broken)
    }
}
