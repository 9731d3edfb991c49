//! Which three cycles should make up a given weight?
//!
//! Those that make it up in the most turns. That is a linear program with three rows, so the
//! simplex method solves it, and its optimal bases cut the cone of cycles into triangles that do
//! not overlap. Families whose loops come from one such cutting share their borders, which keeps
//! the covering question small.
//!
//! Take runs of at most five values on, with the weights (n, runs, values on). The cycles are
//! (1, 0, 0) and (k + 1, 1, k) for k from 1 to 5. Every way to make (100, 10, 34) has as many
//! turns, and a tie goes to the cycles that lie farthest apart: 56·(1, 0, 0) + 4·(2, 1, 1) +
//! 6·(6, 1, 5). So one triangle serves for the whole cone.

use tsinv_model::internal::{Vector, gcd};

/// The largest sum of coordinates in a cycle. It keeps the determinant of three within 64 bits.
pub const MAX_NORM: i64 = 1 << 17;

/// One of the cycles, and how many whole turns of it fit in the weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turns {
    pub cycle: usize,
    pub count: i64,
}

/// A column of the linear program. An axis stands in where the cycles do not reach the weight.
#[derive(Clone, Copy)]
struct Column {
    /// `None` for an axis.
    cycle: Option<usize>,
    weight: Vector,
    /// The objectives, by priority: few axes, many turns, cycles far apart.
    worth: [i128; 3],
}

impl Column {
    fn axis(axis: usize) -> Self {
        Self { cycle: None, weight: Vector::unit(axis), worth: [-1, 0, 0] }
    }

    fn cycle(cycle: usize, weight: Vector) -> Self {
        Self { cycle: Some(cycle), weight, worth: [0, 1, weight.dot(weight).into()] }
    }
}

/// Three independent columns, ready for Cramer's rule.
struct Basis {
    columns: [Column; 3],
    /// Form i is `volume` on column i, and zero on the others.
    dual: [Vector; 3],
    /// Positive: a pivot on a positive entry keeps the sign.
    volume: i128,
}

impl Basis {
    fn new(columns: [Column; 3]) -> Self {
        let [a, b, c] = columns.map(|column| column.weight);
        let dual = [b.cross(c), c.cross(a), a.cross(b)];
        Self { columns, dual, volume: dual[0].dot(a).into() }
    }

    /// The multiples of the columns that add up to `weight`, each times the volume.
    fn multiples(&self, weight: Vector) -> [i128; 3] {
        self.dual.map(|form| (0..3).map(|i| i128::from(form[i]) * i128::from(weight[i])).sum())
    }

    /// Whether `column` is worth more than the multiples that add up to it.
    fn gains_by(&self, column: &Column) -> bool {
        let mut gain = column.worth.map(|worth| worth * self.volume);
        for (multiple, own) in self.multiples(column.weight).into_iter().zip(&self.columns) {
            (0..3).for_each(|objective| gain[objective] -= multiple * own.worth[objective]);
        }
        gain > [0; 3]
    }

    /// The place of the column that runs out first as `column` takes over more of `target`. A tie
    /// goes to the first in order, which is Bland's rule against going round in circles.
    fn leaving(&self, column: &Column, target: Vector) -> Option<usize> {
        let (rates, stocks) = (self.multiples(column.weight), self.multiples(target));
        (0..3).filter(|&place| rates[place] > 0).min_by(|&i, &j| {
            let sooner = (stocks[i] * rates[j]).cmp(&(stocks[j] * rates[i]));
            sooner.then(self.columns[i].cycle.cmp(&self.columns[j].cycle))
        })
    }
}

/// Up to three independent `cycles` that make up as much of `target` as any can, in the most turns.
/// No vector has a negative coordinate, and no cycle a norm above [`MAX_NORM`].
pub fn around(cycles: &[Vector], target: Vector) -> Vec<Turns> {
    let mut columns: Vec<Column> = (0..3).map(Column::axis).collect();
    columns.extend(cycles.iter().enumerate().map(|(index, &weight)| Column::cycle(index, weight)));
    let mut basis = Basis::new([columns[0], columns[1], columns[2]]);
    for _ in 0..columns.len().pow(2) {
        let Some(entering) = columns.iter().find(|column| basis.gains_by(column)) else { break };
        let Some(place) = basis.leaving(entering, target) else { break };
        basis.columns[place] = *entering;
        basis = Basis::new(basis.columns);
    }
    let mut turns = Vec::new();
    for (column, multiple) in basis.columns.iter().zip(basis.multiples(target)) {
        let count = (multiple / basis.volume) as i64;
        turns.extend(column.cycle.map(|cycle| Turns { cycle, count }));
    }
    turns.sort_unstable_by_key(|turns| turns.cycle);
    turns
}

/// About how many shifted copies of the lattice of `triangle` make up that of all `cycles`. Each
/// copy takes a family of its own. Fewer than three cycles count as one.
pub fn cosets(triangle: &[Vector], cycles: &[Vector]) -> usize {
    let &[a, b, c] = triangle else { return 1 };
    let dual = [b.cross(c), c.cross(a), a.cross(b)];
    let volume = dual[0].dot(a).abs();
    let minors = cycles.iter().flat_map(|&cycle| dual.map(|form| form.dot(cycle)));
    (volume / minors.fold(volume, gcd)) as usize
}

/// Whether up to three `cycles` are linearly independent.
pub fn independent(cycles: &[Vector]) -> bool {
    match *cycles {
        [a, b] => a.cross(b) != Vector::ZERO,
        [a, b, c] => a.cross(b).dot(c) != 0,
        _ => cycles.len() < 2,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(cycles: &[[i64; 3]], target: [i64; 3]) -> Vec<(usize, i64)> {
        let cycles: Vec<Vector> = cycles.iter().map(|cycle| Vector::new(cycle)).collect();
        around(&cycles, Vector::new(&target)).iter().map(|t| (t.cycle, t.count)).collect()
    }

    #[test]
    fn a_tie_goes_to_the_widest_triangle() {
        let cycles = [[1, 0, 0], [2, 1, 1], [3, 1, 2], [4, 1, 3], [5, 1, 4], [6, 1, 5]];
        assert_eq!(chosen(&cycles, [100, 10, 34]), [(0, 56), (1, 4), (5, 6)]);
    }

    #[test]
    fn a_short_cycle_inside_splits_the_cone() {
        let cycles = [[1, 0, 0], [2, 1, 0], [5, 3, 0]];
        assert_eq!(chosen(&cycles, [30, 10, 0]), [(0, 10), (1, 10)]);
        assert_eq!(chosen(&[[3, 0, 0], [1, 1, 0], [3, 6, 0]], [10, 4, 0]), [(0, 2), (1, 4)]);
    }

    #[test]
    fn a_weight_outside_the_cone_gets_the_nearest_cycles() {
        assert_eq!(chosen(&[[1, 0, 0], [2, 1, 0]], [9, 5, 0]), [(1, 4)]);
    }
}
