//! Bounds on work. They count steps, never time, so a result is the same on every machine.

use thiserror::Error;

/// The most states in any automaton built from user input.
pub const MAX_STATES: usize = 100_000;

/// The most arcs in one. At 64 bytes each they take `MAX_ARC_MEGABYTES`.
const MAX_ARCS: usize = 2_000_000;
const MAX_ARC_MEGABYTES: usize = 128;

/// Refuses an automaton that has grown to this many `arcs`, if they are too many.
pub(crate) fn check_arcs(arcs: usize) -> Result<(), Limit> {
    if arcs > MAX_ARCS { Err(Limit::Memory(MAX_ARC_MEGABYTES)) } else { Ok(()) }
}

/// The limit that stopped a computation before it had an answer.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum Limit {
    /// An automaton grew past this many states.
    #[error("an automaton needs more than {0} states, which is the limit")]
    States(usize),
    /// A budget of this many steps ran out.
    #[error("it takes more than {0} steps, which is the limit")]
    Steps(u64),
    /// A table grew past this many megabytes.
    #[error("a table needs more than {0} MB, which is the limit")]
    Memory(usize),
    /// A series of more than this many values would have to be enumerated.
    #[error("it needs a length of more than {0}, which is the limit")]
    Length(usize),
    /// An integer did not fit in 64 bits.
    #[error("an integer does not fit in 64 bits")]
    Overflow,
}

/// A number of steps to spend.
#[derive(Clone, Debug)]
pub struct Budget {
    total: u64,
    left: u64,
}

impl Budget {
    /// A budget of `steps` steps.
    pub fn new(steps: u64) -> Self {
        Self { total: steps, left: steps }
    }

    /// The budget for building one automaton: a second or so.
    pub fn for_automaton() -> Self {
        Self::new(30_000_000)
    }

    /// Gives `work` a budget of at most `steps` out of this one, and takes off what it spends.
    pub fn share<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut share = Self::new(steps.min(self.left));
        let outcome = work(&mut share);
        self.left -= share.total - share.left;
        outcome
    }

    /// Fails if no step is left.
    pub fn check(&self) -> Result<(), Limit> {
        if self.left == 0 { Err(Limit::Steps(self.total)) } else { Ok(()) }
    }

    /// Takes `steps` from the budget, or all of it if that many are not left.
    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or(Limit::Steps(self.total))
    }
}
