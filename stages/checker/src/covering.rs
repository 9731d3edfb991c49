//! The rule `cover`: a set of points is feasible if the checked families reach all of it. Applied
//! to all that the invariants admit, it shows that a description is complete.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tsinv_model::internal::{Atom, Description, Domain, Formula, LinearSet, Query, Signs, Vector};

use crate::Reason;
use crate::meter::Meter;

/// The most formulas and sets in all the questions that are remembered: some tens of megabytes.
const REMEMBERED: usize = 100_000;

/// What has been checked of one job.
pub struct Evidence<'a> {
    pub results: usize,
    pub domain: &'a Domain,
    /// Invariants that hold.
    pub known: Vec<&'a Formula>,
    /// Conjunctions that hold only at feasible points.
    pub reached: Vec<Vec<Atom>>,
    pub meter: &'a Meter,
}

impl Evidence<'_> {
    /// All points. As for a reader of the invariants, a result is at least 0 unless it can be
    /// negative, and any other baseline must be among them.
    pub fn points(&self) -> Query<'_> {
        Query::with_signs(self.results, self.domain.signs())
    }

    /// The points that the invariants admit.
    pub fn admitted(&self) -> Query<'_> {
        self.points().forbid(self.known.iter().copied())
    }

    /// Whether `vector` has n >= 1, no result below zero that cannot be, and none that the job lacks.
    /// A query sees only such points, so no other may slip past it.
    pub fn is_point(&self, vector: Vector) -> bool {
        let has_sign = |axis| vector[axis] > 0 || self.domain.signs().can_be_negative(axis);
        vector[0] > 0 && vector.support().all(|axis| axis <= self.results && has_sign(axis))
    }

    /// Checks that `ray` has at most one period and only feasible points, and returns its atoms.
    pub fn feasible(&self, ray: &LinearSet) -> Result<Vec<Atom>, Reason> {
        let is_ray = ray.periods.len() <= 1
            && self.is_point(ray.base)
            && ray.periods.iter().all(|&period| self.is_point(period));
        let Some(atoms) = ray.atoms_over(self.results).filter(|_| is_ray) else {
            return Err(Reason::Malformed("its points are not a ray of natural numbers"));
        };
        self.covers(self.points().require(&atoms))?;
        Ok(atoms)
    }

    /// Checks that every admitted point up to `length` is feasible.
    pub fn exact_up_to(&self, length: u32) -> Result<(), Reason> {
        self.covers(self.admitted().require(&[Atom::at_most(Vector::LENGTH, length.into())]))
    }

    fn covers<'q>(&'q self, points: Query<'q>) -> Result<(), Reason> {
        self.meter.no_point(&points.forbid(&self.reached), Reason::Uncovered)
    }
}

/// The number of results, their signs, the invariants and the sets of a covering question.
type Question = (usize, Signs, Vec<Formula>, Vec<LinearSet>);

/// The covering questions that have been settled for every length. Reordering the results does
/// not change the answer to one.
#[derive(Debug, Default)]
pub struct Covered(Mutex<Settled>);

#[derive(Debug, Default)]
struct Settled {
    questions: HashSet<Question>,
    /// The number of their formulas and sets.
    size: usize,
}

impl Covered {
    /// Checks that every admitted point is feasible. `evidence` is that of `description`.
    pub fn complete(&self, evidence: &Evidence, description: &Description) -> Result<(), Reason> {
        let in_order = |places: Vec<usize>| question(evidence, description, &places);
        let asked = orders(evidence.results).into_iter().map(in_order).min().unwrap_or_default();
        if self.settled().questions.contains(&asked) {
            return Ok(());
        }
        evidence.covers(evidence.admitted())?;
        let mut settled = self.settled();
        let size = settled.size.strict_add(asked.2.len()).strict_add(asked.3.len());
        if size <= REMEMBERED {
            settled.size = size;
            settled.questions.insert(asked);
        }
        Ok(())
    }

    fn settled(&self) -> MutexGuard<'_, Settled> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// All orders of this many `results`.
fn orders(results: usize) -> Vec<Vec<usize>> {
    let Some(last) = results.checked_sub(1) else { return vec![Vec::new()] };
    let with_last = |order: Vec<usize>| {
        (0..results).map(move |at| [&order[..at], &[last], &order[at..]].concat())
    };
    orders(last).into_iter().flat_map(with_last).collect()
}

fn question(evidence: &Evidence, description: &Description, places: &[usize]) -> Question {
    let mut formulas: Vec<Formula> =
        evidence.known.iter().map(|formula| formula.embed(places)).collect();
    let mut sets: Vec<LinearSet> =
        description.families.iter().map(|family| family.points.embed(places)).collect();
    formulas.sort_unstable();
    sets.iter_mut().for_each(|set| set.periods.sort_unstable());
    (evidence.results, evidence.domain.signs().embed(places), formulas, sets)
}
