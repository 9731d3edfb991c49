//! The least that the rest of a segment must add to each of some linear forms of the results.
//!
//! Each form has a *lane* in every vector here. A path's *slack* in a lane is the most that the
//! targets allow the form, less what the path has added to it so far. The path is hopeless as soon
//! as its slack is below what the cheapest way to finish adds. The table is exact for any form, so
//! the choice of forms affects only the speed of the search, never its answers.
//!
//! Lane 0 has the form zero, and tells whether there is any way to finish.

use tsinv_model::internal::{Letter, StateId};

use super::forms::{self, Form, Terms};
use crate::generator::problem::Track;
use crate::generator::work::Work;
use crate::joint::Joint;

/// More than any slack: the cost of finishing where there is no way to.
const NO_WAY: i32 = 1 << 30;
/// The largest magnitude of a form on a path. Sums of a few such fit in a lane.
const MOST_MAGNITUDE: i64 = 1 << 28;

/// Which forms get a lane.
#[derive(Clone, Copy)]
pub enum Lanes {
    Results,
    /// The simple forms too. They prune much more, but take a few milliseconds to find.
    All,
}

/// An arc, as the search needs it.
#[derive(Clone, Copy)]
pub struct Step {
    pub to: u32,
    pub row: u32,
}

pub struct Bounds {
    forms: Vec<Form>,
    terms: Vec<Terms>,
    /// The value of each form on each row of the automaton's weights.
    rows: Vec<i32>,
    /// The arcs, and where those of each state and letter begin.
    steps: Vec<Step>,
    first_step: Vec<u32>,
    alphabet: usize,
    /// For each number of letters left, state and lane. The last layer stands for all beyond it.
    layers: Vec<Vec<i32>>,
}

impl Bounds {
    /// About what it costs to build them for this many `letters`.
    pub fn cost(joint: &Joint, letters: usize) -> Work {
        let layers = if joint.results() == 0 { letters.min(8) } else { letters };
        (layers * joint.arcs().len() * (4 + joint.results())) as Work
    }

    /// The bounds for up to this many `letters`, unless they need more `bytes` than are left.
    pub fn new(joint: &Joint, letters: usize, lanes: Lanes, bytes: &mut usize) -> Option<Self> {
        let forms = choose_forms(joint, lanes);
        let terms: Vec<Terms> = forms.iter().map(|form| Terms::of(form)).collect();
        let largest = MOST_MAGNITUDE / (letters as i64 + 2);
        let mut rows = Vec::with_capacity(joint.rows().len() * forms.len());
        for weights in joint.rows() {
            for form in &terms {
                let value = form.value(weights);
                if value.abs() > largest {
                    return None;
                }
                rows.push(value as i32);
            }
        }
        let alphabet = joint.signature().alphabet.len();
        let (steps, first_step) = steps_by_letter(joint, alphabet);
        let mut bounds =
            Self { forms, terms, rows, steps, first_step, alphabet, layers: Vec::new() };

        let layer_bytes = joint.states().len() * bounds.lanes() * size_of::<i32>() + 32;
        if joint.results() > 0 && layer_bytes * letters > *bytes {
            return None;
        }
        bounds.layers.push(bounds.last_layer(joint));
        while bounds.layers.len() <= letters {
            *bytes = bytes.checked_sub(layer_bytes)?;
            let layer = bounds.next_layer(joint);
            if bounds.layers.last() == Some(&layer) {
                break;
            }
            bounds.layers.push(layer);
        }
        Some(bounds)
    }

    pub fn lanes(&self) -> usize {
        self.forms.len()
    }

    /// The slack of a path of `track` before it has any weight.
    pub fn allowance(&self, track: &Track) -> Vec<i32> {
        let limit = i128::from(2 * MOST_MAGNITUDE);
        self.forms.iter().map(|form| track.most(form).clamp(-limit, limit) as i32).collect()
    }

    /// The values of the forms on `weights`.
    pub fn values(&self, weights: &[i64]) -> impl Iterator<Item = i32> {
        self.terms.iter().map(|form| form.value(weights) as i32)
    }

    #[inline]
    pub fn steps(&self, state: StateId, letter: Letter) -> &[Step] {
        let place = state * self.alphabet + usize::from(letter);
        &self.steps[self.first_step[place] as usize..self.first_step[place + 1] as usize]
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[i32] {
        &self.rows[row * self.lanes()..][..self.lanes()]
    }

    /// The least that a path from `state` adds in each lane, if it reads this many more `letters`.
    #[inline]
    pub fn least(&self, state: StateId, letters: usize) -> &[i32] {
        let layer = &self.layers[letters.min(self.layers.len() - 1)];
        &layer[state * self.lanes()..][..self.lanes()]
    }

    fn last_layer(&self, joint: &Joint) -> Vec<i32> {
        let mut layer = Vec::new();
        for state in joint.states() {
            match joint.accepting(state) {
                Some(weights) => layer.extend(self.values(weights)),
                None => layer.extend(std::iter::repeat_n(NO_WAY, self.lanes())),
            }
        }
        layer
    }

    fn next_layer(&self, joint: &Joint) -> Vec<i32> {
        let mut layer = vec![NO_WAY; joint.states().len() * self.lanes()];
        for arc in joint.arcs() {
            let rest = self.least(arc.to, self.layers.len());
            if rest[0] != NO_WAY {
                let least = &mut layer[arc.from * self.lanes()..][..self.lanes()];
                for ((least, rest), weight) in least.iter_mut().zip(rest).zip(self.row(arc.row)) {
                    *least = rest.wrapping_add(*weight).min(*least);
                }
            }
        }
        layer
    }
}

fn steps_by_letter(joint: &Joint, alphabet: usize) -> (Vec<Step>, Vec<u32>) {
    let (mut steps, mut first_step) = (Vec::new(), vec![0; joint.states().len() * alphabet + 1]);
    for state in joint.states() {
        let mut arcs: Vec<_> = joint.leaving(state).collect();
        arcs.sort_by_key(|arc| arc.letter);
        for arc in arcs {
            steps.push(Step { to: arc.to as u32, row: arc.row as u32 });
            first_step[state * alphabet + usize::from(arc.letter) + 1] += 1;
        }
    }
    (1..first_step.len()).for_each(|place| first_step[place] += first_step[place - 1]);
    (steps, first_step)
}

/// The form zero, then each result, then the simple forms, and then all of those negated.
fn choose_forms(joint: &Joint, lanes: Lanes) -> Vec<Form> {
    let results = joint.results();
    let units = (0..results).map(|result| forms::unit(result, results));
    let mut all: Vec<Form> = [vec![0; results]].into_iter().chain(units).collect();
    let simple = match lanes {
        Lanes::Results => Vec::new(),
        Lanes::All => forms::simple(joint),
    };
    let negated: Vec<Form> = all[1..].iter().chain(&simple).map(|f| forms::negated(f)).collect();
    for form in simple.into_iter().chain(negated) {
        if !all.contains(&form) {
            all.push(form);
        }
    }
    all
}
