//! From one feasible point to a family of them.
//!
//! A long path is a short one plus cycles, and each cycle can be taken again wherever the short
//! path meets it. Take `nb_peak` and `sum_width_peak` at (n, R1, R2) = (20, 3, 8):
//!
//! 1. Three cycles are chosen to make up most of the point: a level step (1, 0, 0), a level step
//!    inside a peak (1, 0, 1), and one more narrow peak (2, 1, 1).
//! 2. All their turns are taken out, which leaves (1, 0, 0). Its path has no peak, so no place for
//!    the second loop. With one turn of each left in, (5, 1, 2) has a path with all three places.
//! 3. Turns are then taken out one by one, as long as such a path remains. That ends at (3, 1, 1).
//!
//! The family is `(=)* < (=)* (><)* >`, and it reaches every point (3, 1, 1) + i·(1, 0, 0) +
//! j·(1, 0, 1) + k·(2, 1, 1).

use tsinv_model::internal::{Basis, Budget, Family, Limit, LinearSet, Vector, WeightedAutomaton};

use super::loops::{Loop, Place, simple_cycles};
use super::paths::{Finder, Path, briefly};
use super::simplex::{Turns, most_turns};
use crate::complete::options::Options;
use crate::cone::Cone;
use crate::memory::room_for;

/// How many turns of each loop are left in the base, in the order in which that is tried.
const KEPT_TURNS: [i64; 5] = [0, 1, 2, 4, 8];
/// The steps that looking for the path of a base may take for each of its letters.
const BASE_STEPS_PER_LETTER: u64 = 64;
/// The longest path that is searched for.
const MAX_LENGTH: usize = 20_000;

/// The largest sum of coordinates in a loop. It keeps the simplex method within 128 bits.
const MAX_NORM: i64 = 1 << 17;

/// About how many faces a cone has, to judge what a loop takes of memory.
const FACES: usize = 8;

/// A family in the making: a path of weight `base` that passes a place for each of the `loops`.
struct Draft<'a> {
    base: Vector,
    path: Path<'a>,
    loops: Vec<usize>,
}

/// Finds families in one automaton.
pub struct Pump<'a> {
    automaton: &'a WeightedAutomaton,
    results: usize,
    options: &'a Options,
    finder: Finder<'a>,
    /// The cycles met so far, shortest first.
    loops: Vec<Loop>,
    /// The cycles on the edges of the cone, until they have joined those.
    edges: Vec<Vector>,
}

impl<'a> Pump<'a> {
    pub fn new(
        automaton: &'a WeightedAutomaton,
        results: usize,
        cone: &Cone,
        options: &'a Options,
    ) -> Self {
        let (finder, edges) =
            (Finder::new(automaton, results, &cone.faces), cone.edges().collect());
        Self { automaton, results, options, finder, loops: Vec::new(), edges }
    }

    /// The weights of the cycles met so far, shortest first.
    pub fn cycles(&self) -> impl Iterator<Item = Vector> {
        self.loops.iter().map(|known| known.weight)
    }

    /// Whether a search within `budget` shows that no series reaches `point`.
    pub fn has_no_path(&self, point: Vector, budget: &mut Budget) -> bool {
        matches!(self.finder.accepting(point, &[], budget), Ok(None))
    }

    /// A family that reaches `point`, or `None` if no series does. Its loops have places on the
    /// first path that is found to the point.
    pub fn by_path(&mut self, point: Vector, budget: &mut Budget) -> Result<Option<Family>, Limit> {
        if point[0] > MAX_LENGTH as i64 {
            return Err(Limit::Length(MAX_LENGTH));
        }
        self.learn_edges(budget)?;
        let Some(path) = self.finder.accepting(point, &[], budget)? else {
            return Ok(None);
        };
        let (cycles, sum) = simple_cycles(&path);
        for (weight, arcs) in cycles {
            if let Some(index) = self.learn(weight, budget)? {
                self.loops[index].add_places(&arcs);
            }
        }
        budget.spend(self.loops.len() * path.arcs.len() / 8)?;
        let on_path = |known: &Loop| path.states().any(|state| known.has_place(state));
        let usable: Vec<usize> =
            (0..self.loops.len()).filter(|&i| on_path(&self.loops[i])).collect();
        let turns = self.turns(&usable, sum, budget)?;
        let whole = Draft { base: point, path, loops: turns.iter().map(|t| t.cycle).collect() };
        let draft = self.without_turns(point, &turns, budget)?.unwrap_or(whole);
        self.finish(draft, budget).map(Some)
    }

    /// A family that reaches `point` by the cycles met so far, if a brief search finds one. It needs
    /// no path to the point itself, which may be of any length.
    pub fn without_path(
        &mut self,
        point: Vector,
        budget: &mut Budget,
    ) -> Result<Option<Family>, Limit> {
        self.learn_edges(budget)?;
        let mut turns = self.turns(&Vec::from_iter(0..self.loops.len()), point, budget)?;
        let mut draft = self.without_turns(point, &turns, budget)?;
        // Close to a face there may be no place for the cycle that leads away from it.
        if draft.is_none() && turns.iter().any(|turns| turns.count <= 1) {
            turns.retain(|turns| turns.count > 1);
            draft = self.without_turns(point, &turns, budget)?;
        }
        draft.map(|draft| self.finish(draft, budget)).transpose()
    }

    /// Makes sure that the cycles met span the whole cone.
    fn learn_edges(&mut self, budget: &mut Budget) -> Result<(), Limit> {
        while let Some(&edge) = self.edges.last() {
            self.learn(edge, budget)?;
            self.edges.pop();
        }
        Ok(())
    }

    /// The index of the loop of this `weight`, which is added if it is new. `None` if it is too heavy.
    fn learn(&mut self, weight: Vector, budget: &mut Budget) -> Result<Option<usize>, Limit> {
        match self.loops.binary_search_by_key(&weight, |known| known.weight) {
            Ok(index) => Ok(Some(index)),
            Err(_) if weight.norm() > MAX_NORM => Ok(None),
            Err(index) => {
                room_for::<(Place, [i64; FACES])>(
                    (self.loops.len() + 1) * self.automaton.states().len(),
                )?;
                let found = Loop::find(self.automaton, &self.finder, weight, budget)?;
                self.loops.insert(index, found);
                Ok(Some(index))
            }
        }
    }

    /// The loops, `among` some, that make up `target`.
    fn turns(
        &self,
        among: &[usize],
        target: Vector,
        budget: &mut Budget,
    ) -> Result<Vec<Turns>, Limit> {
        budget.spend(among.len() * 16)?;
        let mut turns = most_turns(&self.weights(among), target, self.results);
        turns.iter_mut().for_each(|turns| turns.cycle = among[turns.cycle]);
        Ok(turns)
    }

    /// Takes out of `point` all `turns` but the fewest that leave a path with a place for each loop.
    fn without_turns(
        &self,
        point: Vector,
        turns: &[Turns],
        budget: &mut Budget,
    ) -> Result<Option<Draft<'a>>, Limit> {
        let loops: Vec<usize> = turns.iter().map(|turns| turns.cycle).collect();
        for kept in KEPT_TURNS {
            let mut base = point;
            for turns in turns {
                base = base - self.loops[turns.cycle].weight * (turns.count - kept).max(0);
            }
            if base == point {
                break;
            }
            if let Some(draft) = self.draft(base, &loops, budget)? {
                return Ok(Some(draft));
            }
        }
        Ok(None)
    }

    /// Gives `draft` as many loops and as short a base as can be found, and writes it out.
    fn finish(&self, mut draft: Draft<'a>, budget: &mut Budget) -> Result<Family, Limit> {
        let mut tries = self.options.further_loops;
        for index in 0..self.loops.len() {
            if draft.loops.len() > self.results || tries == 0 {
                break;
            }
            let more = [&draft.loops[..], &[index]].concat();
            if Basis::starting_with(&self.weights(&more), self.results).is_some() {
                draft = self.draft(draft.base, &more, budget)?.unwrap_or(draft);
                tries -= 1;
            }
        }
        for cycle in self.weights(&draft.loops).into_iter().rev() {
            while let Some(shorter) = self.draft(draft.base - cycle, &draft.loops, budget)? {
                draft = shorter;
            }
        }
        Ok(self.spell(draft))
    }

    /// The draft with this `base` and these `loops`, if a brief search finds a path for it.
    fn draft(
        &self,
        base: Vector,
        loops: &[usize],
        budget: &mut Budget,
    ) -> Result<Option<Draft<'a>>, Limit> {
        if !(1..=MAX_LENGTH as i64).contains(&base[0]) {
            return Ok(None);
        }
        let places =
            Vec::from_iter(loops.iter().map(|&index| self.loops[index].waypoints(&self.finder)));
        let steps = self.options.base_steps + BASE_STEPS_PER_LETTER * base[0] as u64;
        let path = briefly(steps, budget, |b| self.finder.accepting(base, &places, b))?;
        Ok(path.map(|path| Draft { base, path, loops: loops.to_vec() }))
    }

    fn weights(&self, loops: &[usize]) -> Vec<Vector> {
        loops.iter().map(|&index| self.loops[index].weight).collect()
    }

    /// Writes the path of `draft` with each of its loops at the first place for it.
    fn spell(&self, Draft { base, path, mut loops }: Draft) -> Family {
        let (mut pieces, mut word, mut periods) = (Vec::new(), Vec::new(), Vec::new());
        for (read, state) in path.states().enumerate() {
            loops.retain(|&index| {
                let Some(turn) = self.loops[index].word_at(state) else { return true };
                pieces.extend([std::mem::take(&mut word), turn]);
                periods.push(self.loops[index].weight);
                false
            });
            word.extend(path.arcs.get(read).map(|arc| arc.letter));
        }
        pieces.push(word);
        Family { pieces, points: LinearSet { base, periods } }
    }
}
