//! The stages of a job, in order. Each runs in a tracing span of its name.
//!
//! Any job gets linear and conditional invariants. One or two constraints also get the stages that
//! work from enumerated points. A stage that meets its limit keeps what it has proved.

use tracing::debug_span;
use tsinv_model::internal::{Constraint, Formula, MAX_RESULTS, Product, parts};

use crate::complete::Witnesses;
use crate::facets::Facets;
use crate::job::Job;
use crate::knowledge::Knowledge;
use crate::maximum;
use crate::mine::data::Data;
use crate::mine::hypothesis::Hypothesis;
use crate::mine::refine::refine;
use crate::prepared::Prepared;
use crate::settings::Settings;
use crate::solution::{JobError, Solution};
use crate::{complete, dominance, linear};

/// Describes one to four `constraints` together, as a run would. The description holds what those of
/// their subsets do not say, and the invariants of those are in [`Solution::inherited`].
pub fn describe(constraints: &[&Constraint], settings: &Settings) -> Result<Solution, JobError> {
    if constraints.len() > MAX_RESULTS {
        return Err(JobError::TooMany(constraints.len()));
    }
    Product::of(constraints).map_err(JobError::Incompatible)?;
    let prepare = |&constraint: &&Constraint| Prepared::new(constraint.clone(), settings);
    let prepared: Vec<Prepared> = constraints.iter().map(prepare).collect();
    describe_prepared(&Vec::from_iter(&prepared), settings)
}

fn describe_prepared(constraints: &[&Prepared], settings: &Settings) -> Result<Solution, JobError> {
    let mut inherited: Vec<Formula> = Vec::new();
    for places in parts(constraints.len()) {
        let part: Vec<&Prepared> = places.iter().map(|&place| constraints[place]).collect();
        let invariants = describe_prepared(&part, settings)?.description.invariants;
        inherited.extend(invariants.iter().map(|invariant| invariant.formula.embed(&places)));
    }
    let job = Job::new(constraints, &inherited);
    let Solution { description, shortfalls, .. } = job.attempt(settings)?;
    Ok(Solution { description: job.orient(description), inherited, shortfalls })
}

impl Job<'_> {
    /// Runs all stages on the canonical image, and says which of them met a limit.
    pub fn attempt(&self, settings: &Settings) -> Result<Solution, JobError> {
        run(self, settings)
    }
}

fn run(job: &Job, settings: &Settings) -> Result<Solution, JobError> {
    let (factors, automaton) = debug_span!("automata").in_scope(|| job.automata())?;
    let (results, inherited) = (job.constraints.len(), &job.inherited[..]);
    let mut knowledge = Knowledge { automaton: &automaton, results, inherited, own: Vec::new() };
    let mut facets = Facets::new(&automaton, results, settings);
    let mut found = Solution::default();

    let long_maximum = match results {
        1 => debug_span!("maximum").in_scope(|| maximum::add(&mut knowledge, settings, &mut found)),
        _ => maximum::Unproved::default(),
    };
    let constraints: Vec<&Constraint> = job.constraints.iter().map(|c| c.constraint()).collect();
    let faces = debug_span!("linear")
        .in_scope(|| linear::add(&mut knowledge, &constraints, settings, &mut found));

    let Some(table) = complete::enumerate(&knowledge, settings) else {
        long_maximum.prove(&mut knowledge, settings, &mut found);
        debug_span!("dominance").in_scope(|| dominance::filter(&mut knowledge, &mut facets));
        found.description.maximum = None;
        found.description.invariants = knowledge.own;
        return Ok(found);
    };
    let data = debug_span!("hull").in_scope(|| Data::of(&table, settings, &mut found));
    if data.has_holes() {
        let mined = debug_span!("mine")
            .in_scope(|| Hypothesis::mine(&data, &job.maxima(), settings, &mut found));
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
