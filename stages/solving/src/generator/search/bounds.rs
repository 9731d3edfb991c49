//! The least that the rest of a segment must add to each of some linear forms of the results.
//!
//! A path's *slack* in a form is the most that the targets allow the form, less what the path has
//! added to it so far. The path is given up as soon as its slack is below what the cheapest way to
//! finish adds. A lower bound on a result is an upper bound on its negation: `nb_peak=2` starts with
//! the slack 2 in `nb_peak` and −2 in `−nb_peak`.
//!
//! The table is exact for any form, so the choice of forms affects only the speed of the search. The
//! first form is zero, and tells whether there is any way to finish. The results come next.

use tsinv_model::internal::{Form, Linear, StateId};

use super::forms;
use crate::generator::method::Work;
use crate::generator::problem::{Tabulated, Track};

/// More than any slack: the cost of finishing where there is no way to.
const NO_WAY: i32 = 1 << 30;
/// The largest magnitude of a form on a path. Sums of a few such fit in 32 bits.
const MOST_MAGNITUDE: i64 = 1 << 28;

pub struct Bounds {
    forms: Vec<Form>,
    /// The value of each form on each row of the automaton's weights.
    rows: Vec<i32>,
    /// For each number of letters left, state and form. The last layer stands for all beyond it.
    layers: Vec<Vec<i32>>,
}

impl Bounds {
    /// About what it costs to build them. With no result, the layers soon stop changing.
    pub fn cost(track: &Track) -> Work {
        let layers =
            track.letters.len().min(if track.automaton.results == 0 { 8 } else { usize::MAX });
        (layers * track.automaton.graph.arcs().len() * (4 + track.automaton.results)) as Work
    }

    /// The bounds for `track` and shorter ones, unless they need more `bytes` than are left. The
    /// simple forms come from this many `walks`.
    pub fn new(track: &Track, walks: usize, bytes: &mut usize) -> Option<Self> {
        let (automaton, letters) = (&*track.automaton, track.letters.len());
        let mut forms = vec![Form::default()];
        forms.extend((1..track.ranges.len()).map(Form::unit));
        forms.extend(forms::simple(automaton, walks).into_iter().filter(|form| form.norm() > 1));
        forms.extend(Vec::from_iter(forms[1..].iter().map(|form| form.times(-1))));

        let largest = MOST_MAGNITUDE / (letters as i64 + 2);
        let mut rows = Vec::with_capacity(automaton.rows.len() * forms.len());
        for weight in &automaton.rows {
            for form in &forms {
                rows.push(form.checked_dot(weight).filter(|x| x.abs() <= largest)? as i32);
            }
        }
        let layer_bytes = (automaton.graph.states().len() * forms.len() + 8) * size_of::<i32>();
        if forms.len() > 1 && layer_bytes * letters > *bytes {
            return None;
        }
        let mut bounds = Self { forms, rows, layers: Vec::new() };
        while bounds.layers.len() <= letters {
            *bytes = bytes.checked_sub(layer_bytes)?;
            let layer = bounds.next_layer(automaton);
            if bounds.layers.last() == Some(&layer) {
                break;
            }
            bounds.layers.push(layer);
        }
        Some(bounds)
    }

    /// The number of forms.
    pub fn forms(&self) -> usize {
        self.forms.len()
    }

    /// The slack of a path of `track` before it has any weight.
    pub fn first_slack(&self, track: &Track) -> Vec<i32> {
        let limit = i128::from(2 * MOST_MAGNITUDE);
        self.forms.iter().map(|form| track.most(form).clamp(-limit, limit) as i32).collect()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[i32] {
        &self.rows[row * self.forms()..][..self.forms()]
    }

    /// The least that a path from `state` adds to each form, if it reads this many more `letters`.
    #[inline]
    pub fn least(&self, state: StateId, letters: usize) -> &[i32] {
        let layer = &self.layers[letters.min(self.layers.len() - 1)];
        &layer[state * self.forms()..][..self.forms()]
    }

    /// The layer for one more letter than the last has.
    fn next_layer(&self, automaton: &Tabulated) -> Vec<i32> {
        let graph = &automaton.graph;
        let mut layer = vec![NO_WAY; graph.states().len() * self.forms()];
        for (state, least) in graph.states().zip(layer.chunks_mut(self.forms())) {
            if self.layers.is_empty() {
                graph.ending(state).inspect(|&&row| least.copy_from_slice(self.row(row)));
                continue;
            }
            for arc in graph.leaving(state) {
                let rest = self.least(arc.to, self.layers.len());
                if rest[0] != NO_WAY {
                    for ((least, rest), gain) in
                        least.iter_mut().zip(rest).zip(self.row(arc.weight))
                    {
                        *least = rest.wrapping_add(*gain).min(*least);
                    }
                }
            }
        }
        layer
    }
}
