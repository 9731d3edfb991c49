//! A linear inequality that every series obeys and the targets of a track do not.
//!
//! The form c·R + l·n + k is never negative if the states have potentials under which no arc, no
//! start and no ending has a negative cost. That is linear in c, l, k and the potentials, so HiGHS
//! can propose the smallest c for which the targets make the form negative. We round c and l to
//! integers, and work out the best k by shortest paths. That is the proof.

use highs::{Col, HighsModelStatus, RowProblem, Sense};

use super::violates;
use crate::generator::problem::Track;
use crate::joint::{Joint, LinearInvariant};

/// The smallest coefficient is rounded to each of 1 to this, and then to a large number.
const MOST_SMALL_SCALE: u32 = 60;
const LARGE_SCALE: u32 = 100_000;
/// A coefficient this much smaller than the largest is taken for zero.
const NEGLIGIBLE: f64 = 1e-7;
/// The most arcs of an automaton for which it is tried.
const MOST_ARCS: usize = 20_000;

pub fn violated_by(track: &Track) -> Option<LinearInvariant> {
    if track.joint.arcs().len() > MOST_ARCS || track.joint.states().is_empty() {
        return None;
    }
    let (length, results) = propose(track)?;
    let sizes = || results.iter().chain([&length]).map(|coefficient| coefficient.abs());
    let largest = sizes().fold(0.0, f64::max);
    let smallest = sizes().filter(|&size| size > NEGLIGIBLE * largest).reduce(f64::min)?;
    (1..=MOST_SMALL_SCALE).chain([LARGE_SCALE]).find_map(|scale| {
        let scale = f64::from(scale) / smallest;
        let results: Vec<i64> = results.iter().map(|c| (c * scale).round() as i64).collect();
        let length = (length * scale - 1e-6).ceil() as i64;
        let constant = least_constant(&track.joint, length, &results)?;
        let invariant = LinearInvariant::inequality([&[constant, length], &results[..]].concat());
        violates(track, &invariant).then_some(invariant)
    })
}

/// The coefficients of n and of the results, in floating point.
fn propose(track: &Track) -> Option<(f64, Vec<f64>)> {
    let (joint, mut program) = (&track.joint, RowProblem::default());
    let mut free = || program.add_column::<f64, _>(0.0, ..);
    let (length, constant) = (free(), free());
    let potentials: Vec<Col> = joint.states().map(|_| free()).collect();
    // A coefficient is a positive part less a negative one. An end out of reach is of no use.
    let mut part =
        |useful: bool| program.add_column(1.0, 0.0..=if useful { f64::INFINITY } else { 0.0 });
    let parts: Vec<(Col, Col)> = (track.ranges.iter())
        .map(|range| (part(*range.end() <= track.reach), part(*range.start() > 0)))
        .collect();

    let mut at_least_zero = |weights: &[i64], mut terms: Vec<(Col, f64)>| {
        for (&(plus, minus), &weight) in parts.iter().zip(weights).filter(|(_, w)| **w != 0) {
            terms.extend([(plus, weight as f64), (minus, -weight as f64)]);
        }
        program.add_row(0.0.., terms);
    };
    let first_length = f64::from(joint.signature().arity - 1);
    for (state, weights) in joint.initial() {
        let terms = vec![(constant, 1.0), (length, first_length), (potentials[state], 1.0)];
        at_least_zero(weights, terms);
    }
    for arc in joint.arcs() {
        let mut terms = vec![(length, 1.0)];
        if arc.from != arc.to {
            terms.extend([(potentials[arc.to], 1.0), (potentials[arc.from], -1.0)]);
        }
        at_least_zero(arc.weights, terms);
    }
    for state in joint.states() {
        if let Some(weights) = joint.accepting(state) {
            at_least_zero(weights, vec![(potentials[state], -1.0)]);
        }
    }
    let mut at_the_targets = vec![(constant, 1.0), (length, track.values() as f64)];
    for (&(plus, minus), range) in parts.iter().zip(&track.ranges) {
        at_the_targets.extend([(plus, *range.end() as f64), (minus, -*range.start() as f64)]);
    }
    program.add_row(..=-1.0, at_the_targets);

    let mut model = program.try_optimise(Sense::Minimise).ok()?;
    model.make_quiet();
    model.set_option("threads", 1);
    let solved = model.try_solve().ok().filter(|s| s.status() == HighsModelStatus::Optimal)?;
    let solution = solved.get_solution();
    Some((solution[length], parts.iter().map(|&(p, m)| solution[p] - solution[m]).collect()))
}

/// The least k for which `length`·n + `results`·R + k is never negative, if there is one.
fn least_constant(joint: &Joint, length: i64, results: &[i64]) -> Option<i64> {
    let cost = |weights: &[i64]| -> i128 {
        results.iter().zip(weights).map(|(&c, &w)| i128::from(c) * i128::from(w)).sum()
    };
    let costs: Vec<i128> = joint.rows().iter().map(|row| cost(row) + i128::from(length)).collect();
    let mut distances: Vec<Option<i128>> =
        joint.states().map(|state| joint.accepting(state).map(cost)).collect();
    for _ in 0..=joint.states().len() {
        let mut changed = false;
        for arc in joint.arcs().rev() {
            if let Some(through) = distances[arc.to].map(|rest| rest + costs[arc.row])
                && distances[arc.from].is_none_or(|known| through < known)
            {
                (distances[arc.from], changed) = (Some(through), true);
            }
        }
        if !changed {
            let first = i128::from(length) * i128::from(joint.signature().arity - 1);
            let paths = joint.initial().filter_map(|(q, w)| Some(first + cost(w) + distances[q]?));
            return i64::try_from(-paths.min()?).ok();
        }
    }
    None
}
