//! Which independent cycles should make up a given weight?
//!
//! Those that make it up in the most turns. That is a linear program with a row for each axis, so the
//! simplex method solves it, and its optimal bases cut the cone of cycles into parts that do not
//! overlap. Families whose loops come from one such cutting share their borders, which keeps the
//! covering question small. That needs exact ties, so the method is carried out in integers.
//!
//! Take runs of at most five values on, with the weights (n, runs, values on). The cycles are
//! (1, 0, 0) and (k + 1, 1, k) for k from 1 to 5. Every way to make (100, 10, 34) has as many
//! turns, and a tie goes to the cycles that lie farthest apart: 56·(1, 0, 0) + 4·(2, 1, 1) +
//! 6·(6, 1, 5). So one basis serves for the whole cone.

use tsinv_model::internal::{Basis, Vector};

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

/// A basis, with the column in each of its places.
struct Tableau {
    basis: Basis,
    columns: Vec<Column>,
}

impl Tableau {
    /// The multiple of the column in `place` that `weight` takes, times the volume.
    fn multiple(&self, place: usize, weight: Vector) -> Option<i128> {
        self.basis.dual()[place].checked_dot(weight).map(i128::from)
    }

    /// Whether `column` is worth more than the multiples that add up to it.
    fn gains_by(&self, column: &Column) -> bool {
        let mut gain = column.worth.map(|worth| worth * i128::from(self.basis.volume()));
        for (place, own) in self.columns.iter().enumerate() {
            let Some(multiple) = self.multiple(place, column.weight) else { return false };
            (0..3).for_each(|objective| gain[objective] -= multiple * own.worth[objective]);
        }
        gain > [0; 3]
    }

    /// Brings in `column` for the one that runs out first as it takes over more of `target`. A tie
    /// goes to the first in order, which is Bland's rule against going round in circles.
    fn pivot(&mut self, column: Column, target: Vector) -> Option<()> {
        let rate_and_stock = |place| {
            let rate = self.multiple(place, column.weight).filter(|&rate| rate > 0)?;
            Some((place, rate, self.multiple(place, target)?))
        };
        let falling = (0..self.columns.len()).filter_map(rate_and_stock);
        let (leaving, ..) = falling.min_by(|&(i, rate_i, stock_i), &(j, rate_j, stock_j)| {
            let sooner = (stock_i * rate_j).cmp(&(stock_j * rate_i));
            sooner.then(self.columns[i].cycle.cmp(&self.columns[j].cycle))
        })?;
        self.basis = self.basis.exchanged(leaving, column.weight)?;
        self.columns[leaving] = column;
        Some(())
    }
}

/// Independent `cycles` that make up as much of `target` as any can, in the most turns. The vectors
/// have this many `results`, and no negative coordinate.
pub fn most_turns(cycles: &[Vector], target: Vector, results: usize) -> Vec<Turns> {
    let axis = |axis| Column { cycle: None, weight: Vector::unit(axis), worth: [-1, 0, 0] };
    let mut columns: Vec<Column> = (0..=results).map(axis).collect();
    let mut tableau = Tableau { basis: Basis::units(results), columns: columns.clone() };
    for (index, &weight) in cycles.iter().enumerate() {
        columns.push(Column {
            cycle: Some(index),
            weight,
            worth: [0, 1, weight.dot(weight).into()],
        });
    }
    for _ in 0..columns.len().pow(2) {
        let entering = columns.iter().find(|column| tableau.gains_by(column));
        if entering.and_then(|&column| tableau.pivot(column, target)).is_none() {
            break;
        }
    }

    let turns = |(place, column): (usize, &Column)| {
        let count = tableau.multiple(place, target)? as i64 / tableau.basis.volume();
        Some(Turns { cycle: column.cycle?, count })
    };
    let mut turns: Vec<Turns> = tableau.columns.iter().enumerate().filter_map(turns).collect();
    turns.sort_unstable_by_key(|turns| turns.cycle);
    turns
}
