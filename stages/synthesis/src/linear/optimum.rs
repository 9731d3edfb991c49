//! The paper's minimisation problem: for one sign vector, the coefficients with no negative circuit
//! that minimise the weight of all circuits plus the sizes of the results' coefficients.
//!
//! Ties go to the lighter circuits, which is the tighter bound, then to the smaller coefficient of
//! n, then by lexicographic order. HiGHS proposes an optimum in floating point. It is confirmed in
//! integers and replaced by the first in that order, so no answer depends on the solver's version.

use std::collections::BTreeMap;

use highs::{HighsModelStatus, RowProblem, Sense};
use tsinv_model::{Budget, Vector};

/// The largest size of a coefficient.
const MAX_COEFFICIENT: f64 = 100.0;
/// The objective is scaled by this, which is more than the sizes can add up to, so that taking them
/// off once more only breaks ties.
const SCALE: i64 = 512;
/// The most vectors that breaking a tie may try.
const TIE_STEPS: u64 = 20_000_000;

/// The problem over the sizes of the coefficients: those of the results are at least 1.
struct Problem {
    variables: usize,
    cost: Vector,
    circuits: Vec<Vector>,
}

/// The optimal coefficients of n and the results, whose `signs` are each 1 or -1.
pub fn optimum(circuits: &BTreeMap<Vector, i64>, signs: &[i64]) -> Option<Vector> {
    let signed = |vector: Vector| {
        Vector::new(&signs.iter().zip(vector.0).map(|(s, x)| s * x).collect::<Vec<_>>())
    };
    let sizes = Vector::new(&vec![1; signs.len()]) - Vector::LENGTH;
    let objective =
        circuits.iter().fold(sizes, |sum, (&weight, &count)| sum + signed(weight) * count);
    let problem = Problem {
        variables: signs.len(),
        cost: objective * SCALE - sizes,
        circuits: circuits.keys().map(|&weight| signed(weight)).collect(),
    };
    let proposal = problem.propose().filter(|&sizes| problem.admits(sizes))?;
    let mut budget = Budget::new(TIE_STEPS);
    let bound = problem.cost.dot(proposal);
    let first = (1..=proposal.norm())
        .find_map(|norm| problem.first(Vector::ZERO, 0, norm, bound, &mut budget));
    first.map(signed)
}

impl Problem {
    fn admits(&self, sizes: Vector) -> bool {
        sizes[0] >= 0
            && (1..self.variables).all(|axis| sizes[axis] >= 1)
            && self.circuits.iter().all(|circuit| circuit.dot(sizes) >= 0)
    }

    fn propose(&self) -> Option<Vector> {
        let mut program = RowProblem::default();
        let least = |axis| if axis == 0 { 0.0 } else { 1.0 };
        let columns: Vec<_> = (0..self.variables)
            .map(|axis| {
                program.add_integer_column(self.cost[axis] as f64, least(axis)..=MAX_COEFFICIENT)
            })
            .collect();
        for circuit in self.circuits.iter().filter(|circuit| circuit.0.iter().any(|&x| x < 0)) {
            program.add_row(
                0.0..,
                circuit.support().map(|axis| (columns[axis], circuit[axis] as f64)),
            );
        }
        let mut model = program.try_optimise(Sense::Minimise).ok()?;
        model.make_quiet();
        model.set_option("threads", 1);
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("mip_heuristic_run_feasibility_jump", false);
        let solved =
            model.try_solve().ok().filter(|solved| solved.status() == HighsModelStatus::Optimal)?;
        let sizes: Vec<i64> =
            solved.get_solution().columns().iter().map(|x| x.round() as i64).collect();
        Some(Vector::new(&sizes))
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
    ) -> Option<Vector> {
        budget.spend(1).ok()?;
        if axis + 1 == self.variables {
            sizes[axis] = rest;
            return (self.cost.dot(sizes) <= bound && self.admits(sizes)).then_some(sizes);
        }
        (0..=rest).find_map(|size| {
            sizes[axis] = size;
            self.first(sizes, axis + 1, rest - size, bound, budget)
        })
    }
}
