//! Finding series that have given results.
