//! The loop between the `complete` stage and the witness families, which ends with a verdict on
//! how exact a description is.
//!
//! The covering question returns points that the invariants admit and no family reaches. A feasible
//! one gets a family. An infeasible one shows that the sample was too short to generalise from, so
//! the `complete` stage starts again on a longer one.

use tracing::debug_span;
use tsinv_model::{Atom, Budget, Exactness, Limit, Vector};

use crate::complete::{FIRST_SAMPLE, admitted_holes, exclude};
use crate::facets::Facets;
use crate::knowledge::Knowledge;
use crate::witness::Witnesses;
use crate::{Settings, dominance};

/// The lengths of the samples, in the order in which they are tried.
const SAMPLES: [usize; 4] = [FIRST_SAMPLE, 48, 96, 144];
/// How often holes outside the range of a sample are fed back before a longer one is taken.
const ROUNDS: usize = 4;

/// One job's search for an exact description.
pub struct Search<'s, 'a> {
    pub knowledge: &'s mut Knowledge<'a>,
    pub witnesses: &'s mut Witnesses<'a>,
    pub facets: &'s mut Facets<'a>,
    pub faces: &'s [Vector],
}

impl Search<'_, '_> {
    /// Makes the invariants as exact as the settings allow, filters them, and says how exact they are.
    pub fn settle(mut self, settings: &Settings) -> Exactness {
        let budget = &mut Budget::new(settings.budget);
        let start = self.knowledge.own.clone();
        // The invariants of the last attempt that left no hole in its sample, and a hole beyond it.
        let mut best = None;
        let mut outcome = debug_span!("witness")
            .in_scope(|| self.witnesses.cover_table(budget))
            .map(|()| Vec::new());
        for length in SAMPLES.into_iter().take(if settings.complete { SAMPLES.len() } else { 1 }) {
            let Ok(holes) = outcome else { break };
            self.knowledge.own.clone_from(&start);
            outcome = self.attempt(length, holes, settings.complete, budget);
            match outcome.as_ref().map(|holes| holes.iter().min()) {
                Ok(None) => return Exactness::Complete,
                Ok(Some(&hole)) if hole[0] as usize > length => {
                    best = Some((self.knowledge.own.clone(), hole))
                }
                _ => {}
            }
        }
        if let Err(limit) = &outcome {
            tracing::debug!("completeness is not proved: {limit}");
        }
        if let Some((own, hole)) = best {
            self.knowledge.own = own;
            return Exactness::Inexact(hole);
        }
        debug_span!("dominance").in_scope(|| dominance::filter(self.knowledge, self.facets));
        match outcome.map(|holes| holes.into_iter().min()) {
            Ok(Some(hole)) => Exactness::Inexact(hole),
            _ => self.assess().unwrap_or(Exactness::Sound),
        }
    }

    /// Excludes the holes up to `length`, if it may `add` invariants, and asks the covering question.
    /// It returns holes that are still admitted, and none only if the description is complete.
    fn attempt(
        &mut self,
        length: usize,
        mut holes: Vec<Vector>,
        add: bool,
        budget: &mut Budget,
    ) -> Result<Vec<Vector>, Limit> {
        for _ in 0..ROUNDS {
            let stage = debug_span!("complete").entered();
            self.witnesses.enumerate(length, 0, budget)?;
            let (knowledge, table) = (&mut *self.knowledge, &self.witnesses.table);
            holes.retain(|&hole| hole[0] as usize <= length && !knowledge.excludes(hole));
            holes.extend(admitted_holes(knowledge, table, length, budget)?);
            holes.sort_unstable();
            holes.dedup();
            if !(holes.is_empty()
                || add
                    && exclude(
                        knowledge,
                        table,
                        length,
                        &holes,
                        &self.witnesses.geometry(self.faces),
                        budget,
                    )?)
            {
                holes.retain(|&hole| !knowledge.excludes(hole));
                break;
            }
            drop(stage);
            debug_span!("dominance").in_scope(|| dominance::filter(self.knowledge, self.facets));
            let formulas: Vec<_> = self.knowledge.formulas().collect();
            holes =
                debug_span!("cover").in_scope(|| self.witnesses.cover(&[], &formulas, budget))?;
            if holes.iter().all(|hole| hole[0] as usize > length) {
                break;
            }
        }
        Ok(holes)
    }

    /// What can be said when the budget has run out: an admitted point that is infeasible, or that
    /// there is none among the enumerated lengths.
    fn assess(&mut self) -> Result<Exactness, Limit> {
        let budget = &mut Budget::for_automaton();
        let length = self.witnesses.table.last().min(SAMPLES[2]);
        let mut holes = admitted_holes(self.knowledge, &self.witnesses.table, length, budget)?;
        if holes.is_empty() {
            let formulas: Vec<_> = self.knowledge.formulas().collect();
            holes = self.witnesses.cover(
                &[Atom::at_most(Vector::LENGTH, length as i64)],
                &formulas,
                budget,
            )?;
        }
        Ok(holes.into_iter().min().map_or(Exactness::UpTo(length as u32), Exactness::Inexact))
    }
}
