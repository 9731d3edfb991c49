//! What 0.2.0 released and the working code has outgrown, as thin conversions at the old paths.

pub mod generate;
pub mod joint;
mod linear;
mod machine;
pub mod suffixes;
