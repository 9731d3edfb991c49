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
use tsinv_model::internal::{Form, Linear, mark_ancestors};

use crate::generator::problem::Tabulated;

/// The arcs of a random walk.
const WALK_ARCS: usize = 100;
/// How often each result is taken apart, each time in another order.
const ROUNDS: usize = 4;
/// An automaton with more arcs is not sampled.
const MOST_ARCS: usize = 20_000;
/// The largest coefficient in a form.
const LARGEST: i64 = 30;

/// A form, and its value on each cycle of the sample.
#[derive(Clone)]
struct Sampled {
    form: Form,
    values: Vec<i64>,
    /// A bit for each cycle on which it is positive.
    support: Vec<u64>,
}

/// The simple forms of `automaton` on the cycles of this many `walks`, without their terms in n.
/// They are at most twice as many as the results.
pub fn simple(automaton: &Tabulated, walks: usize) -> Vec<Form> {
    let (results, mut random) = (automaton.results, Rng::with_seed(0));
    if walks == 0 || results < 2 || automaton.graph.arcs().len() > MOST_ARCS {
        return Vec::new();
    }
    let cycles = sample_cycles(automaton, walks, &mut random);
    let unit = |axis| Sampled::new(Form::unit(axis), cycles.iter().map(|c| c[axis]).collect());
    let mut units = Vec::from_iter((0..=results).map(unit));
    units.retain(|unit| unit.size() > 0 && unit.values.iter().all(|&value| value >= 0));
    units.sort_by_key(|unit| Reverse((unit.size(), unit.values.iter().sum::<i64>())));

    let mut simple: Vec<Sampled> = Vec::new();
    for _ in 0..ROUNDS {
        let mut pending = units.clone();
        while let Some(next) = pending.pop() {
            random.shuffle(&mut simple);
            let Some(rest) = simple.iter().try_fold(next, Sampled::without) else { continue };
            // Those that the new form can be taken from are not simple after all.
            pending.extend(simple.extract_if(.., |other| rest.is_within(other)));
            simple.push(rest);
        }
    }
    simple.sort_by_key(|one| one.form.norm());
    simple.iter().take(2 * results).map(|one| one.form.with(0, 0)).collect()
}

/// The weights of the cycles that random walks close.
fn sample_cycles(automaton: &Tabulated, walks: usize, random: &mut Rng) -> Vec<Form> {
    let (graph, mut cycles) = (&automaton.graph, BTreeSet::new());
    for start in random.choose_multiple(graph.states(), walks) {
        let mut leads_back = Vec::from_iter(graph.states().map(|state| state == start));
        mark_ancestors(&mut leads_back, graph.arcs().iter().map(|arc| (arc.from, arc.to)));
        // The states on the way, and the rows of the arcs between them.
        let (mut states, mut rows) = (vec![start], Vec::new());
        for _ in 0..WALK_ARCS {
            let mut onward = graph.leaving(states[rows.len()]).iter().filter(|a| leads_back[a.to]);
            let Some(arc) = onward.nth(random.usize(..onward.clone().count().max(1))) else {
                break;
            };
            rows.push(arc.weight);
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
    let weigh = |rows: &Vec<usize>| {
        let sum = |axis| rows.iter().map(|&row| automaton.rows[row][axis]).sum();
        Form::from_fn(automaton.results + 1, sum)
    };
    cycles.iter().map(weigh).collect()
}

impl Sampled {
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
        let pairs = || self.values.iter().copied().zip(part.values.iter().copied());
        let by_ratio = |a: &(i64, i64), b: &(i64, i64)| {
            (i128::from(a.0) * i128::from(b.1)).cmp(&(i128::from(b.0) * i128::from(a.1)))
        };
        let least = pairs().filter(|pair| pair.1 > 0).min_by(by_ratio);
        let (own, taken) = least.filter(|&(own, taken)| own.max(taken) <= LARGEST.pow(3))?;
        let form = self.form.times(taken).minus(&part.form.times(own));
        let divisor = form.content().max(1);
        let values = pairs().map(|(whole, part)| (taken * whole - own * part) / divisor).collect();
        let rest = Self::new(form.primitive(), values);
        let is_wieldy = rest.form.coordinates().iter().all(|c| c.abs() <= LARGEST);
        (rest.size() > 0 && is_wieldy).then_some(rest)
    }
}
