//! What is asked, how hard it is tried, and why a try ends.

use std::time::Instant;

use thiserror::Error;
use tsinv_model::internal::statement::Subject;
use tsinv_model::internal::{Letter, Limit, Statement};

/// The most values in a counter-example.
pub const MAX_LENGTH: usize = 1_000_000;

/// The limits of one round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Effort {
    /// How many prefixes of short series are extended.
    pub prefixes: u64,
    /// How many families of repeated pieces are tried.
    pub families: usize,
    /// The steps of the search for a proof.
    pub steps: u64,
    /// The most states that an automaton is expected to have after narrowing.
    pub states: usize,
    /// How many splits that the statement does not call for may lie above one case.
    pub splits: usize,
    /// By how much the degree of a product of facts may exceed that of the facts.
    pub extra_degree: usize,
    /// How often HiGHS is asked for a flow.
    pub flows: usize,
    /// For how many pairs of extremes a lead is tried, each with a small effort.
    pub leads: usize,
}

impl Effort {
    /// Enough for most statements.
    pub const SMALL: Self = Self {
        prefixes: 500,
        families: 0,
        steps: 30_000_000,
        states: 10_000,
        splits: 0,
        extra_degree: 0,
        flows: 0,
        leads: 2,
    };
    /// Up to about a second.
    pub const MEDIUM: Self = Self {
        prefixes: 20_000,
        families: 100,
        steps: 150_000_000,
        states: 30_000,
        splits: 2,
        extra_degree: 0,
        flows: 20,
        leads: 12,
    };
    /// Up to some seconds.
    pub const GREATEST: Self = Self {
        prefixes: 400_000,
        families: 1_000,
        steps: 600_000_000,
        states: 100_000,
        splits: 5,
        extra_degree: 1,
        flows: 60,
        leads: 0,
    };
    pub(super) const ROUNDS: [Self; 3] = [Self::SMALL, Self::MEDIUM, Self::GREATEST];
}

/// Why no proof was found.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Obstacle {
    #[error("no rule closes one case, and no series of up to {MAX_LENGTH} values was found in it")]
    OpenCase,
    #[error("its numbers or its products are too large for 64-bit arithmetic")]
    TooLarge,
    #[error("{0}")]
    Limit(Limit),
    #[error("the time limit was reached")]
    Time,
}

/// Why a search ends without a certificate.
#[derive(PartialEq, Eq)]
pub enum Stop {
    /// The series of this word breaks the statement, by the definitions.
    Refuted(Vec<Letter>),
    Failed(Obstacle),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Failed(if limit == Limit::Overflow {
            Obstacle::TooLarge
        } else {
            Obstacle::Limit(limit)
        })
    }
}

/// A statement to decide.
pub struct Question<'a> {
    pub subject: &'a Subject,
    pub statement: &'a Statement,
    pub deadline: Option<Instant>,
    /// Whether it is worth any work to find a series that breaks it.
    pub wants_series: bool,
}

impl Question<'_> {
    /// Whether the series of `word` is allowed and breaks the statement, by the definitions.
    pub fn is_broken_by(&self, word: &[Letter]) -> bool {
        self.subject.point(word).is_some_and(|point| self.statement.holds(&point) == Ok(false))
    }

    /// Stops the search if the series of `word` breaks the statement.
    pub fn try_word(&self, word: Vec<Letter>) -> Result<(), Stop> {
        if self.is_broken_by(&word) { Err(Stop::Refuted(word)) } else { Ok(()) }
    }

    /// Stops the search if its time is up.
    pub fn check_time(&self) -> Result<(), Stop> {
        let is_up = self.seconds_left() == Some(0.0);
        if is_up { Err(Stop::Failed(Obstacle::Time)) } else { Ok(()) }
    }

    pub fn seconds_left(&self) -> Option<f64> {
        self.deadline.map(|end| end.saturating_duration_since(Instant::now()).as_secs_f64())
    }
}
