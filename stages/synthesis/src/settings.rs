//! The settings that a job's result depends on.

use serde::{Deserialize, Serialize};
use tsinv_model::internal::Budget;

/// Raised whenever the same definitions and settings can give another result.
pub const ALGORITHM_VERSION: u32 = 4;

/// The default of [`Settings::budget`]: a second or two.
const DEFAULT_BUDGET: u64 = 200_000_000;

/// How linear invariants are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Every face of the cone of exact cycle weights.
    Exact,
    /// One optimum for each sign vector, on the invariant digraph of the delayed intersection.
    Paper,
}

/// The bounds on the functions that are mined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mining {
    /// The most atomic relations in a function.
    pub atoms: u32,
    /// The largest c in `R = c`, `R >= c` and `R <= c`.
    pub constant: u32,
    /// The largest modulus of a congruence.
    pub modulus: u32,
    /// The largest δ in `R = up(n) - δ`, and the largest d in `Rj = c·Rk + d`.
    pub gap: u32,
    /// The largest c in `Rj = c·Rk + d`.
    pub coefficient: u32,
}

/// All that a job depends on besides the definitions of its constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Settings {
    /// The first and last length to mine.
    pub lengths: [u32; 2],
    /// How linear invariants are found.
    pub method: Method,
    /// The bounds on mined functions.
    pub mining: Mining,
    /// Whether invariants are added until the description is exact.
    pub complete: bool,
    /// The steps that a job may spend on making its description exact and proving it so. Each of
    /// its other stages may spend as many, or the default if that is more.
    pub budget: u64,
}

impl Default for Mining {
    fn default() -> Self {
        Self { atoms: 3, constant: 5, modulus: 2, gap: 1, coefficient: 2 }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            lengths: [7, 12],
            method: Method::Exact,
            mining: Mining::default(),
            complete: true,
            budget: DEFAULT_BUDGET,
        }
    }
}

impl Settings {
    /// The budget of a stage other than `complete`. A low `budget` is a way to skip that stage, and
    /// must not cost the invariants that the others find.
    pub(crate) fn stage_budget(&self) -> Budget {
        Budget::new(self.budget.max(DEFAULT_BUDGET))
    }

    /// Checks the limits. The error holds the key of the setting and what is wrong with it.
    pub fn check(&self) -> Result<(), (&'static str, String)> {
        let ([first, last], mining) = (self.lengths, self.mining);
        for (key, value, least, most) in [
            ("lengths", first, 1, 128),
            ("lengths", last, 1, 128),
            ("mining.atoms", mining.atoms, 0, 5),
            ("mining.constant", mining.constant, 0, 16),
            ("mining.modulus", mining.modulus, 1, 6),
            ("mining.gap", mining.gap, 0, 8),
            ("mining.coefficient", mining.coefficient, 0, 4),
        ] {
            if !(least..=most).contains(&value) {
                return Err((
                    key,
                    format!("`{key}` has the value {value}; the limits are {least} and {most}"),
                ));
            }
        }
        if first > last {
            return Err((
                "lengths",
                format!("`lengths` starts at {first}, after its end at {last}"),
            ));
        }
        Ok(())
    }
}
