//! The paper's prover, which intersects the automata of atoms, and its product for people to look at.

pub mod product;
pub mod prover;
