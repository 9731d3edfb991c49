//! The graph in which a word that meets the targets is a path from a source to a sink.
//!
//! Within a block, a node is a state for each track that runs there, and an arc reads a letter in all
//! of them. Between two blocks an arc reads nothing: it ends some tracks and starts others.

use tsinv_model::internal::{Form, Letter, Limit, Linear, StateId, WeightedAutomaton};

use crate::generator::problem::{Problem, Track};

/// The most arcs. HiGHS has little hope with more, and would need too much memory.
const MOST_ARCS: usize = 60_000;

/// The number of the source, if the graph has any node.
pub const SOURCE: StateId = 0;

pub struct Network {
    /// Its only accepting state is the sink. Its own letters mean nothing.
    pub graph: WeightedAutomaton<Label>,
    /// The number of letters in each block. The source and the sink have empty blocks of their own.
    pub lengths: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Label {
    /// The block that the arc leads into.
    pub block: usize,
    /// The letters that it can read, all to the same effect. There is none between blocks.
    pub letters: Vec<Letter>,
    /// For some tracks, the row of weights that it adds.
    pub rows: Vec<(usize, usize)>,
}

/// A way to go on from a node: the next state of each track, and the rows on the way.
#[derive(Clone, Default, PartialEq)]
struct Way {
    states: Vec<StateId>,
    rows: Vec<(usize, usize)>,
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
        let blocks =
            problem.blocks().take(MOST_ARCS).map(|(letters, tracks)| (letters.len(), tracks));
        let empty = || [(0, Vec::new())].into_iter();
        let (lengths, running): (Vec<_>, Vec<_>) = empty().chain(blocks).chain(empty()).unzip();
        let only_grows = problem.per_automaton(|track| {
            Some(track.automaton.rows.iter().flat_map(Form::coordinates).all(|&x| x >= 0))
        })?;
        let builder =
            Builder { problem, running, only_grows: only_grows.iter().map(|x| **x).collect() };

        let (source, mut size) = (((0, Vec::new()), Label::default()), 0);
        let graph = WeightedAutomaton::build([source], |(block, states), arcs| {
            let (mut onward, is_sink) = (Vec::new(), block + 1 == lengths.len());
            if lengths[block] > 0 {
                onward.extend(builder.reading(block, &states)?.into_iter().map(|way| (block, way)));
            }
            if !is_sink {
                let ways = builder.crossing(block, &states)?.into_iter();
                onward.extend(ways.map(|way| (block + 1, (way, Vec::new()))));
            }
            size += onward.len();
            for (block, (Way { states, rows }, letters)) in onward {
                arcs.push((0, (block, states), Label { block, letters, rows }));
            }
            within_limit(size).map(|()| is_sink.then(Label::default))
        });
        Some(Self { graph: graph.ok()?, lengths })
    }

    /// The most times that a path takes an arc.
    pub fn capacity(&self, label: &Label) -> usize {
        if label.letters.is_empty() { 1 } else { self.lengths[label.block] }
    }

    /// How much more often a path leaves `node` than it enters it.
    pub fn supply(&self, node: StateId) -> i64 {
        i64::from(node == SOURCE) - i64::from(self.graph.ending(node).is_some())
    }

    /// Whether these `counts` of the arcs balance, fill each block and meet the targets.
    pub fn confirms(&self, counts: &[usize], tracks: &[Track]) -> bool {
        let mut balance = Vec::from_iter(self.graph.states().map(|node| self.supply(node)));
        let (mut lengths, mut points) =
            (vec![0; self.lengths.len()], vec![Form::default(); tracks.len()]);
        for (arc, &count) in self.graph.arcs().iter().zip(counts).filter(|(_, count)| **count > 0) {
            balance[arc.from] -= count as i64;
            balance[arc.to] += count as i64;
            lengths[arc.weight.block] += if arc.weight.letters.is_empty() { 0 } else { count };
            for &(track, row) in &arc.weight.rows {
                points[track] =
                    points[track].plus(&tracks[track].automaton.rows[row].times(count as i64));
            }
        }
        balance.iter().all(|&left| left == 0)
            && lengths == self.lengths
            && tracks.iter().zip(&points).all(|(track, point)| track.admits(point))
    }
}

fn within_limit(size: usize) -> Result<(), Limit> {
    if size > MOST_ARCS { Err(Limit::States(MOST_ARCS)) } else { Ok(()) }
}

impl Builder<'_> {
    /// The ways to read a letter from `states`, each with the letters that go that way.
    fn reading(&self, block: usize, states: &[StateId]) -> Result<Vec<(Way, Vec<Letter>)>, Limit> {
        let mut all: Vec<(Way, Vec<Letter>)> = Vec::new();
        for letter in (0..self.problem.letters()).map(|letter| letter as Letter) {
            let mut ways = vec![Way::default()];
            for (&track, &state) in self.running[block].iter().zip(states) {
                let arcs = self.problem.tracks[track].automaton.graph.arcs_on(state, letter);
                ways = self.extended(&ways, track, arcs.map(|arc| (Some(arc.to), arc.weight)))?;
            }
            for way in ways {
                match all.iter_mut().find(|(known, _)| *known == way) {
                    Some((_, letters)) => letters.push(letter),
                    None => all.push((way, vec![letter])),
                }
            }
        }
        Ok(all)
    }

    /// The ways from `states` into the next block.
    fn crossing(&self, block: usize, states: &[StateId]) -> Result<Vec<Way>, Limit> {
        let (before, after) = (&self.running[block], &self.running[block + 1]);
        let graph = |track: usize| &self.problem.tracks[track].automaton.graph;
        let mut ways = vec![Way::default()];
        for (&track, &state) in before.iter().zip(states) {
            if after.contains(&track) {
                ways.iter_mut().for_each(|way| way.states.push(state));
            } else {
                ways = self.extended(
                    &ways,
                    track,
                    graph(track).ending(state).map(|&row| (None, row)),
                )?;
            }
        }
        for &track in after.iter().filter(|track| !before.contains(track)) {
            let starts = graph(track).initial().iter().map(|&(state, row)| (Some(state), row));
            ways = self.extended(&ways, track, starts)?;
        }
        Ok(ways)
    }

    /// Each of `ways` with each next state and row of one more track, but for the rows that alone
    /// pass a target.
    fn extended(
        &self,
        ways: &[Way],
        track: usize,
        steps: impl IntoIterator<Item = (Option<StateId>, usize)>,
    ) -> Result<Vec<Way>, Limit> {
        let (Track { ranges, automaton, .. }, mut longer) =
            (&self.problem.tracks[track], Vec::new());
        for (state, row) in steps {
            let mut gains = automaton.rows[row].coordinates().iter().zip(ranges);
            if self.only_grows[track] && gains.any(|(gain, range)| gain > range.end()) {
                continue;
            }
            for mut way in ways.iter().cloned() {
                way.states.extend(state);
                way.rows.push((track, row));
                longer.push(way);
            }
        }
        within_limit(longer.len() * self.problem.tracks.len().min(32)).map(|()| longer)
    }
}
