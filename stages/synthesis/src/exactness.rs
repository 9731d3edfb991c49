//! The loop between the `complete` stage and the witness families, which ends with a verdict on
//! how exact a description is.
//!
//! The covering question returns points that the invariants admit and no family reaches. A feasible
//! one gets a family. An infeasible one goes back to the `complete` stage, with more data.

use tsinv_model::{Atom, Budget, Exactness, Limit, Vector};

use crate::Settings;
use crate::complete::{Geometry, admitted_holes, exclude};
use crate::dominance;
use crate::facets::Facets;
use crate::knowledge::Knowledge;
use crate::witness::Witnesses;

/// The length up to which candidates are first judged.
const FIRST_SAMPLE: usize = 24;
/// The length past which a hole that no candidate excludes is given up.
const LAST_SAMPLE: usize = 96;

/// Makes `knowledge` as exact as the settings allow, filters it, and says how exact it is.
pub fn settle(
    knowledge: &mut Knowledge,
    witnesses: &mut Witnesses,
    facets: &mut Facets,
    faces: &[Vector],
    settings: &Settings,
) -> Exactness {
    let budget = &mut Budget::new(settings.budget);
    match search(knowledge, witnesses, facets, faces, settings.complete, budget) {
        Ok(exactness) => exactness,
        Err(limit) => {
            tracing::debug!("completeness is not proved: {limit}");
            dominance::filter(knowledge, facets);
            assess(knowledge, witnesses).unwrap_or(Exactness::Sound)
        }
    }
}

fn search(
    knowledge: &mut Knowledge,
    witnesses: &mut Witnesses,
    facets: &mut Facets,
    faces: &[Vector],
    complete: bool,
    budget: &mut Budget,
) -> Result<Exactness, Limit> {
    tracing::debug_span!("witness").in_scope(|| witnesses.cover_table(budget))?;
    let (mut length, mut gaps) = (FIRST_SAMPLE, Vec::new());
    loop {
        let stage = tracing::debug_span!("complete").entered();
        witnesses.enumerate(length, budget)?;
        let mut holes = admitted_holes(knowledge, &witnesses.table, length, budget)?;
        holes.extend(gaps.iter().filter(|&&gap| !knowledge.excludes(gap)));
        holes.sort_unstable();
        holes.dedup();
        let geometry = Geometry { faces, cycles: witnesses.cycles().collect() };
        let stuck = match complete {
            true => exclude(knowledge, &witnesses.table, length, &holes, &geometry, budget)?,
            false => holes.first().copied(),
        };
        drop(stage);
        if stuck.is_some() && complete && length < LAST_SAMPLE {
            length = LAST_SAMPLE.min(length * 2);
            continue;
        }
        tracing::debug_span!("dominance").in_scope(|| dominance::filter(knowledge, facets));
        if let Some(stuck) = stuck {
            return Ok(Exactness::Inexact(
                holes.into_iter().find(|&hole| !knowledge.excludes(hole)).unwrap_or(stuck),
            ));
        }
        let formulas: Vec<_> = knowledge.formulas().collect();
        gaps =
            tracing::debug_span!("cover").in_scope(|| witnesses.cover(&[], &formulas, budget))?;
        let Some(longest) = gaps.iter().map(|gap| gap[0] as usize).max() else {
            return Ok(Exactness::Complete);
        };
        if longest > length {
            length = LAST_SAMPLE.min(longest.max(length * 3 / 2));
        }
    }
}

/// What can be said when the budget has run out: an admitted point that is infeasible, or that there
/// is none among the enumerated lengths.
fn assess(knowledge: &Knowledge, witnesses: &mut Witnesses) -> Result<Exactness, Limit> {
    let budget = &mut Budget::for_automaton();
    let length = witnesses.table.last().min(LAST_SAMPLE);
    let mut holes = admitted_holes(knowledge, &witnesses.table, length, budget)?;
    if holes.is_empty() {
        let formulas: Vec<_> = knowledge.formulas().collect();
        holes =
            witnesses.cover(&[Atom::at_most(Vector::LENGTH, length as i64)], &formulas, budget)?;
    }
    Ok(holes.into_iter().min().map_or(Exactness::UpTo(length as u32), Exactness::Inexact))
}
