//! The joint automaton and the generator, against the definitions.

mod enumeration;
mod joint;
mod long;
mod measures;
mod support;
