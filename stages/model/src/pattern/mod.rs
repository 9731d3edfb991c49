//! From a regular expression to the automata that define its constraints and its rules.

pub mod dfa;
pub mod matcher;
pub mod matches;
mod outlook;
pub mod scan;
mod syntax;
pub mod widths;
