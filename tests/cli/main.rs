//! End-to-end tests of the `tsinv` binary, a module for each topic.

mod definition;
mod eval;
mod minizinc;
mod run;
mod support;
