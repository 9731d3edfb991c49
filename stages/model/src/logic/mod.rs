//! Formulas over the length and the results, and the exact procedure that decides them.

pub mod atom;
pub mod domain;
pub mod formula;
pub mod notation;
pub mod query;
mod region;
mod row;
pub mod signs;
pub mod sweep;
