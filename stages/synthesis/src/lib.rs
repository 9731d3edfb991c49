//! Discovers and proves the invariants of a set of constraints.

mod job;
mod settings;
mod stages;
mod symmetry;

pub use job::{Class, Job};
pub use settings::{ALGORITHM_VERSION, Method, Mining, Settings};
pub use symmetry::Prepared;
