//! An automaton as a flow through its layers.
//!
//! Each arc has an unknown that is 1 if the series takes it. The arcs of a letter add up to that
//! letter's indicator, and what enters a state leaves it. So the arcs that are 1 form a path that
//! reads the series, and a result is the sum of their weights. Say `nb_on` is in the state `in`
//! after a 1, and else in `out`. Then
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
//!
//! A chain of states with one way in and one way out has one unknown. Under `min_width_on >= 3`
//! that is the start of a run, and with the loop `stay` the arcs that read 1 are
//!
//! ```text
//! start₃ + start₄ + start₅ + stay₅ = x5       which leaves       start₃ + start₄ + start₅ ≤ x5
//! ```

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Form, Letter, Linear, StateId};

use super::layers::{Layer, Layers};
use super::network::{Axis, Network};
use super::program::{Program, Sum, VariableId};
use super::series::{Place, Series};
use super::unknowns::{MOST_TERMS, Unknowns};

/// A flow that has been added to a program.
pub(super) struct Flow<'a> {
    layers: &'a Layers,
    /// The unknown of each arc of each layer.
    unknowns: Vec<Vec<VariableId>>,
    sums: FxHashMap<VariableId, Sum>,
}

/// The unknowns of the arcs that enter each state.
type Entering = BTreeMap<StateId, Vec<VariableId>>;

impl<'a> Flow<'a> {
    /// Adds a flow whose first layer is for the value at `first`. Its `layers` must hold a path.
    pub fn post(
        layers: &'a Layers,
        first: Place,
        program: &mut Program,
        series: &mut Series,
    ) -> Self {
        let Network { alphabet, classes, .. } = &layers.network;
        let lag = alphabet.extra_values() as Place;
        let letters_at = |layer: Place| match layer < lag {
            true => BTreeMap::from([(0, Sum::constant(1))]),
            false => series.letters(program, alphabet, classes, first + layer - lag),
        };
        let letters: Vec<_> = (0..layers.layers.len() as Place).map(letters_at).collect();
        let (mut all, mut entering) = (Unknowns::new(program), Entering::new());
        let mut unknowns = Vec::new();
        for ((index, layer), letters) in layers.layers.iter().enumerate().zip(letters) {
            let taken = add_layer(&mut all, index, layer, letters, &entering);
            entering.clear();
            for (arc, &unknown) in layer.iter().zip(&taken) {
                entering.entry(arc.to).or_default().push(unknown);
            }
            unknowns.push(taken);
        }
        let (prefix, known) = (program.numbered("arc"), program.variables.len());
        let sums = all.post(program, &prefix);
        // A solver then branches on where the count goes up, which settles much more than a value does.
        program.variables[known..].iter_mut().for_each(|arc| arc.integer = layers.network.counts);
        Self { layers, unknowns, sums }
    }

    /// What `weigh` gives for the arc that is taken in this `layer`.
    pub fn at(&self, layer: usize, weigh: impl Fn(&Form) -> i64) -> Sum {
        let arcs = &self.layers.layers[layer];
        let weights: Vec<i64> = arcs.iter().map(|arc| weigh(&arc.weight)).collect();
        if weights.iter().all(|&weight| weight == weights[0]) {
            return Sum::constant(weights[0]);
        }
        let weighty = self.unknowns[layer].iter().zip(weights).filter(|term| term.1 != 0);
        weighty
            .map(|(unknown, weight)| self.sums[unknown].clone() * weight)
            .sum::<Sum>()
            .simplified()
    }

    /// Where its weights have `axis`, if they do.
    pub fn find(&self, axis: Axis) -> Option<usize> {
        self.layers.network.axes.iter().position(|own| *own == axis)
    }

    /// The weight of the path along `axis`, with the least and the greatest that it can be.
    pub fn total(&self, axis: usize) -> (Sum, (i64, i64)) {
        let (least, greatest) = self.layers.extremes(axis);
        let weights = (0..self.unknowns.len()).map(|layer| self.at(layer, |weight| weight[axis]));
        (if least == greatest { Sum::constant(least) } else { weights.sum() }, (least, greatest))
    }

    /// The greatest weight of an arc along `axis`.
    pub fn heaviest(&self, axis: usize) -> i64 {
        self.layers.layers.iter().flatten().map(|arc| arc.weight[axis]).max().unwrap_or(0)
    }
}

/// Gives each arc of `layer` an unknown. They read `letters`, and carry on the flow `entering`.
fn add_layer(
    all: &mut Unknowns,
    index: usize,
    layer: &Layer,
    letters: BTreeMap<Letter, Sum>,
    entering: &Entering,
) -> Vec<VariableId> {
    let mut readers: BTreeMap<Letter, Readers> = BTreeMap::new();
    let (mut taken, mut balances) = (Vec::new(), Vec::new());
    for leaving in layer.chunk_by(|a, b| a.from == b.from) {
        let entering = entering.get(&leaving[0].from);
        if let ([arc], Some(&[unknown])) = (leaving, entering.map(Vec::as_slice)) {
            readers.entry(arc.letter).or_default().forced.push(unknown);
            taken.push(unknown);
            continue;
        }
        for arc in leaving {
            let unknown = all.add(index, arc.weight.support().count());
            readers.entry(arc.letter).or_default().free.push((unknown, arc.from == arc.to));
            taken.push(unknown);
        }
        // Nothing enters the first layer.
        let left = &taken[taken.len() - leaving.len()..];
        balances.extend(entering.map(|entered| Sum::of_all(entered) - Sum::of_all(left)));
    }
    for (letter, indicator) in letters {
        let readers = readers.remove(&letter).unwrap_or_default();
        all.require_zero(&(indicator - readers.sum()), readers.only_loop());
    }
    balances.iter().for_each(|balance| all.require_zero(balance, None));
    taken
}

/// The unknowns of the arcs of a layer that read one letter.
#[derive(Default)]
struct Readers {
    /// Those that go on along a chain.
    forced: Vec<VariableId>,
    /// The others, each with whether it is a loop.
    free: Vec<(VariableId, bool)>,
}

impl Readers {
    fn sum(&self) -> Sum {
        Sum::of_all(&self.forced) + Sum::weighted(self.free.iter().map(|&(id, _)| (id, 1)))
    }

    /// The one loop, if all else is chains or nearly so. The sum that replaces it is long, but the
    /// chains cancel between what enters its state and what leaves.
    fn only_loop(&self) -> Option<VariableId> {
        let mut loops = self.free.iter().filter(|(_, is_loop)| *is_loop);
        let (unknown, _) = loops.next()?;
        (loops.next().is_none() && self.free.len() <= MOST_TERMS).then_some(*unknown)
    }
}
