//! The paper's minimisation problem: for one vector of signs, the coefficients with no negative
//! circuit that minimise the weight of all circuits plus the sizes of the results' coefficients.
//!
//! HiGHS solves it in floating point. Its solution is confirmed in integers to be feasible. That it
//! is optimal, or that there is none, is taken on its word: a mistake there could only lose a
//! proposal, since every invariant is proved afterwards.
//!
//! Ties go to the lighter circuits, which is the tighter bound, then to the smaller coefficient of
//! n, then by lexicographic order. So it does not matter which of several optima HiGHS returns.

use std::collections::BTreeMap;

use tsinv_model::internal::{Budget, Limit, Vector};

use crate::lp::{Options, Program};

/// The largest size of a coefficient.
const MAX_COEFFICIENT: i64 = 100;
/// The objective is scaled by this, which is more than the sizes can add up to, so that taking them
/// off once more only breaks ties.
const SCALE: i64 = 512;
/// The steps that each circuit costs in a call of HiGHS.
const CIRCUIT_STEPS: usize = 1_000;

/// The problem over the sizes of the coefficients: those of the results are at least 1.
struct Problem {
    variables: usize,
    cost: Vector,
    circuits: Vec<Vector>,
}

/// The optimal coefficients of n and the results, whose `signs` are each 1 or -1, or `None` if
/// every choice makes some circuit negative.
pub fn optimum(
    circuits: &BTreeMap<Vector, i64>,
    signs: &[i64],
    budget: &mut Budget,
) -> Result<Option<Vector>, Limit> {
    budget.spend(circuits.len() * CIRCUIT_STEPS)?;
    let problem = Problem::new(circuits, signs);
    let Some(sizes) = problem.solve() else { return Ok(None) };
    Ok(Some(signed(problem.first_as_good_as(sizes, budget)?, signs)))
}

fn signed(mut vector: Vector, signs: &[i64]) -> Vector {
    for (axis, sign) in signs.iter().enumerate() {
        vector[axis] *= sign;
    }
    vector
}

/// The least size of a coefficient: that of n may be 0.
fn least_size(axis: usize) -> i64 {
    i64::from(axis > 0)
}

impl Problem {
    fn new(circuits: &BTreeMap<Vector, i64>, signs: &[i64]) -> Self {
        let result_sizes = Vector::new(&vec![1; signs.len()]) - Vector::LENGTH;
        let mut objective = result_sizes;
        for (&weight, &count) in circuits {
            objective = objective + signed(weight, signs) * count;
        }
        Self {
            variables: signs.len(),
            cost: objective * SCALE - result_sizes,
            circuits: circuits.keys().map(|&weight| signed(weight, signs)).collect(),
        }
    }

    fn admits(&self, sizes: Vector) -> bool {
        (0..self.variables).all(|axis| sizes[axis] >= least_size(axis))
            && self.circuits.iter().all(|circuit| circuit.dot(sizes) >= 0)
    }

    /// An optimum, if HiGHS finds one and integers confirm that it is a solution.
    fn solve(&self) -> Option<Vector> {
        let mut program = Program::default();
        let mut unknowns = Vec::new();
        for axis in 0..self.variables {
            let range = least_size(axis) as f64..=MAX_COEFFICIENT as f64;
            unknowns.push(program.integer(self.cost[axis] as f64, range));
        }
        for circuit in self.circuits.iter().filter(|circuit| circuit.0.iter().any(|&x| x < 0)) {
            let terms = circuit.support().map(|axis| (unknowns[axis], circuit[axis] as f64));
            program.require(0.0.., terms);
        }
        let point = program.minimise(&Options::default()).solve().optimum()?;
        let sizes = Vector::new(&Vec::from_iter(unknowns.iter().map(|&x| point.integer(x))));
        self.admits(sizes).then_some(sizes)
    }

    /// Of the solutions that cost no more than `solution`, the first by the sum of their sizes and
    /// then in lexicographic order.
    fn first_as_good_as(&self, solution: Vector, budget: &mut Budget) -> Result<Vector, Limit> {
        for sum in 1..=solution.norm() {
            if let Some(first) =
                self.first(Vector::ZERO, 0, sum, self.cost.dot(solution), budget)?
            {
                return Ok(first);
            }
        }
        Ok(solution)
    }

    /// The lexicographically first solution that costs at most `bound`, starts as `sizes` does
    /// before `axis`, and whose other sizes add up to `rest`.
    fn first(
        &self,
        mut sizes: Vector,
        axis: usize,
        rest: i64,
        bound: i64,
        budget: &mut Budget,
    ) -> Result<Option<Vector>, Limit> {
        budget.spend(1)?;
        if axis + 1 == self.variables {
            sizes[axis] = rest;
            return Ok((self.cost.dot(sizes) <= bound && self.admits(sizes)).then_some(sizes));
        }
        for size in 0..=rest {
            sizes[axis] = size;
            if let Some(first) = self.first(sizes, axis + 1, rest - size, bound, budget)? {
                return Ok(Some(first));
            }
        }
        Ok(None)
    }
}
