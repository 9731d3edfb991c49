//! From one feasible point to a family of them.
//!
//! A path to the point is a short path plus cycles. Of the cycles at the states that it visits, the
//! shortest independent ones whose cone holds that sum become the loops. The base is then made as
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

/// The most cycles that the loops of one family are chosen from, besides those of its own path.
const CHOICES: usize = 12;

/// The whole parts of the multiples of `cycles` that add up to `sum`, if the cycles are independent
/// and the multiples are not negative.
fn multiples(cycles: &[Vector], sum: Vector) -> Option<[i64; 3]> {
    // Normals complete the cycles to a basis, and must not be needed.
    let [a, b, c] = match *cycles {
        [a] => {
            let b = a.cross(Vector::unit(1));
            [a, b, a.cross(b)]
        }
        [a, b] => [a, b, a.cross(b)],
        [a, b, c] => [a, b, c],
        _ => return None,
    };
    let dual = [b.cross(c), c.cross(a), a.cross(b)];
    let volume = Some(dual[0].dot(a)).filter(|&volume| volume != 0)?;
    let scaled = dual.map(|form| form.dot(sum) * volume.signum());
    let (own, normals) = scaled.split_at(cycles.len());
    (own.iter().all(|&k| k >= 0) && normals.iter().all(|&k| k == 0))
        .then(|| scaled.map(|k| k / volume.abs()))
}

/// The places in `cycles`, which is sorted by length, of as many as possible and as short as
/// possible independent ones whose cone holds `sum`, and how often each fits in it.
fn cone_around(cycles: &[Vector], sum: Vector) -> (Vec<usize>, [i64; 3]) {
    let all = 0..cycles.len();
    let pairs = all.clone().flat_map(|j| (0..j).map(move |i| [i, j]));
    let triples = pairs.clone().flat_map(|[i, j]| (j + 1..cycles.len()).map(move |k| [i, j, k]));
    fn shortest<const N: usize>(
        cycles: &[Vector],
        sum: Vector,
        sets: impl Iterator<Item = [usize; N]>,
    ) -> Option<(Vec<usize>, [i64; 3])> {
        let mut best = (i64::MAX, None);
        for set in sets {
            let lengths = set.iter().map(|&i| cycles[i][0]).product();
            if lengths < best.0
                && let Some(counts) = multiples(&set.map(|i| cycles[i]), sum)
            {
                best = (lengths, Some((set.to_vec(), counts)));
            }
        }
        best.1
    }
    shortest(cycles, sum, triples)
        .or_else(|| shortest(cycles, sum, pairs))
        .or_else(|| shortest(cycles, sum, all.map(|i| [i])))
        .unwrap_or_default()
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
        let Some(whole) = self.path(table, point, &[], budget)? else { return Ok(None) };
        let (own, sum) = simple_cycles(&whole);
        for &cycle in &own {
            self.learn(cycle, budget)?;
        }
        let states = || whole.arcs.iter().map(|arc| arc.to).chain([whole.start]);
        let mut usable: Vec<usize> = (0..self.loops.len()).collect();
        usable.sort_by_key(|&index| self.loops[index].weight);
        let (known, mut others) = (usable.clone(), 0..CHOICES);
        usable.retain(|&index| {
            let Loops { weight, words } = &self.loops[index];
            own.contains(weight)
                || states().any(|state| words[state].is_some()) && others.next().is_some()
        });
        budget.spend(usable.len().pow(3))?;
        let (places, counts) = cone_around(&self.weights(&usable), sum);
        let mut chosen: Vec<usize> = places.iter().map(|&place| usable[place]).collect();

        // Take out all turns of the loops but the fewest that leave a path.
        let (mut kept, mut base) = (0, point);
        let mut path = whole;
        while counts.iter().any(|&count| count > kept) {
            let turns = self.weights(&chosen).into_iter().zip(counts);
            let shorter =
                turns.fold(point, |rest, (cycle, count)| rest - cycle * (count - kept).max(0));
            if let Some(found) = self.path(table, shorter, &chosen, budget)? {
                (path, base) = (found, shorter);
                break;
            }
            kept += 1 + kept / 2;
        }
        for index in known {
            if chosen.len() == 3 {
                break;
            }
            let more = [&chosen[..], &[index]].concat();
            if multiples(&self.weights(&more), Vector::ZERO).is_some()
                && let Some(found) = self.path(table, base, &more, budget)?
            {
                (path, chosen) = (found, more);
            }
        }
        for cycle in self.weights(&chosen).into_iter().rev() {
            while let Some(found) = self.path(table, base - cycle, &chosen, budget)? {
                (path, base) = (found, base - cycle);
            }
        }
        Ok(Some(self.spell(&path, base, chosen)))
    }

    fn weights(&self, loops: &[usize]) -> Vec<Vector> {
        loops.iter().map(|&index| self.loops[index].weight).collect()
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

    /// Finds the closed walks of this `weight`, if it is new.
    fn learn(&mut self, weight: Vector, budget: &mut Budget) -> Result<(), Limit> {
        if self.loops.iter().any(|loops| loops.weight == weight) {
            return Ok(());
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
        Ok(())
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
                if self.dead_ends.is_empty()
                    || !self.dead_ends.contains(&key(arc.from, rest, missing))
                {
                    stack.push((arc.from, rest, missing, 0));
                }
            }
        }
        Ok(None)
    }
}

/// The distinct weights of the simple cycles that `path` splits into, and the sum of them all.
fn simple_cycles(path: &Path) -> (Vec<Vector>, Vector) {
    let (mut cycles, mut sum) = (Vec::new(), Vector::ZERO);
    let mut simple = vec![(path.start, Vector::ZERO)];
    for arc in &path.arcs {
        let weight = simple[simple.len() - 1].1 + arc.weight;
        let Some(index) = simple.iter().position(|&(state, _)| state == arc.to) else {
            simple.push((arc.to, weight));
            continue;
        };
        let cycle = weight - simple[index].1;
        simple.truncate(index + 1);
        sum = sum + cycle;
        if !cycles.contains(&cycle) {
            cycles.push(cycle);
        }
    }
    (cycles, sum)
}
