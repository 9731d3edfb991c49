//! Tests of the parts of the pipeline, through `tsinv::internal`.

mod build;
mod config;
mod faulty;
mod fuzz;
mod names;
mod pace;
mod store;
mod wording;
