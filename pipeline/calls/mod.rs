//! The calls that the crate offers. Each takes constraints by name and needs no database.

mod describe;
mod evaluate;
mod generate;
mod options;
mod prove;

pub use describe::{Described, Proved, describe};
pub use evaluate::evaluate;
pub use generate::{Generated, Wanted, generate};
pub use options::Options;
pub use prove::{Verdict, prove};
