//! Whether a formula holds of every series.

use anyhow::Result;

use super::Options;
use crate::prove::{self, Reader, TIME_LIMIT};
use crate::threads;

/// What [`prove`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The formula holds for every length, and the checker has confirmed that.
    #[non_exhaustive]
    Proved {
        /// The steps of the proof, for people to read.
        proof: Vec<String>,
    },
    /// Some series breaks it.
    #[non_exhaustive]
    Refuted {
        /// A short one. It is `None` only for own automata whose letters are no numbers.
        series: Option<Vec<i64>>,
        /// A length from which the formula is proved to hold, if one was found.
        holds_from: Option<i64>,
    },
    /// Neither was found.
    #[non_exhaustive]
    Unknown {
        /// What stopped the search.
        reason: String,
        /// No series of up to this many values breaks it.
        holds_up_to: usize,
    },
}

/// Proves or refutes `formula`, a MiniZinc expression over `n` and any results by name, as
/// `tsinv prove` does. It gives up after 20 seconds. A malformed formula is an error.
///
/// ```
/// use tsinv::{Options, Verdict, prove};
///
/// let anything = Options::default();
/// assert!(matches!(prove("nb_peak * min_width_peak <= n", &anything)?, Verdict::Proved { .. }));
///
/// let Verdict::Refuted { series, holds_from, .. } = prove("2 * nb_peak <= n - 2", &anything)? else {
///     panic!("one value has no peak")
/// };
/// assert_eq!((series, holds_from), (Some(vec![0]), None));
/// # Ok::<(), anyhow::Error>(())
/// ```
pub fn prove(formula: &str, options: &Options) -> Result<Verdict> {
    let conjecture = Reader::new(&options.load()?).read(formula, &[])?;
    Ok(match threads::pool(Some(1))?.install(|| conjecture.verdict(TIME_LIMIT, true)) {
        prove::Verdict::Proved(proof) => Verdict::Proved { proof },
        prove::Verdict::Refuted { example, holds_from } => {
            Verdict::Refuted { series: example.series.ok(), holds_from: holds_from.map(|it| it.0) }
        }
        prove::Verdict::Unknown { reason, searched } => {
            Verdict::Unknown { reason, holds_up_to: searched }
        }
    })
}
