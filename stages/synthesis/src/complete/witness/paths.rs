//! Finding a path of a given weight, depth first and from its end.
//!
//! The search holds a state and the weight that the path must have up to there. It goes on only
//! where some path could have that weight. For short paths the enumeration says so exactly. For
//! longer ones, each face of the cone has a least value on the paths into each state, which keeps
//! the search close to the faces where that matters. So no length is too long to search.

use rustc_hash::FxHashSet;
use tsinv_model::internal::{Arc, Budget, Limit, StateId, Vector, WeightedAutomaton};

use crate::enumerate::Enumeration;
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

/// A face, with its least value on the paths from an initial state to each state.
struct Floor {
    form: Vector,
    least: Vec<i64>,
}

impl Floor {
    /// By the method of Bellman and Ford, which ends since no cycle makes a face negative.
    fn new(automaton: &WeightedAutomaton, form: Vector) -> Self {
        let mut least = vec![i64::MAX; automaton.states().len()];
        for &(state, weight) in automaton.initial() {
            least[state] = form.dot(weight);
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for arc in automaton.arcs() {
                let from = least[arc.from];
                if from != i64::MAX && from + form.dot(arc.weight) < least[arc.to] {
                    (least[arc.to], changed) = (from + form.dot(arc.weight), true);
                }
            }
        }
        Self { form, least }
    }
}

/// Where a search stands. The rest of the path, from `state` to its end, has been chosen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    state: StateId,
    /// What the path must weigh up to `state`.
    weight: [i64; 3],
    /// The loops for which it must still pass a place.
    missing: LoopSet,
}

impl Position {
    fn new(state: StateId, weight: Vector, missing: LoopSet) -> Self {
        Self { state, weight: [weight[0], weight[1], weight[2]], missing }
    }
}

/// What a search makes of a position.
enum Outlook {
    Arrived,
    Open,
    Hopeless,
}

/// Finds paths in one automaton.
pub struct Finder<'a> {
    automaton: &'a WeightedAutomaton,
    /// For each state, the arcs that enter it, its own loops first.
    entering: Vec<Vec<&'a Arc>>,
    floors: Vec<Floor>,
    dead_ends: FxHashSet<Position>,
}

impl<'a> Finder<'a> {
    pub fn new(automaton: &'a WeightedAutomaton, faces: &[Vector]) -> Self {
        let mut entering: Vec<Vec<&Arc>> = vec![Vec::new(); automaton.states().len()];
        for arc in automaton.arcs() {
            entering[arc.to].push(arc);
        }
        for arcs in &mut entering {
            arcs.sort_by_key(|arc| (arc.from != arc.to, arc.from, arc.weight));
            arcs.dedup_by_key(|arc| (arc.from, arc.weight));
        }
        let floors = faces.iter().map(|&face| Floor::new(automaton, face)).collect();
        Self { automaton, entering, floors, dead_ends: FxHashSet::default() }
    }

    /// An accepting path of weight `point` that passes a place for each of some loops, if there is
    /// one. `absent` gives the loops that have no place at a state.
    pub fn accepting(
        &mut self,
        table: &Enumeration,
        point: Vector,
        absent: impl Fn(StateId) -> LoopSet,
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        if point[0] <= table.last() as i64 && !table.contains(point) {
            return Ok(None);
        }
        let automaton = self.automaton;
        let first_length = automaton.initial().first().map_or(0, |start| start.1[0]);
        let outlook = |floors: &[Floor], state: StateId, weight: Vector, missing: LoopSet| {
            let possible = if weight[0] <= table.paths() as i64 {
                table.reaches(state, weight)
            } else {
                natural(weight) && floors.iter().all(|f| f.form.dot(weight) >= f.least[state])
            };
            match (possible, weight[0] == first_length) {
                (true, false) => Outlook::Open,
                (true, true) if missing == 0 => Outlook::Arrived,
                _ => Outlook::Hopeless,
            }
        };
        self.forget();
        budget.spend(automaton.states().len() / 4)?;
        for end in automaton.states() {
            if let Some(ending) = automaton.accepting(end)
                && let Some(path) = self.backwards(end, point - ending, &absent, outlook, budget)?
            {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// A path of this `weight` from `root` back to `root`, if there is one.
    pub fn closed(
        &mut self,
        root: StateId,
        weight: Vector,
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        let outlook = |floors: &[Floor], state: StateId, weight: Vector, _| {
            let allows = |f: &Floor| f.least[root] + f.form.dot(weight) >= f.least[state];
            if state == root && weight == Vector::ZERO {
                Outlook::Arrived
            } else if weight[0] > 0 && natural(weight) && floors.iter().all(allows) {
                Outlook::Open
            } else {
                Outlook::Hopeless
            }
        };
        self.forget();
        self.backwards(root, weight, |_| 0, outlook, budget)
    }

    /// Forgets the dead ends. Clearing takes as long as the set has ever been large.
    fn forget(&mut self) {
        /// The most entries that room is kept for.
        const KEPT: usize = 1024;
        self.dead_ends.clear();
        self.dead_ends.shrink_to(KEPT);
    }

    /// Searches for arcs that lead to `end` with this `weight`, from a position that has arrived.
    fn backwards(
        &mut self,
        end: StateId,
        weight: Vector,
        absent: impl Fn(StateId) -> LoopSet,
        outlook: impl Fn(&[Floor], StateId, Vector, LoopSet) -> Outlook,
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        match outlook(&self.floors, end, weight, absent(end)) {
            Outlook::Arrived => return Ok(Some(Path { start: end, arcs: Vec::new() })),
            Outlook::Hopeless => return Ok(None),
            Outlook::Open => {}
        }
        // Each position on the way, with the number of its entering arcs that have been tried.
        let mut stack = Vec::with_capacity(weight[0] as usize + 1);
        stack.push((Position::new(end, weight, absent(end)), 0));
        while let Some((here, tried)) = stack.last_mut() {
            budget.spend(ARC_STEPS)?;
            let Some(arc) = self.entering[here.state].get(*tried) else {
                room_for::<Position>(self.dead_ends.len())?;
                self.dead_ends.insert(*here);
                stack.pop();
                continue;
            };
            *tried += 1;
            let rest = Vector::new(&here.weight) - arc.weight;
            let before = Position::new(arc.from, rest, here.missing & absent(arc.from));
            match outlook(&self.floors, arc.from, rest, before.missing) {
                Outlook::Arrived => {
                    let taken =
                        |(at, tried): &(Position, usize)| self.entering[at.state][tried - 1];
                    let arcs = stack.iter().rev().map(taken).collect();
                    return Ok(Some(Path { start: arc.from, arcs }));
                }
                Outlook::Open if !self.dead_ends.contains(&before) => stack.push((before, 0)),
                _ => {}
            }
        }
        Ok(None)
    }
}

fn natural(weight: Vector) -> bool {
    weight[1] >= 0 && weight[2] >= 0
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
