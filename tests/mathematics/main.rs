//! Tests of the three libraries together, against the definitions and the paper's figures.

mod automata;
mod catalogue;
mod enumeration;
mod extremes;
mod given;
mod mutants;
mod naive;
mod paper;
mod provers;
mod random;
mod reasons;
mod statements;
mod support;
