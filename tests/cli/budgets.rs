//! Jobs that meet their limits.
