//! Pictures as text: the plot of a pair for a terminal or for print, and automata for Graphviz.

pub mod axes;
pub mod canvas;
pub mod dot;
pub mod figure;
pub mod plot;
pub mod svg;
pub mod tikz;
