//! Feasible points and holes as positions in a bit set, so that an atom is a bit set too, and
//! trying a conjunction on all points is an AND of a few words.
//!
//! Values are 32-bit and wrap, which lets the compiler work on many at once. A sample only
//! proposes, so a wrong value could lose a candidate but never admit one.

use tsinv_model::internal::{Atom, Formula, Relation, Vector};

use crate::enumerate::ones;

/// Points over n and at most two results. The holes start at a new word, after the feasible points.
#[derive(Default)]
pub struct Sample {
    /// For each word, the coordinates of its 64 positions, axis by axis. An empty one has n = 0.
    blocks: Vec<[[i32; 64]; 3]>,
    /// The positions that hold a point.
    occupied: Vec<u64>,
    /// The number of words that the feasible points take.
    pub boundary: usize,
}

/// The number of bits set in both.
#[inline]
pub fn overlap(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

/// The remainder of a natural number by `modulus`, with a multiplication in place of a division.
fn remainder(modulus: i64) -> impl Fn(i32) -> usize {
    let inverse = (u64::MAX / modulus as u64).wrapping_add(1);
    move |value| {
        ((u128::from(inverse.wrapping_mul(u64::from(value as u32))) * modulus as u128) >> 64)
            as usize
    }
}

impl Sample {
    pub fn new(
        feasible: impl IntoIterator<Item = Vector>,
        holes: impl IntoIterator<Item = Vector>,
    ) -> Self {
        let mut sample = Self::default();
        sample.append(feasible);
        sample.boundary = sample.blocks.len();
        sample.append(holes);
        sample
    }

    /// Adds `points`, starting at a new word.
    fn append(&mut self, points: impl IntoIterator<Item = Vector>) {
        for (count, point) in points.into_iter().enumerate() {
            if count % 64 == 0 {
                self.blocks.push([[0; 64]; 3]);
                self.occupied.push(0);
            }
            let word = self.blocks.len() - 1;
            (0..3).for_each(|axis| self.blocks[word][axis][count % 64] = point[axis] as i32);
            self.occupied[word] |= 1 << (count % 64);
        }
    }

    /// The positions that hold a point.
    pub fn everything(&self) -> &[u64] {
        &self.occupied
    }

    /// The point at `position`.
    pub fn point(&self, position: usize) -> Vector {
        let block = &self.blocks[position / 64];
        Vector::new(&[0, 1, 2].map(|axis| block[axis][position % 64].into()))
    }

    /// The values of `form` at the positions of `word`.
    #[inline]
    fn values(&self, form: Vector, word: usize) -> [i32; 64] {
        let mut values = [0i32; 64];
        for (axis, coordinates) in
            self.blocks[word].iter().enumerate().filter(|&(axis, _)| form[axis] != 0)
        {
            for (value, coordinate) in values.iter_mut().zip(coordinates) {
                *value = value.wrapping_add(coordinate.wrapping_mul(form[axis] as i32));
            }
        }
        values
    }

    /// The positions of `word` at which `test` holds of the value of `form`.
    #[inline]
    fn select(&self, form: Vector, word: usize, test: impl Fn(i32) -> bool) -> u64 {
        /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let mut flags = [0u8; 64];
        flags
            .iter_mut()
            .zip(&self.values(form, word))
            .for_each(|(flag, &value)| *flag = test(value).into());
        let byte = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(GATHER) >> 56;
        flags.as_chunks().0.iter().rev().fold(0, |set, flags| set << 8 | byte(flags))
    }

    /// Those of the positions `among`, in `word`, at which all `atoms` hold.
    fn holding(&self, atoms: &[Atom], word: usize, mut among: u64) -> u64 {
        for atom in atoms {
            let (form, constant) = (atom.form(), atom.relation().constant() as i32);
            let congruent = |modulus| {
                let remainder = remainder(modulus);
                self.select(form, word, |value| remainder(value) == constant as usize)
            };
            among &= match atom.relation() {
                _ if among == 0 => break,
                Relation::AtLeast(_) => self.select(form, word, |value| value >= constant),
                Relation::AtMost(_) => self.select(form, word, |value| value <= constant),
                Relation::Equal(_) => self.select(form, word, |value| value == constant),
                Relation::NotEqual(_) => self.select(form, word, |value| value != constant),
                Relation::Congruent { modulus, .. } => congruent(modulus),
                Relation::Incongruent { modulus, .. } => !congruent(modulus),
            };
        }
        among
    }

    /// The points at which all `atoms` hold.
    pub fn truth(&self, atoms: &[Atom]) -> Vec<u64> {
        self.occupied
            .iter()
            .enumerate()
            .map(|(word, &among)| self.holding(atoms, word, among))
            .collect()
    }

    /// Takes the holes that `formula` excludes out of `open`, a bit set of holes.
    pub fn close(&self, open: &mut [u64], formula: &Formula) {
        for (word, open) in (self.boundary..).zip(open) {
            *open &= !self.holding(formula.atoms(), word, *open);
        }
    }

    /// The holes that none of `formulas` excludes, as a bit set.
    pub fn open<'a>(&self, formulas: impl Iterator<Item = &'a Formula>) -> Vec<u64> {
        let mut open = self.occupied[self.boundary..].to_vec();
        formulas.for_each(|formula| self.close(&mut open, formula));
        open
    }

    /// The points of `holes`, a bit set of holes, in their order.
    pub fn holes<'a>(&'a self, holes: &'a [u64]) -> impl Iterator<Item = Vector> {
        ones(holes).map(|position| self.point(self.boundary * 64 + position))
    }
}
