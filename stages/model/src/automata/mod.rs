//! Automata with weights and with registers.

pub mod explore;
mod reduce;
pub mod register;
pub mod run;
pub mod weighted;
