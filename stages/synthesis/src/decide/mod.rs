//! Deciding a user's statement: a certificate for every length, or a series that breaks it.
//!
//! It goes in rounds of growing [`Effort`]. Each tries, in this order:
//!
//! 1. All [`short`] series. Most false statements fail on one.
//! 2. Series of repeated [`pieces`], if the statement is not linear.
//! 3. The [`search`] for a proof, case by case. A case that it cannot close may hold a series.
//! 4. The same search with one more result, which compares the extremes of two patterns.
//!
//! Nothing here is trusted. A series counts only if the definitions confirm it, and a certificate
//! only if the checker does.

mod atoms;
mod effort;
mod flow;
mod narrowing;
mod pieces;
mod products;
mod search;
mod short;
mod splits;

use std::time::Instant;

use tsinv_model::internal::statement::{Case, Certificate, Inference, Subject};
use tsinv_model::internal::{Budget, Letter, Statement};

pub use effort::{Effort, MAX_LENGTH, Obstacle};
use effort::{Question, Stop};
use short::{Failures, ShortSeries};

/// How much longer than the last known counter-example a series must be to count as long, for a
/// statement with products. The numbers of its linear programs grow with the square of this.
const LONG_WITH_PRODUCTS: i64 = 200;
/// A statement that fails at one of the last this many lengths of the short series seldom holds
/// later, so little effort is spent on that.
const RECENT_LENGTHS: usize = 3;

/// What became of a statement.
#[derive(Clone, Debug)]
pub enum Decision {
    /// This should prove it. The checker has the last word.
    Proved(Certificate),
    /// The series of this word breaks it.
    Refuted(Vec<Letter>),
    /// Neither was found.
    Unknown {
        /// What stopped the last search for a proof.
        obstacle: Obstacle,
        /// No series of up to this many values breaks the statement.
        searched: usize,
    },
}

/// Decides `statement`, by the `deadline` if there is one.
pub fn decide(subject: &Subject, statement: &Statement, deadline: Option<Instant>) -> Decision {
    let question = Question { subject, statement, deadline, wants_series: true };
    let mut short = match ShortSeries::new(subject) {
        Ok(short) => short,
        Err(limit) => return Decision::Unknown { obstacle: Obstacle::Limit(limit), searched: 0 },
    };
    let (is_linear, mut obstacle) = (is_linear(subject, statement), Obstacle::OpenCase);
    for effort in &Effort::ROUNDS {
        let mut round = || {
            short.search(&question, &mut Budget::new(effort.prefixes))?;
            if !is_linear || effort == &Effort::GREATEST {
                pieces::search(&question, effort.families)?;
            }
            certificate(&question, effort)
        };
        match round() {
            Ok(certificate) => return Decision::Proved(certificate),
            Err(Stop::Refuted(word)) => return Decision::Refuted(word),
            Err(Stop::Failed(last)) => obstacle = last,
        }
    }
    Decision::Unknown { obstacle, searched: short.length() }
}

/// A certificate within one `effort`, if need be with a lead.
fn certificate(question: &Question, effort: &Effort) -> Result<Certificate, Stop> {
    let with_lead = |extremes| {
        let subject = question.subject.with_lead(extremes)?;
        let question = Question { subject, wants_series: false, ..*question };
        let rest = search::certificate(&question, &Effort::SMALL).ok()?;
        Some([vec![Inference::Lead(extremes)], rest].concat())
    };
    search::certificate(question, effort).or_else(|stop| match stop {
        Stop::Failed(Obstacle::OpenCase) => {
            question.subject.comparable().take(effort.leads).find_map(with_lead).ok_or(stop)
        }
        _ => Err(stop),
    })
}

/// A certificate for `statement` within one `effort`. No series is looked for.
pub fn certify(
    subject: &Subject,
    statement: &Statement,
    effort: &Effort,
    deadline: Option<Instant>,
) -> Option<Certificate> {
    certificate(&Question { subject, statement, deadline, wants_series: false }, effort).ok()
}

/// The least length found from which `statement` can be proved, and a certificate for
/// [`Statement::from_length`] of it. A series of `broken_at` values is known to break it.
pub fn holds_from(
    subject: &Subject,
    statement: &Statement,
    broken_at: usize,
    deadline: Option<Instant>,
) -> Option<(i64, Certificate)> {
    let mut short = ShortSeries::new(subject).ok()?;
    let budget = &mut Budget::new(Effort::SMALL.prefixes * 4);
    let last = match short.failures(statement, 2 * MAX_LENGTH as i64, budget) {
        Failures::LastAt(last) => last.max(broken_at),
        Failures::AlsoLong => return None,
    };
    let rounds = if last + RECENT_LENGTHS > short.length() { 1 } else { 2 };
    let prove_from = |first: i64| {
        let guarded = statement.from_length(first);
        let attempt = |effort| certify(subject, &guarded, effort, deadline);
        Effort::ROUNDS[..rounds].iter().find_map(attempt).map(|certificate| (first, certificate))
    };
    // The statement is not proved from `failed`, and is from `best`.
    let mut failed = last as i64;
    let long = if is_linear(subject, statement) { MAX_LENGTH as i64 } else { LONG_WITH_PRODUCTS };
    let mut best = prove_from(failed + long)?;
    let mut stride = 1;
    while best.0 - failed > 1 {
        let first = (failed + stride).min(failed.midpoint(best.0));
        match prove_from(first) {
            Some(sooner) => best = sooner,
            None => (failed, stride) = (first, stride * 2),
        }
    }
    Some(best)
}

/// Whether no variables are multiplied, in the statement or in a tie.
fn is_linear(subject: &Subject, statement: &Statement) -> bool {
    Case::breaking(statement, subject).is_ok_and(|case| {
        let ways = case.choices().iter().flat_map(|ways| ways.iter());
        let solved = case.solved().iter().map(|(_, value)| value);
        ways.flat_map(|way| way.facts())
            .chain(case.facts())
            .chain(solved)
            .all(|it| it.degree() <= 1)
    })
}
