//! Any number of constraints as one automaton.
//!
//! A series is a path, and its results are the sums of the weights along it: one to start with, one
//! on each arc, and one to end with. The automaton may guess, but all accepting paths for one word
//! weigh the same, and every state lies on such a path. The length is not among the weights: it is
//! the number of letters, plus one if a letter compares two values.
//!
//! ```
//! use tsinv_model::{Constraint, Definition, Feature, Pattern, signature_of};
//! use tsinv_solving::joint::Joint;
//!
//! let rise = Pattern { regex: "<+".into(), before: 0, after: 0 };
//! let count = Constraint::new("nb_rise", Definition::Pattern(Feature::Count, rise.clone()))?;
//! let width = Constraint::new("sum_width_rise", Definition::Pattern(Feature::Width, rise))?;
//! let joint = Joint::new(&[&count, &width])?;
//! assert_eq!(joint.evaluate(&signature_of(&[1, 2, 3, 0, 4])), Some(vec![2, 5]));
//! # Ok::<(), tsinv_model::DefinitionError>(())
//! ```
//!
//! Few arcs differ in their weights. So the graph is a [`WeightedAutomaton`] whose weights are only
//! the numbers of rows in a table, and the model explores, trims and limits it like any other.

mod alphabet;
mod costs;
pub(crate) mod equations;
mod invariant;
mod multiply;
mod reduce;

use std::ops::Range;

use rustc_hash::FxHashMap;
use tsinv_model::internal::{
    Arc, Constraint, DefinitionError, Given, Letter, Signature, StateId, Vector, WeightedAutomaton,
};

pub(crate) use costs::reduced_costs;
pub use invariant::LinearInvariant;

/// The reduced product of some constraints' automata.
#[derive(Clone, Debug)]
pub struct Joint {
    signature: Signature,
    results: usize,
    graph: WeightedAutomaton,
    rows: Vec<Vec<i64>>,
}

/// A transition of a [`Joint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JointArc<'a> {
    /// The state that it leaves.
    pub from: StateId,
    /// The letter that it reads.
    pub letter: Letter,
    /// The state that it enters.
    pub to: StateId,
    /// What it adds to each result.
    pub weights: &'a [i64],
    /// The same as a place in [`Joint::rows`].
    pub row: usize,
}

impl Joint {
    /// The automaton of `constraints`, of which there may be any number but none, on the series that
    /// their values and rules allow. It has the alphabet of their [`Product`](tsinv_model::Product).
    pub fn new(constraints: &[&Constraint]) -> Result<Self, DefinitionError> {
        let (given, signature) = Given::common_to(constraints)?;
        let allowed = given.allowed_words(&signature)?;
        let unrestricted = Self::unrestricted(constraints, &signature)?;
        Ok(allowed.map(|words| unrestricted.within(words)).transpose()?.unwrap_or(unrestricted))
    }

    /// The letters that it reads.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The number of constraints, and so of weights on each arc.
    pub fn results(&self) -> usize {
        self.results
    }

    /// The numbers of the states. There are none if no word is accepted.
    pub fn states(&self) -> Range<StateId> {
        self.graph.states()
    }

    /// The initial states, each with the weights that a path starts with.
    pub fn initial(&self) -> impl ExactSizeIterator<Item = (StateId, &[i64])> + Clone {
        self.graph.initial().iter().map(|&(state, label)| (state, self.row(label)))
    }

    /// All arcs, sorted by their source.
    pub fn arcs(
        &self,
    ) -> impl ExactSizeIterator<Item = JointArc<'_>> + DoubleEndedIterator + Clone {
        self.graph.arcs().iter().map(|arc| self.widened(arc))
    }

    /// The arcs that leave `state`.
    pub fn leaving(&self, state: StateId) -> impl ExactSizeIterator<Item = JointArc<'_>> + Clone {
        self.graph.leaving(state).iter().map(|arc| self.widened(arc))
    }

    /// The weights added when a path ends in `state`, if it may end there.
    pub fn accepting(&self, state: StateId) -> Option<&[i64]> {
        self.graph.accepting(state).map(|label| self.row(label))
    }

    /// The results of `word`, or `None` if it is not accepted.
    pub fn evaluate(&self, word: &[Letter]) -> Option<Vec<i64>> {
        let mut paths: FxHashMap<StateId, Vec<i64>> =
            self.initial().map(|(state, weights)| (state, weights.to_vec())).collect();
        for &letter in word {
            let mut longer = FxHashMap::default();
            for (&state, weights) in &paths {
                for arc in self.leaving(state).filter(|arc| arc.letter == letter) {
                    longer.insert(arc.to, sum(weights, arc.weights));
                }
            }
            paths = longer;
        }
        paths.iter().find_map(|(&state, weights)| Some(sum(weights, self.accepting(state)?)))
    }

    /// The table of all its weights, which is much shorter than the list of arcs.
    pub fn rows(&self) -> &[Vec<i64>] {
        &self.rows
    }

    fn row(&self, label: Vector) -> &[i64] {
        &self.rows[row_of(label)]
    }

    fn widened(&self, arc: &Arc) -> JointArc<'_> {
        let (from, letter, to, row) = (arc.from, arc.letter, arc.to, row_of(arc.weight));
        JointArc { from, letter, to, weights: &self.rows[row], row }
    }

    /// An automaton with the same letters and results, and another `graph` over the same rows.
    fn with_graph(&self, graph: WeightedAutomaton) -> Self {
        Self { signature: self.signature.clone(), rows: self.rows.clone(), graph, ..*self }
    }
}

/// A table of weights that is being filled. Each row stands in it once.
#[derive(Default)]
struct Rows {
    numbers: FxHashMap<Vec<i64>, usize>,
    rows: Vec<Vec<i64>>,
}

impl Rows {
    /// What stands for `row` in a graph.
    fn label(&mut self, row: &[i64]) -> Vector {
        if let Some(&known) = self.numbers.get(row) {
            return label_of(known);
        }
        self.numbers.insert(row.to_vec(), self.rows.len());
        self.rows.push(row.to_vec());
        label_of(self.rows.len() - 1)
    }
}

fn label_of(row: usize) -> Vector {
    Vector::new(&[row as i64])
}

fn row_of(label: Vector) -> usize {
    label[0] as usize
}

fn sum(left: &[i64], right: &[i64]) -> Vec<i64> {
    left.iter().zip(right).map(|(a, b)| a.strict_add(*b)).collect()
}
