//! Turning a word into a random one with the same results.
//!
//! Within a block the tracks that run there make one path through their product. Any other trail
//! through the same arcs starts and ends in the same states, and adds the same to every result.

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use tsinv_model::internal::Letter;

use super::problem::Problem;
use super::trace::Tracer;
use super::trails::{Edge, Trails};
use super::work::Word;

pub struct Shuffler {
    problem: Rc<Problem>,
    /// The tracer of each track, unless one is too large.
    tracers: Option<Vec<Rc<Tracer>>>,
}

impl Shuffler {
    pub fn new(problem: Rc<Problem>) -> Self {
        Self { tracers: problem.for_each_joint(|joint, _| Tracer::new(joint)), problem }
    }

    /// A word with the same results as `word`, which meets the targets. It may be the same word.
    pub fn shuffle(&self, word: &[Letter], random: &mut Rng) -> Word {
        self.try_shuffle(word, random).unwrap_or_else(|| word.to_vec())
    }

    fn try_shuffle(&self, word: &[Letter], random: &mut Rng) -> Option<Word> {
        let (tracks, tracers) = (&self.problem.tracks, self.tracers.as_ref()?);
        let mut paths: FxHashMap<usize, Vec<u32>> = FxHashMap::default();
        let mut shuffled = Word::with_capacity(word.len());
        for (letters, running) in self.problem.blocks() {
            paths.retain(|track, _| running.contains(track));
            let mut nodes = vec![0; letters.len() + 1];
            for track in running {
                let read = &tracks[track].letters;
                if read.start == letters.start {
                    paths.insert(track, path(&tracers[track], &word[read.clone()])?);
                }
                refine(&mut nodes, &paths[&track][letters.start - read.start..]);
            }
            let edges = edges(&nodes, &word[letters]);
            shuffled.extend(Trails::new(edges, nodes[0] as usize, random.fork()).next()?);
        }
        Some(shuffled)
    }
}

/// The states along the path of `word`.
fn path(tracer: &Tracer, word: &[Letter]) -> Option<Vec<u32>> {
    let mut states = vec![0];
    let (first, _) = tracer.trace(word, &mut Vec::new(), |step| states.push(step.to))?;
    states[0] = first as u32;
    Some(states)
}

/// Numbers the `nodes` of a path anew, so that two are the same only if their `states` are too.
fn refine(nodes: &mut [u32], states: &[u32]) {
    let mut numbers = FxHashMap::default();
    for (node, &state) in nodes.iter_mut().zip(states) {
        let fresh = numbers.len() as u32;
        *node = *numbers.entry((*node, state)).or_insert(fresh);
    }
}

/// The edges of the path through `nodes` that reads `word`, each with the times that it is taken.
fn edges(nodes: &[u32], word: &[Letter]) -> Vec<Edge> {
    let (mut edges, mut places) = (Vec::new(), FxHashMap::default());
    for (pair, &letter) in nodes.windows(2).zip(word) {
        let (from, to) = (pair[0] as usize, pair[1] as usize);
        let place = *places.entry((from, to, letter)).or_insert_with(|| {
            edges.push(Edge { from, to, letters: vec![letter], count: 0 });
            edges.len() - 1
        });
        edges[place].count += 1;
    }
    edges
}
