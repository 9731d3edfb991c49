//! From a regular expression to the automata that define its constraints and its rules.

pub mod cores;
pub mod matcher;
pub mod matches;
mod outlook;
pub mod places;
pub mod scan;
mod syntax;
mod thompson;
