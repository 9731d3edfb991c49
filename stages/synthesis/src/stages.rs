//! The stages of a job, in order. Each runs in a tracing span of its name.
//!
//! Any job gets linear and conditional invariants. One or two constraints also get the stages that
//! work from enumerated points. A stage that meets its limit keeps what it has proved.

use tracing::debug_span;

use crate::complete::Witnesses;
use crate::linear::facets::Facets;
use crate::linear::maximum;
use crate::mine::Hypothesis;
use crate::mine::data::Data;
use crate::mine::refine::refine;
use crate::shared::knowledge::Knowledge;
use crate::{Job, JobError, Settings, Solution, complete, dominance, linear};

pub fn run(job: &Job, settings: &Settings) -> Result<Solution, JobError> {
    let (factors, automaton) = debug_span!("automata").in_scope(|| job.automata())?;
    let (results, inherited) = (job.constraints.len(), &job.inherited[..]);
    let mut knowledge = Knowledge { automaton: &automaton, results, inherited, own: Vec::new() };
    let mut facets = Facets::new(&automaton, results, settings);
    let mut found = Solution::default();

    let long_maximum = match results {
        1 => debug_span!("maximum").in_scope(|| maximum::add(&mut knowledge, settings, &mut found)),
        _ => maximum::Unproved::default(),
    };
    let faces =
        debug_span!("linear").in_scope(|| linear::add(&mut knowledge, job, settings, &mut found));

    let Some(table) = complete::enumerate(&knowledge, settings) else {
        long_maximum.prove(&mut knowledge, settings, &mut found);
        debug_span!("dominance").in_scope(|| dominance::filter(&mut knowledge, &mut facets));
        found.description.maximum = None;
        found.description.invariants = knowledge.own;
        return Ok(found);
    };
    let data = debug_span!("hull").in_scope(|| Data::of(&table, settings, &mut found));
    if data.has_holes() {
        let mined =
            debug_span!("mine").in_scope(|| Hypothesis::mine(&data, job, settings, &mut found));
        // The stages `intersect` and `prove` take turns.
        refine(&mut knowledge, &data, &mined, &job.intersector(&factors), settings, &mut found)?;
    }

    // So do `witness`, `complete`, `dominance` and `cover`.
    let mut witnesses = Witnesses::new(&automaton, results, &faces, &table);
    found.description.exactness =
        complete::settle(&mut knowledge, &mut witnesses, &mut facets, settings);
    long_maximum.prove(&mut knowledge, settings, &mut found);
    found.description.tally.holes_excluded = data.holes_excluded(&knowledge);

    debug_span!("facets").in_scope(|| {
        let feasible = |points: &_, budget: &mut _| witnesses.reach(points, budget);
        facets.settle(&mut knowledge, feasible, &mut found);
    });
    found.description.invariants = knowledge.own;
    found.description.families = witnesses.into_families();
    Ok(found)
}
