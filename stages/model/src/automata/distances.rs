//! Shortest paths, by the method of Bellman and Ford. Costs may be negative.

use super::explore::mark_ancestors;
use crate::automata::explore::StateId;
use crate::automata::weighted::WeightedAutomaton;
use crate::linear::Linear;

/// The distance of a state from which no path ends.
pub const UNREACHED: i64 = i64::MAX;
/// The distance of a state from which paths can be made as cheap as one likes.
pub const UNBOUNDED: i64 = i64::MIN;

/// The rounds after which a negative cycle is looked for. Most graphs are done by then.
const ROUNDS_BEFORE_CYCLES: usize = 2;

/// An edge of a graph whose states are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Edge {
    pub from: StateId,
    pub to: StateId,
    pub cost: i64,
}

/// For each state, the cheapest way to an end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShortestPaths {
    /// What it costs, or [`UNREACHED`].
    pub distances: Vec<i64>,
    /// The place of its first edge, or `None` if it ends at once or there is no way.
    pub first_edges: Vec<Option<usize>>,
}

/// Why there are no shortest paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoLeast {
    /// The edges at these places, in order, form a cycle of negative cost.
    Cycle(Vec<usize>),
    /// A cost does not fit in 64 bits.
    Overflow,
}

/// The shortest paths along `edges`, given what it costs to end in each state, or [`UNREACHED`].
/// It is quickest if edges near the ends come last.
pub fn shortest_paths(endings: Vec<i64>, edges: &[Edge]) -> Result<ShortestPaths, NoLeast> {
    let mut paths = ShortestPaths { first_edges: vec![None; endings.len()], distances: endings };
    let mut round = 0;
    while paths.relax(edges)? {
        if round >= ROUNDS_BEFORE_CYCLES
            && let Some(cycle) = paths.cycle(edges)
        {
            return Err(NoLeast::Cycle(cycle));
        }
        round += 1;
    }
    Ok(paths)
}

/// The distances of [`shortest_paths`], and [`UNBOUNDED`] for each state that reaches a negative
/// cycle. It fails only on overflow.
pub fn least_costs(endings: &[i64], edges: &[Edge]) -> Result<Vec<i64>, NoLeast> {
    let (mut edges, mut unbounded) = (edges.to_vec(), vec![false; endings.len()]);
    loop {
        let cycle = match shortest_paths(endings.to_vec(), &edges) {
            Err(NoLeast::Cycle(cycle)) => cycle,
            outcome => {
                let least = |(distance, falls)| if falls { UNBOUNDED } else { distance };
                return Ok(outcome?.distances.into_iter().zip(unbounded).map(least).collect());
            }
        };
        unbounded[edges[cycle[0]].from] = true;
        mark_ancestors(&mut unbounded, edges.iter().map(|edge| (edge.from, edge.to)));
        edges.retain(|edge| !unbounded[edge.from]);
    }
}

impl ShortestPaths {
    /// Tries each edge once, and says whether one gave a shorter path.
    fn relax(&mut self, edges: &[Edge]) -> Result<bool, NoLeast> {
        let mut changed = false;
        for (place, &Edge { from, to, cost }) in edges.iter().enumerate().rev() {
            if self.distances[to] == UNREACHED {
                continue;
            }
            let Some(distance) = self.distances[to].checked_add(cost).filter(|&d| d != UNREACHED)
            else {
                return Err(NoLeast::Overflow);
            };
            if distance < self.distances[from] {
                (self.distances[from], self.first_edges[from]) = (distance, Some(place));
                changed = true;
            }
        }
        Ok(changed)
    }

    /// A cycle among the first edges. Each made a path shorter, so its cost is negative.
    fn cycle(&self, edges: &[Edge]) -> Option<Vec<usize>> {
        let mut walk_of = vec![None; self.distances.len()];
        for start in 0..walk_of.len() {
            let mut state = start;
            while let (None, Some(place)) = (walk_of[state], self.first_edges[state]) {
                walk_of[state] = Some(start);
                state = edges[place].to;
            }
            if walk_of[state] == Some(start) {
                let onward = |&place: &usize| {
                    self.first_edges[edges[place].to].filter(|_| edges[place].to != state)
                };
                return Some(std::iter::successors(self.first_edges[state], onward).collect());
            }
        }
        None
    }
}

impl<W: Clone> WeightedAutomaton<W> {
    /// The shortest paths to acceptance, where a weight has the given `cost`, or `None` if that
    /// overflows. Edges are named by their places in [`arcs`](Self::arcs).
    #[doc(hidden)]
    pub fn shortest_paths(
        &self,
        cost: impl Fn(&W) -> Option<i64>,
    ) -> Result<ShortestPaths, NoLeast> {
        let cost = |weight| cost(weight).filter(|&c| c != UNREACHED).ok_or(NoLeast::Overflow);
        let mut endings = Vec::with_capacity(self.states().len());
        for state in self.states() {
            endings.push(self.ending(state).map_or(Ok(UNREACHED), cost)?);
        }
        let mut edges = Vec::with_capacity(self.arcs().len());
        for arc in self.arcs() {
            edges.push(Edge { from: arc.from, to: arc.to, cost: cost(&arc.weight)? });
        }
        shortest_paths(endings, &edges)
    }
}

impl<W: Linear> WeightedAutomaton<W> {
    /// For each state, the least value of `form` on a path from it to acceptance. If there is no
    /// least, the error is the weight of a cycle on which `form` is negative.
    ///
    /// # Panics
    ///
    /// If a value does not fit in 64 bits.
    pub fn distances(&self, form: W) -> Result<Vec<i64>, W> {
        match self.shortest_paths(|weight| form.checked_dot(weight)) {
            Ok(paths) => Ok(paths.distances),
            Err(NoLeast::Cycle(places)) => {
                let weights = places.into_iter().map(|place| &self.arcs()[place].weight);
                Err(weights.fold(W::default(), |sum, weight| sum.plus(weight)))
            }
            Err(NoLeast::Overflow) => panic!("the value of a form does not fit in 64 bits"),
        }
    }

    /// The least value of `form` on an accepted word, given its `distances`.
    pub fn least(&self, form: W, distances: &[i64]) -> Option<i64> {
        let starts = self.initial().iter();
        starts.map(|(state, weight)| form.dot(weight).strict_add(distances[*state])).min()
    }
}
