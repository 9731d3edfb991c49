//! What all methods have in common: how they count their work, and what they report.

use tsinv_model::internal::Letter;

/// An amount of work, in estimated nanoseconds. It is counted from steps, not read from a clock.
pub type Work = u64;

pub const MILLISECOND: Work = 1_000_000;
pub const SECOND: Work = 1000 * MILLISECOND;

/// A shape: the letters that the automata read.
pub type Word = Vec<Letter>;

/// Targets that cannot hold together, though perhaps fewer cannot either.
#[derive(Clone, Debug)]
pub struct Clash {
    /// Their places in the request.
    pub targets: Vec<usize>,
    pub proved: bool,
}

/// What one turn of a method came to.
#[derive(Debug)]
pub enum Event {
    Nothing,
    /// A word that meets the targets, found independently of all before it.
    Drawn(Word),
    /// The next word of a complete list. It may be a near copy of the one before.
    Listed(Word),
    /// The list is at its end, and was not empty.
    AllListed {
        proved: bool,
    },
    Impossible(Clash),
    /// The method has nothing more to offer.
    Retired,
}

/// A way to look for words, which works in short turns.
pub trait Method {
    /// The least that its next turn is expected to cost.
    fn next_cost(&self) -> Work {
        0
    }

    /// Takes a turn, and adds what that cost to `work`.
    fn turn(&mut self, work: &mut Work) -> Event;
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, 1, ... of Luby, Sinclair and Zuckerman, from place 1. As
/// budgets between restarts it is never much worse than the best fixed one.
pub fn luby(place: u64) -> u64 {
    let half = 1 << place.ilog2();
    if place == 2 * half - 1 { half } else { luby(place - half + 1) }
}
