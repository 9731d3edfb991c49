//! The stages of a job, in order. Each runs in a tracing span of its name.
//!
//! Any job gets linear and conditional invariants. One or two constraints also get the stages that
//! work from enumerated points.

use tracing::debug_span;
use tsinv_model::{
    Budget, Constraint, Description, Formula, Kind, Limit, LinearSet, Maximum, Origin, Vector,
};

use crate::complete::exactness;
use crate::complete::witness::Witnesses;
use crate::linear::facets::{self, Facets};
use crate::linear::maximum;
use crate::mine::Hypothesis;
use crate::mine::refine::refine;
use crate::prove::proved;
use crate::shared::knowledge::{Knowledge, rank};
use crate::shared::sample::Sample;
use crate::{Enumeration, Job, Method, Settings, complete, dominance, linear};

/// The length up to which the witness families are chosen from enumerated points.
const WITNESS_LENGTH: usize = complete::FIRST_SAMPLE;
/// The steps that proving one set of points feasible may take.
const CLAIM_STEPS: u64 = 5_000_000;

pub fn run(job: &Job, settings: &Settings) -> Result<Description, Limit> {
    let results = job.constraints.len();
    let automaton = debug_span!("automata").in_scope(|| job.automaton())?;
    let mut knowledge =
        Knowledge { automaton: &automaton, results, inherited: &job.inherited, own: Vec::new() };
    let mut description = Description::default();
    let mut facets = Facets::new(&automaton, results);

    if results == 1
        && let Some((maximum, invariants)) =
            debug_span!("maximum").in_scope(|| maximum::derive(&automaton))
    {
        description.maximum = Some(maximum);
        for invariant in invariants {
            if !knowledge.implies(&invariant.formula, Kind::NonLinear) {
                knowledge.own.push(invariant);
            }
        }
    }

    let stage = debug_span!("linear").entered();
    let constraints: Vec<&Constraint> =
        job.constraints.iter().map(|prepared| prepared.constraint()).collect();
    let faces = linear::faces(&automaton, results);
    let bounds = match settings.method {
        _ if automaton.states().is_empty() => vec![Formula::new([])],
        Method::Exact => linear::exact(&automaton, &constraints, &faces),
        Method::Paper => linear::paper(&automaton, &constraints),
    };
    for formula in bounds {
        // Only in a pair can a facet outlive the non-linear invariants that imply it.
        if !knowledge.implies(&formula, if results == 2 { rank(&formula) } else { Kind::NonLinear })
        {
            knowledge.own.extend(proved(&automaton, formula, Origin::Linear));
        }
    }
    drop(stage);

    let last = WITNESS_LENGTH.max(settings.lengths[1] as usize);
    let enumerate = || Enumeration::with_paths(&automaton, results, 0..=last, WITNESS_LENGTH).ok();
    let Some(table) =
        (results <= 2).then(|| debug_span!("enumerate").in_scope(enumerate)).flatten()
    else {
        debug_span!("dominance").in_scope(|| dominance::filter(&mut knowledge, &mut facets));
        return Ok(Description { invariants: knowledge.own, ..Description::default() });
    };
    let holes = mine(job, &mut knowledge, &table, settings, &mut description);
    let mut witnesses = Witnesses::new(&automaton, results, table);
    let search = exactness::Search {
        knowledge: &mut knowledge,
        witnesses: &mut witnesses,
        facets: &mut facets,
        faces: &faces,
    };
    description.exactness = search.settle(settings);
    description.tally.holes_excluded =
        holes.iter().filter(|&&hole| knowledge.excludes(hole)).count() as u64;

    let _stage = debug_span!("facets").entered();
    let mut feasible = |points: &LinearSet| {
        let holes =
            points.atoms().map(|atoms| witnesses.cover(&atoms, &[], &mut Budget::new(CLAIM_STEPS)));
        holes == Some(Ok(Vec::new()))
    };
    description.maximum =
        description.maximum.filter(|maximum| maximum.pieces.iter().all(&mut feasible));
    for index in 0..knowledge.own.len() {
        let formula = &knowledge.own[index].formula;
        knowledge.own[index].facet =
            facets::settled(facets.proposal(formula), formula, knowledge.formulas(), &mut feasible);
    }
    Ok(Description {
        invariants: knowledge.own,
        families: witnesses.into_families(),
        ..description
    })
}

/// The paper's non-linear invariants: hulls, mining and proving. Returns the holes.
fn mine(
    job: &Job,
    knowledge: &mut Knowledge,
    table: &Enumeration,
    settings: &Settings,
    description: &mut Description,
) -> Vec<Vector> {
    let stage = debug_span!("hull").entered();
    let (mut feasible, mut holes) = (Vec::new(), Vec::new());
    for length in settings.lengths[0]..=settings.lengths[1] {
        let hull = table.hull(length as usize);
        let point = |[a, b]: [i64; 2]| Vector::new(&[length.into(), a, b]);
        feasible.extend(hull.feasible.into_iter().map(point));
        holes.extend(hull.holes.into_iter().map(point));
    }
    (description.tally.feasible, description.tally.holes) =
        (feasible.len() as u64, holes.len() as u64);
    drop(stage);
    if !holes.is_empty() {
        let sample = Sample::new(feasible, holes.iter().copied());
        let maxima: Vec<Option<Maximum>> =
            job.constraints.iter().map(|prepared| prepared.maximum.clone()).collect();
        let mined =
            debug_span!("mine").in_scope(|| Hypothesis::mine(&sample, &maxima, &settings.mining));
        debug_span!("prove")
            .in_scope(|| refine(knowledge, &sample, &mined, !settings.complete, description));
    }
    holes
}
