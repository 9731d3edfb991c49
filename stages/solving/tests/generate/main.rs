//! The joint automaton and the generator, against the definitions.

mod joint;
mod support;
