//! Feasible points and holes as positions in a bit set, so that an atom is a bit set too, and
//! trying a conjunction on all points is an AND of a few words.

use tsinv_model::{Atom, Formula, Vector};

use crate::enumerate::ones;

/// Points over n and at most two results. The holes start at a new word, after the feasible points.
pub struct Sample {
    /// Each point at its position; the padding after the feasible points is the origin.
    points: Vec<[i32; 3]>,
    /// The positions that hold a point.
    occupied: Vec<u64>,
    /// The number of words that the feasible points take.
    pub boundary: usize,
}

/// Sets bit `index` of `words`.
#[inline]
pub fn set(words: &mut [u64], index: usize) {
    words[index / 64] |= 1 << (index % 64);
}

/// The number of bits set in both.
#[inline]
pub fn overlap(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

impl Sample {
    pub fn new(
        feasible: impl IntoIterator<Item = Vector>,
        holes: impl IntoIterator<Item = Vector>,
    ) -> Self {
        let narrow = |point: Vector| [0, 1, 2].map(|axis| point[axis] as i32);
        let mut points: Vec<[i32; 3]> = feasible.into_iter().map(narrow).collect();
        let boundary = points.len().div_ceil(64);
        points.resize(boundary * 64, [0; 3]);
        points.extend(holes.into_iter().map(narrow));
        let mut sample = Self { points, occupied: Vec::new(), boundary };
        sample.occupied = sample.select(|point| point[0] > 0);
        sample
    }

    /// The positions that hold a point.
    pub fn everything(&self) -> &[u64] {
        &self.occupied
    }

    /// The point at `position`.
    pub fn point(&self, position: usize) -> Vector {
        Vector::new(&self.points[position].map(i64::from))
    }

    fn select(&self, test: impl Fn(&[i32; 3]) -> bool) -> Vec<u64> {
        let word = |chunk: &[[i32; 3]]| {
            chunk.iter().rev().fold(0, |word, point| word << 1 | u64::from(test(point)))
        };
        self.points.chunks(64).map(word).collect()
    }

    /// The points at which all `atoms` hold.
    pub fn truth(&self, atoms: &[Atom]) -> Vec<u64> {
        let mut truth = self.occupied.clone();
        for atom in atoms {
            let (form, relation) = (atom.form(), atom.relation());
            let holds = self.select(|point| relation.holds(value(form, point)));
            truth.iter_mut().zip(holds).for_each(|(word, holds)| *word &= holds);
        }
        truth
    }

    /// Takes the holes that `formula` excludes out of `open`, a bit set of holes.
    pub fn close(&self, open: &mut [u64], formula: &Formula) {
        for (index, word) in open.iter_mut().enumerate() {
            let excluded = |&offset: &usize| {
                formula.excludes(self.point((self.boundary + index) * 64 + offset))
            };
            *word &= !ones(&[*word]).filter(excluded).fold(0, |set, offset| set | 1 << offset);
        }
    }

    /// Sorts the points into `classes` bit sets, laid end to end.
    pub fn classify(&self, classes: usize, class: impl Fn(&[i32; 3]) -> usize) -> Vec<u64> {
        let words = self.occupied.len();
        let mut sets = vec![0; classes * words];
        for (index, chunk) in self.points.chunks(64).enumerate() {
            for (offset, point) in chunk.iter().enumerate().filter(|(_, point)| point[0] > 0) {
                sets[class(point) * words + index] |= 1 << offset;
            }
        }
        sets
    }
}

/// The value of `form` at a point of a sample.
#[inline]
pub fn value(form: Vector, point: &[i32; 3]) -> i64 {
    form[0] * i64::from(point[0]) + form[1] * i64::from(point[1]) + form[2] * i64::from(point[2])
}
