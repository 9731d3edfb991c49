//! Proofs of invariants. A proof names the steps to take, and the checker takes them itself on an
//! automaton of its own, so a proof holds no state numbers and survives any symmetry.

use serde::{Deserialize, Serialize};

use crate::vector::check_stored;
use crate::{Formula, Vector};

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
        match self {
            Self::Slack(_) => "slack",
            Self::Residue(..) => "residue",
            Self::Consequence(..) => "consequence",
            Self::Lemmas(_) => "lemmas",
            Self::Unknown(_) => "unknown",
        }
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
