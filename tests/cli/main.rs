//! End-to-end tests of the `tsinv` binary, a module for each topic.

mod run;
mod support;
