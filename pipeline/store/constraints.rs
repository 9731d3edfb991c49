//! The constraints of a database, built as they are needed.
//!
//! A short definition can have a large automaton, so only as many are kept as fit in a fixed amount
//! of memory. The others are built again each time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, ensure};
use tsinv_model::internal::Constraint;

use super::Plan;
use super::manifest::fingerprint;

/// The most arcs in the automata that are kept, at up to 64 bytes each.
const MAX_ARCS_KEPT: usize = 4_000_000;

pub struct Constraints {
    kept: Vec<OnceLock<Arc<Constraint>>>,
    arcs_built: AtomicUsize,
}

impl Constraints {
    pub fn of(plan: &Plan) -> Self {
        let kept = vec![OnceLock::new(); plan.manifest.constraints.len()];
        Self { kept, arcs_built: AtomicUsize::new(0) }
    }

    /// The constraint at this `place` of the manifest, if it is the one that the keys stand for.
    pub fn get(&self, plan: &Plan, place: usize) -> Result<Arc<Constraint>> {
        if let Some(constraint) = self.kept[place].get() {
            return Ok(constraint.clone());
        }
        let named = &plan.manifest.constraints[place];
        let (constraint, name) = (Arc::new(named.under(&plan.manifest.given)?), &named.name);
        ensure!(
            plan.manifest.fingerprints[name] == fingerprint(constraint.function()),
            "the definition of `{name}` is not the one that the shards were built from"
        );
        let arcs = arcs(&constraint);
        if self.arcs_built.fetch_add(arcs, Ordering::Relaxed) + arcs <= MAX_ARCS_KEPT {
            self.kept[place].get_or_init(|| constraint.clone());
        }
        Ok(constraint)
    }
}

fn arcs(constraint: &Constraint) -> usize {
    let pattern = constraint.function().matcher().map(|matcher| &matcher.language().dfa);
    constraint.automaton().arcs().len()
        + constraint.own_automaton().1.arcs().len()
        + pattern.map_or(0, |dfa| dfa.states() * dfa.letters())
}
