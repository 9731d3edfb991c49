//! Linear and conditional invariants, for any number of constraints.
//!
//! A form that no cycle makes negative has a least value, which shortest paths give. Either method
//! only proposes such bounds; each is then proved on the exact automaton like any other invariant.

mod circuits;
pub mod facets;
pub mod maximum;
mod optimum;

use tsinv_model::{
    Atom, Budget, Constraint, Definition, Formula, Limit, Vector, WeightedAutomaton, parts,
};

use crate::automata::conditional::restrict;
use crate::automata::delay::Intersection;
use crate::shared::cone;
use crate::shared::extremes::least_by_length;

/// The steps that finding the slopes of one digraph may take.
const SLOPE_STEPS: u64 = 20_000_000;

/// The guard that the result of `constraint`, at `place`, is not its default value.
fn non_default(constraint: &Constraint, place: usize) -> Atom {
    let default = match constraint.definition() {
        Definition::Pattern(..) => 0,
        Definition::Automaton(automaton) => automaton.registers[automaton.main()].initial,
    };
    Atom::at_least(Vector::unit(place + 1), default + 1)
}

/// The bound on `form` under `guards`, and a sharper one for long series where there is one.
fn bounds(digraph: &WeightedAutomaton, form: Vector, guards: &[Atom]) -> Vec<Formula> {
    let Some(least) =
        digraph.distances(form).ok().and_then(|distances| digraph.least(form, &distances))
    else {
        return Vec::new();
    };
    let mut formulas = vec![Formula::implication(guards, Atom::at_least(form, least))];
    let last = (2 * digraph.states().len()).clamp(24, 400);
    let values = least_by_length(digraph, form, last);
    let least_from = |first: usize| values[first..].iter().flatten().min().copied();
    if let Some(sharper) = least_from(last / 2).filter(|&sharper| sharper > least)
        && least_from(3 * last / 4) == Some(sharper)
        && let Some(weak) =
            values.iter().rposition(|value| value.is_some_and(|value| value < sharper))
    {
        let guards = [guards, &[Atom::at_least(Vector::LENGTH, weak as i64 + 1)]].concat();
        formulas.push(Formula::implication(&guards, Atom::at_least(form, sharper)));
    }
    formulas
}

/// The bounds on the `faces` of the exact cone, and on the faces under each set of non-default
/// conditions. Those with fewer guards come first.
pub fn exact(
    automaton: &WeightedAutomaton,
    constraints: &[&Constraint],
    faces: &[Vector],
) -> Vec<Formula> {
    let results = constraints.len();
    let mut formulas: Vec<Formula> =
        faces.iter().flat_map(|&face| bounds(automaton, face, &[])).collect();
    for places in parts(results).into_iter().chain([(0..results).collect()]) {
        let guards: Vec<Atom> =
            places.iter().map(|&place| non_default(constraints[place], place)).collect();
        let mut budget = Budget::new(SLOPE_STEPS);
        let Ok((guarded, _)) = restrict(automaton, &guards, &mut budget) else { continue };
        if guarded.states().is_empty() {
            formulas.push(Formula::new(guards));
            continue;
        }
        for face in cone::faces(&guarded, results, &mut budget).unwrap_or_default() {
            formulas.extend(bounds(&guarded, face, &guards));
        }
    }
    formulas
}

/// The faces of the exact cone, or none if finding them takes too long.
pub fn faces(automaton: &WeightedAutomaton, results: usize) -> Vec<Vector> {
    cone::faces(automaton, results, &mut Budget::new(SLOPE_STEPS)).unwrap_or_default()
}

/// For each sign vector with a solution, the optimal coefficients and the digraph they come from.
/// `digraph` is given the signs of the results.
pub fn optima(
    results: usize,
    digraph: impl Fn(&[i64]) -> Result<WeightedAutomaton, Limit>,
) -> Result<Vec<(Vector, WeightedAutomaton)>, Limit> {
    let mut optima: Vec<(Vector, WeightedAutomaton)> = Vec::new();
    for vector in 0..1 << results {
        let signs: Vec<i64> =
            (0..results).rev().map(|i| if vector >> i & 1 == 1 { 1 } else { -1 }).collect();
        let digraph = digraph(&signs)?;
        let circuits = circuits::circuits(&digraph, &mut Budget::new(SLOPE_STEPS))?;
        for length_sign in [1, -1] {
            let form = optimum::optimum(&circuits, &[&[length_sign], &signs[..]].concat());
            if let Some(form) = form.filter(|form| optima.iter().all(|known| known.0 != *form)) {
                optima.push((form, digraph.clone()));
            }
        }
    }
    Ok(optima)
}

/// The paper's linear invariants, then its conditional ones. Constraints under values or rules, or
/// with no incremental register automaton, use the exact `automaton` in place of the digraph.
pub fn paper(automaton: &WeightedAutomaton, constraints: &[&Constraint]) -> Vec<Formula> {
    let incremental = |constraint: &&Constraint| {
        let registers = crate::register_automaton(constraint).ok()?;
        let usable = constraint.given().assumes_nothing() && registers.check_incremental().is_ok();
        usable.then_some(registers)
    };
    let registers: Option<Vec<_>> = constraints.iter().map(incremental).collect();
    let positive: Vec<Atom> =
        constraints.iter().zip(0..).map(|(c, place)| non_default(c, place)).collect();
    let mut formulas = Vec::new();
    for guards in [&[][..], &positive] {
        let found = match &registers {
            Some(registers) => {
                Intersection::new(registers, !guards.is_empty()).and_then(|intersection| {
                    let delayed = intersection.delayed();
                    optima(constraints.len(), |signs| delayed.digraph(signs))
                })
            }
            None => match restrict(automaton, guards, &mut Budget::new(SLOPE_STEPS)) {
                Ok((guarded, _)) => optima(constraints.len(), |_| Ok(guarded.clone())),
                Err(_) => Ok(Vec::new()),
            },
        };
        match found {
            Ok(optima) => formulas
                .extend(optima.iter().flat_map(|(form, digraph)| bounds(digraph, *form, guards))),
            Err(limit) => tracing::warn!("no linear invariants by the paper's method: {limit}"),
        }
    }
    formulas
}

#[cfg(test)]
mod tests;
