//! The two provers side by side, on every function that a job mines.

use tsinv_model::internal::Budget;

use crate::intersect::prover::{Intersector, is_independent};
use crate::job::Job;
use crate::mine::data::Data;
use crate::mine::hypothesis::Hypothesis;
use crate::prove::{Examples, PROOF_STEPS, Verdict, prove};
use crate::settings::Settings;
use crate::solution::{JobError, Solution};

/// See [`Job::compare_provers`](crate::Job::compare_provers).
pub fn compare_provers(job: &Job, settings: &Settings) -> Result<usize, JobError> {
    let results @ ..=2 = job.constraints.len() else { return Ok(0) };
    let intersector = Intersector::new(job)?;
    let automaton = job.automaton(&intersector.alphabet, intersector.allowed)?;
    let found = &mut Solution::default();
    let mined = Hypothesis::mine(
        &Data::of(&automaton, results, settings, found),
        &job.maxima(),
        settings,
        found,
    );

    let mut compared = 0;
    for function in (0..mined.len()).map(|index| mined.formula(index)).filter(is_independent) {
        let intersection = intersector.intersect(&function, &mut Budget::new(PROOF_STEPS));
        let by_intersection = intersection.map(|automaton| Examples::of(&automaton));
        let agree = match prove(&automaton, &function, &mut Budget::new(PROOF_STEPS)) {
            Verdict::Proved(_) => by_intersection == Some(None),
            Verdict::Refuted { word, longest } => {
                by_intersection == Some(Some(Examples { word, longest }))
            }
            Verdict::Unknown(_) => false,
        };
        if !agree {
            return Err(JobError::Disagreement(function));
        }
        compared += 1;
    }
    Ok(compared)
}
