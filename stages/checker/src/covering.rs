//! The rule `cover`: a set of points is feasible if the checked families reach all of it. Applied
//! to all that the invariants admit, it shows that a description is complete.

use std::collections::HashSet;
use std::sync::{Mutex, PoisonError};

use tsinv_model::{Atom, Budget, Description, Exactness, Formula, LinearSet, Query, Vector};

use crate::Reason;

/// The steps that one question may take: many times what a job may spend by default.
const STEPS: u64 = 20_000_000_000;
/// The most questions that are remembered.
const REMEMBERED: usize = 2_000;

/// What has been checked of one job.
pub struct Evidence<'a> {
    pub results: usize,
    /// Invariants that hold.
    pub known: Vec<&'a Formula>,
    /// Conjunctions that hold only at feasible points.
    pub reached: Vec<Vec<Atom>>,
}

/// Succeeds if `query` has no point, and blames a short one if it has.
pub fn no_point(query: &Query, blame: impl Fn(Vector) -> Reason) -> Result<(), Reason> {
    query.short_points(1, &mut Budget::new(STEPS))?.pop().map(blame).map_or(Ok(()), Err)
}

impl Evidence<'_> {
    /// The points that the invariants admit.
    pub fn admitted(&self) -> Query<'_> {
        Query::new(self.results).forbid(self.known.iter().copied())
    }

    /// Checks that `ray` has at most one period and only feasible points, and returns its atoms.
    pub fn feasible(&self, ray: &LinearSet) -> Result<Vec<Atom>, Reason> {
        // A query sees only such points, so no other may slip past it.
        let natural =
            |v: &Vector| v[0] > 0 && v.support().all(|axis| axis <= self.results && v[axis] > 0);
        let proper = ray.periods.len() <= 1 && ray.periods.iter().chain([&ray.base]).all(natural);
        let atoms = ray
            .atoms()
            .filter(|_| proper)
            .ok_or(Reason::Malformed("its points are not a ray of natural numbers"))?;
        no_point(
            &Query::new(self.results).require(&atoms).forbid(&self.reached),
            Reason::Uncovered,
        )?;
        Ok(atoms)
    }
}

/// The invariants and the sets of a covering question that has been settled for every length.
type Question = (usize, Vec<Formula>, Vec<LinearSet>);

/// The settled covering questions. Swapping the two results does not change the answer to one.
#[derive(Debug, Default)]
pub struct Covered(Mutex<HashSet<Question>>);

impl Covered {
    /// Checks what `description` claims of its exactness.
    pub fn check(&self, evidence: &Evidence, description: &Description) -> Result<(), Reason> {
        let uncovered = evidence.admitted().forbid(&evidence.reached);
        match description.exactness {
            Exactness::Sound => Ok(()),
            Exactness::Inexact(point)
                if evidence.known.iter().any(|known| known.excludes(point)) =>
            {
                Err(Reason::Excluded(point))
            }
            Exactness::Inexact(_) => Ok(()),
            _ if evidence.results > 2 => {
                Err(Reason::Malformed("families speak of at most two results"))
            }
            Exactness::UpTo(length) => no_point(
                &uncovered.require(&[Atom::at_most(Vector::LENGTH, length.into())]),
                Reason::Uncovered,
            ),
            Exactness::Complete => {
                let settled = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
                let mut asked = question(evidence, description, &[0, 1]);
                if evidence.results == 2 {
                    asked = asked.min(question(evidence, description, &[1, 0]));
                }
                if !settled().contains(&asked) {
                    no_point(&uncovered, Reason::Uncovered)?;
                    let mut settled = settled();
                    if settled.len() < REMEMBERED {
                        settled.insert(asked);
                    }
                }
                Ok(())
            }
        }
    }
}

fn question(evidence: &Evidence, description: &Description, places: &[usize]) -> Question {
    let mut formulas: Vec<Formula> =
        evidence.known.iter().map(|formula| formula.embed(places)).collect();
    let mut sets: Vec<LinearSet> =
        description.families.iter().map(|family| family.points.embed(places)).collect();
    formulas.sort_unstable();
    sets.iter_mut().for_each(|set| set.periods.sort_unstable());
    (evidence.results, formulas, sets)
}
