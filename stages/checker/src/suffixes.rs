//! The rule for bounds on what the rest of a series can add.
