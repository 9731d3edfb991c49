//! Running automata side by side on one word.

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Constraint, Dfa, Limit, Vector, WeightedAutomaton};

use super::{Joint, label_of, row_of};

/// A product that has more states than this is reduced on the way, whenever it has doubled.
const FEW_STATES: usize = 500;

impl Joint {
    /// The reduced product with `constraints`, whose results come after its own.
    pub(super) fn times_all<'a>(
        mut self,
        constraints: impl Iterator<Item = &'a Constraint>,
    ) -> Result<Self, Limit> {
        let mut reduced_at = FEW_STATES.max(self.states().len());
        for constraint in constraints {
            self = self.times(&Self::of_one(constraint, &self.signature)?)?;
            if self.states().len() > 2 * reduced_at {
                self = self.reduced()?;
                reduced_at = FEW_STATES.max(self.states().len());
            }
        }
        self.reduced()
    }

    /// The product with `other`, whose arcs are sorted by their letters.
    fn times(&self, other: &Self) -> Result<Self, Limit> {
        let (mut rows, mut labels) = (Vec::new(), FxHashMap::default());
        let mut join = |left: Vector, right: Vector| {
            let row = labels.entry((row_of(left), row_of(right))).or_insert_with(|| {
                rows.push([self.row(left), other.row(right)].concat());
                rows.len() - 1
            });
            label_of(*row)
        };
        let mut initial = Vec::new();
        for &(p, left) in self.graph.initial() {
            initial.extend(other.graph.initial().iter().map(|&(q, w)| ((p, q), join(left, w))));
        }
        let graph = WeightedAutomaton::build(initial, |(p, q), arcs| {
            let others = other.graph.leaving(q);
            for a in self.graph.leaving(p) {
                let first = others.partition_point(|b| b.letter < a.letter);
                for b in others[first..].iter().take_while(|b| b.letter == a.letter) {
                    arcs.push((a.letter, (a.to, b.to), join(a.weight, b.weight)));
                }
            }
            Ok(self.graph.accepting(p).zip(other.graph.accepting(q)).map(|(a, b)| join(a, b)))
        })?;
        let results = self.results + other.results;
        Ok(Self { signature: self.signature.clone(), results, graph, rows })
    }

    /// The part of the automaton whose words `allowed` accepts too.
    pub(crate) fn within(&self, allowed: &Dfa) -> Result<Self, Limit> {
        self.with_graph(self.graph.within(allowed)?).reduced()
    }
}
