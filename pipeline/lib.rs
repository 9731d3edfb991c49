//! Builds and reads databases of proved invariants for time-series constraints.
//!
//! This crate is all the I/O of tsinv. As a library it offers a few calls, which take constraints by
//! name and share their [`Options`]; start with [`describe`], [`prove()`], [`evaluate`] and
//! [`generate`]. It also has the command line itself, and [`Database`] to read what `tsinv run` wrote:
//!
//! ```
//! use tsinv_model::Vector;
//!
//! let folder = tempfile::tempdir()?;
//! let db = folder.path().to_str().unwrap();
//! tsinv::command_line(["tsinv", "run", "--only", "nb_peak,nb_valley", "--db", db]);
//!
//! let database = tsinv::Database::open(folder.path())?;
//! let known = database.known(&["nb_peak", "nb_valley"])?;
//! let possible = |point| !known.iter().any(|formula| formula.excludes(Vector::new(point)));
//! assert!(possible(&[9, 4, 3]));
//! assert!(!possible(&[9, 4, 2]), "four peaks have three valleys between them");
//! # Ok::<(), anyhow::Error>(())
//! ```

#![allow(missing_docs, reason = "most public items are internal; those offered warn again")]

mod atlas;
mod band;
mod build;
#[warn(missing_docs)]
mod calls;
mod commands;
mod config;
mod diff;
mod drawing;
mod export;
mod input;
mod latex;
mod meaning;
mod minizinc;
mod names;
mod patterns;
mod prove;
#[warn(missing_docs)]
mod released;
mod report;
mod series;
mod store;
mod threads;
mod wording;

pub use calls::{
    Described, Generated, Options, Proved, Verdict, Wanted, describe, evaluate, generate, prove,
};
pub use commands::command_line;
pub use released::{Database, Named};

/// What the tests and the fuzzers reach. It is not offered to other programs, and may change in any
/// release.
#[doc(hidden)]
pub mod internal {
    macro_rules! expose {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }

    expose!(build, config, input, names, patterns, series, store, threads, wording);
}
