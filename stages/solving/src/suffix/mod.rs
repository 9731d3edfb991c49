//! Bounds on what the rest of a series can add to the results.
//!
//! An invariant speaks of a whole series, so a search from left to right learns nothing from it
//! until the end. A bound on the *suffix*, the part still to be read, stops the search as soon as
//! its prefix leaves no way to the results. There are two kinds:
//!
//! - A [`Group`](group::Group) is one or two constraints, with many bounds, also under guards. It
//!   leaves a search hardly a wrong step, but there is one for each pair.
//! - A [`CostAutomaton`](costs::CostAutomaton) is any number of constraints, with linear bounds that
//!   may tie many results together. Its size hardly grows with their number.
//!
//! The rules of [`tsinv_checker::suffixes`] have confirmed every bound in a [`Plan`](plan::Plan).

pub mod bounds;
pub mod costs;
mod forms;
pub mod group;
pub mod members;
pub mod plan;
pub mod shapes;
