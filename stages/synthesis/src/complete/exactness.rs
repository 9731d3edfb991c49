//! Making a job's description as exact as its budget allows, and saying how exact that is.

use tracing::debug_span;
use tsinv_model::internal::{Atom, Budget, Exactness, Vector};

use super::options::Options;
use super::search::{Ending, Search};
use crate::dominance;
use crate::facets::Facets;
use crate::knowledge::Knowledge;
use crate::settings::Settings;

/// The steps that finding out how far an incomplete description is exact may take. That adds no
/// invariant, so it is no part of the budget.
const VERDICT_STEPS: u64 = 20_000_000;
/// The most cells, over all states and lengths, between the origin and a hole that is given as an
/// example. The checker confirms it by filling them.
const MAX_EXAMPLE_CELLS: i64 = 400_000_000;

/// Runs the stages `complete` and `dominance`.
pub fn settle(
    search: &mut Search,
    knowledge: &mut Knowledge,
    facets: &mut Facets,
    settings: &Settings,
    options: &Options,
) -> Exactness {
    let allowance = if settings.complete { options.invariants } else { 0 };
    let for_short_lengths = settings.budget / 100 * options.short_share;
    let has_second_try = knowledge.results == 2 && settings.complete;
    let for_second_try =
        if has_second_try { settings.budget / 100 * options.second_share } else { 0 };
    let known = knowledge.own.len();
    let ending = debug_span!("complete").in_scope(|| {
        let budget = &mut Budget::new(settings.budget - for_short_lengths - for_second_try);
        let mut ending = search.run(knowledge, &[], allowance, budget);
        if ending != Ending::Complete && has_second_try {
            let budget = &mut Budget::new(for_second_try);
            if completes_from_conjectures(search, knowledge, known, allowance, budget) {
                ending = Ending::Complete;
            }
        }
        if ending != Ending::Complete {
            tracing::debug!("completeness is not proved: {ending:?}");
            // The others would have been worth their length only in a complete description.
            knowledge.own.truncate(known + options.kept_invariants);
            search.forget_families();
            let budget = &mut Budget::new(for_short_lengths);
            for length in [3, 2, 1].map(|part| options.short_length / part) {
                search.run(knowledge, &[up_to(length)], allowance, budget);
            }
        }
        ending
    });
    debug_span!("dominance").in_scope(|| dominance::filter(knowledge, facets));

    let exactness = match ending {
        Ending::Complete => Exactness::Complete,
        Ending::HoleRemains(hole) => how_far_exact(search, knowledge, Some(hole), options),
        Ending::Stopped(_) => how_far_exact(search, knowledge, None, options),
    };
    search.keep_used_families();
    exactness
}

/// Whether the search becomes complete if conjectures replace all but the first `known` invariants of
/// `knowledge`. If it does not, those stay.
fn completes_from_conjectures(
    search: &mut Search,
    knowledge: &mut Knowledge,
    known: usize,
    allowance: usize,
    budget: &mut Budget,
) -> bool {
    let mut afresh = Knowledge { own: knowledge.own[..known].to_vec(), ..*knowledge };
    search.forget_families();
    search.conjecture(&mut afresh, budget);
    let is_complete = search.run(&mut afresh, &[], allowance, budget) == Ending::Complete;
    if is_complete {
        knowledge.own = afresh.own;
    }
    is_complete
}

/// [`settle`] for an automaton that guesses a match. What holds of any match holds of the right one, so
/// its invariants are sound. But a path shows no point to be feasible, so nothing else is claimed.
pub fn tighten(
    search: &mut Search,
    knowledge: &mut Knowledge,
    facets: &mut Facets,
    settings: &Settings,
    options: &Options,
) {
    let (known, budget) =
        (knowledge.own.len(), &mut Budget::new(settings.budget / 100 * options.guessed_share));
    if settings.complete
        && debug_span!("complete")
            .in_scope(|| search.run(knowledge, &[], options.invariants, budget))
            != Ending::Complete
    {
        // The first few of endlessly many say little. The stage `extremes` finds plainer ones.
        knowledge.own.truncate(known);
    }
    debug_span!("dominance").in_scope(|| dominance::filter(knowledge, facets));
}

fn up_to(length: i64) -> Atom {
    Atom::at_most(Vector::LENGTH, length)
}

/// What can be said of an incomplete description, whose search may have ended at a `hole`: its
/// shortest hole, or else the length up to which it has none.
fn how_far_exact(
    search: &mut Search,
    knowledge: &mut Knowledge,
    hole: Option<Vector>,
    options: &Options,
) -> Exactness {
    let mut hole = hole.filter(|&hole| !knowledge.excludes(hole));
    let (mut length, budget) = (options.short_length, &mut Budget::new(VERDICT_STEPS));
    while length > 0 {
        match search.run(knowledge, &[up_to(length)], 0, budget) {
            Ending::Complete => break,
            Ending::HoleRemains(shorter) => (hole, length) = (Some(shorter), shorter[0] - 1),
            Ending::Stopped(_) => length /= 2,
        }
    }
    match hole {
        Some(hole) if can_be_an_example(knowledge, hole) => Exactness::Inexact(hole),
        _ if length > 0 => Exactness::UpTo(length as u32),
        _ => Exactness::Sound,
    }
}

fn can_be_an_example(knowledge: &Knowledge, hole: Vector) -> bool {
    let states = knowledge.automaton.states().len() as i64;
    let cells = hole.0.iter().fold(states, |cells, x| cells.saturating_mul(x + 1));
    knowledge.results <= 2 && cells <= MAX_EXAMPLE_CELLS
}
