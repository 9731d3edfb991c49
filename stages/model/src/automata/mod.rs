//! Automata: with weights, with registers, and plain deterministic ones.

pub mod dfa;
pub mod distances;
pub mod explore;
mod falls;
mod incremental;
mod multiply;
mod potential;
mod reduce;
pub mod register;
pub mod run;
mod translate;
pub mod weighted;
mod words;
