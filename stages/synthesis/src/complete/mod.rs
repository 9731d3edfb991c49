//! The stages `witness`, `complete` and `cover`: adding invariants until every point that they
//! admit is feasible, and witness families that prove it.
//!
//! A hole here is a point that the invariants admit and no series reaches. Each round of the search
//! first excludes the holes of the lengths up to some bound, by generalising from enumerated points
//! ([`sampled`]), which gives the shortest formulas. It then sweeps over all lengths. Each feasible
//! point that the sweep meets gets a family ([`witness`]), and each hole an invariant that is read
//! off the automaton ([`slices`], [`widen`]). If the sweep comes to its end, the description is
//! complete. If it meets too many holes, the next round starts afresh from a longer sample.

mod facts;
mod generalise;
mod hitting;
mod lattice;
mod sampled;
mod slices;
mod vocabulary;
mod widen;
mod witness;

use tracing::debug_span;
use tsinv_model::internal::{Atom, Budget, Exactness, Formula, Invariant, Limit, Vector};

use crate::dominance;
use crate::enumerate::Enumeration;
use crate::facets::Facets;
use crate::knowledge::Knowledge;
use crate::settings::Settings;
use slices::Slicer;
use widen::Widener;
pub use witness::Witnesses;
use witness::{DECISION_STEPS, Hole};

/// The length up to which points are always enumerated, and paths to them can be looked up.
const FIRST_SAMPLE: usize = 24;

/// One attempt at an exact description.
struct Round {
    /// The length up to which holes are generalised from enumerated points.
    sample: usize,
    /// The percentage of the job's budget which that may take.
    share: u64,
    /// The most invariants that the sweep may add.
    sliced: usize,
}

const ROUNDS: [Round; 4] = [
    Round { sample: FIRST_SAMPLE, share: 5, sliced: 24 },
    Round { sample: 48, share: 20, sliced: 24 },
    Round { sample: 96, share: 40, sliced: 48 },
    Round { sample: 144, share: 80, sliced: 48 },
];

/// A sample shows nothing of a cycle that does not fit in it this often.
const TURNS_IN_SAMPLE: usize = 3;

/// The rounds worth trying on an automaton whose cone has an edge of this length. A round that is
/// left out passes its allowance to the first.
fn rounds(longest_edge: usize) -> Vec<Round> {
    let [first, later @ ..] = ROUNDS;
    let mut rounds = vec![first];
    for round in later {
        if round.sample >= TURNS_IN_SAMPLE * longest_edge {
            rounds.push(round);
        } else {
            rounds[0].sliced += round.sliced;
        }
    }
    rounds
}

/// The percentage of the job's budget that explaining one hole may take. Where one hole is that
/// costly there are many like it, and the sweep gives up at once.
const HOLE_SHARE: u64 = 4;
/// How many invariants of the first sweep are kept if no round succeeds.
const KEPT_SLICED: usize = 8;
/// The holes up to each of these lengths are then tried again, with this percentage of the budget.
const FALLBACK_LENGTHS: [usize; 3] = [FIRST_SAMPLE / 3, FIRST_SAMPLE / 2, FIRST_SAMPLE];
const FALLBACK_SHARE: u64 = 25;
/// The steps that the first enumeration may take, and the verdict after a search that failed.
const TABLE_STEPS: u64 = 200_000_000;
const VERDICT_STEPS: u64 = 20_000_000;
/// The most cells, over all states and lengths, between the origin and a hole that is given as an
/// example. The checker confirms it by filling them.
const MAX_EXAMPLE_CELLS: i64 = 400_000_000;

/// The feasible points of the short and the mined lengths, for one or two constraints.
pub fn enumerate(knowledge: &Knowledge, settings: &Settings) -> Option<Enumeration> {
    let &Knowledge { automaton, results: results @ ..=2, .. } = knowledge else { return None };
    let _stage = debug_span!("enumerate").entered();
    let last = FIRST_SAMPLE.max(settings.lengths[1] as usize);
    let budget = &mut Budget::new(TABLE_STEPS);
    Enumeration::with_paths(automaton, results, 0..=last, FIRST_SAMPLE, budget).ok()
}

/// Makes the invariants as exact as the settings allow, filters them, and says how exact.
pub fn settle<'a>(
    knowledge: &mut Knowledge<'a>,
    witnesses: &mut Witnesses<'a>,
    facets: &mut Facets<'a>,
    settings: &Settings,
) -> Exactness {
    let hole_steps = settings.budget / 100 * HOLE_SHARE;
    let mut search =
        Search { knowledge, witnesses, facets, hole_steps, fallback: None, holes: Vec::new() };
    match search.run(settings) {
        Ok(true) => return Exactness::Complete,
        Ok(false) => tracing::debug!("completeness is not proved: holes remain"),
        Err(limit) => tracing::debug!("completeness is not proved: {limit}"),
    }
    search.fall_back(settings);
    search.verdict().unwrap_or(Exactness::Sound)
}

/// One job's search for an exact description.
struct Search<'s, 'a> {
    knowledge: &'s mut Knowledge<'a>,
    witnesses: &'s mut Witnesses<'a>,
    facets: &'s mut Facets<'a>,
    /// The steps that explaining one hole may take.
    hole_steps: u64,
    /// The invariants to keep if the search fails.
    fallback: Option<Vec<Invariant>>,
    /// The holes that the sweeps have met.
    holes: Vec<Vector>,
}

impl Search<'_, '_> {
    /// Tries each round in turn, and says whether the description became complete.
    fn run(&mut self, settings: &Settings) -> Result<bool, Limit> {
        let budget = &mut Budget::new(settings.budget);
        debug_span!("witness").in_scope(|| self.witnesses.cover_table(budget))?;
        if !settings.complete {
            self.filter();
            return self.sweep(0, budget);
        }
        let start = self.knowledge.own.clone();
        for round in rounds(self.witnesses.longest_edge()) {
            self.knowledge.own.clone_from(&start);
            let steps = settings.budget / 100 * round.share;
            // The sweep deals with whatever holes this leaves.
            _ = budget.share(steps, |budget| self.exclude_sampled(round.sample, budget));
            self.filter();
            let sampled = self.knowledge.own.len();
            let outcome = self.sweep(round.sliced, budget);
            if outcome == Ok(true) {
                if self.knowledge.own.len() > sampled {
                    self.filter();
                }
                return outcome;
            }
            self.knowledge.own.truncate(sampled + KEPT_SLICED);
            self.fallback.get_or_insert_with(|| self.knowledge.own.clone());
            outcome?;
        }
        Ok(false)
    }

    /// Excludes as many of the holes up to `length` as enumerated points show how to.
    fn exclude_sampled(&mut self, length: usize, budget: &mut Budget) -> Result<(), Limit> {
        let _stage = debug_span!("complete").entered();
        let Knowledge { automaton, results, .. } = *self.knowledge;
        let (mut table, longer) = (self.witnesses.table(), &mut None);
        if length > table.last() {
            table =
                longer.insert(Enumeration::with_paths(automaton, results, 0..=length, 0, budget)?);
        }
        let holes = sampled::admitted_holes(self.knowledge, table, length, budget)?;
        if holes.is_empty() {
            return Ok(());
        }
        sampled::exclude(self.knowledge, table, length, holes, &self.witnesses.geometry(), budget)
    }

    /// Sweeps over all points, adding up to `allowance` invariants, and says whether no hole is left.
    fn sweep(&mut self, allowance: usize, budget: &mut Budget) -> Result<bool, Limit> {
        let _stage = debug_span!("cover").entered();
        let mut sweep = self.witnesses.sweep(budget)?;
        let mut widener = Widener::new(self.knowledge.automaton);
        for added in 0.. {
            let known: Vec<&Formula> = self.knowledge.formulas().collect();
            let Some(hole) = self.witnesses.next_hole(&mut sweep, &known, budget)? else { break };
            let steps = if added < allowance { self.hole_steps } else { 0 };
            let explained =
                budget.share(steps, |b| self.invariant_for(hole.point, &mut widener, b));
            let invariant = explained.unwrap_or(None);
            if invariant.is_none() && !hole.certain {
                // Then it is probably feasible, and no longer sample would find a path to it.
                return Err(Limit::Steps(DECISION_STEPS));
            }
            self.holes.push(hole.point);
            let Some(invariant) = invariant else { return budget.check().map(|()| false) };
            sweep.remove(invariant.formula.atoms(), hole.point, budget)?;
            self.knowledge.own.push(invariant);
        }
        self.witnesses.keep_used();
        Ok(true)
    }

    /// An invariant that excludes `hole`, and as much else as it can.
    fn invariant_for(
        &self,
        hole: Vector,
        widener: &mut Widener,
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Limit> {
        let Knowledge { automaton, results, .. } = *self.knowledge;
        match (Slicer { automaton, results, hole }).explain(budget)? {
            Some(atoms) => widener.widen(&atoms, budget),
            None => Ok(None),
        }
    }

    fn filter(&mut self) {
        debug_span!("dominance").in_scope(|| dominance::filter(self.knowledge, self.facets));
    }

    /// Drops what only a complete description would have been worth. The search took the longest
    /// holes first, so the shortest get a turn of their own.
    fn fall_back(&mut self, settings: &Settings) {
        self.witnesses.keep_short();
        if let Some(own) = self.fallback.take() {
            self.knowledge.own = own;
        }
        if settings.complete {
            let budget = &mut Budget::new(settings.budget / 100 * FALLBACK_SHARE);
            for length in FALLBACK_LENGTHS {
                _ = self.exclude_sampled(length, budget);
            }
        }
        self.filter();
    }

    /// What can be said of a description that is not proved complete: a hole, or that the enumerated
    /// lengths have none.
    fn verdict(&mut self) -> Result<Exactness, Limit> {
        let budget = &mut Budget::new(VERDICT_STEPS);
        let (knowledge, table) = (&*self.knowledge, self.witnesses.table());
        let length = table.last();
        self.holes.extend(sampled::admitted_holes(knowledge, table, length, budget)?.first());
        self.holes.retain(|&hole| !knowledge.excludes(hole));
        if self.holes.is_empty() {
            let known: Vec<&Formula> = knowledge.formulas().collect();
            let short = Atom::at_most(Vector::LENGTH, length as i64);
            match self.witnesses.hole(&[short], &known, budget)? {
                Some(Hole { certain: false, .. }) => return Ok(Exactness::Sound),
                hole => self.holes.extend(hole.map(|hole| hole.point)),
            }
        }
        let states = knowledge.automaton.states().len() as i64;
        let cells =
            |hole: Vector| hole.0.iter().fold(states, |cells, x| cells.saturating_mul(x + 1));
        Ok(match self.holes.iter().min() {
            None => Exactness::UpTo(length as u32),
            Some(&hole) if cells(hole) <= MAX_EXAMPLE_CELLS => Exactness::Inexact(hole),
            Some(_) => Exactness::Sound,
        })
    }
}
