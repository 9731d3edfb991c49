//! The invariants of some constraints.

use anyhow::Result;
use tsinv_model::internal::{Exactness, Notation};

use super::Options;
use crate::build::Build;
use crate::threads;

/// What is proved of one set of constraints, beyond what is proved of its subsets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Described {
    /// Their names, sorted. The invariants hold of the series that all of them accept.
    pub constraints: Vec<String>,
    /// The invariants, simplest first.
    pub invariants: Vec<Proved>,
    /// Whether every point that they admit, with those of the subsets, is that of some series.
    pub complete: bool,
}

/// An invariant that the checker has confirmed for every length.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proved {
    /// Its id, as in the exports.
    pub id: String,
    /// A MiniZinc expression over `n` and the names of the constraints.
    pub formula: String,
}

/// Finds and proves the invariants of each of `names` and of each pair of them, smaller sets first.
/// The key `arity` of a configuration asks for larger sets.
///
/// ```
/// let sets = tsinv::describe(&["nb_peak", "nb_valley"], &Default::default())?;
/// assert_eq!(sets[0].invariants[0].formula, "2*nb_peak <= n - 1");
/// assert_eq!(sets[2].constraints, ["nb_peak", "nb_valley"]);
/// assert!(sets[2].complete);
/// # Ok::<(), anyhow::Error>(())
/// ```
pub fn describe(names: &[impl AsRef<str>], options: &Options) -> Result<Vec<Described>> {
    let config = options.load()?.selecting(names)?;
    let database = Build::in_memory(&config, &threads::pool(None)?)?;
    let describe = |job: Vec<usize>| {
        let names = database.plan().names(&job);
        let description = database.description(&names)?;
        let notation = Notation::minizinc().with_names([&["n"], &names[..]].concat());
        let formulas = description.invariants.iter().map(|invariant| &invariant.formula);
        let proved = formulas.map(|f| Proved { id: f.id(&names), formula: notation.formula(f) });
        let products = description.products.iter().map(|product| &product.formula);
        let products = products.map(|f| Proved { id: f.id(&names), formula: notation.product(f) });
        Ok(Described {
            constraints: names.iter().map(|name| name.to_string()).collect(),
            invariants: proved.chain(products).collect(),
            complete: description.exactness == Exactness::Complete,
        })
    };
    database.jobs_among(database.definitions())?.into_iter().map(describe).collect()
}
