//! The stages of a job, in order. Each runs in a tracing span of its name.
//!
//! A stage that meets its limit keeps what it has proved.

use tracing::debug_span;
use tsinv_model::internal::{Constraint, Description, Formula, MAX_RESULTS, common_to, parts};

use crate::complete::exactness::{settle, tighten};
use crate::complete::options::Options;
use crate::complete::search::Search;
use crate::extremes::{self, sharpen};
use crate::facets::Facets;
use crate::intersect::prover::Intersector;
use crate::job::Job;
use crate::knowledge::Knowledge;
use crate::maximum;
use crate::mine::data::Data;
use crate::mine::hypothesis::Hypothesis;
use crate::mine::refine::refine;
use crate::prepared::Prepared;
use crate::settings::Settings;
use crate::solution::{JobError, Solution};
use crate::{dominance, linear};

/// A job with more constraints gets linear and conditional invariants alone.
const MOST_RESULTS_COMPLETED: usize = 3;

/// Describes one to four `constraints` together, as a run would. The description holds what those of
/// their subsets do not say, and the invariants of those are in [`Solution::inherited`].
pub fn describe(constraints: &[&Constraint], settings: &Settings) -> Result<Solution, JobError> {
    if constraints.len() > MAX_RESULTS {
        return Err(JobError::TooMany(constraints.len()));
    }
    common_to(constraints)?;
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
    Ok(Solution { description: job.finish(description, settings), inherited, shortfalls })
}

impl Job<'_> {
    /// Runs all stages on the canonical image, and says which of them met a limit.
    pub fn attempt(&self, settings: &Settings) -> Result<Solution, JobError> {
        run(self, settings, &Options::for_budget(settings.budget))
    }

    /// Turns the description of the canonical image into that of the caller's constraints, and runs
    /// the one stage that works on those.
    pub fn finish(&self, description: Description, settings: &Settings) -> Description {
        let mut description = self.orient(description);
        let guesses = self.constraints.iter().any(|prepared| !prepared.constraint().is_exact());
        if guesses && self.constraints.len() <= 2 && settings.complete {
            let (constraints, inherited) = self.as_given();
            let letters = constraints.iter().map(|it| it.alphabet().names().len()).max();
            let options = extremes::options::Options::for_letters(letters.unwrap_or(0));
            let names = Vec::from_iter(constraints.iter().map(|it| it.name())).join(",");
            let _span = debug_span!("extremes", %names).entered();
            sharpen(&mut description, &constraints, &inherited, settings, &options);
        }
        description
    }
}

fn run(job: &Job, settings: &Settings, options: &Options) -> Result<Solution, JobError> {
    let (alphabet, allowed) = job.words()?;
    let automaton = debug_span!("automata").in_scope(|| job.automaton(&alphabet, allowed))?;
    let (results, inherited) = (job.constraints.len(), &job.inherited[..]);
    let mut knowledge = Knowledge { automaton: &automaton, results, inherited, own: Vec::new() };
    let mut facets = Facets::new(&automaton, results, settings);
    let mut found = Solution::default();

    let long_maximum = match results {
        1 => debug_span!("maximum").in_scope(|| maximum::add(&mut knowledge, settings, &mut found)),
        _ => maximum::Unproved::default(),
    };
    let constraints: Vec<&Constraint> = job.constraints.iter().map(|c| c.constraint()).collect();
    let cone = debug_span!("linear")
        .in_scope(|| linear::add(&mut knowledge, &constraints, settings, &mut found));
    if results > MOST_RESULTS_COMPLETED {
        debug_span!("dominance").in_scope(|| dominance::filter(&mut knowledge, &mut facets));
        found.description.invariants = knowledge.own;
        return Ok(found);
    }

    let is_exact = constraints.iter().all(|constraint| constraint.is_exact());
    let data = match results {
        // The stages `enumerate` and `hull`.
        ..=2 if is_exact => Data::of(&automaton, results, settings, &mut found),
        _ => Data::default(),
    };
    if data.has_holes() {
        let mined = debug_span!("mine")
            .in_scope(|| Hypothesis::mine(&data, &job.maxima(), settings, &mut found));
        // The stages `intersect` and `prove` take turns.
        refine(&mut knowledge, &data, &mined, &Intersector::new(job)?, settings, &mut found)?;
    }

    let mut search = Search::new(&knowledge, &cone, options);
    if is_exact {
        found.description.exactness =
            settle(&mut search, &mut knowledge, &mut facets, settings, options);
    } else {
        tighten(&mut search, &mut knowledge, &mut facets, settings, options);
    }
    long_maximum.prove(&mut knowledge, settings, &mut found);
    found.description.tally.holes_excluded = data.holes_excluded(&knowledge);

    if is_exact {
        debug_span!("facets").in_scope(|| {
            let feasible = |points: &_, budget: &mut _| search.reach(points, budget);
            facets.settle(&mut knowledge, feasible, &mut found);
        });
        found.description.families = search.into_families();
    } else {
        // No path shows that a series reaches it.
        found.description.maximum = None;
    }
    found.description.invariants = knowledge.own;
    Ok(found)
}
