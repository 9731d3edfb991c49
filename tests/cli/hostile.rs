//! Databases of hostile sizes.
