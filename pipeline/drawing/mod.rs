//! Pictures as text: the plot of a pair for a terminal, and automata for Graphviz.

pub mod dot;
pub mod plot;
