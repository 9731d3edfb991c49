//! The rules for claims about suffixes, which a solver uses to cut off a search.
//!
//! A *suffix* is a path from any state of an automaton to acceptance: what is left to read after a
//! prefix. A false claim about suffixes would cost a user solutions, so each is confirmed here
//! before it is written into a model. No rule searches: each is handed a proof, and looks at one
//! arc at a time.
//!
//! | Rule | Claim |
//! |---|---|
//! | [`check_bound`] | Under some guards, a form has a least value on the suffixes that start with each arc |
//! | [`check_ways`] | Some prefix leads to each state with a given weight |
//! | [`check_costs`] | The value of a form is a sum of costs along the path, none negative after the start |

mod bound;
mod costs;
mod released;

use std::fmt;

use tsinv_model::internal::{StateId, Vector, WeightedAutomaton};

pub use bound::{Bound, Class, Least, check_bound};
#[doc(hidden)]
pub use costs::{lower_bound, reduced_costs};
pub use released::{Passage, check_costs};

/// Why a claim about suffixes is not accepted. Arcs and passages are named by their places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants")]
#[non_exhaustive]
pub enum Flaw {
    Malformed(&'static str),
    EndingLeftOut(StateId),
    ArcLeftOut(usize),
    TooStrong(usize),
    NoWay(StateId),
    WrongCost(usize),
    NegativeCost(usize),
    Overflow,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed(problem) => f.write_str(problem),
            Self::EndingLeftOut(state) => write!(f, "no class holds the ending in state {state}"),
            Self::ArcLeftOut(arc) => write!(f, "the classes miss suffixes that take arc {arc}"),
            Self::TooStrong(arc) => write!(f, "the classes do not give the bound on arc {arc}"),
            Self::NoWay(state) => write!(f, "no prefix leads to state {state} with that weight"),
            Self::WrongCost(place) => write!(f, "the cost of passage {place} is wrong"),
            Self::NegativeCost(place) => write!(f, "the cost of passage {place} is negative"),
            Self::Overflow => write!(f, "an integer does not fit in 64 bits"),
        }
    }
}

impl std::error::Error for Flaw {}

/// The rule `ways`: for each state, some path from the start arrives there with the weight
/// `ways[state]`. Any suffix from that state, behind that path, is then a whole series.
///
/// A way is an initial weight, or a shorter way followed by an arc. The length falls at each step
/// back, so the steps end at an initial weight.
pub fn check_ways(automaton: &WeightedAutomaton, ways: &[Vector]) -> Result<(), Flaw> {
    if ways.len() != automaton.states().len() {
        return Err(Flaw::Malformed("it needs one way for each state"));
    }
    let mut found = vec![false; ways.len()];
    for &(state, weight) in automaton.initial() {
        found[state] |= ways[state] == weight;
    }
    for arc in automaton.arcs() {
        let (earlier, later) = (ways[arc.from], ways[arc.to]);
        let mut axes = earlier.0.into_iter().zip(arc.weight.0).zip(later.0);
        let adds_up = axes.all(|((before, gain), after)| before.checked_add(gain) == Some(after));
        found[arc.to] |= adds_up && earlier[0] < later[0];
    }
    found.iter().position(|found| !found).map_or(Ok(()), |state| Err(Flaw::NoWay(state)))
}
