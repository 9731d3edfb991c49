//! The stage `linear`: linear and conditional invariants, for any number of constraints.
//!
//! A form that no cycle makes negative has a least value, which shortest paths give. Either method
//! only proposes such bounds; each is then proved on the exact automaton like any other invariant.
//!
//! For peaks and valleys the cycles weigh (1, 0, 0) and (2, 1, 1) in (n, R1, R2). Neither makes
//! n - R1 - R2 negative. Its least value is 1, and from n = 2 on it is 2.

pub mod circuits;
mod optimum;
pub mod paper;
pub mod proposals;

use tsinv_model::internal::{Constraint, Formula, Kind, Origin};

use crate::cone::Cone;
use crate::knowledge::{Knowledge, rank};
use crate::prove::proved_within;
use crate::settings::{Method, Settings};
use crate::solution::Solution;
use proposals::Proposals;

/// Runs the stage. Returns the cone of cycle weights, which `complete` uses too.
pub fn add(
    knowledge: &mut Knowledge,
    constraints: &[&Constraint],
    settings: &Settings,
    found: &mut Solution,
) -> Cone {
    let (automaton, results) = (knowledge.automaton, knowledge.results);
    let mut proposals = Proposals::new(settings.stage_budget());
    let cone = proposals.cone(automaton, results);
    match settings.method {
        _ if automaton.states().is_empty() => proposals.formulas.push(Formula::new([])),
        Method::Exact => proposals.exact(automaton, constraints, &cone.faces),
        Method::Paper => paper::propose(&mut proposals, automaton, constraints),
    }
    let Proposals { formulas, limit, .. } = proposals;
    // Proving has steps of its own, so that proposals which used up theirs are not lost.
    let mut budget = settings.stage_budget();
    for formula in formulas {
        // Only in a pair can a facet outlive the non-linear invariants that imply it.
        let implied_by = if results == 2 { rank(&formula) } else { Kind::NonLinear };
        if budget.check().is_ok() && !knowledge.implies(&formula, implied_by) {
            knowledge.own.extend(proved_within(automaton, formula, Origin::Linear, &mut budget));
        }
    }
    found.note("linear", limit.map_or(budget.check(), Err));
    cone
}
