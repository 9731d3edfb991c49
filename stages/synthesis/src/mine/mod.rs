//! The paper's non-linear invariants: guessed from the holes of short lengths, then proved.

pub mod data;
pub mod hypothesis;
pub mod refine;
mod relations;
mod sample;
