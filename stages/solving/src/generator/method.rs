//! What all methods have in common: they work in short turns, count their work, and say why they
//! stop.

use tsinv_model::internal::Letter;

/// An amount of work, in estimated nanoseconds. It is counted from steps, not read from a clock.
pub type Work = u64;

pub const MICROSECOND: Work = 1000;
pub const MILLISECOND: Work = 1000 * MICROSECOND;
pub const SECOND: Work = 1000 * MILLISECOND;

/// A shape: the letters that the automata read.
pub type Word = Vec<Letter>;

/// A series that meets the targets, with its shape. The series is empty if the letters are names.
#[derive(Clone, Debug)]
pub struct Solution {
    pub word: Word,
    pub series: Vec<i64>,
}

/// Targets that cannot hold together, though perhaps fewer cannot either.
#[derive(Clone, Debug)]
pub struct Clash {
    /// Their places in the request.
    pub targets: Vec<usize>,
    /// Whether integer arithmetic shows it. Otherwise HiGHS alone says so.
    pub proved: bool,
}

/// What one turn of a method came to.
#[derive(Debug)]
pub enum Turn<T = Word> {
    Undecided,
    /// A solution that was found independently of all before it.
    Drawn(T),
    /// The next solution of a complete list. It may be a near copy of the one before.
    Listed(T),
    Stopped(Stop),
}

/// Why a method has stopped.
#[derive(Clone, Debug)]
pub enum Stop {
    /// It has listed every solution, and there was one.
    AllListed { proved: bool },
    /// There is no solution.
    Infeasible(Clash),
    /// The problem is too large for it, or it has nothing left to try.
    GaveUp,
}

/// A way to look for solutions of the type `T`.
pub trait Method<T = Word> {
    /// Takes a turn, and adds what that cost to `work`.
    fn turn(&mut self, work: &mut Work) -> Turn<T>;

    /// What its next turn will cost, if that is much more than a millisecond.
    fn next_cost(&self) -> Work {
        0
    }

    /// From now on it only draws, since there is no room for more of a list.
    fn stop_listing(&mut self) {}
}

/// A problem that is settled from the start.
impl<T> Method<T> for Stop {
    fn turn(&mut self, _: &mut Work) -> Turn<T> {
        Turn::Stopped(self.clone())
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, 1, ... of Luby, Sinclair and Zuckerman, from place 0. As
/// budgets between restarts it is never much worse than the best fixed one.
pub fn luby(place: u64) -> u64 {
    let half = 1 << (place + 1).ilog2();
    if place + 2 == 2 * half { half } else { luby(place + 1 - half) }
}
