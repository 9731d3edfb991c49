//! Adding invariants until every point that they admit is feasible.
//!
//! The loop takes the longest point that is admitted but infeasible, generalises it on the
//! enumerated data, and proves the candidate that excludes the most. Data only proposes.

pub mod exactness;
mod generalise;
mod hitting;
mod vocabulary;
pub mod witness;

use tsinv_model::{Atom, Budget, Facet, Formula, Invariant, Limit, Origin, Query, Vector, gcd};

use crate::Enumeration;
use crate::prove::{Verdict, prove};
use crate::shared::knowledge::Knowledge;
use crate::shared::sample::Sample;
use generalise::Generaliser;
pub use vocabulary::Geometry;
use vocabulary::TIERS;

/// The least length up to which candidates are judged.
pub const FIRST_SAMPLE: usize = 24;
/// The most candidates of one vocabulary that go to the prover for one hole.
const ATTEMPTS: usize = 24;
/// How many of those, the best, are tried again with further guards.
const HELPED_ATTEMPTS: usize = 4;
/// The lower bounds on a result that are tried as guards, to help the prover.
const HELPING_GUARDS: [i64; 2] = [1, 8];

/// The infeasible points up to `length` that `knowledge` admits, within the range of the feasible
/// ones, in increasing order.
pub fn admitted_holes(
    knowledge: &Knowledge,
    table: &Enumeration,
    length: usize,
    budget: &mut Budget,
) -> Result<Vec<Vector>, Limit> {
    let mut holes = Vec::new();
    for n in 1..=length {
        budget.spend(table.cells(n).len() * 16)?;
        let sample = Sample::new([], table.unreached(n));
        holes.extend(sample.holes(&sample.open(knowledge.formulas())));
    }
    Ok(holes)
}

/// The feasible points up to `length`, longest first. Of the longer ones only those next to an
/// infeasible point are kept, with a few others, since they refute nearly all false candidates.
fn telling_points(table: &Enumeration, length: usize) -> Vec<Vector> {
    let mut points: Vec<Vector> = (1..=FIRST_SAMPLE).flat_map(|n| table.points(n)).collect();
    let steps = [1, 2].map(|axis| {
        Vector::unit(axis) * points.iter().fold(0, |step, point| gcd(step, point[axis])).max(1)
    });
    for n in FIRST_SAMPLE + 1..=length {
        points.extend(table.border(n, &steps));
        points.extend(table.points(n).step_by((n * n / 100) | 1));
    }
    points.reverse();
    points
}

/// Adds invariants that exclude `holes`, which are in increasing order, judging candidates on the
/// feasible points up to `length`. It says whether all are excluded, and stops at the first that
/// resists.
pub fn exclude(
    knowledge: &mut Knowledge,
    table: &Enumeration,
    length: usize,
    holes: &[Vector],
    geometry: &Geometry,
    budget: &mut Budget,
) -> Result<bool, Limit> {
    if holes.is_empty() {
        return Ok(true);
    }
    let sample = Sample::new(telling_points(table, length), holes.iter().rev().copied());
    let mut open = sample.everything()[sample.boundary..].to_vec();
    let mut generalisers: [Option<Generaliser>; TIERS] = Default::default();
    let mut judge =
        Judge { length, counter_examples: Vec::new(), undecided: Vec::new(), attempts: 0 };
    'holes: loop {
        let Some(hole) = sample.holes(&open).next() else { return Ok(true) };
        if length > FIRST_SAMPLE && 3 * hole[0] as usize <= length {
            // What is left is short, and a smaller sample is quicker.
            let rest: Vec<Vector> =
                holes.iter().copied().filter(|&hole| !knowledge.excludes(hole)).collect();
            return exclude(
                knowledge,
                table,
                FIRST_SAMPLE.max(2 * hole[0] as usize),
                &rest,
                geometry,
                budget,
            );
        }
        for (tier, generaliser) in generalisers.iter_mut().enumerate() {
            let generaliser = match generaliser {
                Some(built) => built,
                empty => empty.insert(Generaliser::new(
                    &sample,
                    &geometry.vocabulary(tier, length),
                    budget,
                )?),
            };
            judge.attempts = 0;
            for candidate in generaliser.candidates(hole, &open, budget)? {
                if let Some(invariant) = judge.admit(knowledge, candidate, hole, budget)? {
                    sample.close(&mut open, &invariant.formula);
                    knowledge.own.push(invariant);
                    continue 'holes;
                }
            }
        }
        return Ok(false);
    }
}

/// Takes candidates to the prover, and remembers why others failed.
struct Judge {
    length: usize,
    counter_examples: Vec<Vector>,
    undecided: Vec<Formula>,
    /// The candidates that went to the prover, for the current hole and vocabulary.
    attempts: usize,
}

impl Judge {
    /// `candidate` as a proved invariant that excludes `hole`. Where the prover finds no bounded
    /// form, lower bounds on the results often cut off the part of the automaton that is to blame.
    fn admit(
        &mut self,
        knowledge: &Knowledge,
        candidate: Formula,
        hole: Vector,
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Limit> {
        let refuted = self.counter_examples.iter().any(|&point| candidate.excludes(point));
        if refuted || self.attempts == ATTEMPTS || self.undecided.contains(&candidate) {
            return Ok(None);
        }
        // Only a short hole may be an exception. A long one stands for infinitely many.
        let far = Query::new(knowledge.results)
            .require(candidate.atoms())
            .require(&[Atom::at_least(Vector::LENGTH, 1 << 16)]);
        if 2 * hole[0] as usize > self.length && far.any_point(budget)?.is_none() {
            return Ok(None);
        }
        self.attempts += 1;
        let helped = self.attempts <= HELPED_ATTEMPTS;
        let guard =
            |axis: usize, most: i64| Atom::at_least(Vector::unit(axis), hole[axis].min(most));
        let guards =
            HELPING_GUARDS.into_iter().flat_map(|most| [[most, 0], [0, most], [most, most]]);
        for [first, second] in [[0, 0]].into_iter().chain(guards.filter(|_| helped)) {
            let formula = Formula::new(
                candidate.atoms().iter().copied().chain([guard(1, first), guard(2, second)]),
            );
            if first + second > 0 && formula == candidate {
                continue;
            }
            match prove(knowledge.automaton, &formula, budget) {
                Verdict::Proved(proof) => {
                    return Ok(Some(Invariant {
                        formula,
                        origin: Origin::Completed,
                        proof,
                        facet: Facet::NotApplicable,
                    }));
                }
                Verdict::Refuted { word, .. } => {
                    self.counter_examples.extend(knowledge.automaton.evaluate(&word));
                    break;
                }
                Verdict::Unknown(_) => {
                    budget.spend(1)?;
                    self.undecided.push(formula);
                }
            }
        }
        Ok(None)
    }
}
