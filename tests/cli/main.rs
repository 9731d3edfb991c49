//! End-to-end tests of the `tsinv` binary, a module for each topic.

mod definition;
mod eval;
mod faults;
mod minizinc;
mod parts;
mod run;
mod support;
