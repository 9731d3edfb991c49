//! Witness families: words with loops, and the sets of points that they reach.
//!
//! The periods of a set are linearly independent. So a point has at most one way to be reached,
//! Cramer's rule finds it, and membership is a conjunction of atoms.
//!
//! For peaks and valleys, the word `(=)* <> (<>)*` has the base (3, 1, 0) and the periods (1, 0, 0)
//! and (2, 1, 1), in (n, R1, R2). With i turns of the first loop and j of the second it reaches
//! (3 + i + 2·j, 1 + j, j). Solved for i and j, these are the points with j = R2 >= 0,
//! i = n - 2·R2 - 3 >= 0 and R1 - R2 = 1. Where the solution has a denominator, a congruence says
//! that the number of turns is whole.

use serde::{Deserialize, Serialize};

use super::basis::Basis;
use crate::alphabet::Letter;
use crate::linear::vector::{MAX_RESULTS, Vector};
use crate::logic::atom::Atom;

/// The points `base + Σ k·period` for natural numbers k.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct LinearSet {
    /// The point with no period added.
    pub base: Vector,
    /// Linearly independent vectors.
    pub periods: Vec<Vector>,
}

/// A word with loops. Taking loop i once more adds period i to its point.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Family {
    /// Fixed words and loops in turn, starting and ending with a fixed word.
    pub pieces: Vec<Vec<Letter>>,
    /// The points that it reaches.
    pub points: LinearSet,
}

impl LinearSet {
    /// The [`atoms_over`](Self::atoms_over) two results.
    pub fn atoms(&self) -> Option<Vec<Atom>> {
        self.atoms_over(2)
    }

    /// The atoms that hold together at exactly these points, among those with this many `results`.
    /// `None` if the periods are dependent or too large, or if the set has further results.
    #[doc(hidden)]
    pub fn atoms_over(&self, results: usize) -> Option<Vec<Atom>> {
        if self.base.support().any(|axis| axis > results) {
            return None;
        }
        let basis = Basis::starting_with(&self.periods, results)?;
        let (along, across) = basis.dual().split_at(self.periods.len());
        let mut atoms = Vec::with_capacity(2 * basis.dual().len());
        // No step is taken along a unit vector that fills up the basis.
        for &form in across {
            atoms.push(Atom::equal(form, form.checked_dot(self.base)?));
        }
        // The number of turns of each loop is not negative, and is whole.
        for &form in along {
            atoms.push(Atom::at_least(form, form.checked_dot(self.base)?));
        }
        for &form in along {
            let atom = Atom::congruent(form, basis.volume(), form.checked_dot(self.base)?);
            if atom != Atom::TRUE && !atoms.contains(&atom) {
                atoms.push(atom);
            }
        }
        Some(atoms)
    }

    /// How often each period is added to reach `point`, or `None` if it is not in the set.
    pub fn counts(&self, point: Vector) -> Option<Vec<usize>> {
        let basis = Basis::starting_with(&self.periods, MAX_RESULTS)?;
        let mut rest = point - self.base;
        let mut counts = Vec::new();
        for (form, period) in basis.dual().iter().zip(&self.periods) {
            let count = form.checked_dot(point - self.base)? / basis.volume();
            counts.push(usize::try_from(count).ok()?);
            for axis in 0..=MAX_RESULTS {
                rest[axis] = rest[axis].checked_sub(period[axis].checked_mul(count)?)?;
            }
        }
        (rest == Vector::ZERO).then_some(counts)
    }

    /// The atoms that hold at exactly its lengths, for a set with at most one period.
    pub fn lengths(&self) -> Vec<Atom> {
        let first = self.base[0];
        match self.periods.first() {
            Some(period) if period[0] > 0 => vec![
                Atom::at_least(Vector::LENGTH, first),
                Atom::congruent(Vector::LENGTH, period[0], first),
            ],
            _ => vec![Atom::equal(Vector::LENGTH, first)],
        }
    }

    /// The atom that holds, at those lengths, where the first result is greater than the set's.
    pub fn above(&self) -> Atom {
        let period = self.periods.first().copied().unwrap_or(Vector::LENGTH);
        let excess = Vector::new(&[-period[1], period[0]]);
        Atom::at_least(excess, excess.dot(self.base) + 1)
    }

    /// The same set with its results moved, as by [`Vector::embed`].
    pub fn embed(&self, places: &[usize]) -> Self {
        let periods = self.periods.iter().map(|period| period.embed(places)).collect();
        Self { base: self.base.embed(places), periods }
    }
}

impl Family {
    /// The word of this family that reaches `point`, in time linear in its length.
    pub fn word_for(&self, point: Vector) -> Option<Vec<Letter>> {
        let counts = self.points.counts(point)?;
        let mut word = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let times = if index % 2 == 0 { 1 } else { *counts.get(index / 2)? };
            if piece.len().checked_mul(times)? > usize::try_from(point[0]).ok()? {
                return None;
            }
            word.extend(piece.repeat(times));
        }
        Some(word)
    }
}
