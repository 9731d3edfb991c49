//! The loop between the `complete` stage and the witness families, which ends with a verdict on
//! how exact a description is.
//!
//! The covering question returns points that the invariants admit and no family reaches. A feasible
//! one gets a family. An infeasible one shows that the sample was too short to generalise from, so
//! the `complete` stage starts again on a longer one.

use tracing::debug_span;
use tsinv_model::{Atom, Budget, Exactness, Invariant, Limit, Vector};

use crate::complete::witness::Witnesses;
use crate::complete::{FIRST_SAMPLE, admitted_holes, exclude};
use crate::linear::facets::Facets;
use crate::shared::knowledge::Knowledge;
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
    /// Makes the invariants as exact as the settings allow, filters them, and says how exact.
    pub fn settle(mut self, settings: &Settings) -> Exactness {
        let mut best = None;
        match self.search(settings, &mut best) {
            Ok(true) => return Exactness::Complete,
            Ok(false) => {}
            Err(limit) => tracing::debug!("completeness is not proved: {limit}"),
        }
        if let Some((own, hole)) = best {
            self.knowledge.own = own;
            return Exactness::Inexact(hole);
        }
        self.filter();
        self.assess().unwrap_or(Exactness::Sound)
    }

    /// Tries each sample in turn, and says whether the description became complete. `best` gets the
    /// invariants of the last attempt that excluded all holes of its sample, and a hole they admit.
    fn search(
        &mut self,
        settings: &Settings,
        best: &mut Option<(Vec<Invariant>, Vector)>,
    ) -> Result<bool, Limit> {
        let budget = &mut Budget::new(settings.budget);
        debug_span!("witness").in_scope(|| self.witnesses.cover_table(budget))?;
        let (start, mut gaps) = (self.knowledge.own.clone(), Vec::new());
        for length in SAMPLES.into_iter().take(if settings.complete { SAMPLES.len() } else { 1 }) {
            self.knowledge.own.clone_from(&start);
            for _ in 0..ROUNDS {
                if !self.exclude_holes(length, &gaps, settings.complete, budget)? {
                    break;
                }
                self.filter();
                let formulas: Vec<_> = self.knowledge.formulas().collect();
                gaps = debug_span!("cover")
                    .in_scope(|| self.witnesses.cover(&[], &formulas, budget))?;
                let Some(&shortest) = gaps.iter().min() else { return Ok(true) };
                *best = Some((self.knowledge.own.clone(), shortest));
                if shortest[0] as usize > length {
                    break;
                }
            }
        }
        Ok(false)
    }

    /// Whether no hole up to `length` is left, with those among `gaps`. It may `add` invariants.
    fn exclude_holes(
        &mut self,
        length: usize,
        gaps: &[Vector],
        add: bool,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let _stage = debug_span!("complete").entered();
        self.witnesses.enumerate(length, 0, budget)?;
        let (knowledge, table) = (&mut *self.knowledge, &self.witnesses.table);
        let mut holes = admitted_holes(knowledge, table, length, budget)?;
        holes.extend(
            gaps.iter().filter(|&&gap| gap[0] as usize <= length && !knowledge.excludes(gap)),
        );
        holes.sort_unstable();
        holes.dedup();
        if holes.is_empty() || !add {
            return Ok(holes.is_empty());
        }
        exclude(knowledge, table, length, &holes, &self.witnesses.geometry(self.faces), budget)
    }

    fn filter(&mut self) {
        debug_span!("dominance").in_scope(|| dominance::filter(self.knowledge, self.facets));
    }

    /// What can be said of a description that is not proved complete: an admitted point that is
    /// infeasible, or that there is none among the enumerated lengths.
    fn assess(&mut self) -> Result<Exactness, Limit> {
        let budget = &mut Budget::for_automaton();
        let length = self.witnesses.table.last().min(SAMPLES[2]);
        let mut holes = admitted_holes(self.knowledge, &self.witnesses.table, length, budget)?;
        holes.retain(|&hole| !self.knowledge.excludes(hole));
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
