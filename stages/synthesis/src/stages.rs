//! The stages of a job, in order.

use tsinv_model::{Description, Limit, WeightedAutomaton};

use crate::{Job, Settings};

pub fn run(job: &Job, _settings: &Settings) -> Result<Description, Limit> {
    WeightedAutomaton::product(&job.factors())?;
    Ok(Description::default())
}
