//! Whether a target on the greatest `max` or the least `min` lies out of reach of the domains.
//!
//! `max_max_peak=30..32` says that no value of a peak is above 32, and that one is at least 30. We run
//! the pattern's automaton, and keep for each state an interval that holds the last value of every
//! series that gets there. If the domains force a rise to 35 and a fall, no state is left at the end.
//! The intervals may hold too much, so this can only refute, and that is a proof.

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Aggregator, Alphabet, Feature, Mark, StateId};

use super::domains::{Interval, ORDERS, hull, meet};
use super::goal::Goal;
use super::task::Task;

/// What a prefix has seen of the matches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Seen {
    NoMatch,
    /// Matches, but no value of theirs that is known to be in the range.
    Matches,
    InRange,
}

type Front = FxHashMap<(StateId, Seen), Interval>;

pub fn is_out_of_reach(task: &Task, goal: &Goal) -> bool {
    is_reached(task, goal) == Some(false)
}

/// It is `None` for a goal of any other kind.
fn is_reached(task: &Task, goal: &Goal) -> Option<bool> {
    let (function, domains) = (&goal.quantity.function, task.domains.as_ref()?);
    let measure = function.measure()?;
    match (measure.aggregator, measure.feature) {
        (Aggregator::Max, Feature::Max) | (Aggregator::Min, Feature::Min | Feature::Height) => {}
        _ => return None,
    }
    function.matcher().filter(|matcher| !matcher.reads_values())?;
    let cores = function.cores(&Alphabet::comparisons()).ok()?;
    let enter = |front: &mut Front, (state, seen), mark: Mark, values: Interval| {
        let ways = match mark.inside {
            0 => [Some((seen, values)), None],
            _ => [
                meet(values, goal.each())
                    .map(|x| (if seen == Seen::NoMatch { Seen::Matches } else { seen }, x)),
                meet(values, (*goal.range.start(), *goal.range.end())).map(|x| (Seen::InRange, x)),
            ],
        };
        for (seen, values) in ways.into_iter().flatten() {
            front
                .entry((state, seen))
                .and_modify(|known| *known = hull(*known, values))
                .or_insert(values);
        }
    };
    let mut front = Front::default();
    for &(state, mark) in cores.initial() {
        enter(&mut front, (state, Seen::NoMatch), mark, domains.at(goal.places.start));
    }
    for place in goal.places.clone().skip(1) {
        for ((state, seen), last) in std::mem::take(&mut front) {
            for arc in cores.leaving(state) {
                if let Some(values) = domains.beside(last, ORDERS[usize::from(arc.letter)], place) {
                    enter(&mut front, (arc.to, seen), arc.weight, values);
                }
            }
        }
    }
    let is_met = |seen| seen == Seen::InRange || seen == Seen::NoMatch && goal.allows_no_match();
    Some(front.keys().any(|&(state, seen)| cores.ending(state).is_some() && is_met(seen)))
}
