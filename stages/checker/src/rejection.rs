//! What the checker says when a claim does not check: which claim, and why.

use std::fmt;

use tsinv_model::internal::{Formula, Limit, Vector};

/// A claim that does not check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The claim.
    pub claim: Claim,
    /// Why it is not accepted.
    pub reason: Reason,
}

/// A part of a description. An invariant is named by its id and its formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// That its constraints form a job.
    Job,
    /// That an invariant holds.
    Invariant {
        /// Which one.
        invariant: String,
        /// The step at which its proof fails, counted from 1.
        step: usize,
    },
    /// That the family with this number, counted from 1, reaches its points.
    Family(usize),
    /// How exact the description is.
    Exactness,
    /// The maximum up(n).
    Maximum,
    /// Whether this invariant is a facet.
    Facet(String),
    /// That this mined function is false.
    Refutation(String),
}

/// Why a claim is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants")]
#[non_exhaustive]
pub enum Reason {
    UnknownRule(u32),
    NoSuchAtom,
    NegativeCycle,
    SeriesRemain,
    MissingLemma(Formula),
    CircularLemma(Formula),
    NotImplied(Vector),
    NotAccepted,
    WrongWeight,
    Uncovered(Vector),
    AboveMaximum(Vector),
    OffTheLine(Vector),
    NoTwoPoints(i64),
    TwoPoints(i64),
    Excluded(Vector),
    NoCounterExample,
    Malformed(&'static str),
    Limit(Limit),
    Feasible(Vector),
    #[doc(hidden)]
    Infeasible(Vector),
    #[doc(hidden)]
    Inference(String),
}

impl Reason {
    pub(crate) fn against(self, claim: Claim) -> Rejection {
        Rejection { claim, reason: self }
    }
}

impl From<Limit> for Reason {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// A point as `n = 7, R1 = 2, R2 = 0`, up to its last result that is not zero.
fn spell(point: &Vector) -> String {
    let results = 1..=point.support().next_back().unwrap_or(0).max(1);
    results.fold(format!("n = {}", point[0]), |text, axis| {
        format!("{text}, R{axis} = {}", point[axis])
    })
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.claim {
            Claim::Job => write!(f, "the job"),
            Claim::Invariant { invariant, step } => write!(f, "invariant {invariant}, step {step}"),
            Claim::Family(number) => write!(f, "witness family {number}"),
            Claim::Exactness => write!(f, "the claim of exactness"),
            Claim::Maximum => write!(f, "the maximum"),
            Claim::Facet(invariant) => write!(f, "the facet claim of invariant {invariant}"),
            Claim::Refutation(function) => write!(f, "the refutation of {function}"),
        }?;
        write!(f, ": {}", self.reason)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::UnknownRule(rule) => write!(f, "rule number {rule} is unknown"),
            Reason::NoSuchAtom => write!(f, "the invariant has no atom that this step applies to"),
            Reason::NegativeCycle => write!(f, "the form has no least value, so it has no slack"),
            Reason::SeriesRemain => write!(f, "the proof ends, and some series are still left"),
            Reason::MissingLemma(lemma) => write!(f, "the lemma `{lemma}` is missing"),
            Reason::CircularLemma(lemma) => write!(f, "the lemma `{lemma}` is circular"),
            Reason::NotImplied(point) => write!(f, "it does not follow, as {} shows", spell(point)),
            Reason::NotAccepted => write!(f, "the constraints do not accept all its words"),
            Reason::WrongWeight => write!(f, "its words do not have its base and periods"),
            Reason::Uncovered(point) => write!(f, "no witness family reaches {}", spell(point)),
            Reason::AboveMaximum(point) => {
                write!(f, "the invariants admit {} above it", spell(point))
            }
            Reason::OffTheLine(point) => {
                write!(f, "{} is off the line or its guards", spell(point))
            }
            Reason::NoTwoPoints(length) => write!(f, "it gives no two points for n = {length}"),
            Reason::TwoPoints(length) => {
                write!(f, "the invariants admit two points on the line for n = {length}")
            }
            Reason::Excluded(point) => {
                write!(f, "an invariant excludes its example, {}", spell(point))
            }
            Reason::Feasible(point) => {
                write!(f, "its example, {}, is reached by some series", spell(point))
            }
            Reason::Infeasible(point) => {
                write!(f, "the invariants admit {}, which no series has", spell(point))
            }
            Reason::Inference(flaw) => f.write_str(flaw),
            Reason::NoCounterExample => write!(f, "its word does not satisfy the function"),
            Reason::Malformed(problem) => f.write_str(problem),
            Reason::Limit(limit) => write!(f, "it cannot be decided: {limit}"),
        }
    }
}

impl std::error::Error for Rejection {}
