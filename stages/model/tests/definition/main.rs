//! The automata of measures and rules, held against naive matching on all short series.

mod measures;
mod naive;
mod rules;
