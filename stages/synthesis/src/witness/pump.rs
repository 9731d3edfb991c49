//! From one feasible point to a family of them.
//!
//! A path to the point is split into simple cycles. Trading cycles against each other leaves at
//! most three independent ones that repeat, and these become the loops. The base is then made as
//! short as any path can be that still passes a place for each loop.

use rustc_hash::FxHashSet;
use tsinv_model::{
    Arc, Budget, Family, Letter, Limit, LinearSet, StateId, Vector, WeightedAutomaton,
};

use crate::Enumeration;

/// The closed walks of one weight: for each state, the word of one, if it has one.
struct Loops {
    weight: Vector,
    words: Vec<Option<Vec<Letter>>>,
}

/// A path from an initial state to acceptance.
struct Path<'a> {
    start: StateId,
    arcs: Vec<&'a Arc>,
}

/// Finds families in one automaton.
pub struct Pump<'a> {
    automaton: &'a WeightedAutomaton,
    /// For each state, the arcs that enter it, its own loops first.
    entering: Vec<Vec<&'a Arc>>,
    /// The weights of the cycles met so far.
    loops: Vec<Loops>,
    dead_ends: FxHashSet<(StateId, [i64; 3], u8)>,
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    Vector::new(&[a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])
}

/// Multiples of `vectors`, not all zero, that sum to zero. All but the last are independent.
fn relation(vectors: &[Vector]) -> Option<Vector> {
    let volume = |a, b, c: Vector| cross(a, b).dot(c);
    let multiples = match *vectors {
        [a, b] => (cross(a, b) == Vector::ZERO).then(|| Vector::new(&[-b[0], a[0]]))?,
        [a, b, c] => {
            let normal = Some(cross(a, b)).filter(|normal| normal.dot(c) == 0)?.primitive();
            Vector::new(&[volume(b, c, normal), volume(c, a, normal), volume(a, b, normal)])
        }
        [a, b, c, d] => {
            Vector::new(&[-volume(d, b, c), -volume(a, d, c), -volume(a, b, d), volume(a, b, c)])
        }
        _ => return None,
    };
    Some(multiples.primitive())
}

/// Rewrites a sum of cycles, each with its count, over independent ones, preferring the short.
/// What cannot be traded is left out, and it is bounded whatever the counts.
fn independent(mut counts: Vec<(Vector, i64)>) -> Vec<(Vector, i64)> {
    counts.retain(|&(_, count)| count > 0);
    counts.sort_by_key(|&(cycle, count)| (-count, cycle));
    loop {
        let cycles: Vec<Vector> = counts.iter().take(4).map(|&(cycle, _)| cycle).collect();
        let Some(trade) = (2..=cycles.len()).find_map(|size| relation(&cycles[..size])) else {
            return counts;
        };
        let last = trade.support().next_back().unwrap_or(0);
        let gain =
            Some(trade.0.iter().sum::<i64>()).filter(|&gain| gain != 0).unwrap_or(-trade[last]);
        let trade = trade * gain.signum();
        let spent = trade.support().filter(|&i| trade[i] < 0).map(|i| (counts[i].1 / -trade[i], i));
        let Some((times, exhausted)) = spent.min() else { return Vec::new() };
        trade.support().for_each(|i| counts[i].1 += times * trade[i]);
        counts.remove(exhausted);
    }
}

impl<'a> Pump<'a> {
    pub fn new(automaton: &'a WeightedAutomaton) -> Self {
        let mut entering: Vec<Vec<&Arc>> = vec![Vec::new(); automaton.states().len()];
        for arc in automaton.arcs() {
            let arcs = &mut entering[arc.to];
            if !arcs.iter().any(|other| (other.from, other.weight) == (arc.from, arc.weight)) {
                arcs.insert(if arc.from == arc.to { 0 } else { arcs.len() }, arc);
            }
        }
        Self { automaton, entering, loops: Vec::new(), dead_ends: FxHashSet::default() }
    }

    /// The weights of the cycles met so far.
    pub fn cycles(&self) -> impl Iterator<Item = Vector> {
        self.loops.iter().map(|loops| loops.weight)
    }

    /// A family that reaches `point`, or `None` if `table` shows that no series does.
    pub fn family(
        &mut self,
        table: &Enumeration,
        point: Vector,
        budget: &mut Budget,
    ) -> Result<Option<Family>, Limit> {
        let Some(mut path) = self.path(table, point, &[], budget)? else { return Ok(None) };
        let (mut base, mut chosen) = (point, Vec::new());
        let spare = spare_cycles(&path);
        for &(cycle, _) in &spare {
            self.learn(cycle, budget)?;
        }
        for (cycle, count) in independent(spare) {
            base = base - cycle * count;
            chosen.push(self.learn(cycle, budget)?);
        }
        let mut others: Vec<usize> = (0..self.loops.len()).collect();
        others.sort_by_key(|&index| self.loops[index].weight);
        let mut tried = 0;
        loop {
            while let Some(&index) = chosen.get(tried) {
                match self.path(table, base - self.loops[index].weight, &chosen, budget)? {
                    Some(_) => base = base - self.loops[index].weight,
                    None => tried += 1,
                }
            }
            let mut extended = false;
            while chosen.len() < 3 && !extended && !others.is_empty() {
                chosen.push(others.remove(0));
                let periods: Vec<Vector> =
                    chosen.iter().map(|&index| self.loops[index].weight).collect();
                extended = relation(&periods).is_none()
                    && self.path(table, base, &chosen, budget)?.is_some();
                if !extended {
                    chosen.pop();
                }
            }
            if !extended {
                break;
            }
        }
        match self.path(table, base, &chosen, budget)? {
            Some(shortest) => path = shortest,
            None => (base, chosen) = (point, Vec::new()),
        }
        Ok(Some(self.spell(&path, base, chosen)))
    }

    /// Writes `path` with each of the `chosen` loops at the first state that has it.
    fn spell(&self, path: &Path, base: Vector, mut chosen: Vec<usize>) -> Family {
        let (mut pieces, mut word, mut periods) = (Vec::new(), Vec::new(), Vec::new());
        let steps = path.arcs.iter().map(|arc| (Some(arc.letter), arc.to));
        for (letter, state) in [(None, path.start)].into_iter().chain(steps) {
            word.extend(letter);
            chosen.retain(|&index| {
                let Some(turn) = &self.loops[index].words[state] else { return true };
                pieces.extend([std::mem::take(&mut word), turn.clone()]);
                periods.push(self.loops[index].weight);
                false
            });
        }
        pieces.push(word);
        Family { pieces, points: LinearSet { base, periods } }
    }

    /// The index of the loops of this `weight`, which are searched for if it is new.
    fn learn(&mut self, weight: Vector, budget: &mut Budget) -> Result<usize, Limit> {
        if let Some(index) = self.loops.iter().position(|loops| loops.weight == weight) {
            return Ok(index);
        }
        let mut words = Vec::new();
        for root in self.automaton.states() {
            self.dead_ends.clear();
            let closes = |state, rest: Vector, _| {
                (rest[0] == 0).then_some(state == root && rest == Vector::ZERO)
            };
            let viable = |_, rest: Vector| rest[1] >= 0 && rest[2] >= 0;
            let arcs = self.backwards(root, weight, &[], closes, viable, budget)?;
            words.push(arcs.map(|arcs| arcs.iter().map(|arc| arc.letter).collect()));
        }
        self.loops.push(Loops { weight, words });
        Ok(self.loops.len() - 1)
    }

    /// A path of weight `point` that passes a place for each of the `chosen` loops.
    fn path(
        &mut self,
        table: &Enumeration,
        point: Vector,
        chosen: &[usize],
        budget: &mut Budget,
    ) -> Result<Option<Path<'a>>, Limit> {
        if !table.contains(point) {
            return Ok(None);
        }
        self.dead_ends.clear();
        let first_length = self.automaton.initial()[0].1[0];
        for end in self.automaton.states() {
            let Some(rest) = self.automaton.accepting(end).map(|weight| point - weight) else {
                continue;
            };
            let starts =
                |_, rest: Vector, missing| (rest[0] == first_length).then_some(missing == 0);
            let viable = |state, rest| table.reaches(state, rest);
            if viable(end, rest)
                && let Some(arcs) = self.backwards(end, rest, chosen, starts, viable, budget)?
            {
                return Ok(Some(Path { start: arcs.first().map_or(end, |arc| arc.from), arcs }));
            }
        }
        Ok(None)
    }

    /// Searches depth first for arcs that lead to `end` with this `weight`, through `viable`
    /// states. `verdict` ends a branch, given the weight left and the loops still without a place.
    fn backwards(
        &mut self,
        end: StateId,
        weight: Vector,
        chosen: &[usize],
        verdict: impl Fn(StateId, Vector, u8) -> Option<bool>,
        viable: impl Fn(StateId, Vector) -> bool,
        budget: &mut Budget,
    ) -> Result<Option<Vec<&'a Arc>>, Limit> {
        let loops = &self.loops;
        let absent = |state: StateId| {
            (0..).zip(chosen).fold(0u8, |set, (i, &index)| {
                set | u8::from(loops[index].words[state].is_none()) << i
            })
        };
        let mut stack = Vec::with_capacity(weight[0] as usize + 1);
        stack.push((end, weight, absent(end), 0));
        while let Some((state, rest, missing, tried)) = stack.last_mut() {
            budget.spend(2)?;
            let (state, rest, missing) = (*state, *rest, *missing);
            let arc = match verdict(state, rest, missing) {
                Some(true) => {
                    let taken = stack
                        .iter()
                        .rev()
                        .skip(1)
                        .map(|&(state, _, _, tried)| self.entering[state][tried - 1]);
                    return Ok(Some(taken.collect()));
                }
                Some(false) => None,
                None => self.entering[state].get(*tried),
            };
            *tried += 1;
            let key = |state, rest: Vector, missing| (state, [rest[0], rest[1], rest[2]], missing);
            let Some(arc) = arc else {
                self.dead_ends.insert(key(state, rest, missing));
                stack.pop();
                continue;
            };
            let rest = rest - arc.weight;
            if viable(arc.from, rest) {
                let missing = missing & absent(arc.from);
                if !self.dead_ends.contains(&key(arc.from, rest, missing)) {
                    stack.push((arc.from, rest, missing, 0));
                }
            }
        }
        Ok(None)
    }
}

/// The weight of each simple cycle of `path`, and how often it can be left out while the path
/// still visits the same states.
fn spare_cycles(path: &Path) -> Vec<(Vector, i64)> {
    let mut counts: Vec<(Vector, i64)> = Vec::new();
    let mut simple = vec![(path.start, Vector::ZERO)];
    let mut visited = FxHashSet::default();
    for arc in &path.arcs {
        let weight = simple[simple.len() - 1].1 + arc.weight;
        let Some(index) = simple.iter().position(|&(state, _)| state == arc.to) else {
            simple.push((arc.to, weight));
            continue;
        };
        let cycle = weight - simple[index].1;
        let fresh = simple.drain(index + 1..).filter(|&(state, _)| visited.insert(state)).count();
        match counts.iter_mut().find(|(known, _)| *known == cycle) {
            Some((_, count)) => *count += i64::from(fresh == 0),
            None => counts.push((cycle, i64::from(fresh == 0))),
        }
    }
    counts
}
