//! What several stages use.

pub mod cone;
pub mod extremes;
pub mod job;
pub mod knowledge;
pub mod memory;
pub mod sample;
pub mod settings;
pub mod solution;
pub mod symmetry;
