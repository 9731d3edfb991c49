//! Finding a path of a given weight, depth first.
//!
//! The search holds a state and the weight that the rest of the path must have. Each face of the cone
//! has a least value on the paths from that state on, so the search turns back as soon as the rest is
//! below one. That keeps it close to the faces where it matters, and no length is too long to search.
//!
//! For `nb_peak`, the face n - 2·R says that a rest with k letters holds about k/2 peaks at most. On the
//! way to (n, R) = (9, 3) the search stays level twice, and then has to make one peak after another.

use rustc_hash::FxHashSet;
use tsinv_model::internal::{
    Arc, Budget, Edge, Limit, StateId, UNREACHED, Vector, WeightedAutomaton, shortest_paths,
};

use crate::memory::room_for;

/// The steps of a budget that trying one arc costs.
const ARC_STEPS: usize = 2;
/// It costs one more for so many positions that have been seen, up to the most, as they outgrow the cache.
const SEEN_IN_STEP: usize = 1 << 13;
const MOST_ARC_STEPS: usize = 8;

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

/// A face or an axis, with its least value on the paths from each state to acceptance.
struct Bound {
    form: Vector,
    edges: Vec<Edge>,
    least: Vec<i64>,
}

/// Some states, of which a path must pass one.
pub struct Waypoints {
    members: Vec<bool>,
    /// For each [`Bound`] and state, the least value on the paths that do so.
    least: Vec<Vec<i64>>,
}

/// Where a path is to end, and what it must pass on its way.
#[derive(Clone, Copy)]
enum Goal<'g> {
    Acceptance(&'g [&'g Waypoints]),
    State(StateId),
}

/// Where a search stands. The path up to `state` has been chosen.
#[derive(Clone, Copy)]
struct Position {
    state: StateId,
    /// What the rest of the path must weigh.
    rest: Vector,
    /// A bit for each set of waypoints that it has yet to pass.
    missing: u8,
}

/// A position in fewer bytes, which are quicker to look up.
type Packed = (u64, u128);

impl Position {
    fn new(state: StateId, rest: Vector, mut missing: u8, goal: Goal) -> Self {
        if let Goal::Acceptance(waypoints) = goal {
            for (bit, waypoints) in waypoints.iter().enumerate() {
                missing &= !(u8::from(waypoints.members[state]) << bit);
            }
        }
        Self { state, rest, missing }
    }

    fn packed(&self) -> Packed {
        let results = self.rest.0[1..].iter().fold(0, |all, &result| all << 32 | result as u128);
        ((self.rest[0] as u64) << 32 | (self.state as u64) << 8 | u64::from(self.missing), results)
    }
}

/// Finds paths in one automaton.
pub struct Finder<'a> {
    automaton: &'a WeightedAutomaton,
    /// For each state, the arcs that leave it, its own loops first. Letters make no difference.
    leaving: Vec<Vec<&'a Arc>>,
    bounds: Vec<Bound>,
}

impl<'a> Finder<'a> {
    /// `automaton` weighs this many `results`, and its cone has these `faces`.
    pub fn new(automaton: &'a WeightedAutomaton, results: usize, faces: &[Vector]) -> Self {
        let distinct_arcs = |state| {
            let mut arcs = Vec::from_iter(automaton.leaving(state));
            arcs.sort_by_key(|arc| (arc.from != arc.to, arc.to, arc.weight));
            arcs.dedup_by_key(|arc| (arc.to, arc.weight));
            arcs
        };
        let leaving: Vec<Vec<&Arc>> = automaton.states().map(distinct_arcs).collect();
        let bound = |form: Vector| {
            let edge = |arc: &&Arc| Edge { from: arc.from, to: arc.to, cost: form.dot(arc.weight) };
            let edges = leaving.iter().flatten().map(edge).collect();
            Some(Bound { form, edges, least: automaton.distances(form).ok()? })
        };
        let axes = (0..=results).map(Vector::unit).filter(|axis| !faces.contains(axis));
        let bounds = faces.iter().copied().chain(axes).filter_map(bound).collect();
        Self { automaton, leaving, bounds }
    }

    /// The states that are `members`, ready to be passed.
    pub fn waypoints(&self, members: Vec<bool>) -> Waypoints {
        let by_a_member = |bound: &Bound| {
            let onward = |(&least, &is_member)| if is_member { least } else { UNREACHED };
            let endings = bound.least.iter().zip(&members).map(onward).collect();
            shortest_paths(endings, &bound.edges)
                .map_or(bound.least.clone(), |paths| paths.distances)
        };
        Waypoints { least: self.bounds.iter().map(by_a_member).collect(), members }
    }

    /// An accepting path of weight `point` that passes each set of `waypoints`, if there is one.
    pub fn accepting(
        &self,
        point: Vector,
        waypoints: &[&Waypoints],
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        let (goal, seen) = (Goal::Acceptance(waypoints), &mut FxHashSet::default());
        for &(state, weight) in self.automaton.initial() {
            let start = Position::new(state, point - weight, (1 << waypoints.len()) - 1, goal);
            if let Some(path) = self.search(start, goal, seen, budget)? {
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
        self.search(start, Goal::State(state), &mut FxHashSet::default(), budget)
    }

    fn search(
        &self,
        start: Position,
        goal: Goal,
        seen: &mut FxHashSet<Packed>,
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        // Each position on the way, with the number of its arcs that have been tried.
        let mut stack: Vec<(Position, usize)> = Vec::new();
        let mut next = start;
        while !self.has_arrived(&next, goal) {
            // The rest gets shorter with each arc, so a position that is met again was a dead end.
            if self.has_hope(&next, goal) && seen.insert(next.packed()) {
                room_for::<Packed>(seen.len())?;
                stack.push((next, 0));
            }
            while stack.pop_if(|(here, tried)| *tried == self.leaving[here.state].len()).is_some() {
            }
            let Some((here, tried)) = stack.last_mut() else { return Ok(None) };
            budget.spend(MOST_ARC_STEPS.min(ARC_STEPS + seen.len() / SEEN_IN_STEP))?;
            let arc = self.leaving[here.state][*tried];
            *tried += 1;
            next = Position::new(arc.to, here.rest - arc.weight, here.missing, goal);
        }
        let arcs = stack.iter().map(|(here, tried)| self.leaving[here.state][tried - 1]).collect();
        Ok(Some(Path { start: start.state, arcs }))
    }

    fn has_arrived(&self, &Position { state, rest, missing }: &Position, goal: Goal) -> bool {
        rest[0] == 0
            && match goal {
                Goal::Acceptance(_) => {
                    missing == 0 && self.automaton.accepting(state) == Some(rest)
                }
                Goal::State(end) => state == end && rest == Vector::ZERO,
            }
    }

    /// Whether one more arc or more could make up the rest, as far as the bounds show.
    fn has_hope(&self, &Position { state, rest, missing }: &Position, goal: Goal) -> bool {
        let least = |index: usize, bound: &Bound| match goal {
            Goal::Acceptance(waypoints) => {
                let ahead = waypoints.iter().enumerate().filter(|(bit, _)| missing >> bit & 1 == 1);
                ahead.map(|(_, ahead)| ahead.least[index][state]).fold(bound.least[state], i64::max)
            }
            Goal::State(end) => bound.least[state] - bound.least[end],
        };
        let allows = |(index, bound): (usize, &Bound)| bound.form.dot(rest) >= least(index, bound);
        rest[0] > 0 && rest.0.iter().all(|&x| x >= 0) && self.bounds.iter().enumerate().all(allows)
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
