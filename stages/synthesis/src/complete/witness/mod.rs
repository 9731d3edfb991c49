//! Witness families: words with loops that reach the feasible points.
//!
//! [`pump`] makes a family for a point. It has [`simplex`] choose the [`loops`], and [`paths`] find a
//! path that passes them all.

pub mod families;
mod loops;
mod paths;
pub mod pump;
mod simplex;
