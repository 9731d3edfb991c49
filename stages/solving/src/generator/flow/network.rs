//! The graph in which a word that meets the targets is a path from a source to a sink.
//!
//! The ends of the segments cut the word into blocks. Within a block, a node is a state for each
//! track that runs there, and a link reads a letter in all of them. Between two blocks a link reads
//! nothing: it ends some tracks and starts others.

use tsinv_model::internal::{Letter, Numbering, StateId};

use crate::generator::problem::{Problem, Track};

/// The most links. HiGHS has little hope with more, and would need too much memory.
const MOST_LINKS: usize = 60_000;

pub const SOURCE: usize = 0;

pub struct Link {
    pub from: usize,
    pub to: usize,
    /// The block that it leads into. The sink is in one of its own, after the last.
    pub block: usize,
    /// The letters that it can read, all to the same effect. There is none between blocks.
    pub letters: Vec<Letter>,
    /// What it adds to the results of some tracks.
    pub weights: Weights,
}

type Weights = Vec<(usize, Vec<i64>)>;

pub struct Network {
    pub nodes: usize,
    pub sink: usize,
    /// The links that lie on a path from the source to the sink.
    pub links: Vec<Link>,
    /// The number of letters in each block. The source and the sink have empty blocks.
    pub lengths: Vec<usize>,
}

/// A way to go on from a node: the next state of each track, and the weights on the way.
#[derive(Clone, Default, PartialEq)]
struct Way {
    states: Vec<StateId>,
    weights: Weights,
}

struct Builder<'a> {
    problem: &'a Problem,
    /// For each block, the tracks that run in it.
    running: Vec<Vec<usize>>,
    /// For each track, whether its automaton has no negative weight.
    only_grows: Vec<bool>,
}

impl Network {
    /// The network of `problem`, unless it is too large.
    pub fn new(problem: &Problem) -> Option<Self> {
        let (mut lengths, mut running) = (vec![0], vec![Vec::new()]);
        for (letters, tracks) in problem.blocks().take(MOST_LINKS) {
            lengths.push(letters.len());
            running.push(tracks);
        }
        lengths.push(0);
        running.push(Vec::new());
        let signs =
            problem.for_each_joint(|j, _| Some(j.rows().iter().flatten().all(|&w| w >= 0)))?;
        let builder = Builder { problem, running, only_grows: signs.iter().map(|s| **s).collect() };

        let (mut nodes, mut links, last) = (Numbering::default(), Vec::new(), lengths.len() - 1);
        nodes.id((0, Vec::new())).ok()?;
        let (sink, mut count) = (nodes.id((last, Vec::new())).ok()?, 0);
        while let Some((from, (block, states))) = nodes.visit() {
            count += 1;
            let mut onward = Vec::new();
            if lengths[block] > 0 {
                onward.extend(builder.reading(block, &states)?.into_iter().map(|way| (block, way)));
            }
            if block < last {
                let ways = builder.crossing(block, &states)?.into_iter();
                onward.extend(ways.map(|way| (block + 1, (way, Vec::new()))));
            }
            for (block, (Way { states, weights }, letters)) in onward {
                let to = nodes.id((block, states)).ok()?;
                links.push(Link { from, to, block, letters, weights });
            }
            if links.len() > MOST_LINKS {
                return None;
            }
        }
        Some(Self { nodes: count, sink, links, lengths }.trimmed())
    }

    fn trimmed(mut self) -> Self {
        let mut useful = vec![false; self.nodes];
        useful[self.sink] = true;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for link in self.links.iter().rev() {
                if useful[link.to] && !useful[link.from] {
                    (useful[link.from], changed) = (true, true);
                }
            }
        }
        self.links.retain(|link| useful[link.to]);
        self
    }

    /// The most times that a path takes `link`.
    pub fn capacity(&self, link: &Link) -> usize {
        if link.letters.is_empty() { 1 } else { self.lengths[link.block] }
    }

    /// Whether these `counts` of the links balance, fill each block and meet the targets.
    pub fn confirms(&self, counts: &[usize], tracks: &[Track]) -> bool {
        let (mut balance, mut lengths) = (vec![0; self.nodes], vec![0; self.lengths.len()]);
        let mut results: Vec<Vec<i64>> = tracks.iter().map(|t| vec![0; t.ranges.len()]).collect();
        (balance[SOURCE], balance[self.sink]) = (1, -1);
        for (link, &count) in self.links.iter().zip(counts) {
            balance[link.from] -= count as i64;
            balance[link.to] += count as i64;
            lengths[link.block] += if link.letters.is_empty() { 0 } else { count };
            for (track, weights) in &link.weights {
                results[*track].iter_mut().zip(weights).for_each(|(r, w)| *r += w * count as i64);
            }
        }
        balance.iter().all(|&left| left == 0)
            && lengths == self.lengths
            && tracks.iter().zip(&results).all(|(track, results)| track.admits(results))
    }
}

impl Builder<'_> {
    /// The ways to read a letter from `states`, each with the letters that go that way.
    fn reading(&self, block: usize, states: &[StateId]) -> Option<Vec<(Way, Vec<Letter>)>> {
        let mut all: Vec<(Way, Vec<Letter>)> = Vec::new();
        for letter in (0..self.problem.alphabet).map(|letter| letter as Letter) {
            let mut ways = vec![Way::default()];
            for (&track, &state) in self.running[block].iter().zip(states) {
                let arcs = self.problem.tracks[track].joint.leaving(state);
                let arcs = arcs.filter(|arc| arc.letter == letter);
                ways = self.extended(&ways, track, arcs.map(|arc| (Some(arc.to), arc.weights)))?;
            }
            for way in ways {
                match all.iter_mut().find(|(known, _)| *known == way) {
                    Some((_, letters)) => letters.push(letter),
                    None => all.push((way, vec![letter])),
                }
            }
        }
        Some(all)
    }

    /// The ways from `states` into the next block.
    fn crossing(&self, block: usize, states: &[StateId]) -> Option<Vec<Way>> {
        let (before, after) = (&self.running[block], &self.running[block + 1]);
        let mut ways = vec![Way::default()];
        for (&track, &state) in before.iter().zip(states) {
            if after.contains(&track) {
                ways.iter_mut().for_each(|way| way.states.push(state));
            } else {
                let ending = self.problem.tracks[track].joint.accepting(state);
                ways = self.extended(&ways, track, ending.into_iter().map(|w| (None, w)))?;
            }
        }
        for &track in after.iter().filter(|track| !before.contains(track)) {
            let initial = self.problem.tracks[track].joint.initial();
            ways = self.extended(&ways, track, initial.map(|(state, w)| (Some(state), w)))?;
        }
        Some(ways)
    }

    /// Each of `ways` with each of the `options` of one more track, but for those whose weights alone
    /// pass a target. It is `None` if they are too many.
    fn extended<'w>(
        &self,
        ways: &[Way],
        track: usize,
        options: impl Iterator<Item = (Option<StateId>, &'w [i64])>,
    ) -> Option<Vec<Way>> {
        let ranges = &self.problem.tracks[track].ranges;
        let mut longer = Vec::new();
        for (state, weights) in options {
            if self.only_grows[track] && weights.iter().zip(ranges).any(|(w, r)| w > r.end()) {
                continue;
            }
            for mut way in ways.iter().cloned() {
                way.states.extend(state);
                way.weights.push((track, weights.to_vec()));
                longer.push(way);
            }
        }
        (longer.len() * self.problem.tracks.len().min(32) <= MOST_LINKS).then_some(longer)
    }
}
