//! Puts constraints to work. It does no I/O.

pub mod example;
pub mod generate;
pub mod joint;
pub mod linear;
pub mod machine;
pub mod suffixes;
