//! The results of a series.

use anyhow::{Result, bail, ensure};

use super::Options;

/// The result of each of `names` on `series`. One is `None` if an own automaton does not accept the
/// series, or if a pattern has no match and its result would then depend on a range of values.
///
/// It is an error if the series breaks the values or a rule of the `options`.
///
/// ```
/// let names = ["nb_peak", "sum_width_peak"];
/// let results = tsinv::evaluate(&[1, 3, 2, 4, 4, 0], &names, &Default::default())?;
/// assert_eq!(results, [Some(2), Some(3)]);
/// # Ok::<(), anyhow::Error>(())
/// ```
pub fn evaluate(
    series: &[i64],
    names: &[impl AsRef<str>],
    options: &Options,
) -> Result<Vec<Option<i64>>> {
    let config = options.load_wide()?;
    ensure!(!series.is_empty(), "the series has no value");
    if let Some(breach) = config.given.first_breach(series)? {
        bail!("{breach}");
    }
    names.iter().map(|name| Ok(config.function(name.as_ref())?.result_of(series))).collect()
}
