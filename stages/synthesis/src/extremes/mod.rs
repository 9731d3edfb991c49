//! The stage `extremes`: what the guessed match does not know of the widest and the narrowest.
//!
//! The other stages see an automaton that guesses one match, so they never learn that no other is
//! wider. This one starts from the true points of the short series:
//!
//! 1. A *hole* is a short point that the invariants admit and no series has. Take the shortest.
//! 2. Make [conjectures](crate::conjecture) that exclude it, from linear forms and from proposed [`products`].
//! 3. Keep the first that the prover of statements certifies. It knows the tie between an extreme,
//!    the count and the sum.
//! 4. When no hole is left, or too many have resisted, drop each invariant that the others make
//!    needless on the short points. With no hole left, the description is exact as far as they go.
//!
//! A certificate speaks of the constraints as they stand, so this stage comes after a job is oriented.

pub mod options;
mod products;

use std::fmt::Display;

use tracing::debug;
use tsinv_model::internal::statement::Subject;
use tsinv_model::internal::{
    Budget, Constraint, Description, Domain, Exactness, Facet, Formula, Invariant, Limit, Origin,
    ProductFormula, ProductInvariant, Query, ShortPoints, Statement, Step, Vector,
};

use crate::conjecture::{Conjecture, Sample};
use crate::decide::certify;
use crate::settings::Settings;
use options::Options;

/// What the stage adds to a description.
enum Found {
    Linear(Invariant),
    Product(ProductInvariant),
}

/// Adds to the `description` of one or two `constraints`, of which one at least guesses a match.
pub fn sharpen(
    description: &mut Description,
    constraints: &[&Constraint],
    inherited: &[Formula],
    settings: &Settings,
    options: &Options,
) {
    let (domain, budget) = (Domain::of(constraints), &mut Budget::new(settings.budget));
    let known = description.invariants.iter().map(|invariant| &invariant.formula);
    let known: Vec<&Formula> = inherited.iter().chain(known).collect();
    let enumerate = |&length: &usize| {
        let share = &mut Budget::new(settings.budget / options.enumeration_share);
        ShortPoints::of(constraints, length, share).ok()
    };
    let Some(points) = [options.length, options.length / 2].iter().find_map(enumerate) else {
        return;
    };
    let admitted =
        Query::with_signs(constraints.len(), domain.signs()).forbid(known.iter().copied());
    let Ok(outside) = points.beyond(admitted, budget) else { return };
    let last = outside.map_or(points.last(), |point| point[0] as usize - 1);
    let mut holes = points.holes(last, |point| known.iter().any(|known| known.excludes(point)));

    let mut found = Vec::new();
    if constraints.len() == 2 && !holes.is_empty() {
        // What is proved before a limit is met stays proved.
        let _ = exclude(&mut found, constraints, &points, &holes, options, budget);
        drop_needless(&mut found, &holes);
        holes.retain(|&hole| !found.iter().any(|it| it.excludes(hole)));
    }
    for invariant in found {
        match invariant {
            Found::Linear(invariant) => description.invariants.push(invariant),
            Found::Product(invariant) => description.products.push(invariant),
        }
    }
    description.exactness = match holes.first() {
        Some(&hole) => Exactness::Inexact(hole),
        None if last == points.last() => Exactness::UpTo(last as u32),
        None => Exactness::Sound,
    };
}

/// Adds to `found` invariants that exclude as many `holes` as they can.
fn exclude(
    found: &mut Vec<Found>,
    constraints: &[&Constraint],
    points: &ShortPoints,
    holes: &[Vector],
    options: &Options,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let owned = constraints.iter().map(|&constraint| constraint.clone()).collect();
    let Ok(subject) = Subject::new(constraints[0].given(), owned) else { return Ok(()) };
    let feasible: Vec<Vector> = (1..=points.last()).flat_map(|n| points.at(n)).copied().collect();
    let extremes = (1..).zip(constraints).filter(|(_, constraint)| !constraint.is_exact());
    let proposed = extremes.flat_map(|(axis, _)| products::propose(&feasible, axis, options));
    let sample = Sample::new(&feasible, holes, proposed.collect(), &options.language);

    let (mut open, mut unproved) = (Vec::from_iter(0..holes.len()), Vec::new());
    let mut failures = 0;
    while let Some(&hole) = open.first().filter(|_| found.len() < options.invariants) {
        let conjectures = sample.conjectures(hole, &open, budget)?;
        let outcome = first_proved(conjectures, &mut unproved, &subject, options);
        if let Some(invariant) = outcome {
            open.retain(|&other| !invariant.excludes(holes[other]));
            found.push(invariant);
        } else if failures < options.failures {
            debug!("no invariant excludes {:?}", holes[hole]);
            failures += 1;
            // The holes that the same conjectures exclude are likely to resist for the same reason.
            let resists = |other: usize| unproved.iter().any(|it| it.excludes(holes[other]));
            open.retain(|&other| other != hole && !resists(other));
        } else {
            break;
        }
    }
    Ok(())
}

/// The invariant of the first of a few `conjectures` that can be certified. Those that cannot join
/// the `unproved` ones, and are not tried again.
fn first_proved(
    conjectures: Vec<Conjecture>,
    unproved: &mut Vec<Conjecture>,
    subject: &Subject,
    options: &Options,
) -> Option<Found> {
    let enough = unproved.len() + options.tries;
    for conjecture in conjectures {
        if unproved.len() < enough && !unproved.contains(&conjecture) {
            match proved(&conjecture, subject, options) {
                None => unproved.push(conjecture),
                found => return found,
            }
        }
    }
    None
}

/// The invariant of `conjecture`, if it can be certified.
fn proved(conjecture: &Conjecture, subject: &Subject, options: &Options) -> Option<Found> {
    let domain = Domain::of(&Vec::from_iter(subject.named()));
    let certificate = |formula: &dyn Display| {
        let statement = Statement::written(&formula, domain.results()).ok()?;
        let certificate = certify(subject, &statement, &options.effort, None);
        debug!("{} {formula}", if certificate.is_some() { "proved" } else { "not proved" });
        certificate
    };
    let formula = Formula::with_signs(domain.signs(), conjecture.atoms.iter().copied());
    let Some(polynomial) = &conjecture.polynomial else {
        let proof = vec![Step::Cases(certificate(&formula)?)];
        let (origin, facet) = (Origin::Completed, Facet::NotApplicable);
        return Some(Found::Linear(Invariant { formula, origin, proof, facet }));
    };
    let formula = ProductFormula::new(&formula, polynomial.opposite());
    Some(Found::Product(ProductInvariant { certificate: certificate(&formula)?, formula }))
}

/// Drops each of `found`, the earliest first, whose `holes` the others exclude too.
fn drop_needless(found: &mut Vec<Found>, holes: &[Vector]) {
    let mut place = 0;
    while place < found.len() {
        let invariant = found.remove(place);
        let mut own = holes.iter().filter(|&&hole| invariant.excludes(hole));
        if own.any(|&hole| !found.iter().any(|other| other.excludes(hole))) {
            found.insert(place, invariant);
            place += 1;
        }
    }
}

impl Found {
    fn excludes(&self, point: Vector) -> bool {
        match self {
            Self::Linear(invariant) => invariant.formula.excludes(point),
            Self::Product(invariant) => invariant.formula.excludes(point),
        }
    }
}
