//! Bounds on what the rest of a series can add to the results.
