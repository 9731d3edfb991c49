//! Finding a path of a given weight, depth first.
//!
//! The search holds a state and the weight that the rest of the path must have. Each face of the cone
//! has a least value on the paths from that state on, so the search turns back as soon as the rest is
//! below one. That keeps it close to the faces where it matters, and no length is too long to search.
//!
//! For `nb_peak`, the face n - 2·R says that a rest with k letters holds about k/2 peaks at most. On the
//! way to (n, R) = (9, 3) the search stays level twice, and then has to make one peak after another.

use rustc_hash::FxHashSet;
use tsinv_model::internal::{Arc, Budget, Limit, StateId, Vector, WeightedAutomaton};

use crate::memory::room_for;

/// The steps of a budget that trying one arc costs.
const ARC_STEPS: usize = 2;

/// Some of the loops of a family, as bits.
pub type LoopSet = u8;

/// Arcs that follow one another from `start` on.
pub struct Path<'a> {
    pub start: StateId,
    pub arcs: Vec<&'a Arc>,
}

impl Path<'_> {
    pub fn states(&self) -> impl Iterator<Item = StateId> {
        [self.start].into_iter().chain(self.arcs.iter().map(|arc| arc.to))
    }
}

/// A face, with its least value on the paths from each state to acceptance.
struct Bound {
    form: Vector,
    distances: Vec<i64>,
}

/// Where a search stands. The path up to `state` has been chosen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    state: StateId,
    /// What the rest of the path must weigh.
    rest: Vector,
    /// The loops for which it must still pass a place.
    missing: LoopSet,
}

/// Where a path is to end.
#[derive(Clone, Copy)]
enum Goal {
    Acceptance,
    State(StateId),
}

/// Finds paths in one automaton.
pub struct Finder<'a> {
    automaton: &'a WeightedAutomaton,
    /// For each state, the arcs that leave it, its own loops first. Letters make no difference.
    leaving: Vec<Vec<&'a Arc>>,
    bounds: Vec<Bound>,
}

impl<'a> Finder<'a> {
    pub fn new(automaton: &'a WeightedAutomaton, faces: &[Vector]) -> Self {
        let distinct_arcs = |state| {
            let mut arcs = Vec::from_iter(automaton.leaving(state));
            arcs.sort_by_key(|arc| (arc.from != arc.to, arc.to, arc.weight));
            arcs.dedup_by_key(|arc| (arc.to, arc.weight));
            arcs
        };
        let bound = |&form| Some(Bound { form, distances: automaton.distances(form).ok()? });
        let leaving = automaton.states().map(distinct_arcs).collect();
        Self { automaton, leaving, bounds: faces.iter().filter_map(bound).collect() }
    }

    /// An accepting path of weight `point` that passes a place for each of some loops, if there is
    /// one. `absent` gives the loops that have no place at a state.
    pub fn accepting(
        &self,
        point: Vector,
        absent: impl Fn(StateId) -> LoopSet,
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        let dead_ends = &mut FxHashSet::default();
        for &(state, weight) in self.automaton.initial() {
            let start = Position { state, rest: point - weight, missing: absent(state) };
            if let Some(path) = self.search(start, Goal::Acceptance, &absent, dead_ends, budget)? {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// A path of this `weight` from `state` back to `state`, if there is one.
    pub fn closed(
        &self,
        state: StateId,
        weight: Vector,
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        let start = Position { state, rest: weight, missing: 0 };
        self.search(start, Goal::State(state), |_| 0, &mut FxHashSet::default(), budget)
    }

    fn search(
        &self,
        start: Position,
        goal: Goal,
        absent: impl Fn(StateId) -> LoopSet,
        dead_ends: &mut FxHashSet<Position>,
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        // Each position on the way, with the number of its arcs that have been tried.
        let mut stack: Vec<(Position, usize)> = Vec::new();
        let mut next = start;
        while !self.has_arrived(next, goal) {
            if self.has_hope(next, goal) && !dead_ends.contains(&next) {
                stack.push((next, 0));
            }
            while let Some((here, _)) =
                stack.pop_if(|(here, tried)| *tried == self.leaving[here.state].len())
            {
                room_for::<Position>(dead_ends.len())?;
                dead_ends.insert(here);
            }
            let Some((here, tried)) = stack.last_mut() else { return Ok(None) };
            budget.spend(ARC_STEPS)?;
            let arc = self.leaving[here.state][*tried];
            *tried += 1;
            let missing = here.missing & absent(arc.to);
            next = Position { state: arc.to, rest: here.rest - arc.weight, missing };
        }
        let arcs = stack.iter().map(|(here, tried)| self.leaving[here.state][tried - 1]).collect();
        Ok(Some(Path { start: start.state, arcs }))
    }

    fn has_arrived(&self, Position { state, rest, missing }: Position, goal: Goal) -> bool {
        rest[0] == 0
            && match goal {
                Goal::Acceptance => missing == 0 && self.automaton.accepting(state) == Some(rest),
                Goal::State(end) => state == end && rest == Vector::ZERO,
            }
    }

    /// Whether one more arc or more could make up the rest, as far as the faces show.
    fn has_hope(&self, Position { state, rest, .. }: Position, goal: Goal) -> bool {
        let least = |bound: &Bound| match goal {
            Goal::Acceptance => bound.distances[state],
            Goal::State(end) => bound.distances[state] - bound.distances[end],
        };
        rest[0] > 0
            && rest.0.iter().all(|&coordinate| coordinate >= 0)
            && self.bounds.iter().all(|bound| bound.form.dot(rest) >= least(bound))
    }
}

/// Gives `search` at most `steps` of the budget, and takes it to have found nothing if they run out.
pub fn briefly<T>(
    steps: u64,
    budget: &mut Budget,
    search: impl FnOnce(&mut Budget) -> Result<Option<T>, Limit>,
) -> Result<Option<T>, Limit> {
    let found = budget.share(steps, search).unwrap_or(None);
    budget.check()?;
    Ok(found)
}
