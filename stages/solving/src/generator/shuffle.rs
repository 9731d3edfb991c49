//! Turning a word into a random one with the same results.
//!
//! Within a block the tracks that run there make one path through their product. Any other Euler
//! trail through the same arcs starts and ends in the same states, and adds the same to every result.
//! For `nb_peak`, `<><<<>` and `<<<><>` are such a pair.

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use tsinv_model::internal::Letter;

use super::euler::{Edge, Trails};
use super::method::Word;
use super::problem::Problem;
use super::trace::Tracer;

pub struct Shuffler {
    problem: Rc<Problem>,
    /// The tracer of each track, unless one is too large.
    tracers: Option<Vec<Rc<Tracer>>>,
}

impl Shuffler {
    pub fn new(problem: Rc<Problem>) -> Self {
        let tracers = problem.per_automaton(|t| Tracer::new(&t.automaton.graph, problem.alphabet));
        Self { problem, tracers }
    }

    /// A word with the same results as `word`, which meets the targets. It may be the same word.
    pub fn shuffle(&self, word: &[Letter], random: &mut Rng) -> Word {
        self.try_shuffle(word, random).unwrap_or_else(|| word.to_vec())
    }

    fn try_shuffle(&self, word: &[Letter], random: &mut Rng) -> Option<Word> {
        let (tracks, tracers) = (&self.problem.tracks, self.tracers.as_ref()?);
        let (mut paths, mut shuffled) = (FxHashMap::default(), Word::with_capacity(word.len()));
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
            shuffled.extend(
                Trails::new(edges(&nodes, &word[letters]), nodes[0], random.fork()).next()?,
            );
        }
        Some(shuffled)
    }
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
