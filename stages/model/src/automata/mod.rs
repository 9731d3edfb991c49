//! Automata with weights and with registers.

pub mod explore;
mod multiply;
mod reduce;
pub mod register;
pub mod run;
pub mod weighted;
mod words;
