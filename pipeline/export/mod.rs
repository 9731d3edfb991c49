//! The formats of `tsinv export`. Each writes one job at a time, so memory stays flat.

pub mod json;
pub mod latex;
pub mod prolog;
