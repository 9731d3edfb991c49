//! A deterministic form of a weighted automaton.
