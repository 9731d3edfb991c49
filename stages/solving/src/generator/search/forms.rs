//! Linear forms of the results that each count one simple thing.
//!
//! Results overlap. A plateau of k equal values adds 1 to `nb_proper_plateau` and k to its width, and
//! k is at least 2. So the width less twice the number counts only the values beyond two, and is
//! still never negative. A search that keeps bounds on that form sees much sooner that it has spent
//! too much width on too few plateaus. Such forms are linear invariants of the targets' automaton.
//!
//! We find them on a sample of its cycles. If one form is positive only on cycles where another is,
//! we take as much of it from the other as leaves no cycle negative. A form from which nothing can
//! be taken is *simple*. The sample may miss a cycle, which makes a form less useful but never
//! wrong, since the search never assumes that a form is an invariant.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use fastrand::Rng;
use tsinv_model::internal::{StateId, gcd};

use crate::joint::Joint;

/// The sample comes from this many random walks of this many arcs.
const WALKS: usize = 60;
const WALK_ARCS: usize = 100;
/// How often each result is taken apart, each time in another order.
const ROUNDS: usize = 4;
/// An automaton with more arcs is not sampled, and its results count as simple.
const MOST_ARCS: usize = 20_000;
/// The largest coefficient in a form.
const LARGEST: i64 = 30;

/// A coefficient for each result.
pub type Form = Vec<i64>;

/// A form with a last coefficient for the length, and its value on each cycle.
#[derive(Clone)]
struct Measured {
    form: Form,
    values: Vec<i64>,
    /// A bit for each cycle on which it is positive.
    support: Vec<u64>,
}

/// The form of one result alone.
pub fn unit(result: usize, results: usize) -> Form {
    (0..results).map(|other| i64::from(other == result)).collect()
}

/// A form by the few results that it speaks of, each with its coefficient.
pub struct Terms(Vec<(usize, i64)>);

impl Terms {
    pub fn of(form: &[i64]) -> Self {
        Self(form.iter().copied().enumerate().filter(|term| term.1 != 0).collect())
    }

    pub fn value(&self, weights: &[i64]) -> i64 {
        self.0.iter().map(|&(result, coefficient)| coefficient * weights[result]).sum()
    }
}

pub fn negated(form: &[i64]) -> Form {
    form.iter().map(|coefficient| -coefficient).collect()
}

/// The simple forms of `joint`, of which there are at most twice as many as results.
pub fn simple(joint: &Joint) -> Vec<Form> {
    let (results, mut random) = (joint.results(), Rng::with_seed(0));
    if results < 2 || joint.states().is_empty() || joint.arcs().len() > MOST_ARCS {
        return Vec::from_iter((0..results).map(|result| unit(result, results)));
    }
    let units = measured_units(&sample_cycles(joint, &mut random), results + 1);
    let mut simple: Vec<Measured> = Vec::new();
    for _ in 0..ROUNDS {
        let mut pending = units.clone();
        while let Some(next) = pending.pop() {
            random.shuffle(&mut simple);
            let Some(rest) = simple.iter().try_fold(next, Measured::without) else { continue };
            // Those that the new form can be taken from are not simple after all.
            pending.extend(simple.extract_if(.., |other| rest.is_within(other)));
            simple.push(rest);
        }
    }
    simple.sort_by_key(|one| one.form.iter().map(|c| c.abs()).sum::<i64>());
    simple.iter().take(2 * results).map(|one| one.form[..results].to_vec()).collect()
}

/// The forms of one of the `coordinates` that no cycle makes negative, the most often positive first.
fn measured_units(cycles: &[Vec<i64>], coordinates: usize) -> Vec<Measured> {
    let mut units = Vec::new();
    for place in 0..coordinates {
        let values = cycles.iter().map(|cycle| cycle[place]).collect();
        units.push(Measured::new(unit(place, coordinates), values));
    }
    units.retain(|unit| unit.size() > 0 && unit.values.iter().all(|&value| value >= 0));
    units.sort_by_key(|unit| Reverse((unit.size(), unit.values.iter().sum::<i64>())));
    units
}

/// The weights and then the length of the cycles that random walks close.
fn sample_cycles(joint: &Joint, random: &mut Rng) -> Vec<Vec<i64>> {
    let mut cycles: BTreeSet<Vec<usize>> = BTreeSet::new();
    for start in random.choose_multiple(joint.states(), WALKS) {
        let leads_back = leading_to(joint, start);
        // The states on the way, and the rows of the arcs between them.
        let (mut states, mut rows) = (vec![start], Vec::new());
        for _ in 0..WALK_ARCS {
            let onward = joint.leaving(states[rows.len()]).filter(|arc| leads_back[arc.to]);
            let place = random.usize(..onward.clone().count().max(1));
            let Some(arc) = onward.clone().nth(place) else { break };
            rows.push(arc.row);
            match states.iter().position(|&state| state == arc.to) {
                None => states.push(arc.to),
                Some(first) => {
                    let mut cycle = rows.split_off(first);
                    cycle.sort_unstable();
                    cycles.insert(cycle);
                    states.truncate(first + 1);
                }
            }
        }
    }
    cycles.iter().map(|rows| weigh(joint, rows)).collect()
}

/// The sum of these `rows` of weights, and then their number.
fn weigh(joint: &Joint, rows: &[usize]) -> Vec<i64> {
    let mut sums = vec![0; joint.results() + 1];
    sums[joint.results()] = rows.len() as i64;
    for &row in rows {
        sums.iter_mut().zip(&joint.rows()[row]).for_each(|(sum, weight)| *sum += weight);
    }
    sums
}

/// For each state, whether a path leads from it to `goal`.
fn leading_to(joint: &Joint, goal: StateId) -> Vec<bool> {
    let mut leads = vec![false; joint.states().len()];
    leads[goal] = true;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for arc in joint.arcs().rev() {
            if leads[arc.to] && !leads[arc.from] {
                (leads[arc.from], changed) = (true, true);
            }
        }
    }
    leads
}

impl Measured {
    fn new(form: Form, values: Vec<i64>) -> Self {
        let bits = |values: &[i64]| values.iter().fold(0, |bits, &v| bits << 1 | u64::from(v > 0));
        Self { form, support: values.chunks(64).map(bits).collect(), values }
    }

    fn size(&self) -> u32 {
        self.support.iter().map(|bits| bits.count_ones()).sum()
    }

    fn is_within(&self, other: &Self) -> bool {
        self.support.iter().zip(&other.support).all(|(own, others)| own & !others == 0)
    }

    /// What is left when as much of `part` is taken as can be, unless that is nothing or unwieldy.
    fn without(self, part: &Self) -> Option<Self> {
        if !part.is_within(&self) {
            return Some(self);
        }
        let ratios = self.values.iter().copied().zip(part.values.iter().copied());
        let (own, taken) =
            ratios.filter(|ratio| ratio.1 > 0).min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)))?;
        let combine = |whole: &mut [i64], part: &[i64]| {
            whole.iter_mut().zip(part).for_each(|(w, p)| *w = taken * *w - own * p);
        };
        let Self { mut form, mut values, .. } = self;
        combine(&mut form, &part.form);
        let divisor = form.iter().copied().fold(0, gcd);
        if divisor == 0 {
            return None;
        }
        combine(&mut values, &part.values);
        if divisor > 1 {
            form.iter_mut().chain(&mut values).for_each(|number| *number /= divisor);
        }
        let rest = Self::new(form, values);
        (rest.size() > 0 && rest.form.iter().all(|c| c.abs() <= LARGEST)).then_some(rest)
    }
}
