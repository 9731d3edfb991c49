//! Many values and long runs.
