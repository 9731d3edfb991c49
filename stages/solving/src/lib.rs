//! Puts constraints to work. It does no I/O.

pub mod generate;
pub mod joint;
pub mod linear;
pub mod machine;
pub mod suffixes;
