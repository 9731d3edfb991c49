//! Automata with weights and with registers.

pub mod explore;
mod incremental;
mod multiply;
mod potential;
mod reduce;
pub mod register;
pub mod run;
pub mod weighted;
mod words;
