//! Formulas over the length and the results, and the exact procedure that decides them.

pub mod atom;
pub mod floor;
pub mod formula;
pub mod notation;
mod omega;
pub mod query;
mod region;
mod row;
pub mod sweep;
