//! Excluding the holes of the enumerated lengths.
//!
//! The loop takes the longest hole, generalises it on the enumerated points, and proves the
//! candidate that excludes the most. Data only proposes.

use tsinv_model::internal::{
    Atom, Budget, Facet, Formula, Invariant, Limit, Origin, Query, Vector, gcd,
};

use super::FIRST_SAMPLE;
use super::generalise::Generaliser;
use super::vocabulary::{Geometry, TIERS};
use crate::enumerate::Enumeration;
use crate::knowledge::Knowledge;
use crate::memory::room_for;
use crate::prove::{Verdict, prove};
use crate::sample::Sample;

/// The most candidates of one vocabulary that go to the prover for one hole.
const ATTEMPTS: usize = 24;
/// How many of those, the best, are tried again with further guards.
const HELPED_ATTEMPTS: usize = 4;
/// The lower bounds on the two results that are tried as guards, to help the prover.
const HELPING_GUARDS: [[i64; 2]; 6] = [[1, 0], [0, 1], [1, 1], [8, 0], [0, 8], [8, 8]];
/// About how many points of a longer length are sampled, besides those next to a hole.
const SPREAD_POINTS: usize = 100;
/// A length past those of all exceptions: a candidate that holds this far out holds infinitely often.
const FAR: i64 = 1 << 16;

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
        let cells = table.cells(n).len() * 64;
        budget.spend(cells / 4)?;
        room_for::<[i32; 3]>(cells)?;
        let sample = Sample::new([], table.unreached(n));
        let open = sample.open(knowledge.formulas());
        room_for::<Vector>(holes.len() + sample.holes(&open).count())?;
        holes.extend(sample.holes(&open));
    }
    Ok(holes)
}

/// The feasible points up to `length`, longest first. Of the longer ones only those next to an
/// infeasible point are kept, with a few others, since they refute nearly all false candidates.
fn telling_points(table: &Enumeration, length: usize) -> Result<Vec<Vector>, Limit> {
    let mut points: Vec<Vector> = Vec::new();
    for n in 1..=FIRST_SAMPLE {
        room_for::<Vector>(points.len() + table.count(n))?;
        points.extend(table.points(n));
    }
    // A result that is always even has its neighbours two apart.
    let spacing = |axis: usize| points.iter().fold(0, |step, point| gcd(step, point[axis])).max(1);
    let steps = [1, 2].map(|axis| Vector::unit(axis) * spacing(axis));
    for n in FIRST_SAMPLE + 1..=length {
        room_for::<Vector>(points.len() + table.count(n))?;
        points.extend(table.border(n, &steps));
        points.extend(table.points(n).step_by((n * n / SPREAD_POINTS) | 1));
    }
    points.reverse();
    Ok(points)
}

/// Adds invariants that exclude `holes`, which are in increasing order, judging candidates on the
/// feasible points up to `length`. It stops at the first hole that resists.
pub fn exclude(
    knowledge: &mut Knowledge,
    table: &Enumeration,
    mut length: usize,
    mut holes: Vec<Vector>,
    geometry: &Geometry,
    budget: &mut Budget,
) -> Result<(), Limit> {
    loop {
        let sample = Sample::new(telling_points(table, length)?, holes.iter().rev().copied());
        let Some(longest) = exclude_long(knowledge, &sample, length, geometry, budget)? else {
            return Ok(());
        };
        // What is left is short, and a smaller sample is quicker.
        holes.retain(|&hole| !knowledge.excludes(hole));
        length = FIRST_SAMPLE.max(2 * longest);
    }
}

/// Excludes the holes of `sample`, longest first. It stops early when those left are far shorter
/// than the sample's `length`, and then returns the length of the longest.
fn exclude_long(
    knowledge: &mut Knowledge,
    sample: &Sample,
    length: usize,
    geometry: &Geometry,
    budget: &mut Budget,
) -> Result<Option<usize>, Limit> {
    let mut open = sample.everything()[sample.boundary..].to_vec();
    // One for each tier that has been needed.
    let mut generalisers: Vec<Generaliser> = Vec::new();
    let mut judge = Judge { length, counter_examples: Vec::new(), undecided: Vec::new() };
    'holes: loop {
        let Some(hole) = sample.holes(&open).next() else { return Ok(None) };
        if length > FIRST_SAMPLE && 3 * hole[0] as usize <= length {
            return Ok(Some(hole[0] as usize));
        }
        for (index, tier) in TIERS.iter().enumerate() {
            if index == generalisers.len() {
                let vocabulary = geometry.vocabulary(tier, length);
                generalisers.push(Generaliser::new(sample, &vocabulary, budget)?);
            }
            let candidates = generalisers[index].candidates(hole, &open, budget)?;
            if let Some(invariant) = judge.first_proved(knowledge, candidates, hole, budget)? {
                sample.close(&mut open, &invariant.formula);
                knowledge.own.push(invariant);
                continue 'holes;
            }
        }
        return Ok(None);
    }
}

/// Takes candidates to the prover, and remembers why others failed.
struct Judge {
    /// That of the sample.
    length: usize,
    counter_examples: Vec<Vector>,
    undecided: Vec<Formula>,
}

impl Judge {
    /// The first of `candidates`, which all exclude `hole`, that can be proved.
    fn first_proved(
        &mut self,
        knowledge: &Knowledge,
        candidates: impl Iterator<Item = Formula>,
        hole: Vector,
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Limit> {
        let mut attempts = 0;
        for candidate in candidates {
            if !self.worth_trying(knowledge.results, &candidate, hole, budget)? {
                continue;
            }
            attempts += 1;
            let guards = if attempts <= HELPED_ATTEMPTS { &HELPING_GUARDS[..] } else { &[] };
            let invariant = self.proved(knowledge, &candidate, hole, guards, budget)?;
            if invariant.is_some() || attempts == ATTEMPTS {
                return Ok(invariant);
            }
        }
        Ok(None)
    }

    fn worth_trying(
        &self,
        results: usize,
        candidate: &Formula,
        hole: Vector,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let refuted = self.counter_examples.iter().any(|&point| candidate.excludes(point));
        if refuted || self.undecided.contains(candidate) {
            return Ok(false);
        }
        // Only a short hole may be an exception. A long one stands for infinitely many.
        let far = [Atom::at_least(Vector::LENGTH, FAR)];
        let far = Query::new(results).require(candidate.atoms()).require(&far);
        Ok(2 * hole[0] as usize <= self.length || far.any_point(budget)?.is_some())
    }

    /// `candidate` as a proved invariant that excludes `hole`. Where the prover finds no bounded
    /// form, one of the `guards` often cuts off the part of the automaton that is to blame.
    fn proved(
        &mut self,
        knowledge: &Knowledge,
        candidate: &Formula,
        hole: Vector,
        guards: &[[i64; 2]],
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Limit> {
        let guarded = |least: &[i64; 2]| {
            let guard = |i: usize| Atom::at_least(Vector::unit(i + 1), hole[i + 1].min(least[i]));
            Formula::new(candidate.atoms().iter().copied().chain([guard(0), guard(1)]))
        };
        let helped = guards.iter().map(guarded).filter(|formula| formula != candidate);
        for formula in [candidate.clone()].into_iter().chain(helped) {
            match prove(knowledge.automaton, &formula, budget) {
                Verdict::Proved(proof) => {
                    let (origin, facet) = (Origin::Completed, Facet::NotApplicable);
                    return Ok(Some(Invariant { formula, origin, proof, facet }));
                }
                Verdict::Refuted { word, .. } => {
                    self.counter_examples.extend(knowledge.automaton.evaluate(&word));
                    break;
                }
                Verdict::Unknown(_) => {
                    budget.check()?;
                    self.undecided.push(formula);
                }
            }
        }
        Ok(None)
    }
}
