//! Any number of constraints as one automaton.
