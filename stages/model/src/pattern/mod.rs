//! From a regular expression to the automaton that defines its two constraints.

pub mod dfa;
pub mod matches;
mod syntax;
