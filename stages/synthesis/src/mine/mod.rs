//! Stage 3: the conjunctions of the paper's atomic relations that hold on some hole and on no
//! feasible point of the mined lengths.
//!
//! A conjunction that is consistent is not extended, since it subsumes its extensions. The eighth
//! relation, `n >= c`, is added by the prover where the counter-examples are finitely many.

pub mod refine;

use std::ops::Range;

use tsinv_model::{Atom, Budget, Formula, Maximum, Vector};

use crate::Mining;
use crate::linear::maximum::gap_atoms;
use crate::shared::sample::Sample;

/// The words of bit sets that one search may combine.
const MINING_STEPS: u64 = 200_000_000;

/// The consistent functions of a sample.
pub struct Hypothesis {
    relations: Vec<Vec<Atom>>,
    /// The indices of the relations of each function, end to end.
    members: Vec<usize>,
    /// Where each function lies in `members`.
    functions: Vec<Range<usize>>,
    /// The holes on which each function holds, end to end.
    holes: Vec<u64>,
}

/// The atomic relations. `R = up(n) - δ` takes several atoms.
fn relations(maxima: &[Option<Maximum>], bounds: &Mining) -> Vec<Vec<Atom>> {
    let (constant, gap) = (i64::from(bounds.constant), i64::from(bounds.gap));
    let mut single = Vec::new();
    let mut relations = Vec::new();
    for axis in 0..=maxima.len() {
        let variable = Vector::unit(axis);
        for modulus in 2..=i64::from(bounds.modulus) {
            single.extend((0..modulus).map(|residue| Atom::congruent(variable, modulus, residue)));
        }
        let Some(maximum) = axis.checked_sub(1).map(|place| &maxima[place]) else { continue };
        single.extend((0..=constant).map(|c| Atom::equal(variable, c)));
        single.extend(
            (1..=constant).flat_map(|c| [Atom::at_least(variable, c), Atom::at_most(variable, c)]),
        );
        for other in (1..=maxima.len()).filter(|&other| other != axis).map(Vector::unit) {
            for coefficient in 1..=i64::from(bounds.coefficient) {
                single.extend((0..=gap).map(|d| Atom::equal(variable - other * coefficient, d)));
            }
        }
        relations.extend((0..=gap).filter_map(|gap| gap_atoms(maximum.as_ref()?, axis, gap)));
    }
    single.sort_unstable();
    single.dedup();
    single.into_iter().map(|atom| vec![atom]).chain(relations).collect()
}

struct Search {
    /// The first word of the holes.
    boundary: usize,
    truths: Vec<Vec<u64>>,
    chosen: Vec<usize>,
    budget: Budget,
    found: Hypothesis,
}

impl Search {
    /// Extends the chosen relations, which hold on `points`, by up to `room` of `options`.
    fn extend(&mut self, points: &[u64], options: &[usize], room: u32) -> Option<()> {
        self.budget.spend(options.len() * points.len()).ok()?;
        let mut open = Vec::new();
        for &option in options {
            let both = || points.iter().zip(&self.truths[option]).map(|(a, b)| a & b);
            if both().skip(self.boundary).all(|word| word == 0) {
                continue;
            } else if both().take(self.boundary).all(|word| word == 0) {
                let start = self.found.members.len();
                self.found.members.extend(self.chosen.iter().chain([&option]));
                self.found.functions.push(start..self.found.members.len());
                self.found.holes.extend(both().skip(self.boundary));
            } else if room > 1 && !both().eq(points.iter().copied()) {
                open.push(option);
            }
        }
        let mut narrowed = points.to_vec();
        for (index, &option) in open.iter().enumerate() {
            for (word, (a, b)) in narrowed.iter_mut().zip(points.iter().zip(&self.truths[option])) {
                *word = a & b;
            }
            self.chosen.push(option);
            self.extend(&narrowed, &open[index + 1..], room - 1)?;
            self.chosen.pop();
        }
        Some(())
    }
}

impl Hypothesis {
    /// Mines `sample`, whose results have these `maxima`.
    pub fn mine(sample: &Sample, maxima: &[Option<Maximum>], bounds: &Mining) -> Self {
        let relations = relations(maxima, bounds);
        let truths: Vec<Vec<u64>> = relations.iter().map(|atoms| sample.truth(atoms)).collect();
        let options: Vec<usize> = (0..truths.len()).filter(|_| bounds.atoms > 0).collect();
        let found =
            Self { relations, members: Vec::new(), functions: Vec::new(), holes: Vec::new() };
        let budget = Budget::new(MINING_STEPS);
        let mut search =
            Search { boundary: sample.boundary, truths, chosen: Vec::new(), budget, found };
        if search.extend(sample.everything(), &options, bounds.atoms).is_none() {
            tracing::warn!(
                "mining stopped after {MINING_STEPS} steps; lower its bounds or lengths"
            );
        }
        search.found
    }

    /// The number of functions.
    pub fn len(&self) -> usize {
        self.functions.len()
    }

    /// The number of relations in function `index`.
    pub fn size(&self, index: usize) -> usize {
        self.functions[index].len()
    }

    /// The holes on which function `index` holds.
    pub fn holes(&self, index: usize) -> &[u64] {
        let words = self.holes.len() / self.len();
        &self.holes[index * words..][..words]
    }

    /// The invariant that function `index` holds of no series.
    pub fn formula(&self, index: usize) -> Formula {
        let members = &self.members[self.functions[index].clone()];
        Formula::new(members.iter().flat_map(|&relation| self.relations[relation].iter().copied()))
    }
}
