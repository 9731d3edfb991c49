//! The calls that the crate offers. Each takes constraints by name and needs no database.

mod describe;
mod evaluate;
mod options;
mod prove;

pub use describe::{Described, Proved, describe};
pub use evaluate::evaluate;
pub use options::Options;
pub use prove::{Verdict, prove};
