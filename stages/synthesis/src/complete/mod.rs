//! The stage `complete`: adding invariants until every point that they admit is feasible, and witness
//! families that prove it. It works for any number of results.
//!
//! [`search`] has the loop. A feasible point gets a family from [`witness`]. For any other, [`slices`]
//! finds the reason and [`widen`] makes an invariant of it. [`exactness`] runs the search for a job.

mod conjectures;
pub mod exactness;
mod lattice;
pub mod options;
pub mod search;
mod slices;
mod widen;
mod witness;
