//! A vocabulary evaluated on a sample, so that each fact about a point is a bit set of points.

use tsinv_model::internal::{Atom, Budget, Formula, Limit, Relation, Vector};

use super::vocabulary::Vocabulary;
use crate::enumerate::bit;
use crate::memory::room_for;
use crate::sample::{Sample, remainder};

/// A form with large coefficients takes larger values. Its reach is at most this many times that of
/// a single variable.
const MAX_STRETCH: i64 = 8;
/// The steps that evaluating a form on one word of points costs.
const WORD_STEPS: usize = 16;

/// An atom of a vocabulary, or two on one form.
#[derive(Clone, Copy, PartialEq)]
pub enum Fact {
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
    /// A scale with no points yet. `reach` is that of a single variable.
    fn new(form: Vector, reach: i64) -> Self {
        let reach = (reach * (form.norm() + 2) / 3).min(MAX_STRETCH * reach);
        Self { form, reach, below: Vec::new() }
    }

    fn fill(&mut self, sample: &Sample) {
        let words = sample.everything().len();
        self.below = sample.classify(self.form, self.sets(), |value| self.step(value.into()) + 1);
        for word in words..self.below.len() {
            self.below[word] |= self.below[word - words];
        }
    }

    fn step(&self, value: i64) -> usize {
        (value.clamp(-self.reach - 1, self.reach + 1) + self.reach + 1) as usize
    }

    fn value(&self, step: usize) -> i64 {
        step as i64 - self.reach - 1
    }

    fn top(&self) -> usize {
        2 * self.reach as usize + 2
    }

    fn sets(&self) -> usize {
        self.top() + 2
    }
}

/// The points of a sample, sorted by the residue of one form.
struct Classes {
    form: Vector,
    modulus: i64,
    /// For each residue, the points with it.
    points: Vec<u64>,
}

/// Where each fact of a vocabulary holds in a sample.
pub struct Truth<'a> {
    pub sample: &'a Sample,
    /// The length of each bit set.
    words: usize,
    scales: Vec<Scale>,
    residues: Vec<Classes>,
}

impl<'a> Truth<'a> {
    pub fn new(
        sample: &'a Sample,
        vocabulary: &Vocabulary,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let Vocabulary { forms, residues, reach, .. } = vocabulary;
        let words = sample.everything().len();
        let mut scales: Vec<Scale> = forms.iter().map(|&form| Scale::new(form, *reach)).collect();
        let moduli = residues.iter().map(|&(_, modulus)| modulus as usize);
        let sets: usize = scales.iter().map(Scale::sets).chain(moduli).sum();
        room_for::<u64>(words * sets)?;
        budget.spend(words * (WORD_STEPS * (forms.len() + residues.len()) + sets / 4))?;

        scales.iter_mut().for_each(|scale| scale.fill(sample));
        // Neither a coefficient of a congruence nor a coordinate is negative.
        let classes = |&(form, modulus): &(Vector, i64)| {
            let points = sample.classify(form, modulus as usize, remainder(modulus));
            Classes { form, modulus, points }
        };
        Ok(Self { sample, words, scales, residues: residues.iter().map(classes).collect() })
    }

    /// The tightest fact of each scale and each residue about `point`.
    pub fn facts_about(&self, point: Vector) -> Vec<Fact> {
        let mut facts = Vec::new();
        for (index, scale) in self.scales.iter().enumerate() {
            let step = scale.step(scale.form.dot(point));
            facts.push(Fact::Between { index, low: step, high: step });
        }
        for (index, Classes { form, modulus, .. }) in self.residues.iter().enumerate() {
            let residue = form.dot(point).rem_euclid(*modulus) as usize;
            facts.push(Fact::Residue { index, residue, negated: false });
        }
        facts
    }

    /// The last step of scale `index`.
    pub fn top(&self, index: usize) -> usize {
        self.scales[index].top()
    }

    /// The modulus of residue `index`.
    pub fn modulus(&self, index: usize) -> usize {
        self.residues[index].modulus as usize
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
                let class = &self.residues[index].points[residue * words..][..words];
                let nothing = &self.scales[0].below[..words];
                if negated { (self.sample.everything(), class) } else { (class, nothing) }
            }
        }
    }

    /// Whether `fact` holds at the point in `position`.
    #[inline]
    pub fn holds(&self, fact: Fact, position: usize) -> bool {
        let (inside, outside) = self.sets(fact);
        bit(inside, position) && !bit(outside, position)
    }

    /// Sets `points` to those of the words from `start` on at which all `facts` hold.
    pub fn intersect(&self, facts: impl Iterator<Item = Fact>, start: usize, points: &mut [u64]) {
        points.copy_from_slice(&self.sample.everything()[start..][..points.len()]);
        for (inside, outside) in facts.map(|fact| self.sets(fact)) {
            let sets = inside[start..].iter().zip(&outside[start..]);
            for (word, (inside, outside)) in points.iter_mut().zip(sets) {
                *word &= inside & !outside;
            }
        }
    }

    /// Whether `fact` holds on none of `points`.
    #[inline]
    pub fn avoids(&self, fact: Fact, points: &[u64]) -> bool {
        let (inside, outside) = self.sets(fact);
        let mut words = points.iter().zip(inside.iter().zip(outside));
        words.all(|(word, (inside, outside))| word & inside & !outside == 0)
    }

    /// The number of atoms that `fact` is written with.
    pub fn size(&self, fact: Fact) -> usize {
        match fact {
            Fact::Between { index, low, high } if low != high => {
                usize::from(low > 0) + usize::from(high < self.top(index))
            }
            _ => 1,
        }
    }

    /// The invariant that forbids `facts` together.
    pub fn formula(&self, facts: &[Fact]) -> Formula {
        let mut atoms = Vec::new();
        for &fact in facts {
            match fact {
                Fact::Between { index, low, high } => {
                    let scale = &self.scales[index];
                    if low > 0 {
                        atoms.push(Atom::at_least(scale.form, scale.value(low)));
                    }
                    if high < scale.top() {
                        atoms.push(Atom::at_most(scale.form, scale.value(high)));
                    }
                }
                Fact::Residue { index, residue, negated } => {
                    let Classes { form, modulus, .. } = self.residues[index];
                    let relation = Relation::Congruent { modulus, residue: residue as i64 };
                    atoms
                        .push(Atom::new(form, if negated { relation.negated() } else { relation }));
                }
            }
        }
        Formula::new(atoms)
    }
}
