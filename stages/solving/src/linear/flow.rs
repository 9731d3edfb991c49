//! An automaton as a flow through layers.
//!
//! Layer i has a copy of each arc that an accepted word can take as its i-th, with an unknown that
//! is 1 if the word does. The arcs of a letter add up to that letter's indicator, and what enters a
//! state leaves it. So the arcs that are 1 form a path that reads the series, and a result is the
//! sum of their weights. Say `nb_on` is in the state `in` after a 1, and else in `out`. Then
//!
//! ```text
//! (out→in)₃ + (in→in)₃ = x3                           the arcs that read 1
//! (out→in)₃ + (in→in)₃ = (in→in)₄ + (in→out)₄         the flow through `in`
//! nb_on = (out→in)₁ + (out→in)₂ + ...                 the arcs that weigh 1
//! ```
//!
//! Every fractional flow is a mixture of paths, and that has two uses. The linear relaxation of a
//! flow already obeys every linear inequality that its results obey. And the arcs need not be
//! whole: once the letters are, the paths in a mixture read one word, so they weigh the same.

use std::collections::{BTreeMap, BTreeSet};

use tsinv_model::internal::StateId;

use super::network::{Network, Passage};
use super::program::{Program, Sense, Sum, VariableId};
use super::series::Series;
use super::unknowns::Unknowns;

/// The arcs of a network that lie on an accepting path of one length.
pub(super) struct Layers<'a> {
    network: &'a Network,
    /// For each letter of the word, the arcs that may read it.
    layers: Vec<Vec<&'a Passage>>,
}

impl<'a> Layers<'a> {
    /// The layers for a series of this `length`, or `None` if `network` accepts none.
    pub fn of(network: &'a Network, length: usize) -> Option<Self> {
        let letters = length + 1 - network.alphabet[0].arity();
        let mut states: BTreeSet<StateId> = network.initial.keys().copied().collect();
        let mut layers: Vec<Vec<&Passage>> = Vec::new();
        for _ in 0..letters {
            let layer = Vec::from_iter(network.arcs.iter().filter(|a| states.contains(&a.from)));
            states = layer.iter().map(|arc| arc.to).collect();
            layers.push(layer);
        }
        states.retain(|state| network.accepting.contains_key(state));
        for layer in layers.iter_mut().rev() {
            layer.retain(|arc| states.contains(&arc.to));
            states = layer.iter().map(|arc| arc.from).collect();
        }
        (!states.is_empty()).then_some(Self { network, layers })
    }

    /// Adds the flow with this `number`, and defines and bounds the `results` of its members.
    pub fn post(
        &self,
        number: usize,
        program: &mut Program,
        series: &mut Series,
        results: &[VariableId],
    ) {
        let letters: Vec<Vec<Sum>> = (0..self.layers.len())
            .map(|place| series.letters(program, &self.network.alphabet, place))
            .collect();
        let mut unknowns = Unknowns::new(program);
        let mut entering = BTreeMap::new();
        for (layer, letters) in self.layers.iter().zip(letters) {
            entering = add_layer(&mut unknowns, layer, letters, entering);
        }
        let taken = unknowns.post(program, &format!("arc.{number}"));
        for (column, &member) in self.network.members.iter().enumerate() {
            let result = results[member];
            let (lower, upper) = self.extremes(column);
            (program.variables[result].lower, program.variables[result].upper) = (lower, upper);
            let weight =
                if lower == upper { Sum::constant(lower) } else { self.weight(column, &taken) };
            program.row("result", Sum::of(result) - weight, Sense::Equal, 0);
        }
    }

    /// The weight in `column` of the path whose arcs are `taken`.
    fn weight(&self, column: usize, taken: &[Vec<Sum>]) -> Sum {
        let mut total = Sum::default();
        for (place, (layer, taken)) in self.layers.iter().zip(taken).enumerate() {
            for (arc, taken) in layer.iter().zip(taken) {
                let mut weight = arc.weights[column];
                if place == 0 {
                    weight = weight.strict_add(self.network.initial[&arc.from][column]);
                }
                if place + 1 == self.layers.len() {
                    weight = weight.strict_add(self.network.accepting[&arc.to][column]);
                }
                if weight != 0 {
                    total += taken.clone() * weight;
                }
            }
        }
        total
    }

    /// The least and the greatest weight of a path in `column`.
    fn extremes(&self, column: usize) -> (i64, i64) {
        (self.lightest(column, 1), -self.lightest(column, -1))
    }

    /// The least weight of a path, if the weights in `column` are multiplied by `sign`.
    fn lightest(&self, column: usize, sign: i64) -> i64 {
        let start = |(&state, weights): (&StateId, &Vec<i64>)| (state, sign * weights[column]);
        let mut best: BTreeMap<StateId, i64> = self.network.initial.iter().map(start).collect();
        for layer in &self.layers {
            let mut next = BTreeMap::new();
            for arc in layer {
                let weight = best[&arc.from].strict_add(sign * arc.weights[column]);
                let known = next.entry(arc.to).or_insert(weight);
                *known = weight.min(*known);
            }
            best = next;
        }
        let end = |(state, weights): (&StateId, &Vec<i64>)| {
            Some(best.get(state)?.strict_add(sign * weights[column]))
        };
        self.network.accepting.iter().filter_map(end).min().expect("the layers hold a path")
    }
}

/// Adds the arcs of `layer`, which read `letters` and carry on the flow `entering` each state. It
/// returns the flow that they bring to each state.
fn add_layer(
    unknowns: &mut Unknowns,
    layer: &[&Passage],
    letters: Vec<Sum>,
    entering: BTreeMap<StateId, Sum>,
) -> BTreeMap<StateId, Sum> {
    let results_changed =
        |arc: &&Passage| arc.weights.iter().filter(|&&weight| weight != 0).count();
    let taken = unknowns.add_layer(layer.iter().map(results_changed));
    let (mut unread, mut unspent, mut onward) = (letters, entering, BTreeMap::new());
    for (arc, taken) in layer.iter().zip(taken) {
        unread[arc.letter] += taken.clone() * -1;
        // Nothing enters the first layer, whose arcs may start in any initial state.
        if let Some(flow) = unspent.get_mut(&arc.from) {
            *flow += taken.clone() * -1;
        }
        *onward.entry(arc.to).or_default() += taken;
    }
    for balance in unread.into_iter().chain(unspent.into_values()) {
        unknowns.require_zero(&balance);
    }
    onward
}
