//! A count in every window, as rows.
//!
//! Each window has a flow of its own, since a match that its edge cuts is a different match. A sum over
//! single values has one state, so its flow has no variable, and what is left is a sliding sum.

use super::flow::Flow;
use super::grouping;
use super::layers::Layers;
use super::limits::{MAX_SIZE, ModelError};
use super::outputs::weight;
use super::program::Program;
use super::rules::Count;
use super::series::{Place, Series};

pub(super) struct Windows<'a> {
    count: &'a Count<'a>,
    width: usize,
    /// The layers for one window, unless the count is the total of the values.
    layers: Option<Layers>,
}

impl<'a> Windows<'a> {
    /// The windows of this `width`. `series` is told which values they tell apart.
    pub fn new(count: &'a Count, width: usize, series: &mut Series) -> Result<Self, ModelError> {
        let mut layers = None;
        if count.function.measure().is_none_or(|measure| measure.pattern.is_some()) {
            let piece = weight(0, &count.name, count.function, series.range)?;
            let found = layers.insert(grouping::alone(&piece, series.range.narrow().ok(), width)?);
            found.network.prepare(series);
        }
        let (arcs, length) = (layers.as_ref().map_or(width, Layers::arcs), series.values.len());
        if arcs.saturating_mul(length) > MAX_SIZE {
            return Err(ModelError::TooLarge { arcs, length });
        }
        Ok(Self { count, width, layers })
    }

    /// Adds the rows, where the rules see this many values of the `past`.
    pub fn post(&self, program: &mut Program, series: &mut Series, past: usize) {
        for first in series.windows(self.width, past) {
            let (sum, bounds) = match &self.layers {
                Some(layers) if layers.arcs() == 0 => return program.contradiction(),
                Some(layers) => Flow::post(layers, first, program, series).total(1),
                None => {
                    let sum = (first..first + self.width as Place).map(|at| series.value(at)).sum();
                    let bounds = program.range(&sum);
                    (sum, bounds)
                }
            };
            program.bound(sum, bounds, self.count.relation);
        }
    }
}
