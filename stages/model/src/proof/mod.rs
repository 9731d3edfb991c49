//! Proofs of invariants. A proof names the steps to take, and the checker takes them itself on an
//! automaton of its own, so a proof holds no state numbers and survives any symmetry.

pub mod certificate;

use self::certificate::Certificate;
use crate::linear::vector::Vector;
use crate::logic::formula::Formula;

/// One step. The steps narrow the automaton to the series that satisfy the invariant's atoms, and
/// the proof is done when no series is left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step<V = Vector> {
    /// This form has a least value on the series left. Count the slack above it, up to a cap, and
    /// apply the comparisons on this form.
    Slack(V),
    /// Count this form modulo this number, and apply the congruences on them.
    Residue(V, i64),
    /// The atoms imply that this form is at most this number. Later steps may use that as an atom.
    Consequence(V, i64),
    /// These invariants, proved elsewhere, exclude every point at which the atoms hold.
    Lemmas(Vec<Formula<V>>),
    /// The whole proof is this certificate, of the invariant as a statement.
    Cases(Certificate),
    /// A rule that this release does not have, by its stored number.
    Unknown(u32),
}

impl<V> Step<V> {
    /// The name of its rule.
    pub fn rule(&self) -> &'static str {
        match self {
            Self::Slack(_) => "slack",
            Self::Residue(..) => "residue",
            Self::Consequence(..) => "consequence",
            Self::Lemmas(_) => "lemmas",
            Self::Cases(_) => "cases",
            Self::Unknown(_) => "unknown",
        }
    }

    /// The invariants that it cites.
    #[doc(hidden)]
    pub fn lemmas(&self) -> &[Formula<V>] {
        if let Self::Lemmas(cited) = self { cited } else { &[] }
    }
}
