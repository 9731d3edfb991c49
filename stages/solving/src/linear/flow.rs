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

use tsinv_model::internal::{Arc, Form, Linear, StateId};

use super::network::Network;
use super::program::{Program, Sense, Sum, VariableId};
use super::series::Series;
use super::unknowns::Unknowns;

/// The arcs of a network that lie on an accepting path of one length.
pub(super) struct Layers<'a> {
    network: &'a Network,
    /// For each letter of the word, the arcs that may read it, with their tests.
    layers: Vec<Vec<(&'a Arc<Form>, usize)>>,
}

impl<'a> Layers<'a> {
    /// The layers for a series of this `length`, or `None` if `network` accepts none.
    pub fn of(network: &'a Network, length: usize) -> Option<Self> {
        let automaton = &network.automaton;
        let mut states: BTreeSet<StateId> = automaton.initial().iter().map(|q| q.0).collect();
        let mut layers = Vec::new();
        for _ in network.tests[0].arity()..=length {
            let layer = Vec::from_iter(network.arcs().filter(|a| states.contains(&a.0.from)));
            states = layer.iter().map(|(arc, _)| arc.to).collect();
            layers.push(layer);
        }
        states.retain(|&state| automaton.ending(state).is_some());
        for layer in layers.iter_mut().rev() {
            layer.retain(|(arc, _)| states.contains(&arc.to));
            states = layer.iter().map(|(arc, _)| arc.from).collect();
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
            .map(|place| series.letters(program, &self.network.tests, place))
            .collect();
        let mut unknowns = Unknowns::new(program);
        let mut entering = BTreeMap::new();
        for (layer, letters) in self.layers.iter().zip(letters) {
            entering = add_layer(&mut unknowns, layer, letters, entering);
        }
        let taken = unknowns.post(program, &format!("arc.{number}"));
        for (axis, &member) in (1..).zip(&self.network.members) {
            let result = results[member];
            let (lower, upper) = (self.lightest(axis, 1), -self.lightest(axis, -1));
            (program.variables[result].lower, program.variables[result].upper) = (lower, upper);
            let weight =
                if lower == upper { Sum::constant(lower) } else { self.weight(axis, &taken) };
            program.row("result", Sum::of(result) - weight, Sense::Equal, 0);
        }
    }

    /// The weight along `axis` of the path whose arcs are `taken`.
    fn weight(&self, axis: usize, taken: &[Vec<Sum>]) -> Sum {
        let (automaton, mut total) = (&self.network.automaton, Sum::default());
        let initial: BTreeMap<StateId, Form> = automaton.initial().iter().cloned().collect();
        for (place, (layer, taken)) in self.layers.iter().zip(taken).enumerate() {
            for ((arc, _), taken) in layer.iter().zip(taken) {
                let first = initial.get(&arc.from).filter(|_| place == 0);
                let last = automaton.ending(arc.to).filter(|_| place + 1 == self.layers.len());
                let weights = [&arc.weight].into_iter().chain(first).chain(last);
                total += taken.clone() * weights.map(|weight| weight[axis]).sum();
            }
        }
        total
    }

    /// The least weight of a path, if the weights along `axis` are multiplied by `sign`.
    fn lightest(&self, axis: usize, sign: i64) -> i64 {
        let automaton = &self.network.automaton;
        let start = |(state, weight): &(StateId, Form)| (*state, sign * weight[axis]);
        let mut best: BTreeMap<StateId, i64> = automaton.initial().iter().map(start).collect();
        for layer in &self.layers {
            let mut next = BTreeMap::new();
            for (arc, _) in layer {
                let weight = best[&arc.from].strict_add(sign * arc.weight[axis]);
                let known = next.entry(arc.to).or_insert(weight);
                *known = weight.min(*known);
            }
            best = next;
        }
        let end = |(state, weight): (_, i64)| Some(weight + sign * automaton.ending(state)?[axis]);
        best.into_iter().filter_map(end).min().expect("the layers hold a path")
    }
}

/// Adds the arcs of `layer`, which read `letters` and carry on the flow `entering` each state. It
/// returns the flow that they bring to each state.
fn add_layer(
    unknowns: &mut Unknowns,
    layer: &[(&Arc<Form>, usize)],
    letters: Vec<Sum>,
    entering: BTreeMap<StateId, Sum>,
) -> BTreeMap<StateId, Sum> {
    let taken = unknowns.add_layer(layer.iter().map(|(arc, _)| arc.weight.support().count()));
    let (mut unread, mut unspent, mut onward) = (letters, entering, BTreeMap::new());
    for (&(arc, test), taken) in layer.iter().zip(taken) {
        unread[test] += taken.clone() * -1;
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
