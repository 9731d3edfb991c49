//! The search for a complete description.
//!
//! 1. A sweep gives a *gap*: a point that no invariant excludes and no family reaches. If there is
//!    none, the description is complete.
//! 2. A long gap is made up of known cycles, which gives it a family with no search for a path.
//! 3. If that fails, a short gap nearby takes its place, and a path to that is searched for.
//! 4. If there is a path, its cycles give a family.
//! 5. If there is none, the gap is a *hole*. Slices of the automaton show why.
//! 6. That reason is widened and proved, which gives an invariant. The sweep goes on without the
//!    points that the new family reaches, or that the new invariant excludes.

use tsinv_model::internal::{
    Atom, Basis, Budget, Family, Invariant, Letter, Limit, LinearSet, Query, Sweep, Vector,
    WeightedAutomaton,
};

use super::conjectures;
use super::options::Options;
use super::slices::Slicer;
use super::widen::Widener;
use super::witness::families::{Families, Witness};
use super::witness::pump::Pump;
use crate::cone::Cone;
use crate::knowledge::Knowledge;

/// The largest coordinate of a point in a sweep. Its product with a stored number fits in 64 bits.
const MAX_COORDINATE: i64 = 1 << 32;

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Each point is excluded by an invariant or reached by a family.
    Complete,
    /// No series reaches this point, and it got no invariant.
    HoleRemains(Vector),
    /// It met this limit.
    Stopped(Limit),
}

/// Whether some series has its point in a region.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The one with this word does.
    Series(Vec<Letter>),
    /// None does: the invariants exclude the whole region.
    Impossible,
    /// The search met this limit.
    Stopped(Limit),
}

/// What became of a gap.
enum Finding {
    Reached(Witness),
    Excluded(Invariant),
    /// It is a hole, and got no invariant.
    Unexplained,
}

/// The search on one automaton, whose weights are natural numbers. It keeps the families, the cycles
/// and the counter-examples that it has found from one call to the next.
pub struct Search<'a> {
    options: &'a Options,
    slicer: Slicer<'a>,
    widener: Widener<'a>,
    pump: Pump<'a>,
    families: Families,
}

impl<'a> Search<'a> {
    /// The search on the automaton of `knowledge`, whose cycles span `cone`.
    pub fn new(knowledge: &Knowledge<'a>, cone: &'a Cone, options: &'a Options) -> Self {
        let &Knowledge { automaton, results, .. } = knowledge;
        Self {
            options,
            slicer: Slicer { automaton, results, options },
            widener: Widener::new(automaton, options),
            pump: Pump::new(automaton, results, cone, options),
            families: Families::default(),
        }
    }

    /// Adds families, and up to `allowance` invariants, until no gap is left in `region`.
    pub fn run(
        &mut self,
        knowledge: &mut Knowledge,
        region: &[Atom],
        allowance: usize,
        budget: &mut Budget,
    ) -> Ending {
        let most = knowledge.own.len() + allowance;
        self.families.start_counting();
        let mut close_gaps = || {
            let mut sweep = Sweep::new(knowledge.results, region, budget)?;
            while let Some(gap) = self.next_gap(&mut sweep, knowledge, budget)? {
                let may_explain = knowledge.own.len() < most;
                match self.examine(gap, &sweep, knowledge, may_explain, budget)? {
                    (gap, Finding::Reached(witness)) => {
                        sweep.remove(&witness.atoms, gap, budget)?;
                        self.families.add(witness, budget)?;
                    }
                    (gap, Finding::Excluded(invariant)) => {
                        sweep.remove(invariant.formula.atoms(), gap, budget)?;
                        knowledge.own.push(invariant);
                    }
                    (gap, Finding::Unexplained) => return Ok(Ending::HoleRemains(gap)),
                }
            }
            Ok(Ending::Complete)
        };
        close_gaps().unwrap_or_else(Ending::Stopped)
    }

    /// Adds to the `knowledge` of a pair the [`conjectures`] that can be proved.
    pub fn conjecture(&mut self, knowledge: &mut Knowledge, budget: &mut Budget) {
        // What is proved before a limit is met stays proved.
        _ = conjectures::add(knowledge, &mut self.widener, self.options, budget);
    }

    /// Drops the families that the latest [`run`](Self::run) did without.
    pub fn keep_used_families(&mut self) {
        self.families.keep_used();
    }

    /// Drops all families. Where there are very many, each further one is dear.
    pub fn forget_families(&mut self) {
        self.families = Families::default();
    }

    /// Whether families are found that reach all of `points`.
    pub fn reach(&mut self, points: &LinearSet, budget: &mut Budget) -> bool {
        let Slicer { automaton, results, .. } = self.slicer;
        let nothing = &mut Knowledge { automaton, results, inherited: &[], own: Vec::new() };
        let region = points.atoms_over(results);
        region.is_some_and(|region| self.run(nothing, &region, 0, budget) == Ending::Complete)
    }

    /// The families, the most general first.
    pub fn into_families(self) -> Vec<Family> {
        self.families.into_families()
    }

    /// Step 1: removes from `sweep` what is excluded or reached, as far as a point that is neither.
    fn next_gap(
        &mut self,
        sweep: &mut Sweep,
        knowledge: &Knowledge,
        budget: &mut Budget,
    ) -> Result<Option<Vector>, Limit> {
        while let Some(point) = sweep.next_point(budget)? {
            if point.0.iter().any(|&coordinate| coordinate > MAX_COORDINATE) {
                return Err(Limit::Overflow);
            }
            budget.spend((knowledge.inherited.len() + knowledge.own.len()) / 2)?;
            if let Some(formula) = knowledge.formulas().find(|formula| formula.excludes(point)) {
                sweep.remove(formula.atoms(), point, budget)?;
            } else if let Some(witness) = self.families.reaching(point, budget)? {
                sweep.remove(&witness.atoms, point, budget)?;
            } else {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    /// Steps 2 to 6, for `gap` or for a shorter one in the same part of `sweep`.
    fn examine(
        &mut self,
        gap: Vector,
        sweep: &Sweep,
        knowledge: &Knowledge,
        may_explain: bool,
        budget: &mut Budget,
    ) -> Result<(Vector, Finding), Limit> {
        let reached = |family| Witness::new(family, knowledge.results).map(Finding::Reached);
        // Only paths show new cycles, and long ones alone would need very many families. So a path is
        // looked for whenever the families have doubled.
        if gap[0] > self.options.short_length
            && !self.families.len().is_power_of_two()
            && let Some(family) = self.pump.without_path(gap, budget)?
        {
            return Ok((gap, reached(family)?));
        }
        let gap = self.shorter_gap(gap, sweep, knowledge, budget)?;
        let by_path = budget.share(self.options.path_steps, |b| self.pump.by_path(gap, b));
        if let Ok(Some(family)) = by_path {
            return Ok((gap, reached(family)?));
        }
        // Where the search for a path gave up, known cycles or an invariant may still settle the matter.
        if by_path.is_err()
            && let Some(family) = self.pump.without_path(gap, budget)?
        {
            return Ok((gap, reached(family)?));
        }
        let steps = if may_explain { self.options.hole_steps } else { 0 };
        match budget.share(steps, |budget| self.invariant_for(gap, knowledge, budget)) {
            Ok(Some(invariant)) => Ok((gap, Finding::Excluded(invariant))),
            _ => by_path.map(|_| (gap, Finding::Unexplained)),
        }
    }

    /// Step 3: a gap in the same part of `sweep` as `gap`, not much longer than the shortest there.
    fn shorter_gap(
        &mut self,
        gap: Vector,
        sweep: &Sweep,
        knowledge: &Knowledge,
        budget: &mut Budget,
    ) -> Result<Vector, Limit> {
        let mut length = self.options.short_length;
        while length < gap[0] {
            let short_part = &mut sweep.up_to(length, budget)?;
            if let Some(shorter) = self.next_gap(short_part, knowledge, budget)? {
                return Ok(shorter);
            }
            length += length / 2 + 1;
        }
        Ok(gap)
    }

    /// Steps 5 and 6: an invariant that excludes `hole`, and as much else as it can.
    fn invariant_for(
        &mut self,
        hole: Vector,
        knowledge: &Knowledge,
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Limit> {
        if let Some(zeros) = zeros_of(hole, knowledge.results)
            && let Some(plain) = self.widener.widen(&zeros, budget)?
        {
            return Ok(Some(plain));
        }
        let holes = self.holes_in_line(hole, knowledge, budget)?;
        // The farther ones may be holes for another reason, so they are given up one by one.
        for count in (1..=holes.len()).rev() {
            let steps = self.options.hole_steps / count as u64;
            let reason = budget.share(steps, |budget| self.slicer.explain(&holes[..count], budget));
            if let Ok(Some(reason)) = reason {
                return self.widener.widen(&reason, budget);
            }
        }
        Ok(None)
    }

    /// `hole`, then a further hole for each independent cycle that leads from the last to one.
    fn holes_in_line(
        &self,
        hole: Vector,
        knowledge: &Knowledge,
        budget: &mut Budget,
    ) -> Result<Vec<Vector>, Limit> {
        let (mut holes, mut directions) = (vec![hole], Vec::new());
        for cycle in self.pump.cycles().take(self.options.probed_cycles) {
            let probe =
                holes[holes.len() - 1] + cycle * (self.options.probe_length / cycle[0]).max(2);
            let with_cycle = [&directions[..], &[cycle]].concat();
            if Basis::starting_with(&with_cycle, knowledge.results).is_some()
                && !knowledge.excludes(probe)
                && !self.families.reach(probe)
                && budget
                    .share(self.options.probe_steps, |budget| self.pump.has_no_path(probe, budget))
            {
                holes.push(probe);
                directions = with_cycle;
            }
        }
        budget.check().map(|()| holes)
    }
}

/// Atoms that say which results are zero at `hole` and which are not, if some are. No reason reads
/// more plainly, as in R1 >= 1 -> R2 >= 1.
fn zeros_of(hole: Vector, results: usize) -> Option<Vec<Atom>> {
    let sign = |axis: usize| match hole[axis] {
        0 => Atom::at_most(Vector::unit(axis), 0),
        _ => Atom::at_least(Vector::unit(axis), 1),
    };
    (1..=results).any(|axis| hole[axis] == 0).then(|| (1..=results).map(sign).collect())
}

/// The same search aimed at one `region`, up to its first feasible point. `automaton` weighs this
/// many `results`, in natural numbers. The invariants that it proves on the way join those `known`.
pub fn find_series(
    automaton: &WeightedAutomaton,
    results: usize,
    region: &[Atom],
    known: &mut Vec<Invariant>,
    budget: &mut Budget,
) -> Outcome {
    let mut knowledge =
        Knowledge { automaton, results, inherited: &[], own: std::mem::take(known) };
    let outcome = first_series(&mut knowledge, region, budget).unwrap_or_else(Outcome::Stopped);
    *known = knowledge.own;
    outcome
}

fn first_series(
    knowledge: &mut Knowledge,
    region: &[Atom],
    budget: &mut Budget,
) -> Result<Outcome, Limit> {
    let (cone, options) =
        (Cone::of(knowledge.automaton, knowledge.results, budget)?, Options::default());
    let mut search = Search::new(knowledge, &cone, &options);
    let mut sweep = Sweep::new(knowledge.results, region, budget)?;
    while let Some(gap) = search.next_gap(&mut sweep, knowledge, budget)? {
        match search.examine(gap, &sweep, knowledge, true, budget)? {
            (gap, Finding::Reached(Witness { family, atoms, .. })) => {
                let points = Query::new(knowledge.results).require(region).require(&atoms);
                let word = family.word_for(points.shortest_point(budget)?.unwrap_or(gap));
                return word.map(Outcome::Series).ok_or(Limit::Overflow);
            }
            (gap, Finding::Excluded(invariant)) => {
                sweep.remove(invariant.formula.atoms(), gap, budget)?;
                knowledge.own.push(invariant);
            }
            (_, Finding::Unexplained) => return Err(Limit::Steps(options.hole_steps)),
        }
    }
    Ok(Outcome::Impossible)
}
