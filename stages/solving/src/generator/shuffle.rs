//! Turning a word into another with the same results.
//!
//! Within a block the tracks that run there make one path through their product. Any other Euler
//! trail through the same arcs starts and ends in the same states, and adds the same to every result.
//! For `nb_peak`, `<><<<>` and `<<<><>` are such a pair.

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use tsinv_model::internal::Letter;

use super::euler::{Edge, Trails, transpose};
use super::method::{Word, Work};
use super::near::Near;
use super::problem::Problem;
use super::trace::Tracer;

/// The longest stretch in which two pieces change places, and what trying that costs.
const LONGEST_TRANSPOSITION: usize = 32;
const TRANSPOSITION_WORK: Work = 150;

pub struct Shuffler {
    problem: Rc<Problem>,
    /// The tracer of each track, unless one is too large.
    tracers: Option<Vec<Rc<Tracer>>>,
}

impl Shuffler {
    pub fn new(problem: Rc<Problem>) -> Self {
        let tracers = problem.per_automaton(|t| Tracer::new(&t.automaton.graph, problem.letters()));
        Self { problem, tracers }
    }

    /// A random word with the same results as `word`, which meets the targets. It may be the same.
    pub fn shuffle(&self, word: &[Letter], random: &mut Rng) -> Option<Word> {
        self.by_block(word, |_, letters, nodes| {
            Trails::new(edges(&nodes, letters), nodes[0], random.fork()).next()
        })
    }

    /// A word with the same results as `word`, whose letters go against `guide` only a little.
    ///
    /// It makes random transpositions, and keeps each with a chance that falls with what it adds to
    /// that cost. The temperature is random too, so that some words stray further than others.
    pub fn towards(
        &self,
        word: &[Letter],
        guide: &[i64],
        near: &Near,
        random: &mut Rng,
        work: &mut Work,
    ) -> Option<Word> {
        let (alphabet, likeness) = (&self.problem.alphabet, self.problem.options.likeness);
        let cost = |place: usize, letter: Letter| match alphabet.orders() {
            Some(orders) => match (orders[usize::from(letter)], guide[place + 1] - guide[place]) {
                (Ordering::Less, step) => (1 - step).max(0),
                (Ordering::Equal, step) => step.abs(),
                (Ordering::Greater, step) => (1 + step).max(0),
            },
            None => {
                alphabet.values().map_or(0, |all| (all[usize::from(letter)] - guide[place]).abs())
            }
        };
        let temperature =
            near.roughness.min(near.mean_room()).max(0.5) * 0.1_f64.powf(random.f64());
        *work += TRANSPOSITION_WORK * (likeness.moves_per_letter * word.len()) as Work;
        self.by_block(word, |block, letters, mut nodes| {
            let mut letters = letters.to_vec();
            for _ in 0..likeness.moves_per_letter * letters.len() {
                let Some([a, b, c, d]) = transposition(&nodes, random) else { continue };
                let moved = (c..d).chain(b..c).chain(a..b);
                let change = |(to, from): (usize, usize)| {
                    cost(block.start + to, letters[from]) - cost(block.start + to, letters[to])
                };
                if ((a..d).zip(moved).map(change).sum::<i64>() as f64)
                    < -temperature * random.f64().ln()
                {
                    transpose(&mut letters[a..d], b - a, c - b);
                    transpose(&mut nodes[a..d], b - a, c - b);
                }
            }
            Some(letters)
        })
    }

    /// `word` with each block replaced by what `change` makes of its places, its letters, and the
    /// nodes of its path through the product of the tracks.
    fn by_block(
        &self,
        word: &[Letter],
        mut change: impl FnMut(Range<usize>, &[Letter], Vec<usize>) -> Option<Word>,
    ) -> Option<Word> {
        let (tracks, tracers) = (&self.problem.tracks, self.tracers.as_ref()?);
        let (mut paths, mut changed) = (FxHashMap::default(), Word::with_capacity(word.len()));
        for (letters, running) in self.problem.blocks() {
            paths.retain(|track, _| running.contains(track));
            // The states of the product are numbered anew for each track that joins it.
            let mut nodes = vec![0; letters.len() + 1];
            for track in running {
                let (read, mut numbers) = (&tracks[track].letters, FxHashMap::default());
                if read.start == letters.start {
                    paths.insert(track, tracers[track].trace(&word[read.clone()])?);
                }
                for (node, visit) in
                    nodes.iter_mut().zip(&paths[&track][letters.start - read.start..])
                {
                    let fresh = numbers.len();
                    *node = *numbers.entry((*node, visit.state)).or_insert(fresh);
                }
            }
            changed.extend(change(letters.clone(), &word[letters], nodes)?);
        }
        Some(changed)
    }
}

/// Random places a < b ≤ c < d on a path through `nodes`, where the pieces from a to b and from c to d
/// join the same two nodes. The path stays one if those pieces change places.
fn transposition(nodes: &[usize], random: &mut Rng) -> Option<[usize; 4]> {
    let a = random.usize(..nodes.len());
    let end = nodes.len().min(a + LONGEST_TRANSPOSITION);
    let revisit = |first: usize, after: usize, random: &mut Rng| {
        let mut visits = (after + 1..end).filter(|&place| nodes[place] == nodes[first]);
        visits.nth(random.usize(..visits.clone().count().max(1)))
    };
    let c = revisit(a, a, random)?;
    let b = if random.bool() { c } else { random.usize(a + 1..=c) };
    Some([a, b, c, revisit(b, c, random)?])
}

/// The edges of the path through `nodes` that reads `word`, each with the times that it is taken.
fn edges(nodes: &[usize], word: &[Letter]) -> Vec<Edge> {
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    for (pair, &letter) in nodes.windows(2).zip(word) {
        *counts.entry((pair[0], pair[1], letter)).or_default() += 1;
    }
    let edge = |((from, to, letter), count)| Edge { from, to, letters: vec![letter], count };
    let mut edges = Vec::from_iter(counts.into_iter().map(edge));
    edges.sort_by_key(|edge| (edge.from, edge.to, edge.letters[0]));
    edges
}
