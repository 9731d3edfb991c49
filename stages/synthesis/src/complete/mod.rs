//! Adding invariants until every point that they admit is feasible.
//!
//! The loop takes the longest point that is admitted but infeasible, generalises it on the
//! enumerated data, and proves the candidate that excludes the most. Data only proposes.

mod generalise;
mod vocabulary;

use tsinv_model::{Budget, Facet, Invariant, Limit, Origin, Vector};

use crate::Enumeration;
use crate::enumerate::ones;
use crate::knowledge::Knowledge;
use crate::prove::{Verdict, prove};
use crate::sample::Sample;
use generalise::Generaliser;
use vocabulary::{TIERS, vocabulary};

/// The most candidates of one vocabulary that go to the prover for one hole.
const PROOFS_PER_HOLE: usize = 12;

/// The infeasible points up to `length` that `knowledge` admits, within the range of the feasible
/// ones, in increasing order.
pub fn admitted_holes(
    knowledge: &Knowledge,
    table: &Enumeration,
    length: usize,
    budget: &mut Budget,
) -> Result<Vec<Vector>, Limit> {
    let mut formulas: Vec<_> = knowledge.formulas().collect();
    let mut holes = Vec::new();
    for n in 1..=length {
        let (first, second) = table
            .points(n)
            .fold((0, 0), |most, point| (most.0.max(point[1]), most.1.max(point[2])));
        budget.spend(((first + 1) * (second + 1)) as usize)?;
        for point in
            (0..=first).flat_map(|a| (0..=second).map(move |b| Vector::new(&[n as i64, a, b])))
        {
            if !table.contains(point) {
                match formulas.iter().position(|formula| formula.excludes(point)) {
                    // Its neighbour is most likely excluded by the same one.
                    Some(index) => formulas.swap(0, index),
                    None => holes.push(point),
                }
            }
        }
    }
    Ok(holes)
}

/// The geometry that the vocabularies are built from.
pub struct Geometry<'a> {
    pub faces: &'a [Vector],
    pub cycles: Vec<Vector>,
}

/// Adds invariants that exclude `holes`, which are in increasing order, judging candidates on the
/// feasible points up to `length`. It stops at a hole that it cannot exclude, and returns it.
pub fn exclude(
    knowledge: &mut Knowledge,
    table: &Enumeration,
    length: usize,
    holes: &[Vector],
    geometry: &Geometry,
    budget: &mut Budget,
) -> Result<Option<Vector>, Limit> {
    if holes.is_empty() {
        return Ok(None);
    }
    let sample =
        Sample::new((1..=length).rev().flat_map(|n| table.points(n)), holes.iter().rev().copied());
    let mut open = sample.everything()[sample.boundary..].to_vec();
    let mut generalisers: Vec<Generaliser> = Vec::new();
    let mut counter_examples: Vec<Vector> = Vec::new();
    'holes: loop {
        let Some(position) = ones(&open).next() else { return Ok(None) };
        let hole = sample.point(sample.boundary * 64 + position);
        for tier in 0..TIERS {
            if tier == generalisers.len() {
                let vocabulary =
                    vocabulary(tier, knowledge.results, geometry.faces, &geometry.cycles, length);
                generalisers.push(Generaliser::new(&sample, &vocabulary, budget)?);
            }
            let mut proofs = 0..PROOFS_PER_HOLE;
            for (formula, excluded) in generalisers[tier].candidates(hole, &open, budget)? {
                if counter_examples.iter().any(|&point| formula.excludes(point))
                    || proofs.next().is_none()
                {
                    continue;
                }
                budget.spend(knowledge.automaton.arcs().len() * 200)?;
                match prove(knowledge.automaton, &formula) {
                    Verdict::Proved(proof) => {
                        open.iter_mut()
                            .zip(excluded)
                            .for_each(|(open, excluded)| *open &= !excluded);
                        knowledge.own.push(Invariant {
                            formula,
                            origin: Origin::Completed,
                            proof,
                            facet: Facet::NotApplicable,
                        });
                        continue 'holes;
                    }
                    Verdict::Refuted { word, .. } => {
                        counter_examples.extend(knowledge.automaton.evaluate(&word))
                    }
                    Verdict::Unknown(_) => {}
                }
            }
        }
        return Ok(Some(hole));
    }
}
