//! End-to-end tests of the `tsinv` binary, a module for each topic.

mod atlas;
mod browser;
mod budgets;
mod conflicts;
mod definition;
mod diff;
mod drawings;
mod eval;
mod explain;
mod export;
mod faults;
mod generate;
mod hostile;
mod layouts;
mod list;
mod long_cycles;
mod manual;
mod minizinc;
mod model;
mod parts;
mod release;
mod run;
mod show;
mod support;
mod truth;
mod values;
