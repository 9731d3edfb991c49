//! An automaton, unrolled for a series of one length.
//!
//! There is a layer for each value, with a copy of each arc that an accepted series can take there.
//! On comparisons an arc belongs to the second of its two values, and the first layer reads nothing.
//! The weights at the two ends of a path are added to its first and its last arc.
//!
//! Between two layers, states with the same future or the same past are one. So a state that counts
//! weekends forgets the count once too few weekends are left to break the limit.

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Arc, Form, Letter, Linear, StateId};

use super::limits::ModelError;
use super::network::Network;

/// The state before the first layer, and the state after the last.
const OUTSIDE: StateId = StateId::MAX;

pub(super) type Layer = Vec<Arc<Form>>;

/// A network and its layers. They are empty if it accepts no series of their length.
pub(super) struct Layers {
    pub network: Network,
    pub layers: Vec<Layer>,
}

impl Layers {
    /// The layers for `length` values, unless they would take more than `most_arcs`.
    pub fn of(network: Network, length: usize, most_arcs: usize) -> Result<Self, ModelError> {
        let mut layers = vec![first_layer(&network)];
        let mut arcs = layers[0].len();
        while layers.len() < length {
            let mut states: Vec<StateId> = layers[layers.len() - 1].iter().map(|a| a.to).collect();
            states.sort_unstable();
            states.dedup();
            let layer: Layer = states.into_iter().flat_map(|q| network.leaving(q)).collect();
            arcs += layer.len();
            if arcs > most_arcs {
                return Err(ModelError::TooLarge { arcs: arcs.div_ceil(layers.len() + 1), length });
            }
            layers.push(layer);
        }
        layers[length - 1].retain_mut(|arc| {
            let Some(weight) = network.automaton.ending(arc.to) else { return false };
            (arc.to, arc.weight) = (OUTSIDE, arc.weight.plus(weight));
            true
        });

        // The past comes first. That undoes a guess of the next letter, which the marks may make.
        for _ in 0..2 {
            reverse(&mut layers);
            merge_same_futures(&mut layers);
        }
        Ok(Self { network, layers })
    }

    pub fn arcs(&self) -> usize {
        self.layers.iter().map(Vec::len).sum()
    }

    /// The least and the greatest weight of a path along `axis`.
    pub fn extremes(&self, axis: usize) -> (i64, i64) {
        let mut ranges = FxHashMap::from_iter([(OUTSIDE, (0, 0))]);
        for layer in &self.layers {
            let mut next = FxHashMap::default();
            for arc in layer {
                let ((least, greatest), weight): ((i64, i64), _) =
                    (ranges[&arc.from], arc.weight[axis]);
                let known = next.entry(arc.to).or_insert((i64::MAX, i64::MIN));
                known.0 = least.strict_add(weight).min(known.0);
                known.1 = greatest.strict_add(weight).max(known.1);
            }
            ranges = next;
        }
        ranges[&OUTSIDE]
    }
}

fn first_layer(network: &Network) -> Layer {
    let mut layer = Vec::new();
    for (state, weight) in network.automaton.initial() {
        if network.alphabet.extra_values() > 0 {
            layer.push(Arc { from: OUTSIDE, letter: 0, to: *state, weight: weight.clone() });
            continue;
        }
        for arc in network.leaving(*state) {
            layer.push(Arc { from: OUTSIDE, weight: arc.weight.plus(weight), ..arc });
        }
    }
    layer
}

/// Goes back from the last layer. It drops the states that lead nowhere, and of those with the same
/// arcs it keeps the first.
fn merge_same_futures(layers: &mut [Layer]) {
    let mut kept = FxHashMap::from_iter([(OUTSIDE, OUTSIDE)]);
    for layer in layers.iter_mut().rev() {
        layer.retain_mut(|arc| kept.get(&arc.to).map(|&state| arc.to = state).is_some());
        layer.sort_unstable();
        layer.dedup();
        kept.clear();
        let mut first_with: FxHashMap<Vec<(Letter, StateId, &Form)>, StateId> = Default::default();
        for arcs in layer.chunk_by(|a, b| a.from == b.from) {
            let future = arcs.iter().map(|arc| (arc.letter, arc.to, &arc.weight)).collect();
            kept.insert(arcs[0].from, *first_with.entry(future).or_insert(arcs[0].from));
        }
        layer.retain(|arc| kept[&arc.from] == arc.from);
    }
}

fn reverse(layers: &mut [Layer]) {
    layers.reverse();
    layers.iter_mut().flatten().for_each(|arc| (arc.from, arc.to) = (arc.to, arc.from));
}
