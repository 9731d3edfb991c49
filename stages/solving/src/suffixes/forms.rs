//! Which forms deserve a balance. They are only proposals: the ledger finds their costs in integers.
//!
//! A balance prunes best when few arcs cost anything, since its value then says how often a series
//! takes just those. So for each arc a linear program asks for the form and the potentials that
//! charge that arc at least 1, no arc less than 0, and all arcs together as little as possible.
//! Many arcs get the same answer: the whole catalogue has a few dozen. Most of them tie three or
//! more results together, so no invariant of a pair says as much.

use std::collections::BTreeSet;

use highs::{Col, HighsModelStatus, Model, RowProblem, Sense};
use tsinv_checker::suffixes::Passage;

/// The most arcs that get a program. In a larger automaton they are spread evenly.
const MOST_PROGRAMS: usize = 256;
/// The most forms that are proposed.
const MOST_FORMS: usize = 64;
/// What a unit of a coefficient adds to the objective. It breaks ties in favour of short forms.
const PRICE_OF_A_TERM: f64 = 1e-3;
/// The largest common denominator of the coefficients that a program returns.
const MOST_DENOMINATOR: u32 = 60;
/// The largest size of a coefficient, once all are whole.
const MOST_COEFFICIENT: f64 = 1_000.0;
/// How far from an integer a coefficient may be.
const TOLERANCE: f64 = 1e-5;

/// Forms over n and the results, for the automaton with these `passages` and this many `states`.
/// The shortest come first. Where HiGHS has no answer, there is a form less.
pub fn tightest_forms(passages: &[Passage], states: usize) -> Vec<Vec<i64>> {
    let Some((mut model, columns)) = program(passages, states) else { return Vec::new() };
    let mut forms = BTreeSet::new();
    for &cost in columns.costs.iter().step_by(columns.costs.len().div_ceil(MOST_PROGRAMS).max(1)) {
        // One model serves all arcs, so that each solve starts from the last.
        model.change_column_bounds(cost, 1.0..);
        let Ok(solved) = model.try_solve() else { break };
        if solved.status() == HighsModelStatus::Optimal {
            let solution = solved.get_solution();
            let coefficient = |&(plus, minus): &(Col, Col)| solution[plus] - solution[minus];
            forms.extend(whole(&Vec::from_iter(columns.coefficients.iter().map(coefficient))));
        }
        model = solved.into();
        model.change_column_bounds(cost, 0.0..);
    }
    let mut forms = Vec::from_iter(forms);
    forms.sort_by_key(|form| form.iter().map(|coefficient| coefficient.abs()).sum::<i64>());
    forms.truncate(MOST_FORMS);
    forms
}

/// The unknowns that are read or changed.
struct Columns {
    /// The positive and the negative part of each coefficient.
    coefficients: Vec<(Col, Col)>,
    /// The cost of each arc. Arcs that differ only in their letter share one.
    costs: Vec<Col>,
}

/// The program in which no arc has to cost anything yet.
fn program(passages: &[Passage], states: usize) -> Option<(Model, Columns)> {
    let arcs: BTreeSet<_> =
        passages.iter().filter_map(|p| Some((p.from?, p.to?, &p.weight))).collect();
    let mut problem = RowProblem::default();
    let mut part = || problem.add_column(PRICE_OF_A_TERM, 0.0..);
    let coefficients: Vec<_> = passages.first()?.weight.iter().map(|_| (part(), part())).collect();
    let potentials: Vec<Col> = (0..states).map(|_| problem.add_column::<f64, _>(0.0, ..)).collect();

    let mut costs = Vec::new();
    for (from, to, weight) in arcs {
        // form·weight + potential(to) - potential(from) - cost = 0
        let cost = problem.add_column(1.0, 0.0..);
        let mut row = vec![(cost, -1.0)];
        if from != to {
            row.extend([(potentials[to], 1.0), (potentials[from], -1.0)]);
        }
        for (&(plus, minus), &gain) in coefficients.iter().zip(weight).filter(|term| *term.1 != 0) {
            row.extend([(plus, gain as f64), (minus, -gain as f64)]);
        }
        problem.add_row(0.0..=0.0, row);
        costs.push(cost);
    }
    let mut model = problem.try_optimise(Sense::Minimise).ok()?;
    model.make_quiet();
    model.set_option("threads", 1);
    model.set_option("presolve", "off");
    Some((model, Columns { coefficients, costs }))
}

/// The least multiple of `form` that is whole, unless it is zero or too large.
fn whole(form: &[f64]) -> Option<Vec<i64>> {
    let fits = |x: f64| (x - x.round()).abs() < TOLERANCE && x.abs() <= MOST_COEFFICIENT;
    let mut scales = (1..=MOST_DENOMINATOR).map(f64::from);
    let scale = scales.find(|scale| form.iter().all(|coefficient| fits(coefficient * scale)))?;
    let whole: Vec<i64> = form.iter().map(|x| (x * scale).round() as i64).collect();
    whole.iter().any(|&coefficient| coefficient != 0).then_some(whole)
}
