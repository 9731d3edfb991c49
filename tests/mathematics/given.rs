//! Values and rules, against brute force.
