//! What a job found, as formats 1 and 2 store it. These records can no longer change, so the code
//! works with types of its own, and converts at the edge.

use serde::{Deserialize, Serialize};

use crate::claims::description::{self, Exactness, Refutation, Tally};
use crate::claims::facet::Facet;
use crate::claims::family::Family;
use crate::claims::maximum::Maximum;
use crate::error::TooNew;
use crate::linear::vector::{Vector, check_stored};
use crate::logic::formula::Formula;
use crate::logic::signs::Signs;
use crate::proof;

/// What is proved of one set of constraints, beyond what is proved of its [`parts`](crate::parts).
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Description {
    /// The invariants, simplest first.
    pub invariants: Vec<Invariant>,
    /// The maximum, for a single constraint.
    pub maximum: Option<Maximum>,
    /// Witnesses of feasible points, for one or two constraints.
    pub families: Vec<Family>,
    /// How far the invariants, with those of the parts, admit only feasible points.
    pub exactness: Exactness,
    /// The mined functions that turned out to be false.
    pub refutations: Vec<Refutation>,
    /// Counts for the summary of a run.
    pub tally: Tally,
}

/// A proved formula.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Invariant {
    /// What it says.
    pub formula: Formula,
    /// The stage that found it.
    pub origin: Origin,
    /// Why it holds for every length.
    pub proof: Vec<Step>,
    /// Whether it is a facet.
    pub facet: Facet,
}

/// The stage that found an invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Origin {
    /// It bounds a result by its maximum up(n).
    Maximum,
    /// It comes from the weights of cycles.
    Linear,
    /// It was mined from the holes of short lengths.
    Mined,
    /// It excludes points that the others left.
    Completed,
}

/// One step. The steps narrow the automaton to the series that satisfy the invariant's atoms, and
/// the proof is done when no series is left.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "StoredStep", into = "StoredStep")]
pub enum Step {
    /// This form has a least value on the series left. Count the slack above it, up to a cap, and
    /// apply the comparisons on this form.
    Slack(Vector),
    /// Count this form modulo this number, and apply the congruences on them.
    Residue(Vector, i64),
    /// The atoms imply that this form is at most this number. Later steps may use that as an atom.
    Consequence(Vector, i64),
    /// These invariants, proved elsewhere, exclude every point at which the atoms hold.
    Lemmas(Vec<Formula>),
    /// A rule that this release does not have, by its stored number.
    Unknown(u32),
}

/// Every rule is stored in this shape, so that a step with an unknown rule can be named.
#[derive(Default, Serialize, Deserialize)]
struct StoredStep {
    rule: u32,
    form: Vector,
    number: i64,
    lemmas: Vec<Formula>,
}

impl Step {
    /// The name of its rule.
    pub fn rule(&self) -> &'static str {
        proof::Step::from(self.clone()).rule()
    }
}

impl TryFrom<StoredStep> for Step {
    type Error = String;

    fn try_from(stored: StoredStep) -> Result<Self, String> {
        check_stored(stored.number)?;
        Ok(match stored.rule {
            0 => Self::Slack(stored.form),
            1 => Self::Residue(stored.form, stored.number),
            2 => Self::Lemmas(stored.lemmas),
            3 => Self::Consequence(stored.form, stored.number),
            rule => Self::Unknown(rule),
        })
    }
}

impl From<Step> for StoredStep {
    fn from(step: Step) -> Self {
        match step {
            Step::Slack(form) => Self { rule: 0, form, ..Self::default() },
            Step::Consequence(form, number) => Self { rule: 3, form, number, ..Self::default() },
            Step::Residue(form, number) => Self { rule: 1, form, number, ..Self::default() },
            Step::Lemmas(lemmas) => Self { rule: 2, lemmas, ..Self::default() },
            Step::Unknown(rule) => Self { rule, ..Self::default() },
        }
    }
}

impl From<Description> for description::Description {
    fn from(record: Description) -> Self {
        let Description { invariants, maximum, families, exactness, refutations, tally } = record;
        let (invariants, products) = (invariants.into_iter().map(Into::into).collect(), Vec::new());
        Self { invariants, products, maximum, families, exactness, refutations, tally }
    }
}

impl TryFrom<description::Description> for Description {
    type Error = TooNew;

    fn try_from(working: description::Description) -> Result<Self, TooNew> {
        if working.formulas().any(|formula| formula.signs() != Signs::NATURAL) {
            return Err(TooNew("results that can be negative"));
        } else if !working.products.is_empty() {
            return Err(TooNew("products of results"));
        }
        let description::Description { maximum, families, exactness, refutations, tally, .. } =
            working;
        let invariants = working.invariants.into_iter().map(TryInto::try_into);
        let invariants = invariants.collect::<Result<_, _>>()?;
        Ok(Self { invariants, maximum, families, exactness, refutations, tally })
    }
}

impl From<Invariant> for description::Invariant {
    fn from(Invariant { formula, origin, proof, facet }: Invariant) -> Self {
        let origin = match origin {
            Origin::Maximum => description::Origin::Maximum,
            Origin::Linear => description::Origin::Linear,
            Origin::Mined => description::Origin::Mined,
            Origin::Completed => description::Origin::Completed,
        };
        Self { formula, origin, proof: proof.into_iter().map(Into::into).collect(), facet }
    }
}

impl TryFrom<description::Invariant> for Invariant {
    type Error = TooNew;

    fn try_from(working: description::Invariant) -> Result<Self, TooNew> {
        let origin = match working.origin {
            description::Origin::Maximum => Origin::Maximum,
            description::Origin::Linear => Origin::Linear,
            description::Origin::Mined => Origin::Mined,
            description::Origin::Completed => Origin::Completed,
        };
        let proof = working.proof.into_iter().map(TryInto::try_into).collect::<Result<_, _>>()?;
        Ok(Self { formula: working.formula, origin, proof, facet: working.facet })
    }
}

impl From<Step> for proof::Step {
    fn from(step: Step) -> Self {
        match step {
            Step::Slack(form) => Self::Slack(form),
            Step::Residue(form, modulus) => Self::Residue(form, modulus),
            Step::Consequence(form, most) => Self::Consequence(form, most),
            Step::Lemmas(lemmas) => Self::Lemmas(lemmas),
            Step::Unknown(rule) => Self::Unknown(rule),
        }
    }
}

impl TryFrom<proof::Step> for Step {
    type Error = TooNew;

    fn try_from(step: proof::Step) -> Result<Self, TooNew> {
        Ok(match step {
            proof::Step::Slack(form) => Self::Slack(form),
            proof::Step::Residue(form, modulus) => Self::Residue(form, modulus),
            proof::Step::Consequence(form, most) => Self::Consequence(form, most),
            proof::Step::Lemmas(lemmas) => Self::Lemmas(lemmas),
            proof::Step::Unknown(rule) => Self::Unknown(rule),
            proof::Step::Cases(_) => return Err(TooNew("a proof by cases")),
        })
    }
}
