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

use std::ops::Range;

use rustc_hash::FxHashMap;
use tsinv_model::internal::{
    self as model, Arc, Constraint, DefinitionError, Letter, Limit, Signature, StateId,
    WeightedAutomaton,
};

use crate::equations::equations;
pub use crate::invariant::LinearInvariant;

/// The reduced product of some constraints' automata.
#[derive(Clone, Debug)]
pub struct Joint {
    joint: model::Joint,
    /// Its automaton, with the place in `rows` of each weight.
    graph: WeightedAutomaton<usize>,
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
        let joint: model::Joint = model::Joint::of(constraints)?;
        let (mut rows, mut places) = (Vec::new(), FxHashMap::default());
        let graph = joint.automaton().map(|weight, _| {
            *places.entry(weight.results(joint.results())).or_insert_with_key(|row| {
                rows.push(row.clone());
                rows.len() - 1
            })
        });
        Ok(Self { joint, graph, rows })
    }

    /// A basis of all linear equations between n and the results, the shortest first. There is
    /// none if no series is accepted.
    pub fn equations(&self) -> Result<Vec<LinearInvariant>, Limit> {
        equations(&self.joint)
    }

    /// The letters that it reads.
    pub fn signature(&self) -> &Signature {
        self.joint.alphabet().signature()
    }

    /// The number of constraints, and so of weights on each arc.
    pub fn results(&self) -> usize {
        self.joint.results()
    }

    /// The numbers of the states. There are none if no word is accepted.
    pub fn states(&self) -> Range<StateId> {
        self.graph.states()
    }

    /// The initial states, each with the weights that a path starts with.
    pub fn initial(&self) -> impl ExactSizeIterator<Item = (StateId, &[i64])> + Clone {
        self.graph.initial().iter().map(|&(state, row)| (state, &self.rows[row][..]))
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
        self.graph.accepting(state).map(|row| &self.rows[row][..])
    }

    /// The results of `word`, or `None` if it is not accepted.
    pub fn evaluate(&self, word: &[Letter]) -> Option<Vec<i64>> {
        self.joint.automaton().evaluate(word).map(|point| point.results(self.results()))
    }

    /// The table of all its weights, which is much shorter than the list of arcs.
    pub fn rows(&self) -> &[Vec<i64>] {
        &self.rows
    }

    fn widened(&self, &Arc { from, letter, to, weight: row }: &Arc<usize>) -> JointArc<'_> {
        JointArc { from, letter, to, weights: &self.rows[row], row }
    }
}
