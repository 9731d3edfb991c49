//! The paper's minimisation problem: for one vector of signs, the coefficients with no negative
//! circuit that minimise the weight of all circuits plus the sizes of the results' coefficients.
//!
//! HiGHS solves it in floating point. Its solution is confirmed in integers to be feasible. That it
//! is optimal, or that there is none, is taken on its word: a mistake there could only lose a
//! proposal, since every invariant is proved afterwards. If HiGHS fails, or its solution is not
//! feasible, all coefficients are tried in turn.
//!
//! Ties go to the lighter circuits, which is the tighter bound, then to the smaller coefficient of
//! n, then by lexicographic order. So it does not matter which of several optima HiGHS returns.

use std::collections::BTreeMap;

use highs::{HighsModelStatus, RowProblem, Sense};
use tsinv_model::internal::{Budget, Limit, Vector};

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

/// What HiGHS says of a problem.
enum Answer {
    Optimum(Vector),
    NoSolution,
    /// It failed, or what it returned is no solution.
    Unusable,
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
    let sizes = match problem.ask_highs() {
        Answer::Optimum(sizes) => Some(sizes),
        Answer::NoSolution => None,
        Answer::Unusable => problem.try_all(budget)?,
    };
    let Some(sizes) = sizes else { return Ok(None) };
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

    fn ask_highs(&self) -> Answer {
        let mut program = RowProblem::default();
        let mut columns = Vec::new();
        for axis in 0..self.variables {
            let range = least_size(axis) as f64..=MAX_COEFFICIENT as f64;
            columns.push(program.add_integer_column(self.cost[axis] as f64, range));
        }
        for circuit in self.circuits.iter().filter(|circuit| circuit.0.iter().any(|&x| x < 0)) {
            let terms = circuit.support().map(|axis| (columns[axis], circuit[axis] as f64));
            program.add_row(0.0.., terms);
        }
        let Ok(mut model) = program.try_optimise(Sense::Minimise) else { return Answer::Unusable };
        model.make_quiet();
        model.set_option("threads", 1);
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("mip_heuristic_run_feasibility_jump", false);
        let Ok(solved) = model.try_solve() else { return Answer::Unusable };
        match solved.status() {
            HighsModelStatus::Optimal => {
                let solution = solved.get_solution();
                let rounded = solution.columns().iter().map(|x| x.round() as i64);
                let sizes = Vector::new(&Vec::from_iter(rounded));
                if self.admits(sizes) { Answer::Optimum(sizes) } else { Answer::Unusable }
            }
            HighsModelStatus::Infeasible => Answer::NoSolution,
            _ => Answer::Unusable,
        }
    }

    /// An optimum, by counting through all sizes as an odometer does.
    fn try_all(&self, budget: &mut Budget) -> Result<Option<Vector>, Limit> {
        let (mut sizes, mut best) = (Vector::ZERO, None);
        loop {
            budget.spend(1 + self.circuits.len() / 8)?;
            let is_cheaper = best.is_none_or(|best| self.cost.dot(sizes) < self.cost.dot(best));
            if is_cheaper && self.admits(sizes) {
                best = Some(sizes);
            }
            let Some(axis) = (0..self.variables).find(|&axis| sizes[axis] < MAX_COEFFICIENT) else {
                return Ok(best);
            };
            sizes[axis] += 1;
            sizes.0[..axis].fill(0);
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trying_all_coefficients_agrees_with_highs() {
        let weights = [([1, 0, 0], 3), ([2, 1, 1], 1), ([3, 2, 0], 2)];
        let circuits = weights.map(|(weight, count)| (Vector::new(&weight), count)).into();
        let mut solvable = 0;
        for bits in 0..8 {
            let signs = [0, 1, 2].map(|axis| if bits >> axis & 1 == 1 { 1 } else { -1 });
            let problem = Problem::new(&circuits, &signs);
            let tried = problem.try_all(&mut Budget::new(2_000_000)).unwrap();
            let cost = |sizes| problem.cost.dot(sizes);
            match problem.ask_highs() {
                Answer::Optimum(sizes) => assert_eq!(tried.map(cost), Some(cost(sizes))),
                Answer::NoSolution => assert_eq!(tried, None),
                Answer::Unusable => panic!("HiGHS fails on {signs:?}"),
            }
            solvable += usize::from(tried.is_some());
        }
        assert_eq!(solvable, 6, "all but those with neither n nor R1 positive");
    }
}
