//! Cramer's rule in integers, for any number of axes.
//!
//! A basis is kept as its *dual*: one form for each basis vector, which is the basis's volume on that
//! vector and zero on the others. So form i, divided by the volume, says how much of vector i a point
//! takes. The basis (2, 1), (0, 1) has the volume 2 and the forms n and 2·R - n. On the point (6, 5)
//! they give 6 and 4, so that point is 3·(2, 1) + 2·(0, 1).

use std::array::from_fn;

use crate::linear::vector::{DIMENSION, Vector};

/// A basis of the space of n and some results.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
    axes: usize,
    volume: i64,
    dual: [Vector; DIMENSION],
}

impl Basis {
    /// The unit vectors along n and this many `results`.
    pub fn units(results: usize) -> Self {
        Self { axes: results + 1, volume: 1, dual: from_fn(Vector::unit) }
    }

    /// The basis that starts with `vectors`, and goes on with unit vectors. `None` if they are
    /// dependent or too large, or speak of further results.
    pub fn starting_with(vectors: &[Vector], results: usize) -> Option<Self> {
        let mut basis = Self::units(results);
        for (place, &vector) in vectors.iter().enumerate() {
            if vector.support().any(|axis| axis > results) {
                return None;
            }
            let takes_part = |&unit: &usize| basis.dual[unit].checked_dot(vector) != Some(0);
            let unit = (place..basis.axes).find(takes_part)?;
            basis.dual[place..=unit].rotate_right(1);
            basis = basis.exchanged(place, vector)?;
        }
        Some(basis)
    }

    /// The basis with `vector` in `place`, or `None` if that is no basis or is too large.
    pub fn exchanged(mut self, place: usize, vector: Vector) -> Option<Self> {
        let share = self.dual[place].checked_dot(vector).filter(|&share| share != 0)?;
        let (pivot, volume) = (self.dual[place] * share.signum(), share.checked_abs()?);
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        for other in (0..self.axes).filter(|&other| other != place) {
            // Enough of the pivot is taken off to make the form zero on the new vector. The division
            // is exact, since the result is a cofactor of the new basis (Bareiss, 1968).
            let form = &mut self.dual[other];
            let excess = form.checked_dot(vector)?;
            for axis in 0..self.axes {
                let scaled = product(form[axis], volume) - product(pivot[axis], excess);
                form[axis] = i64::try_from(scaled / i128::from(self.volume)).ok()?;
            }
        }
        (self.dual[place], self.volume) = (pivot, volume);
        Some(self)
    }

    /// The size of its determinant, which is positive.
    pub fn volume(&self) -> i64 {
        self.volume
    }

    /// Form i is the volume on basis vector i, and zero on the others.
    pub fn dual(&self) -> &[Vector] {
        &self.dual[..self.axes]
    }
}
