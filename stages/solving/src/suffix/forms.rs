//! Which forms deserve costs. They are only proposals: the costs are then found in integers.
//!
//! A form prunes best when few arcs cost anything, since its value then says how often a series
//! takes just those. So for each arc a linear program asks for the form and the potentials that
//! charge that arc at least 1, no arc less than 0, and all arcs together as little as possible.
//! Many arcs get the same answer: the whole catalogue has a few dozen. Most of them tie three or
//! more results together, so no invariant of a pair says as much.

use std::collections::BTreeSet;

use tsinv_model::internal::{Form, Joint, Linear};
use tsinv_synthesis::internal::lp::{Options, Program, Variable, roundings};

/// The most arcs that get a program. In a larger automaton they are spread evenly.
const MOST_PROGRAMS: usize = 256;
/// The most forms that are proposed.
const MOST_FORMS: usize = 64;
/// What a unit of a coefficient adds to the objective. It breaks ties in favour of short forms.
const PRICE_OF_A_TERM: f64 = 1e-3;
/// The largest size of a coefficient, once all are whole.
const MOST_COEFFICIENT: i64 = 1_000;

/// Forms over n and the results of `joint`, the shortest first. Where HiGHS has no answer, there is
/// a form less.
pub fn tightest_forms(joint: &Joint) -> Vec<Form> {
    // A coefficient is a positive part less a negative one.
    let mut program = Program::default();
    let mut part = || program.real(PRICE_OF_A_TERM, 0.0..);
    let coefficients = Vec::from_iter((0..=joint.results()).map(|_| (part(), part())));
    let costs = add_costs(&mut program, joint, &coefficients);

    let mut solver = program.minimise(&Options { repeated: true, ..Options::default() });
    let mut forms = BTreeSet::new();
    for &cost in costs.iter().step_by(costs.len().div_ceil(MOST_PROGRAMS).max(1)) {
        solver.set_bounds(cost, 1.0..);
        if let Some(point) = solver.solve().optimum() {
            let real =
                Vec::from_iter(coefficients.iter().map(|&(up, down)| point[up] - point[down]));
            let whole = roundings(&real).find(|rounding| rounding.is_exact);
            forms.extend(whole.map(|rounding| Form::from_slice(&rounding.integers)));
        }
        solver.set_bounds(cost, 0.0..);
    }
    forms.retain(|form| form.coordinates().iter().all(|c| c.abs() <= MOST_COEFFICIENT));
    let mut forms = Vec::from_iter(forms);
    forms.sort_by_key(Form::norm);
    forms.truncate(MOST_FORMS);
    forms
}

/// Adds the reduced cost of each arc. Arcs that differ only in their letter share one.
fn add_costs(
    program: &mut Program,
    joint: &Joint,
    coefficients: &[(Variable, Variable)],
) -> Vec<Variable> {
    let automaton = joint.automaton();
    let potentials = Vec::from_iter(automaton.states().map(|_| program.real(0.0, ..)));
    let arcs = BTreeSet::from_iter(automaton.arcs().iter().map(|a| (a.from, a.to, &a.weight)));
    let mut costs = Vec::new();
    for (from, to, weight) in arcs {
        // form·weight + potential(to) - potential(from) - cost = 0
        let cost = program.real(1.0, 0.0..);
        let mut row = vec![(cost, -1.0)];
        if from != to {
            row.extend([(potentials[to], 1.0), (potentials[from], -1.0)]);
        }
        for axis in weight.support() {
            let ((up, down), gain) = (coefficients[axis], weight[axis] as f64);
            row.extend([(up, gain), (down, -gain)]);
        }
        program.require(0.0..=0.0, row);
        costs.push(cost);
    }
    costs
}
